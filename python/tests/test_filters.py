"""The filter classes, and those for cam-control, without a lab."""

import numpy as np
import pytest
from labrig.filter import Button, Float, Indicator, StreamFilter, WindowFilter, base
from labrig.filter._cam_control import CamControlRunner
from labrig.filter._runner import FilterFault, Frame, OwnRunner, as_image
from labrig.filter._user_file import UserFile


def frames(*levels, shape=(2, 3)):
    return np.stack([np.full(shape, level, np.uint16) for level in levels])


def push(runner, *levels, origin=""):
    return [runner.push(Frame(pixels, int(pixels[0, 0]), 0.0, origin)) for pixels in frames(*levels)]


class Levels(WindowFilter):
    def process(self, frames):
        return frames[None, :, 0, 0]


class ListLevels(base.IMultiFrameFilter):
    def process_buffer(self, buffer):
        return np.array([[frame[0, 0] for frame in buffer]])


class Ring(base.IRingMultiFrameFilter):
    def process_buffer(self, buffer, start, filled):
        return buffer[:filled, 0, 0].tolist() if filled else [], start


def test_a_window_has_the_last_of_each_period_and_empties_when_the_settings_change():
    runner = OwnRunner(Levels, "levels")
    runner.set({"length": 2, "period": 2})
    assert push(runner, 1, 2, 3, 4, 5, 6) == [False, True] * 3
    assert runner.result().tolist() == [[4, 6]]
    push(runner, 7, 8, origin="another exposure")
    assert runner.result().tolist() == [[8]]
    assert runner.indicators == {"buff_accum": "1 / 2"}


def test_a_button_lasts_one_call_and_a_whole_float_does_not_wrap_around():
    class Offset(StreamFilter):
        level = Float(0)
        press = Button()
        pressed = Indicator()

        def process(self, frame):
            self.pressed = self.press
            return self.level - frame

    runner = OwnRunner(Offset, "offset")
    runner.set({"level": 1, "press": True})
    push(runner, 4, 5)
    assert runner.points == [("pressed", 4, 0.0, 1.0), ("pressed", 5, 0.0, 0.0)]
    assert runner.result()[0, 0] == -4


@pytest.mark.parametrize(
    ("given", "sent"), [("?", "|u1"), (">u2", "<u2"), ("i8", "<f8"), ("f2", "<f4"), ("f8", "<f8"), ("i1", "|i1")]
)
def test_any_real_array_becomes_an_image(given, sent):
    image = as_image(np.array([[0, 1], [0, 0]], given).T)
    assert image.dtype.str == sent
    assert np.frombuffer(image.data, sent).tolist() == [0, 0, 1, 0]


@pytest.mark.parametrize("result", [[[1]], np.zeros((0, 2)), np.zeros((2, 2, 3)), np.zeros((2, 2), complex)])
def test_anything_else_is_refused(result):
    with pytest.raises(FilterFault):
        as_image(result)


def test_a_list_buffer_is_trimmed_by_a_new_size_and_emptied_by_a_new_step_or_shape():
    buffered = ListLevels()
    buffered.setup(buffer_size=3, buffer_step=2)
    buffered.receive_frames(frames(1, 2, 3, 4, 5))
    assert buffered.generate_frame() is None
    buffered.receive_frames(frames(6, 7, 8))
    assert buffered.generate_frame().tolist() == [[4, 6, 8]]
    buffered.reshape_buffer(2)
    assert buffered.generate_frame().tolist() == [[6, 8]]
    buffered.receive_frames(frames(1, 2, shape=(4, 4)))
    assert buffered.get_parameter("buff_accum") == "1 / 2"
    buffered.reshape_buffer(buffer_step=1)
    assert buffered.buffer == []


def test_a_ring_starts_at_0_until_it_is_full_and_is_emptied_by_a_new_size():
    ring = Ring()
    ring.setup(buffer_size=3, process_incomplete=True)
    assert ring.generate_frame() == ([], 0)
    ring.receive_frames(frames(1, 2))
    assert ring.generate_frame() == ([1, 2], 0)
    ring.receive_frames(frames(3, 4))
    assert ring.generate_frame() == ([4, 2, 3], 1)
    ring.reshape_buffer(4)
    assert ring.generate_frame() == ([], 0)


@pytest.mark.parametrize(("mode", "shape"), [("split", (2, 4, 3)), ("average", (2, 4)), ("keep", (2, 4, 3))])
def test_a_single_frame_filter_takes_colour_as_it_asked(mode, shape):
    single = base.ISingleFrameFilter()
    single.setup(multichannel=mode)
    single.receive_frames(frames(1, 2, shape=(2, 4, 3)))
    assert np.array_equal(single.generate_frame(), np.full(shape, 2))


def test_a_general_filter_has_its_parameters_and_gets_every_frame():
    class Count(base.IFrameFilter):
        def setup(self):
            super().setup()
            self.setup_general(receive_all_frames=True)
            self.add_parameter("size", kind="int", limit=(2, None))
            self.add_parameter("on", kind="check")
            self.add_parameter("hidden", kind="virtual")
            self.add_parameter("seen", indicator=True)
            self.add_linepos_parameter()
            self.add_rectangle("box", (0, 0), (1, 1))
            with pytest.raises(ValueError, match="already"):
                self.add_parameter("on")

        def receive_frames(self, frames):
            self.p["seen"] += len(frames)

        def generate_data(self):
            return {"frame": np.array([self.p["linepos"]])}

    runner = CamControlRunner(Count, "count")
    defaults = {name: each.get("default") for name, each in runner.outline["parameters"].items()}
    assert defaults == {"size": 2, "on": False, "seen": None, "linepos_0": 0, "linepos_1": 0}
    assert runner.outline["kind"] == "window"
    runner.set({"linepos_1": 7})
    push(runner, 1, 2)
    assert runner.result().tolist() == [[0, 7]]
    assert runner.points == [("seen", 2, 0.0, 2.0)]


def test_two_filters_of_a_file_cannot_share_an_id(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.path", [])
    monkeypatch.setattr("sys.dont_write_bytecode", False)
    code = "from labrig.filter import *\nclass A(FrameFilter):\n  def process(self, frame): ...\nclass B(A): ..."
    with pytest.raises(FilterFault, match='the id "mine". Give B another'):
        UserFile(tmp_path / "mine.py").load(code)
