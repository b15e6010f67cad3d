import os
import pickle
import re
import runpy
import subprocess
import sys
import typing
import zipfile

import labrig
import pytest
from conftest import ROOT, raised
from labrig.client import contract


def test_importing_the_package_loads_no_grpc():
    code = (
        "import sys, labrig; labrig.LabrigError; print([m for m in sys.modules if m.startswith(('grpc', 'google.p'))])"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "python/src", text=True)
    assert loaded.strip() == "[]"


def test_the_error_codes_are_those_of_the_contract():
    names = re.findall(r"ERROR_CODE_(\w+) = [1-9]", (ROOT / "proto/labrig/v1/errors.proto").read_text())
    assert list(typing.get_args(labrig.ErrorCode)) == [name.lower() for name in names]


def test_an_error_keeps_its_code_on_the_way_out_of_a_worker_process():
    error = pickle.loads(pickle.dumps(labrig.LabrigError("busy", "Wait.")))
    assert error.code == "busy"
    assert str(error) == "Wait."


def test_the_stubs_match_the_proto_files():
    generator = runpy.run_path(str(ROOT / "python/scripts/generate_contract.py"))
    is_current = generator["TARGET"].read_text(encoding="utf-8") == generator["generate"]()
    assert is_current, "Run python/scripts/generate_contract.py."


def test_an_installed_wheel_works_beside_a_users_own_stubs(tmp_path):
    def python(*arguments, **options):
        return subprocess.check_output([sys.executable, *map(str, arguments)], text=True, **options)

    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT / "python")
    with zipfile.ZipFile(next(tmp_path.glob("labrig-*-py3-none-any.whl"))) as wheel:
        assert "labrig/py.typed" in wheel.namelist()
        wheel.extractall(tmp_path / "site")
    protos = (ROOT / "proto/labrig/v1").glob("*.proto")
    python("-m", "grpc_tools.protoc", f"-I{ROOT / 'proto'}", f"--python_out={tmp_path}", *protos)
    code = (
        "from labrig.v1 import camera_pb2 as own; from labrig import connect; print(own.Roi(x1=3).x1, connect.__name__)"
    )
    assert python("-c", code, cwd=tmp_path, env={**os.environ, "PYTHONPATH": str(tmp_path / "site")}) == "3 connect\n"


@pytest.mark.parametrize(
    ("text", "unit", "number"),
    [("2.5m", "", 0.0025), ("1h", "", 100), ("5 cm", "m", 0.05), ("5m", "m", 5), (" −1e3 µW", "W", -0.001)],
)
def test_numbers_are_read_with_prefixes(text, unit, number):
    assert labrig.parse_number(text, unit=unit) == number


@pytest.mark.parametrize(("text", "unit"), [("1 h", "s"), ("2 dB", "B"), ("", ""), ("1e999", ""), ("1kk", "")])
def test_what_is_no_number_is_refused(text, unit):
    assert raised(labrig.parse_number, text, unit=unit).code == "invalid_argument"


def test_numbers_are_written_with_prefixes():
    assert labrig.format_number(0.00254, ".2gs", unit="W") == "2.5 mW"
    assert labrig.format_number(254, ".2gs") == "250"
    assert labrig.format_number(999.99, ".1fs") == "1.0k"
    assert labrig.format_number(2500, ".2gs", unit="mW") == "2.5k mW"
    assert labrig.format_number(101325, ".0f", unit="Pa", prefix="h") == "1013 hPa"


def test_pixels_and_places_on_a_turned_and_flipped_camera():
    orientation = contract.Orientation("", "x", "y", rotation_deg=90, flipped=True)
    calibration = contract.Calibration(0.5, 0.5, 1, 10, 20, orientation, "", None)
    # 2 µm to the right is flipped to -x, and turned to -y. 3 µm down is turned to -x.
    assert labrig.pixel_to_stage(calibration, (100, 200), (14, 23)) == pytest.approx((97, 198))
    assert labrig.stage_to_pixel(calibration, (100, 200), (97, 198)) == pytest.approx((14, 23))
