"""The manual's examples, and the calls that need a whole microscope."""

import re

import labrig
import matplotlib
import pytest
import tifffile
import useq
from conftest import ROOT


@pytest.fixture(scope="module")
def running(start_lab):
    return start_lab(ROOT / "examples/microscope.toml", flags=["--only", "camera,stage,instrument,scan,gateway"])


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_the_examples_of_the_python_page(running, monkeypatch, tmp_path, capsys):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL)
    assert len(examples[0].splitlines()) == 5
    matplotlib.use("agg")
    monkeypatch.setenv("LABRIG_CACHE", running.env["LABRIG_CACHE"])
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(examples[0], names)  # noqa: S102
    with names["lab"] as lab:
        assert lab.stage().x.position == pytest.approx(200, abs=0.1)
        assert names["plt"].gci().get_array().shape == (1024, 1024)
        for example in examples[1:]:
            exec(example, names)  # noqa: S102
        assert lab.instrument("light")["emission"] is False
    assert tifffile.imread(names["recording"].path).shape == (20, 512, 512)
    assert list(names["table"]["xyz.x"]) == pytest.approx([0, 25, 50, 75, 100], abs=0.1)
    assert (tmp_path / "results/line.ome.zarr").is_dir()
    assert "out_of_range" in capsys.readouterr().out


@pytest.fixture
def lit(running):
    with labrig.connect(running.address) as lab:
        lab.instrument("light").set(power=20, emission=True)
        lab.instrument("shutter")["open"] = True
        lab.camera().configure(exposure_s=0.01, roi=(256, 768, 256, 768))
        lab.stage().move(x=0, y=0, z=0)
        yield lab


def test_a_calibration_finds_the_pixel_size(lit):
    assert lit.camera().calibrate(check_only=True).pixel_size_um == pytest.approx(0.1, rel=0.02)


def test_autofocus_finds_the_focus(lit):
    lit.stage().move(z=2)
    # A long exposure in weak light, since strong light would bleach the sample during a search on a busy machine.
    lit.camera().configure(exposure_s=0.15)
    assert lit.scans.autofocus(span=10, region=(0, 500, 0, 500)).position == pytest.approx(0, abs=0.5)


def test_the_tiles_of_a_useq_sequence_become_a_mosaic(lit):
    grid = useq.GridRowsColumns(rows=1, columns=2, fov_width=51.2, fov_height=51.2)
    lit.scans.run(useq.MDASequence(stage_positions=[(0, 0, 0)], grid_plan=grid), "tiles")
    (mosaic,) = lit.scans.mosaic("tiles").mosaics
    assert tifffile.imread(mosaic.path).shape == pytest.approx((512, 1024), abs=2)
