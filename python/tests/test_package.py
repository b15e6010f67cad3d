import pickle
import re
import subprocess
import sys
import typing

import labrig
from conftest import ROOT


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
