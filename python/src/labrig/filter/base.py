"""The base classes of filters that were written for cam-control, which get this module by `from . import base`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._classes import Pixels

_KINDS = ("text", "float", "int", "button", "check", "select", "virtual")


@dataclass(frozen=True)
class _Control:
    """What `add_parameter` was told."""

    label: str
    kind: str
    limit: tuple[Any, Any]
    fmt: str | None
    options: list[Any]
    is_indicator: bool


def _first_value(control: _Control) -> Any:
    if control.kind in ("float", "int"):
        return control.limit[0] or 0
    if control.kind == "select":
        return next(iter(control.options), None)
    return {"text": "", "check": False, "button": False}.get(control.kind)


class IFrameFilter:
    """Receives frames, and makes an image when one is wanted. `p` has the values of its parameters."""

    _class_name: str | None = None
    _class_caption: str | None = None
    _class_description: str | None = None

    def __init__(self) -> None:
        self.p: dict[str, Any] = {}
        self._labrig_controls: dict[str, _Control] = {}
        self._labrig_needs_all_frames = False

    def setup(self) -> None:
        """Called at loading."""

    def cleanup(self) -> None:
        """Called at unloading."""

    def setup_general(self, receive_all_frames: bool = False) -> None:
        self._labrig_needs_all_frames = receive_all_frames

    def add_parameter(
        self,
        name: str,
        label: str | None = None,
        kind: str = "float",
        limit: Sequence[Any] | None = (None, None),
        fmt: str | None = None,
        options: Mapping[Any, str] | Sequence[Any] | None = None,
        default: Any = None,
        indicator: bool = False,
    ) -> None:
        if name in self._labrig_controls:
            raise ValueError(f"There is already a parameter {name!r}.")
        if kind not in _KINDS:
            raise ValueError(f"The kind of {name!r} must be one of {', '.join(_KINDS)}, not {kind!r}.")
        lowest, highest = (limit or (None, None))[:2]
        control = _Control(label or name, kind, (lowest, highest), fmt, list(options or ()), indicator)
        self._labrig_controls[name] = control
        self.p[name] = _first_value(control) if default is None else default

    def set_parameter(self, name: str, value: Any) -> None:
        self.p[name] = value

    def get_parameter(self, name: str) -> Any:
        return self.p[name]

    def get_all_parameters(self) -> dict[str, Any]:
        return {name: self.get_parameter(name) for name in list(self.p)}

    def receive_frames(self, frames: Pixels) -> None:
        """Gets a 3-D array of one or more frames."""

    def generate_frame(self) -> Pixels | None:
        """Returns an image, or None for nothing new."""
        return None

    def generate_data(self) -> dict[str, Any] | None:
        frame = self.generate_frame()
        return {} if frame is None else {"frame": frame}

    def add_linepos_parameter(self, default: Sequence[float] | None = (0, 0)) -> None:
        self.add_parameter("linepos", kind="virtual", default=default)

    def add_rectangle(self, name: str, center: Any, size: Any, visible: bool = False) -> None:
        """labrig draws no rectangles."""

    def change_rectangle(self, name: str, center: Any = None, size: Any = None, visible: bool | None = None) -> None:
        """labrig draws no rectangles."""

    def select_plotter(self, name: str) -> None:
        """labrig's viewer has one set of display settings for a stream."""


class ISingleFrameFilter(IFrameFilter):
    """Makes its image from the newest frame, in `process_frame`."""

    _labrig_multichannel = "split"
    _labrig_newest: Pixels | None = None

    def setup(self, multichannel: str = "split") -> None:
        super().setup()
        if multichannel not in ("split", "average", "keep"):
            raise ValueError(f"multichannel must be split, average or keep, not {multichannel!r}.")
        self._labrig_multichannel = multichannel

    def process_frame(self, frame: Pixels) -> Pixels | None:
        return frame

    def receive_frames(self, frames: Pixels) -> None:
        self._labrig_newest = frames[-1]

    def generate_frame(self) -> Pixels | None:
        frame = self._labrig_newest
        if frame is None:
            return None
        if frame.ndim == 2 or self._labrig_multichannel == "keep":
            return self.process_frame(frame.copy())
        if self._labrig_multichannel == "average":
            return self.process_frame(frame.mean(axis=-1))
        results = [self.process_frame(channel.copy()) for channel in np.moveaxis(frame, -1, 0)]
        images = [result for result in results if result is not None]
        return np.stack(images, axis=-1) if len(images) == len(results) else None


class _BufferedFilter(IFrameFilter):
    """Keeps the last frame of every `buffer_step`, up to `buffer_size` of them."""

    buffer: Any = None
    buffer_size = 1
    buffer_step = 1
    process_incomplete = False
    _labrig_has_status = False
    _labrig_format: object = None
    _labrig_offered = 0
    _labrig_kept_none = False
    """The last `receive_frames` left the buffer as it was."""

    def setup(
        self,
        buffer_size: int = 1,
        buffer_step: int = 1,
        process_incomplete: bool = False,
        add_length_status: bool = True,
    ) -> None:
        super().setup()
        self.setup_general(receive_all_frames=True)
        self.buffer_size = buffer_size
        self.buffer_step = buffer_step
        self.process_incomplete = process_incomplete
        self._labrig_has_status = add_length_status
        if add_length_status:
            self.add_parameter("buff_accum", label="Frames so far", kind="text", indicator=True)
        self._labrig_restart()

    def reshape_buffer(self, buffer_size: int | None = None, buffer_step: int | None = None) -> None:
        size = self.buffer_size if buffer_size is None else int(buffer_size)
        step = self.buffer_step if buffer_step is None else int(buffer_step)
        if size < 1 or step < 1:
            raise ValueError(f"The buffer's size and step must be 1 or more, not {size} and {step}.")
        is_new_size = size != self.buffer_size
        is_new_step = step != self.buffer_step
        self.buffer_size = size
        self.buffer_step = step
        if is_new_step:
            self._labrig_restart()
        elif is_new_size:
            self._labrig_resize()
        self._labrig_show_fill()

    def receive_frames(self, frames: Pixels) -> None:
        if self._labrig_format != (frames.shape[1:], frames.dtype):
            self._labrig_format = (frames.shape[1:], frames.dtype)
            self._labrig_restart()
        first = (-self._labrig_offered - 1) % self.buffer_step
        kept = frames[first :: self.buffer_step]
        self._labrig_offered += len(frames)
        self._labrig_kept_none = len(kept) == 0
        for frame in kept:
            self._labrig_keep(frame)
        self._labrig_show_fill()

    def _labrig_restart(self) -> None:
        self._labrig_offered = 0
        self._labrig_empty()
        self._labrig_show_fill()

    def _labrig_show_fill(self) -> None:
        if self._labrig_has_status:
            self.p["buff_accum"] = f"{self._labrig_filled()} / {self.buffer_size}"

    def _labrig_is_ready(self) -> bool:
        return self.process_incomplete or self._labrig_filled() >= self.buffer_size

    def _labrig_resize(self) -> None:
        self._labrig_restart()

    def _labrig_empty(self) -> None:
        raise NotImplementedError

    def _labrig_keep(self, frame: Pixels) -> None:
        raise NotImplementedError

    def _labrig_filled(self) -> int:
        raise NotImplementedError


class IMultiFrameFilter(_BufferedFilter):
    """Makes its image in `process_buffer`, from a list of the last frames, oldest first."""

    def process_buffer(self, buffer: list[Pixels]) -> Pixels | None:
        return None

    def generate_frame(self) -> Pixels | None:
        return self.process_buffer(self.buffer) if self._labrig_is_ready() else None

    def _labrig_empty(self) -> None:
        self.buffer = []

    def _labrig_resize(self) -> None:
        del self.buffer[: -self.buffer_size]

    def _labrig_keep(self, frame: Pixels) -> None:
        # A view would keep alive the whole block that the frame is a part of.
        self.buffer.append(frame.copy())
        self._labrig_resize()

    def _labrig_filled(self) -> int:
        return len(self.buffer)


class IRingMultiFrameFilter(_BufferedFilter):
    """Makes its image in `process_buffer`, from a 3-D ring of `filled` frames whose oldest is at `start`."""

    _labrig_written = 0

    def process_buffer(self, buffer: Pixels, start: int, filled: int) -> Pixels | None:
        return None

    def generate_frame(self) -> Pixels | None:
        if not self._labrig_is_ready():
            return None
        is_full = self._labrig_written >= self.buffer_size
        start = self._labrig_written % self.buffer_size if is_full else 0
        return self.process_buffer(self.buffer, start, self._labrig_filled())

    def _labrig_empty(self) -> None:
        self._labrig_written = 0
        self.buffer = np.zeros((0, 0, 0))

    def _labrig_keep(self, frame: Pixels) -> None:
        if self._labrig_written == 0:
            self.buffer = np.zeros((self.buffer_size, *frame.shape), frame.dtype)
        self.buffer[self._labrig_written % self.buffer_size] = frame
        self._labrig_written += 1

    def _labrig_filled(self) -> int:
        return min(self._labrig_written, self.buffer_size)
