"""The pylablib driver by itself, on pyLabLib's real interface classes."""

import time
from pathlib import Path

import pytest
from conftest import wait_until
from labrig.driver import DeviceError, Disconnected, Refused, Region
from labrig.wrappers.pylablib import PylablibCamera

pylablib = pytest.importorskip("pylablib")


@pytest.fixture
def open_camera(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parent / "stand_ins")
    cameras = []

    def open_one(name="CooledCamera", settings=None, **args):
        camera = PylablibCamera(f"pylablib_cameras:{name}", args, settings=settings)
        cameras.append(camera)
        camera.set_exposure(0.001)
        camera.tallies = []
        camera.tally = lambda why, frames: camera.tallies.append((why, frames))
        return camera

    yield open_one
    for camera in cameras:
        camera.close()


def inner(camera):
    return camera._access.camera


def take(camera, count):
    frames = []
    wait_until(lambda: frames.extend(camera.read(0.1)) or len(frames) >= count, f"{count} frames")
    return frames[:count]


@pytest.mark.parametrize("first_stamp", [500, 65536 - 4])
def test_frames_that_never_reach_the_pc_leave_gaps(open_camera, first_stamp):
    camera = open_camera(drop=[3, 4, 9], first_stamp=first_stamp)
    camera.start()
    frames = take(camera, 9)
    assert [frame.index for frame in frames] == [0, 1, 2, 5, 6, 7, 8, 10, 11]
    assert [frame.index for frame in frames] == [frame.pixels[0, 0] for frame in frames]
    assert not camera.warnings


@pytest.mark.parametrize("name", ["CooledCamera", "GenicamCamera"])
def test_frames_that_the_ring_overwrites_are_counted(open_camera, name):
    camera = open_camera(name, stall_after=40)
    camera._buffer_bytes = 1
    camera.start()
    wait_until(lambda: inner(camera).get_frames_status().acquired == 40)
    frames = take(camera, 4)
    assert [(frame.index, frame.pixels[0, 0]) for frame in frames] == [(36, 36), (37, 37), (38, 38), (39, 39)]
    assert camera.tallies == [("overwritten", 36)]


def test_frames_that_have_waited_are_dated_back(open_camera):
    camera = open_camera(stall_after=30)
    camera.start()
    wait_until(lambda: inner(camera).get_frames_status().acquired == 30)
    frames = take(camera, 30)
    assert frames[-1].timestamp_s <= time.time()
    assert frames[-1].timestamp_s - frames[10].timestamp_s == pytest.approx(0.019, abs=1e-5)


def test_a_camera_without_a_counter_says_so(open_camera):
    assert "cannot be counted" in open_camera("GenicamCamera").warnings[0]


@pytest.mark.parametrize(("mishap", "words"), [("stop_acquisition", "ended"), ("start_acquisition", "anew")])
def test_an_acquisition_that_ends_or_restarts_by_itself_is_an_error(open_camera, mishap, words):
    camera = open_camera(stall_after=5)
    camera.start()
    take(camera, 5)
    inner(camera).stall_after = 2 if mishap == "start_acquisition" else 5
    getattr(inner(camera), mishap)()
    with pytest.raises(DeviceError, match=words):
        take(camera, 1)


@pytest.mark.parametrize(("name", "others"), [("CooledCamera", ["ext_start"]), ("GenicamCamera", [])])
def test_a_camera_waits_for_its_trigger(open_camera, name, others):
    camera = open_camera(name)
    assert camera.trigger_modes == ["internal", "external", *others]
    camera.set_trigger_mode("external")
    camera.start()
    assert [camera.read(0.02) for _ in range(3)] == [[], [], []]
    assert inner(camera).trigger_mode == "ext"


def test_the_period_makes_room_for_the_exposure_and_shrinks_again(open_camera):
    camera = open_camera()
    camera.values["frame_period_s"].set(0.05)
    assert (camera.set_exposure(0.2), camera.frame_period_s()) == (0.2, 0.2)
    assert (camera.set_exposure(0.01), camera.frame_period_s()) == (0.01, 0.05)


def test_a_uc480_is_found_by_its_serial_number(open_camera, monkeypatch):
    attached = {("4103", "ueye"): 7}
    monkeypatch.setattr("pylablib.devices.uc480.find_by_serial", lambda serial, backend: attached[serial, backend])
    assert inner(open_camera("UC480Camera", sn=4103, dev_id=1, backend="ueye")).dev_id == 7


def test_a_new_target_does_not_switch_the_cooler_on(open_camera):
    values = open_camera().values
    values["parameters/temperature"].set(-60)
    assert values["parameters/cooler"].get() is False
    values["parameters/cooler"].set(True)
    assert values["parameters/temperature_monitor"].get() == -60


def test_one_part_of_a_setting_is_set_and_a_wrong_value_is_refused(open_camera):
    camera = open_camera(settings={"EMCCD_gain": [10, True]})
    camera.values["parameters/EMCCD_gain.gain"].set(200)
    assert inner(camera).state["EMCCD_gain"] == (200, True)
    with pytest.raises(Refused, match="does not take 9 for vsspeed: vsspeed goes up to 4"):
        camera.values["parameters/vsspeed"].set(9)


def test_the_region_is_what_the_camera_grants(open_camera):
    assert open_camera().set_region(Region(5, 6, 30, 31, 3, 1)) == Region(4, 4, 28, 28, 2, 2)
    assert open_camera("GenicamCamera").set_region(Region(5, 6, 30, 31)) == Region(4, 4, 28, 28)


def test_attributes_stand_in_for_the_exposure_and_the_pixel_type(open_camera):
    camera = open_camera("GenicamCamera")
    assert inner(camera).get_attribute_value("Acquisition/ExposureTime") == 1000
    assert camera.capture().dtype == "uint8"
    camera.values["pixel_format"].set("Mono16")
    assert camera.capture().dtype == "uint16"
    listed = {name: value.set is not None for name, value in camera.values.items() if value.listed}
    assert listed == {
        "Acquisition.ExposureTime": False,
        "Acquisition.TriggerMode": False,
        "Analog.Black_Level": True,
        "Image.PixelFormat": False,
        "Image.ReverseX": True,
        "Device.Temperature": False,
    }


def test_pixels_are_never_cut_to_fit(open_camera):
    camera = open_camera()
    inner(camera).dtype = "<u4"
    camera.start()
    with pytest.raises(DeviceError, match="now gives uint32 pixels"):
        take(camera, 1)


def test_dlls_are_set_before_the_camera_is_made(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(Disconnected, match="DCAM.DCAMCamera did not open: .*named in dlls"):
        PylablibCamera("DCAM.DCAMCamera", {"idx": 0}, dlls={"dcamapi": "bin"})
    assert pylablib.par["devices/dlls/dcamapi"] == str(tmp_path / "bin")


@pytest.mark.parametrize(
    ("name", "args", "words"),
    [
        ("andor.AndorSDK2Camera", {}, "no module andor. The nearest are: Andor"),
        ("Andor.AndorSDK4Camera", {}, "no class AndorSDK4Camera. The nearest are: AndorSDK[23]Camera"),
        ("Andor.ShamrockSpectrograph", {}, "is not a camera"),
        ("Andor.AndorSDK3Camera", {"index": 1}, "unexpected keyword argument 'index'. It takes idx"),
        ("absent:Camera", {}, "no module absent"),
    ],
)
def test_a_mistake_in_the_config_is_named(name, args, words):
    with pytest.raises(DeviceError, match=words):
        PylablibCamera(name, args)


def test_a_misspelt_setting_is_named(open_camera):
    with pytest.raises(DeviceError, match="no vspeed, which settings names. The nearest are: vsspeed"):
        open_camera(settings={"vspeed": 1})
