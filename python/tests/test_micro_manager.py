"""A lab on Micro-Manager's demo configuration, through the real processes."""

import os
import signal
import subprocess
import sys
import threading

import labrig
import numpy as np
import pytest
import tifffile
from conftest import CLI, ROOT, wait_until
from labrig import LabrigError
from labrig.client import contract
from micro_manager_rig import DEMO, table_for

sys.path.insert(0, str(ROOT / "examples/python"))
from read_frames_tcp import Connection, read_frames

OTHER_TYPES = ["D-DA", "DOptovar", "DGalvo", "DPressurePump", "DVolumetricPump", "TransposeProcessor"]
MORE_DEVICES = [
    # Of another adapter than the camera.
    "Device,Slow,NotificationTester,NTAsyncStage",
    "Device,Late,NotificationTester,NTAsyncProperty",
    *(f"Device,{name},DemoCamera,{name}" for name in OTHER_TYPES),
]
CFG = DEMO.read_text(encoding="utf-8").replace("# Pre-init settings for devices", "\n".join(MORE_DEVICES))
# The core's own waits give up long before the slow stage has arrived.
CFG += "Property,Core,TimeoutMs,100\n"
KEYS = """
[cameras.Camera]
ring_mb = 16
buffer_mb = 16

[stages.XY.axes]
x = { min = -3000, max = 3000 }
y = { min = -3000, max = 3000 }

[stages.Z.axes]
z = { min = -100, max = 100 }

[instruments.LED.values.Label]
safe = "Closed"
"""


@pytest.fixture(scope="module")
def running(start_lab):
    return start_lab(table_for("scope.cfg", KEYS), files={"scope.cfg": CFG})


@pytest.fixture
def lab(running):
    with labrig.connect(running.address, progress=False) as lab:
        wait_until(lambda: lab.camera().status().connected and lab.instrument("scope")["status/connected"])
        yield lab
        lab.camera().stop()


def command(tmp_path, *words):
    """Runs a `labrig` command that needs no lab."""
    env = {**os.environ, "LABRIG_CACHE": str(tmp_path / "cache"), "LABRIG_PYTHON": sys.executable}
    return subprocess.run(
        [*CLI, *words], cwd=tmp_path, env=env, capture_output=True, encoding="utf-8", timeout=110, check=False
    )


@pytest.mark.parametrize("words", ["cameras.Camera", "XY --move", "White-Light-Shutter --set open=true"])
def test_the_imported_demo_passes_the_contract_suites(tmp_path, words):
    imported = command(tmp_path, "import", str(DEMO)).stdout
    (tmp_path / "lab.toml").write_text(imported + KEYS, encoding="utf-8")
    result = command(tmp_path, "driver", "test", *words.split(), "--config", "lab.toml")
    assert result.stdout.endswith("The driver has passed.\n"), result.stdout + result.stderr


def test_a_device_that_its_adapter_lacks_is_named_with_its_line(tmp_path):
    (tmp_path / "scope.cfg").write_text("Device,Z,DemoCamera,DStage\nDevice,Cam,DemoCamera,DKam\n", encoding="utf-16")
    (tmp_path / "lab.toml").write_text(table_for("scope.cfg"), encoding="utf-8")
    result = command(tmp_path, "doctor", "--config", "lab.toml")
    assert result.returncode != 0
    assert 'scope.cfg, line 2: the adapter DemoCamera has no device "DKam". It has: DCam, ' in result.stderr


def test_each_device_has_its_kind_and_name(lab):
    names = {
        kind: {each.name for each in lab.devices() if each.kind == kind} for kind in ("camera", "stage", "instrument")
    }
    assert names["camera"] == {"Camera"}
    assert names["stage"] == {"XY", "Z", "Slow"}
    assert names["instrument"] >= {"scope", "Dichroic", "White-Light-Shutter", "Autofocus"}
    assert "Core" not in names["instrument"]


@pytest.mark.parametrize("name", ["DHub", "Autofocus", "LED-Shutter", "Late", *OTHER_TYPES])
def test_each_type_of_instrument_gives_all_its_values(lab, name):
    entries = {entry.path: entry.value for entry in lab.instrument(name).values() if entry.kind != "button"}
    assert (entries["status/connected"], entries["status/error"]) == (True, "")
    assert None not in entries.values()


def test_a_property_that_arrives_late_is_waited_for(lab):
    late = lab.instrument("Late")
    late["TestProperty"] = 0.3
    assert late["TestProperty"] == 0.3


def test_a_group_sets_its_devices_and_the_pixel_size_follows_the_objective(lab):
    scope = lab.instrument("scope")
    scope.set(Channel="Rhodamine", Objective="40X")
    assert lab.camera().status().calibration.pixel_size_um == 0.25
    assert lab.instrument("Dichroic")["Label"] == "Q585LP"
    lab.instrument("Objective")["Label"] = "Nikon 20X Plan Fluor ELWD"
    assert lab.camera().status().calibration.pixel_size_um == 0.5
    assert scope["Objective"] == "20X"


def test_a_preset_changes_a_running_camera_through_its_service_unless_it_records(lab):
    camera = lab.camera()
    scope = lab.instrument("scope")
    camera.start()
    scope["Camera"] = "LowRes"
    image = camera.snap()
    assert (image.shape, image.dtype, camera["camera_binning"]) == ((128, 128), np.uint8, [4, 4])
    camera.start_recording("held.bin")
    with pytest.raises(LabrigError, match="Stop the recording first"):
        scope["Camera"] = "HighRes"
    camera.stop_recording()
    scope["Camera"] = "MedRes"
    image = camera.snap()
    assert (image.shape, image.dtype, camera.feature("BitDepth")) == ((256, 256), np.uint16, "10")


def test_a_cameras_properties_are_typed_values_that_are_kept_only_while_they_are_changed(lab):
    camera = lab.camera()

    def entries():
        return {entry.path: entry for entry in camera.values()}

    found = entries()
    gain = found["Gain"]
    assert (gain.kind, gain.value, gain.min, gain.max) == ("integer", 0, -5, 8)
    assert (found["ScanMode"].kind, list(found["ScanMode"].choices)) == ("choice", ["1", "2", "3"])
    assert found["CameraName"].read_only
    assert "features/Gain" not in found
    camera["Gain"] = 3
    assert (camera["Gain"], camera.feature("Gain"), camera["features/Gain"]) == (3, "3", "3")
    for wrong, cause in [(9, "at most 8"), (1.5, "must be a int")]:
        with pytest.raises(LabrigError, match=cause):
            camera["Gain"] = wrong
    camera["Gain"] = 0
    assert camera.feature("Gain") == "0"
    assert "features/Gain" not in entries()


def test_a_cameras_preset_brings_back_a_property_and_sends_no_other(lab):
    camera = lab.camera()

    def kept():
        return [entry.path for entry in camera.values() if entry.path.startswith("features/")]

    before = kept()
    presets = camera._connection.service(contract.PresetService, camera._address)
    presets.save_preset(name="usual")
    camera["Gain"] = 5
    presets.load_preset(name="usual")
    assert (camera.feature("Gain"), kept()) == ("0", before)


def test_a_recording_that_started_the_camera_leaves_the_shutter_closed(lab):
    camera = lab.camera()
    lab.instrument("scope")["auto_shutter"] = True
    shutter = lab.instrument("White-Light-Shutter")
    for name in ["first.bin", "at-once.bin"]:
        assert camera.record(name, frames=3).verdict == "complete"
    wait_until(lambda: not camera.status().acquiring and shutter["open"] is False)
    camera.start()
    camera.record("live.bin", frames=3)
    camera.record("still-live.bin", frames=3)
    assert camera.status().acquiring


def test_a_recording_is_whole_and_its_verdict_says_what_cannot_be_seen(lab):
    camera = lab.camera()
    camera.start()
    camera.configure(roi=(0, 64, 0, 32), binning=(1, 1), exposure_s=0.005)
    recording = camera.record("run.tiff", frames=20)
    assert tifffile.imread(recording.path).shape == (20, 32, 64)
    assert "no way to see frames that the camera itself dropped" in recording.warnings[-1]
    assert camera["recording/issue"] == ""


def test_a_cam_control_script_sets_the_camera_and_reads_frames(running, lab):
    address = f"127.0.0.1:{running.ready['tcp']}"
    Connection(address).call("cam/param/set", exposure=0.004, roi=[0, 48, 0, 24, 1, 1])
    frames = list(read_frames(address, 5))
    assert [index for index, _ in frames] == list(range(frames[0][0], frames[0][0] + 5))
    assert frames[0][1].shape == (24, 48)
    assert lab.camera()["exposure_s"] == 0.004


def test_stop_all_closes_shutters_and_brings_about_the_users_safe_states(lab):
    shutter = lab.instrument("White-Light-Shutter")
    lab.instrument("LED")["Label"] = "470nm"
    lab.camera().start()
    assert shutter["open"] is True
    lab.stop_all()
    assert (shutter["open"], lab.instrument("LED")["Label"]) == (False, "Closed")


def test_a_move_is_held_to_the_users_limits_and_ends_when_a_late_stage_has_arrived(lab):
    with pytest.raises(LabrigError, match="3000"):
        lab.stage("XY").move(x=4000)
    slow = lab.stage("Slow")
    slow.move(z=30)
    assert slow.position["z"] == pytest.approx(30)


def test_a_long_snap_holds_up_no_other_adapter_and_a_stop_behind_it_is_named(running, lab):
    camera, xy = lab.camera(), lab.stage("XY")
    label = lab.instrument("Dichroic")["Label"]
    xy["Velocity"] = 0.1
    xy.move(x=2500, wait=False)
    camera.configure(exposure_s=6)
    camera.arm()
    snap = threading.Thread(target=camera.trigger)
    snap.start()
    lab.stage("Slow").move(z=-20)
    assert lab.instrument("Dichroic")["Label"] == label
    assert snap.is_alive()
    stop = running.cli("stop")
    assert stop.returncode == 1
    assert any(
        "XY" in line and "has to wait, since capture" in line for line in (stop.stdout + stop.stderr).splitlines()
    )
    snap.join()
    wait_until(lambda: not xy.status().axes[0].moving)
    assert xy.position["x"] < 2500
    camera.disarm()


def test_a_crash_ends_a_recording_and_the_devices_return_without_moving_or_lighting(running, lab):
    camera = lab.camera()
    camera.configure(roi=(0, 48, 0, 24), binning=(1, 1), exposure_s=0.01)
    camera.start_recording("cut.bin")
    wait_until(lambda: camera.recording().saved > 0)
    os.kill(running.ready["pids"]["python.scope"], signal.SIGSEGV)
    wait_until(lambda: camera.recording().state == "done")
    assert camera.recording().verdict == "interrupted"
    objective, shutter = lab.instrument("Objective"), lab.instrument("White-Light-Shutter")
    wait_until(lambda: camera.status().connected and objective["status/connected"] and shutter["status/connected"])
    # The demo's turret begins at 0, and Startup would have turned it to 1.
    assert (objective["State"], shutter["open"], camera.status().acquiring) == (0, False, False)

    with pytest.raises(LabrigError):
        camera.set_feature("SimulateCrash", "Dereference Null Pointer")
    wait_until(lambda: camera.status().connected)
    assert camera.snap().shape == (24, 48)
