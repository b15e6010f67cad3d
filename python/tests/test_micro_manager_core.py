"""The driver's classes against Micro-Manager's test adapters, in this process."""

import threading

import numpy as np
import pymmcore
import pytest
from conftest import wait_until
from labrig.driver import DeviceError, Disconnected, Refused, Region, Unsupported
from labrig.micro_manager.loading import explain_failure
from labrig.micro_manager.microscope import Microscope
from labrig.micro_manager.properties import paths_for
from micro_manager_rig import DEMO, FOLDER

CAMERA_KEYS = {"frame_timeout_s": 5, "buffer_mb": 4}
DEMO_TEXT = DEMO.read_text(encoding="utf-8")


class Differing:
    """The real core, but for some calls: what other adapters and older cores do."""

    def __init__(self, mmc, **calls):
        self.mmc = mmc
        self.__dict__.update(calls)

    def __getattr__(self, name):
        return getattr(self.mmc, name)


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scopes = []

    def load(text=DEMO_TEXT, *, encoding="utf-8", reopened=False):
        file = tmp_path / "scope.cfg"
        file.write_bytes(text.encode(encoding))
        monkeypatch.setattr(Microscope, "reopened", reopened)
        scopes.append(Microscope(str(file), str(FOLDER)))
        return scopes[-1]

    yield load
    for scope in scopes:
        for camera in list(scope.core.cameras.values()):
            camera.close()
        scope.close()


def with_device(line):
    return DEMO_TEXT.replace("# Pre-init settings for devices", line)


def fast_camera(scope, **keys):
    camera = scope.open("Camera", **{**CAMERA_KEYS, **keys})
    camera.values["FastImage"].set("1")
    camera.set_exposure(0.001)
    camera.losses = []
    camera.tally = lambda why, frames: camera.losses.append((why, frames))
    return camera


@pytest.mark.parametrize("name, other, same", [("Label", "Chroma-HQ700", "Chroma-HQ535"), ("State", 0, 2)])
def test_a_preset_and_a_wheel_that_undo_each_other_fail_at_once(load, name, other, same):
    scope = load()
    channel, wheel = scope.open("Core").values["Channel"], scope.open("Emission").values[name]
    channel.set("FITC")
    wheel.set(other)
    with pytest.raises(Refused, match=r'"Emission" was given both Label = "Chroma-HQ535" and'):
        wait_until(channel.settled)
    channel.set("FITC")
    with pytest.raises(Refused, match="cannot override a part of its own preset"):
        wait_until(wheel.settled)
    wheel.set(same)
    wait_until(lambda: channel.settled() and wheel.settled())


def test_only_what_cannot_be_a_light_is_harmless(load):
    scope = load(with_device("Device,Laser lines,DemoCamera,DWheel\nDevice,Switch,DemoCamera,DStateDevice"))
    passive = ["Core", "Dichroic", "Emission", "Excitation", "Objective", "Path"]
    labels = [*passive, "LED", "Laser lines", "Switch", "Autofocus"]
    assert [label for label in labels if scope.open(label).harmless] == passive


def test_a_first_load_applies_startup(load):
    assert load().open("Objective").values["Label"].get() == "Nikon 10X S Fluor"


def test_a_reload_moves_and_lights_nothing_but_keeps_the_wiring_and_the_preset(load):
    text = DEMO_TEXT + "ConfigGroup,System,Startup,LED,Label,470nm\nProperty,Emission,State,3\n"
    scope = load(text, reopened=True)
    found = {
        label: scope.core.read(label, "State") for label in ("Objective", "LED", "Emission", "White Light Shutter")
    }
    assert found == {"Objective": "0", "LED": "0", "Emission": "0", "White Light Shutter": "0"}
    assert scope.core.read("LED Shutter", "State Device") == "LED"
    assert scope.core.read("Camera", "BitDepth") == "16"
    scope.open("Core").values["System"].set("Startup")
    assert scope.core.read("Objective", "State") == "1"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-8-sig", "cp1252"])
def test_labels_survive_each_encoding(load, encoding):
    scope = load(DEMO_TEXT.replace("Dichroic", "Würfel (1/2)").replace("\n", "\r\n"), encoding=encoding)
    scope.open("Core").values["Channel"].set("FITC")
    assert scope.open("Würfel (1/2)").values["Label"].get() == "Q505LP"


def test_a_bad_line_is_named(load):
    number = DEMO_TEXT.count("\n") + 1
    with pytest.raises(Disconnected, match=rf'scope.cfg, line {number}: .*"Nobody"'):
        load(DEMO_TEXT + "Label,Nobody,0,x\n")


def test_a_port_that_fails_to_initialise_is_named_with_its_own_line():
    lines = ["Device,Z,Acme,Z", "Device,COM3,SerialManager,COM3", "Property,Core,Initialize,1"]
    message = 'Line 3: Property,Core,Initialize,1\nError in device "COM3": Failed to open (101)\n\n'
    assert explain_failure("a.cfg", lines, message).startswith(
        'a.cfg, line 2: the serial port "COM3" cannot be opened.'
    )


def test_names_that_would_share_a_path_get_one_each():
    paths = paths_for(["Power (%)", "Power____", "status", "a/b"], taken=["a_b"])
    assert paths == {"Power____": "Power____", "Power (%)": "Power_____2", "status": "status_2", "a/b": "a_b_2"}


def test_properties_are_typed_and_what_the_core_would_ignore_is_refused(load):
    scope = load()
    values = scope.open("Camera", **CAMERA_KEYS).values
    assert (values["Gain"].type, values["Gain"].min, values["Gain"].max) == (int, -5, 8)
    assert values["CCDTemperature_RO"].set is None
    assert values["MaximumExposureMs"].set is None
    with pytest.raises(Refused, match="4 decimals"):
        values["TestProperty1"].set(0.00004)
    with pytest.raises(Refused, match="reserved characters"):
        values["TriggerDevice"].set("a,b")
    with pytest.raises(Refused, match="can only be read"):
        scope.core.write("Camera", "CameraID", "other")


def test_an_exposure_is_what_the_adapter_has_made_of_it(load):
    camera = load().open("Camera", **CAMERA_KEYS)
    assert camera.set_exposure(50) == 10
    assert camera.set_exposure(0.000123456) == pytest.approx(0.00012)
    assert camera.set_exposure(4e-8) == 0


def test_a_region_counts_unbinned_pixels_and_so_does_the_pixel_size(load):
    scope = load()
    camera = scope.open("Camera", **CAMERA_KEYS)
    assert camera.set_region(Region(100, 40, 300, 140, 3, 3)) == Region(100, 40, 300, 140, 2, 2)
    assert camera.capture().shape == (50, 100)
    objective = scope.open("Core").values["Objective"]
    objective.set("20X")
    assert not objective.settled()
    assert camera.values["pixel_size_um"].get() == 0.5
    assert objective.settled()
    scope.open("Objective").values["State"].set(2)
    assert camera.values["pixel_size_um"].get() == 0
    assert objective.get() == ""


@pytest.mark.parametrize(("pixel_type", "dtype"), [("32bitRGB", np.uint8), ("64bitRGB", np.uint16)])
def test_colour_comes_as_red_green_blue(load, pixel_type, dtype):
    scope = load()
    camera = scope.open("Camera", **CAMERA_KEYS)
    camera.values["PixelType"].set(pixel_type)
    pixels = camera.capture()
    packed = scope.core.mmc.getImage()
    bits = 8 * pixels.itemsize
    assert pixels.dtype == dtype
    for channel, shift in enumerate([2 * bits, bits, 0]):
        assert np.array_equal(pixels[..., channel], (packed >> shift).astype(dtype))
    assert not np.array_equal(pixels[..., 0], pixels[..., 2])


def test_32_bits_are_floats(load):
    camera = load().open("Camera", **CAMERA_KEYS)
    camera.values["PixelType"].set("32bit")
    pixels = camera.capture()
    assert pixels.dtype == np.float32
    assert 0 < pixels.max() <= 255


def test_a_buffer_that_the_core_empties_is_a_counted_gap(load):
    scope = load()
    camera = fast_camera(scope)
    camera.start()
    last = wait_until(lambda: camera.read(0.1))[-1]
    wait_until(lambda: read_newest_number(scope) > last.index + 30)
    first = wait_until(lambda: camera.read(0.1))[0]
    assert first.index > last.index + 1
    assert camera.losses[-1][0] == "overwritten"
    assert sum(frames for _, frames in camera.losses) >= first.index - last.index - 1


def read_newest_number(scope):
    tags = pymmcore.Metadata()
    try:
        scope.core.mmc.getLastImageMD(tags)
    except (IndexError, RuntimeError):
        return -1
    return int(tags.GetSingleTag("ImageNumber").GetValue())


def with_tags(scope, tags_of_each):
    """Has the core's next frames carry these tags."""
    mmc = scope.core.mmc
    waiting = list(tags_of_each)

    def pop(tags):
        image = mmc.popNextImageMD(tags)
        for name, value in waiting.pop(0).items():
            tag = pymmcore.MetadataSingleTag(name, "_", True)
            tag.SetValue(str(value))
            tags.SetTag(tag)
        return image

    count = lambda: min(mmc.getRemainingImageCount(), len(waiting))
    scope.core.mmc = Differing(mmc, popNextImageMD=pop, getRemainingImageCount=count)


def read_frames(camera, count):
    frames = []
    wait_until(lambda: frames.extend(camera.read(0.1)) or len(frames) >= count)
    return frames


def test_an_older_core_that_counts_from_0_again_is_an_error(load):
    scope = load()
    camera = fast_camera(scope)
    with_tags(scope, [{"ImageNumber": number} for number in (0, 1, 0)])
    camera.start()
    with pytest.raises(DeviceError, match="cannot tell how many frames"):
        read_frames(camera, 3)


def test_a_cameras_own_count_shows_what_it_dropped_and_without_one_the_camera_warns(load):
    scope = load()
    assert "no way to see" in fast_camera(scope).warnings[0]
    camera = fast_camera(scope, counter_tag="FrameNr", buffer_mb=250)
    with_tags(scope, [{"ImageNumber": number, "FrameNr": own} for number, own in [(0, 7), (1, 8), (2, 12)]])
    camera.start()
    wait_until(lambda: scope.core.mmc.getRemainingImageCount() == 3)
    assert ([frame.index for frame in camera.read(1)], camera.losses) == ([0, 1], [])
    assert [frame.index for frame in camera.read(1)] == [5]
    assert (camera.losses, camera.warnings) == ([("missed", 3)], [])


def test_a_sequence_that_ends_by_itself_is_an_error(load):
    scope = load()
    camera = fast_camera(scope)
    camera.start()
    scope.core.mmc.stopSequenceAcquisition()
    with pytest.raises(DeviceError, match="has ended the acquisition"):
        read_frames(camera, 1000)


def test_a_second_camera_cannot_take_the_firsts_buffer_and_each_snap_has_its_own_shape(load):
    scope = load(with_device("Device,Second,DemoCamera,DCam"))
    first = fast_camera(scope)
    second = scope.open("Second", **CAMERA_KEYS)
    second.set_region(Region(0, 0, 64, 32))
    first.start()
    for refused in (second.start, second.capture):
        with pytest.raises(Refused, match='"Camera" is running'):
            refused()
    assert read_frames(first, 1)[0].pixels.shape == (512, 512)
    first.stop()
    assert [camera.capture().shape for camera in (second, first)] == [(32, 64), (512, 512)]


def test_a_preset_hands_the_light_to_its_shutter_and_a_stop_closes_that(load):
    scope = load()
    groups = scope.open("Core").values
    shutters = [scope.open(label).values["open"] for label in ("White Light Shutter", "LED Shutter")]
    groups["Channel-Multiband"].set("FITC")
    assert [shutter.get() for shutter in shutters] == [False, False]
    groups["Channel"].set("DAPI")
    camera = fast_camera(scope)
    camera.start()
    assert [shutter.get() for shutter in shutters] == [True, False]
    groups["Channel-Multiband"].set("Cy5")
    assert [shutter.get() for shutter in shutters] == [False, True]
    camera.stop()
    assert [shutter.get() for shutter in shutters] == [False, False]


def test_groups_can_be_read_during_a_long_snap(load):
    scope = load()
    groups = scope.open("Core").values
    groups["Channel"].set("FITC")
    camera = scope.open("Camera", **CAMERA_KEYS)
    mmc = scope.core.mmc
    has_begun, may_end = threading.Event(), threading.Event()
    scope.core.mmc = Differing(mmc, snapImage=lambda: (has_begun.set(), may_end.wait(30), mmc.snapImage()))
    snap = threading.Thread(target=camera.capture)
    snap.start()
    has_begun.wait(30)
    try:
        assert (groups["Channel"].get(), groups["Channel"].settled()) == ("FITC", False)
    finally:
        may_end.set()
        snap.join()


def test_an_axis_that_is_not_moved_keeps_its_target(load):
    stage = load().open("XY")
    stage.values["Velocity"].set(0.5)
    stage.move({"x": 100})
    assert {axis: state.moving for axis, state in stage.read().items()} == {"x": True, "y": False}
    stage.move({"y": 30})
    wait_until(lambda: not stage.read()["x"].moving)
    assert {axis: round(state.position) for axis, state in stage.read().items()} == {"x": 100, "y": 30}


def test_a_position_can_be_declared_and_cannot_be_set_as_a_property(load):
    scope = load()
    stage = scope.open("Z")
    stage.set_position("z", 1000)
    stage.move({"z": 1010})
    assert (stage.read()["z"].position, scope.core.mmc.getPosition("Z")) == (1010, 10)
    assert stage.values["Position"].set is None


def test_a_moving_stage_without_a_stop_says_so_and_the_other_drive_is_still_stopped(load):
    scope = load(with_device("Device,Slow,NotificationTester,NTAsyncStage"))
    mmc = scope.core.mmc

    def stop(label):
        if label == "XY":
            raise RuntimeError('Error in device "XY": Unsupported device command (11)')
        stopped.append(label)

    stopped = []
    scope.core.mmc = Differing(mmc, stop=stop)
    stage = scope.open("XY", z_label="Slow")
    stage.stop(["x", "y"], False)
    stage.move({"x": 50_000, "z": 1})
    with pytest.raises(Unsupported, match='"XY" has no command'):
        stage.stop(["x", "y", "z"], False)
    assert stopped == ["Slow"]
    mmc.stop("XY")


def test_a_safe_state_for_a_value_that_is_not_there_is_refused(load):
    with pytest.raises(Refused, match=r'"Lable", and those that can be set are: .*Label'):
        load().open("LED", values={"Lable": {"safe": "Closed"}})
