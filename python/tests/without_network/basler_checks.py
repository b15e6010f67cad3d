"""Run by test_basler_example.py, in a network namespace."""

import json
import os
import subprocess
import sys

import numpy as np
from conftest import CLI, ROOT, wait_until

EXAMPLE = ROOT / "examples/basler"
CONFIG = (EXAMPLE / "lab.toml").read_text().replace('transport = "BaslerUsb"', 'transport = "BaslerCamEmu"')
DRIVER = (EXAMPLE / "basler_camera.py").read_text()
assert "BaslerUsb" not in CONFIG


def test_contract(tmp_path):
    (tmp_path / "lab.toml").write_text(CONFIG)
    (tmp_path / "basler_camera.py").write_text(DRIVER)
    command = [*CLI, "driver", "test", "basler", "--config", tmp_path / "lab.toml"]
    env = {**os.environ, "LABRIG_PYTHON": sys.executable}
    result = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr


def test_a_recording_says_which_buffers_failed(start_lab):
    lab = start_lab(CONFIG, files={"basler_camera.py": DRIVER})

    def run(*words):
        result = lab.cli(*words, "--json")
        assert result.stdout, result.stderr
        return json.loads(result.stdout)

    wait_until(lambda: run("camera", "status")["connected"], "the camera")
    run("camera", "set", "roi=0,64,0,48", "exposure_s=0.001")
    run("camera", "start")
    run("record", "start", "run.bin")
    run("camera", "set", "spoil_frames=true")
    wait_until(lambda: run("record", "status")["missed"] == 3, "the failed buffers")
    recording = run("record", "stop")

    # The emulator's test image moves on by one grey level with each frame, whether that arrives or not.
    corners = np.fromfile(lab.data / "run.bin", np.uint8)[:: 64 * 48]
    steps = np.diff(corners)
    assert len(corners) == recording["saved"]
    assert list(steps[steps != 1]) == [4]
    first_missing = recording["firstIndex"] + int(np.argmax(steps != 1)) + 1
    assert [(gap["first"], gap["last"]) for gap in recording["missing"]] == [(first_missing, first_missing + 2)]
    assert recording["verdict"] != "complete"
