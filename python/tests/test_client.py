"""The client against one real lab. The replay camera's pixels are known, and come in several chunks."""

import _thread
import contextlib
import io
import os
import signal
import threading
import time
from pathlib import Path

import bluesky.plan_stubs as bps
import bluesky.plans as bp
import bluesky.protocols
import labrig
import matplotlib.image
import numpy as np
import pytest
import tifffile
from bluesky import RunEngine
from bluesky.utils import FailedStatus, RunEngineInterrupted
from conftest import raised, wait_until
from labrig.client.shared_memory import SharedReader

PAGES = np.random.default_rng(1).integers(0, 65536, (3, 1100, 1000), dtype=np.uint16)
CONFIG = """
[cameras.main]
driver = "simulated"
width = 64
height = 48
stage = "xyz"
light = "light"

[cameras.film]
driver = "replay"
file = '{film}'

[stages.xyz]
driver = "simulated-piezo"
travel_um = 2000

[stages.motors]
driver = "simulated"

[instruments.light]
driver = "simulated-light"
"""
PLUGIN = """
import { definePlugin } from "labrig/plugin";
export default definePlugin({
  name: "Note",
  controls: { note: { type: "text", text: "Note", row: 1, column: 1 } },
});
"""
LINE = {"camera": "main", "axes": [{"stage": "xyz", "axis": "x", "positions": np.linspace(0, 2, 3)}]}
SLOW_MOVE = {"stage": "motors", "axis": "x", "positions": [0, 1_000_000]}


@pytest.fixture(scope="module")
def running(start_lab, tmp_path_factory):
    film = tmp_path_factory.mktemp("film") / "film.tif"
    tifffile.imwrite(film, PAGES, photometric="minisblack")
    return start_lab(CONFIG.format(film=film))


@pytest.fixture
def lab(running):
    with labrig.connect(running.address) as lab:
        lab.camera("main").configure(exposure_s=0.002)
        yield lab
        for name in ("main", "film"):
            lab.camera(name).stop()


@pytest.fixture
def other(running):
    with labrig.connect(running.address) as other:
        yield other


@contextlib.contextmanager
def ctrl_c_when(condition):
    """As on Windows, this interrupt wakes no thread that waits for a lock."""

    def interrupt():
        wait_until(condition)
        _thread.interrupt_main()

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        yield


def is_moving(lab):
    return lab.stage("motors").x.status().moving


def metric(device, name):
    return sum(each.value for each in device.metrics() if each.name == f"labrig_{name}")


def test_devices_are_found_by_name_or_as_the_only_one(lab):
    assert lab.instrument().name == "light"
    assert lab.device("scan").kind == "scan"
    assert set(lab.devices().to_pandas().query("kind == 'stage'").name) == {"xyz", "motors"}
    assert "film, main" in str(raised(lab.camera))
    assert raised(lab.camera, "mian").code == "not_found"


def test_values_keep_their_types(lab):
    camera = lab.camera("main")
    camera.set({"save/format": "tiff", "pretrigger": {"frames": np.int64(7)}})
    assert repr(camera["pretrigger/frames"]) == "7"
    assert camera["save"]["format"] == "tiff"
    assert "save/format" in camera
    with pytest.warns(UserWarning, match="not -1"):
        camera["exposure_s"] = -1
    assert camera.configure(roi=(0, 32, 0, 16), binning=2).frame_width == 16
    assert camera.configure(roi=(0, 64, 0, 48), binning=(1, 1)).frame_height == 48
    feature = next(each for each in camera.features() if each.type == "float" and not each.read_only)
    assert float(camera.feature(feature.name)) == pytest.approx(feature.value)


@pytest.mark.parametrize(
    ("mistake", "code"),
    [
        (lambda lab: lab.stage("xyz").move(x="5"), "wrong_type"),
        (lambda lab: lab.stage("xyz").move(x=True), "wrong_type"),
        (lambda lab: lab.stage("xyz").move(x=None), "wrong_type"),
        (lambda lab: lab.stage("xyz").move(5), "wrong_type"),
        (lambda lab: lab.stage("xyz").move(x=1, relative="no"), "wrong_type"),
        (lambda lab: lab.stage("xyz").move(x=1e9), "out_of_range"),
        (lambda lab: lab.stage("xyz").save_position("a", axes="xy"), "wrong_type"),
        (lambda lab: lab.camera("main").configure(roi={"x1": 5}), "wrong_type"),
        (lambda lab: lab.camera("main").record("a.tif", frames=-1), "out_of_range"),
        (lambda lab: lab.camera("main").record("a.tif", frames=1.5), "wrong_type"),
        (lambda lab: lab.camera("main").record("../a.tif", frames=1), "forbidden"),
        (lambda lab: lab.camera("main").frames(mode="all"), "invalid_argument"),
        (lambda lab: lab.camera("main").snap(timeout_s=0), "out_of_range"),
        (lambda lab: lab.camera("main").set(exposure_s=object()), "wrong_type"),
        (lambda lab: next(lab.camera("main").frames(start=False, timeout_s=0.05)), "timeout"),
        (lambda lab: lab.filters("main").frames("absent"), "not_found"),
        (lambda lab: lab.scans.check("absent.toml"), "file_error"),
    ],
)
def test_a_mistake_has_its_code(lab, mistake, code):
    assert raised(mistake, lab).code == code


def test_an_assignment_that_would_not_reach_the_device_is_refused(lab):
    stage = lab.stage("xyz")
    light = lab.instrument("light")
    for target, name, remedy in [
        (light, "emission", r"set\(emission="),
        (lab.camera("main"), "exposure_s", r"set\(exposure_s="),
        (lab.camera("main"), "trigger", r"values\(\)"),
        (stage, "x", r"move\(x="),
        (stage.x, "speed", "x/speed"),
        (light.signal("power"), "value", r"set\(value\)"),
    ]:
        with pytest.raises(AttributeError, match=remedy):
            setattr(target, name, 0)
    assert stage.x.name == "xyz_x"


def test_a_move_with_an_id_is_made_once(lab):
    stage = lab.stage("xyz")
    stage.move(x=np.float32(10), y=0)
    for _ in range(2):
        stage.move(x=5, relative=True, move_id="once")
    assert stage.x.position == pytest.approx(15, abs=0.1)
    stage.save_position("well A1", axes=["x"])
    stage.x.move(0)
    stage.go_to("well A1")
    assert stage.position["x"] == pytest.approx(15, abs=0.1)
    stage.delete_position("well A1")
    assert stage.positions() == []


def test_jogs_commands_and_programs(lab):
    stage = lab.stage("motors")
    stage.set_reference("y", 0)
    with stage.jog("y", "plus"):
        wait_until(lambda: stage.y.position > 0)
    assert not stage.y.status().moving
    assert float(stage.query("PY")) == stage.y.position
    assert stage.check_program("PY\n" * 5000) == []
    assert [result.command for result in stage.run_program("PX\nPY").results] == ["PX", "PY"]


def test_ctrl_c_stops_a_move_and_its_bar_shows(running, other, capsys):
    def has_bar():
        shown.append(capsys.readouterr().err)
        return "Moving" in shown[-1]

    shown = []
    with labrig.connect(running.address, progress=True) as lab, ctrl_c_when(has_bar):
        lab.stage("motors").move(x=1_000_000)
    assert not is_moving(other)


def test_ctrl_c_aborts_ones_own_scan_and_no_other(lab, other):
    with ctrl_c_when(lambda: is_moving(other)):
        lab.scans.run({"axes": [SLOW_MOVE]}, "slow")
    assert other.scans.status("slow").state == "aborted"
    wait_until(lambda: not is_moving(other))

    other.scans.resume("slow")
    seen = []
    with ctrl_c_when(lambda: seen):
        lab.scans.wait("slow", seen.append)
    assert other.scans.status("slow").state == "running"
    assert "scan" in [device.kind for device in lab.stop_all()]
    assert raised(other.scans.wait, "slow").code == "incomplete"


def test_ctrl_c_stops_a_recording(lab, other):
    with ctrl_c_when(lambda: (recording := other.camera("main").recording()) and recording.state == "recording"):
        lab.camera("main").record("long.bin", frames=10_000_000)
    assert other.camera("main").recording().state == "done"


def test_a_hold_keeps_others_out_until_its_block_ends(lab, other):
    with lab.stage("xyz").hold("Focus series") as hold:
        with lab.stage("xyz").hold("Focus series"):
            lab.stage("xyz").move(x=1)
        refusal = raised(other.stage("xyz").move, x=2)
        assert refusal.code == "busy"
        assert "Focus series" in str(refusal)
        assert other.stage("xyz").break_lease() == "Focus series"
        assert wait_until(lambda: hold.lost).code == "stopped"
    lab.stage("xyz").move(x=2)
    other.stage("xyz").hold()
    other.close()
    lab.stage("xyz").move(x=3)
    assert raised(other.devices).code == "unavailable"


@pytest.mark.parametrize("by_memory", [True, False])
def test_kept_frames_have_the_cameras_pixels(lab, monkeypatch, by_memory):
    if not by_memory:
        monkeypatch.setattr(SharedReader, "open", lambda name: None)
    camera = lab.camera("film")
    camera.configure(exposure_s=0.02)
    with camera.frames() as frames:
        # This is more than the shared ring holds.
        kept = [next(frames) for _ in range(9)]
        wait_until(lambda: metric(camera, "stream_consumers") == 1)
        assert metric(camera, "stream_shared_memory_consumers") == by_memory
    assert [frame.index for frame in kept] == list(range(9))
    for frame in kept:
        assert np.array_equal(frame.pixels, PAGES[frame.index % 3])
    assert list(frames) == []


def test_leaving_a_loop_closes_its_stream(lab):
    camera = lab.camera("film")
    for _ in camera.frames():
        assert metric(camera, "stream_consumers") > 0
        break
    wait_until(lambda: metric(camera, "stream_consumers") == 0)


def test_blocks_and_frames_follow_on_without_a_gap(lab):
    camera = lab.camera("main")
    camera.arm(200)
    camera.configure(exposure_s=0.0001)
    with camera.frames(stamps=True) as frames:
        taken = camera.trigger().result()
        first = next(frames)
        index = first.index + 1
        for block in frames.blocks():
            assert block.index == index
            assert block.pixels.shape[1:] == (48, 64)
            index += len(block)
            if index > taken.last_index:
                break
    assert index - taken.first_index == 200


def test_the_newest_mode_counts_what_it_skips(lab):
    camera = lab.camera("main")
    with camera.frames(mode="newest") as frames:
        first = next(frames)
        wait_until(lambda: camera.latest_frame().index > first.index + 5)
        second = next(frames)
    assert second.index > first.index + 5
    assert second.missed == second.index - first.index - 1


@pytest.mark.parametrize("state", ["stopped", "running", "armed", "stopped, and cannot be armed"])
def test_a_snap_is_exposed_after_its_call_and_leaves_the_camera_as_it_was(lab, monkeypatch, state):
    camera = lab.camera("main")
    light = lab.instrument("light")
    camera.configure(exposure_s=0.05)
    light.set(emission=False, power=20)
    if state == "running":
        camera.start()
    if state == "armed":
        camera.arm(2)
    if state.endswith("be armed"):
        monkeypatch.setattr(camera._snapper, "try_to_arm", lambda status: False)
    before = camera.status()
    means = []
    for emission in [False, True, False, True]:
        light["emission"] = emission
        means.append(camera.snap().mean())
    light["emission"] = False
    assert min(means[1::2]) > 1.5 * max(means[0::2])
    assert camera.status().acquiring == before.acquiring
    assert camera.status().armed_frames == before.armed_frames


def test_a_snap_passes_over_the_frame_that_is_being_exposed(lab):
    camera = lab.camera("main")
    camera.configure(exposure_s=0.2)
    next(camera.frames())
    began_s = time.time()
    frame = camera._snapper.take(color=False, timeout_s=30)
    # A frame is stamped at the end of its exposure.
    assert frame.timestamp_s - 0.2 >= began_s


def test_a_recording_is_whole_or_an_error(lab):
    camera = lab.camera("film")
    events = []
    with camera.on_event(events.append):
        recording = camera.record("three.tif", frames=3)
        wait_until(lambda: any(event.recording and event.recording.verdict == "complete" for event in events))
    assert np.array_equal(tifffile.imread(recording.path), PAGES)
    assert raised(camera.record, "three.tif", frames=3).code == "already_exists"
    assert os.path.exists(camera.snapshot("one.tif", source="camera").path)
    before = camera.status().acquisition_id
    assert camera.snapshot("new.tif", new_frame=True).verdict == "complete"
    assert camera.status().acquisition_id > before or camera.status().acquiring

    camera = lab.camera("main")
    stopper = threading.Thread(target=lambda: wait_until(lambda: camera.status().acquiring) and camera.stop_recording())
    stopper.start()
    assert raised(camera.record, "cut.bin", frames=10_000_000).code == "incomplete"
    stopper.join()


def test_filters_chains_and_traces(lab):
    filters = lab.filters("main")
    lab.camera("main").start()
    assert "blur" in [each.id for each in filters.list().filters]
    filters.set_chain("soft", [("blur", {"width": 3}), "moving_avg"])
    assert [step.id for step in filters.chains()[0].steps] == ["blur", "moving_avg"]
    assert filters.latest_frame("soft").pixels.shape == (48, 64)
    with filters.frames("soft", mode="newest") as frames:
        filters.remove_chain("soft")
        assert raised(list, frames).code == "not_found"
    filters.load("region_stats")
    with filters.frames():
        wait_until(lambda: len(filters.trace("filter/status/mean").values) > 2)
    assert filters.trace("filter/status/mean").to_pandas().frame_index.is_monotonic_increasing
    filters.unload()


def test_a_plugin_is_found_as_soon_as_it_is_saved(running, lab):
    (running.data / "plugins/note.ts").write_text(PLUGIN)
    plugin = lab.plugin("note")
    plugin["controls/note"] = "<script>"
    assert plugin.form().name == "Note"
    assert "&lt;script&gt;" in plugin._repr_html_()


def test_a_scan_gives_its_table_and_its_files(lab, tmp_path):
    plan = 'camera = "main"\n[[axes]]\nstage = "xyz"\nfile = "wells.csv"\nlabels = ["name"]\n'
    (tmp_path / "plan.toml").write_text(plan, encoding="utf-16", newline="\r\n")
    (tmp_path / "wells.csv").write_text("name,x (µm)\r\nNA,1\r\n007,2.5\r\n=A;@1,3\r\n'tis,4\r\n", encoding="cp1252")
    assert lab.scans.check(LINE).points == 3
    assert lab.scans.run(tmp_path / "plan.toml", "wells").done == 4
    table = lab.scans.table("wells")
    assert list(table["xyz.x"]) == pytest.approx([1, 2.5, 3, 4], abs=0.1)
    assert ["NA", "007", "=A;@1", "'tis"] in [list(table[column]) for column in table]

    fetched = lab.scans.fetch("wells", tmp_path / "results")
    original = lab.scans.status("wells").images[0].path
    assert fetched[0].name == "wells.csv"
    assert contents_of(fetched[-1]) == contents_of(Path(original))
    assert raised(lab.scans.fetch, "wells", tmp_path / "results").code == "already_exists"
    assert sorted((tmp_path / "results").iterdir()) == sorted(fetched)


def contents_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_notebook_shows_devices_tables_and_frames(lab):
    from IPython.core.formatters import DisplayFormatter

    def shown(thing, mime_type="text/html"):
        return DisplayFormatter().format(thing)[0][mime_type]

    assert "<td>motors</td>" in shown(lab)
    assert "<td>at rest</td>" in shown(lab.stage("xyz"))
    assert "<td>64 × 48</td>" in shown(lab.camera("main"))
    assert "<td>power</td>" in shown(lab.instrument().values())
    frame = next(lab.camera("main").frames())
    picture = matplotlib.image.imread(io.BytesIO(shown(frame, "image/png")))
    assert np.corrcoef(picture.ravel(), frame.pixels.ravel())[0, 1] > 0.99


def run_plan(plan):
    documents = []
    RunEngine()(plan, lambda name, document: documents.append((name, document)))
    return [document["data"] for name, document in documents if name == "event"]


def test_bluesky_scans_an_axis_and_a_value(lab):
    camera, stage, light = lab.camera("main"), lab.stage("xyz"), lab.instrument()
    assert isinstance(stage.x, bluesky.protocols.Stoppable)
    events = run_plan(bp.scan([camera, light], stage.x, 0, 10, 5))
    assert [event["xyz_x"] for event in events] == pytest.approx([0, 2.5, 5, 7.5, 10], abs=0.1)
    assert events[0]["main_image"].shape == (48, 64)
    assert events[0]["light_emission"] is False
    assert not camera.status().acquiring

    light["emission"] = True
    camera.start()
    events = run_plan(bp.rel_scan([camera, stage], light.signal("power"), 0, 60, 3))
    light["emission"] = False
    means = [event["main_mean"] for event in events]
    assert means[0] < means[1] < means[2]
    with pytest.raises(FailedStatus):
        run_plan(bps.mv(stage.x, 1e9))


def test_a_pause_in_bluesky_stops_the_axis_and_a_resume_ends_the_move(lab, other):
    stage = lab.stage("motors")
    stage.set_reference("x", 0)
    engine = RunEngine()
    pauser = threading.Thread(target=lambda: wait_until(lambda: is_moving(other)) and engine.request_pause())
    pauser.start()
    with pytest.raises(RunEngineInterrupted):
        engine(bp.list_scan([], stage.x, [100_000]))
    pauser.join()
    assert not is_moving(other)
    stage.set_reference("x", 99_990)
    engine.resume()
    assert stage.x.position == 100_000


def kill(lab, kind, name=None):
    pid = next(each.pid for each in lab.devices() if each.kind == kind and name in (None, each.name))
    os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))


def test_a_move_a_stream_and_events_outlive_the_gateway(lab):
    camera, stage = lab.camera("main"), lab.stage("motors")
    camera.configure(exposure_s=0.01)
    stage.set_reference("x", 0)
    events = []
    with camera.frames() as frames, camera.on_event(events.append) as subscription:
        indices = [next(frames).index]
        killer = threading.Thread(target=lambda: wait_until(lambda: is_moving(lab)) and kill(lab, "gateway"))
        killer.start()
        stage.move(x=2 * stage["x/speed"], relative=True)
        killer.join()
        assert stage.x.position == 2 * stage["x/speed"]
        newest = camera.latest_frame().index
        while indices[-1] < newest:
            indices.append(next(frames).index)
        wait_until(lambda: camera.set({"pretrigger/frames": camera["pretrigger/frames"] + 1}) and subscription.outages)
        events.clear()
        wait_until(lambda: camera.set({"pretrigger/frames": camera["pretrigger/frames"] + 1}) and events)
    assert indices == list(range(newest + 1))


def test_a_stream_says_that_its_camera_restarted(lab):
    with lab.camera("main").frames() as frames:
        next(frames)
        kill(lab, "camera", "main")
        frame = next(frame for frame in frames if frame.source_restarted)
        assert frame.missed == frame.index
        assert not next(frames).source_restarted
