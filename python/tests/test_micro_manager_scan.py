"""A scan of Micro-Manager's SequenceTester, each of whose frames tells the state in which it was taken."""

import itertools

import labrig
import msgpack
import pytest
import zarr
from micro_manager_rig import table_for

DEVICES = ["TCamera-0", "TShutter-0", "TXYStage-0", "TZStage-0", "TSwitcher-0", "TAutofocus-0"]
CFG = "\n".join(
    [
        "Device,THub,SequenceTester,THub",
        *(f"Device,{name},SequenceTester,{name}" for name in DEVICES),
        "Property,TCamera-0,ImageMode,MachineReadable",
        "Property,TCamera-0,ImageWidth,128",
        "Property,TCamera-0,ImageHeight,128",
        *(f"Parent,{name},THub" for name in DEVICES),
        "Property,Core,Initialize,1",
        "Property,Core,Shutter,TShutter-0",
        "Property,Core,AutoShutter,1",
        "ConfigGroup,Channel,Blue,TSwitcher-0,State,2",
        "ConfigGroup,Channel,Blue,TCamera-0,Exposure,3",
        "ConfigGroup,Channel,Red,TSwitcher-0,State,5",
        "ConfigGroup,Channel,Red,TCamera-0,Exposure,7",
    ]
)
POSITIONS = {"a": (100, -50, 10), "b": (-200, 300.5, 20)}
CHANNELS = {"Blue": (2, 3), "Red": (5, 7)}
OFFSETS_UM = [-1, 0, 1]
PLAN = {
    "version": 2,
    "positions": [{"name": name, "x_um": x, "y_um": y, "z_um": z} for name, (x, y, z) in POSITIONS.items()],
    "channels": [{"name": name, "set": {"scope.Channel": name}} for name in CHANNELS],
    "z_stack": {"offsets_um": OFFSETS_UM},
}
JOINED = """z_axes = { TXYStage-0 = "TZStage-0" }
[stages.TXYStage-0.axes.z]
safe_height = 500
lift_beyond = 50
"""


def told_by(pixels):
    """The exposures so far, the state, and every change since the frame before."""
    unpacker = msgpack.Unpacker()
    unpacker.feed(pixels.tobytes())
    told = unpacker.unpack()
    state = {tuple(key): value for key, (_, value) in told[5]}
    changes = [(tuple(key), value[1]) for key, value, *_ in told[6]]
    return told[1][1], state, changes


def frames_of(running, name):
    """By position, channel and plane."""
    (root,) = running.data.rglob(f"{name}*.zarr")
    group = zarr.open_group(root, mode="r")
    images = [group[f"{at}/0"][0] for at in range(len(POSITIONS))]
    return [told_by(plane) for image in images for stack in image for plane in stack]


@pytest.mark.parametrize("keys", ["", JOINED], ids=["two stages", "joined, with a safe height"])
def test_each_frame_is_one_exposure_at_its_place_in_its_channel_at_rest_and_lit(start_lab, keys):
    keys += "\n[cameras.TCamera-0]\npixel_size_um = 1\nring_mb = 4\n"
    running = start_lab(table_for("scope.cfg", keys), files={"scope.cfg": CFG})
    autofocus = {"autofocus": {"press": "TAutofocus-0.full_focus"}}
    with labrig.connect(running.address, progress=False) as lab:
        lab.scans.run({**PLAN, **autofocus}, "run")
        assert lab.instrument("TShutter-0")["open"] is False
    running.stop()

    frames = frames_of(running, "run")
    wanted = list(itertools.product(POSITIONS.values(), CHANNELS.values(), OFFSETS_UM))
    assert [count for count, _, _ in frames] == list(range(len(wanted)))
    for (_, state, _), ((x, y, z), (switch, exposure_ms), offset) in zip(frames, wanted, strict=True):
        found = {
            "x": state["TXYStage-0", "XPositionSteps"] / 10,
            "y": state["TXYStage-0", "YPositionSteps"] / 10,
            "z": state["TZStage-0", "ZPositionUm"],
            "switch": state["TSwitcher-0", "Position"],
            "exposure_ms": state["TCamera-0", "Exposure"],
            "is_open": state["TShutter-0", "ShutterState"],
            "busy": [device for device in DEVICES if state[device, "Busy"]],
        }
        place = {"x": x, "y": y, "z": z + offset}
        assert found == {**place, "switch": switch, "exposure_ms": exposure_ms, "is_open": True, "busy": []}

    on_the_way_to_b = frames[len(wanted) // 2][2]
    events = [key[1] if key[1] != "ZPositionUm" else value for key, value in on_the_way_to_b]
    assert events.index("XPositionSteps") < events.index("FullFocus")
    if "safe_height" in keys:
        assert events.index(500) < events.index("XPositionSteps") < events.index(20)
