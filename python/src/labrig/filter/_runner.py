"""Runs one filter on the frames that it is given."""

from __future__ import annotations

import inspect
import numbers
from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._classes import FrameFilter, Pixels, StreamFilter, WindowFilter
from ._parameters import parameters_of, take_shown, without_none

MAX_WINDOW_MIB = 2048
MAX_SHOWN_CHARACTERS = 200


class FilterFault(Exception):
    """A mistake in a filter that has no line of its own. Its text is a whole sentence."""


@dataclass(frozen=True)
class Frame:
    pixels: Pixels
    index: int
    timestamp_s: float
    origin: str
    """Equal for frames that were made alike, and so can be combined."""


def as_image(result: object) -> Pixels | None:
    """A filter's result in a pixel type that labrig has."""
    if result is None:
        return None
    if not isinstance(result, np.ndarray):
        raise FilterFault(f"it returned a {type(result).__name__}. Return a 2-D NumPy array, or None.")
    if result.ndim != 2 or result.size == 0:
        raise FilterFault(f"it returned an array of shape {result.shape}. An image must be 2-D, and not empty.")
    kind = result.dtype.kind
    size = result.dtype.itemsize
    if kind == "b":
        dtype = "u1"
    elif kind in "iu":
        dtype = f"<{kind}{size}" if size <= 4 else "<f8"
    elif kind == "f":
        dtype = "<f4" if size <= 4 else "<f8"
    else:
        raise FilterFault(f"it returned an array of {result.dtype}. An image must have real numbers.")
    return np.ascontiguousarray(result, dtype)


class Runner(ABC):
    """`outline` is all that labrig has to know of the filter."""

    outline: dict[str, Any]

    def __init__(self) -> None:
        self.indicators: dict[str, float | str] = {}
        self.points: list[tuple[str, int, float, float]] = []
        self.newest: Frame | None = None
        """The last frame that may have changed the image."""

    @abstractmethod
    def set(self, values: dict[str, Any]) -> None:
        """Changes parameters, whose values labrig has checked. True presses a button."""

    @abstractmethod
    def push(self, frame: Frame) -> bool:
        """Hands the filter its next frame, and returns whether that may have changed its image."""

    @abstractmethod
    def result(self) -> Pixels | None:
        """The image as things stand."""

    @abstractmethod
    def close(self) -> None: ...

    def show(self, name: str, value: object, frame: Frame | None) -> None:
        """With a frame, a number is also a point of the indicator's trace."""
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if not isinstance(value, (numbers.Real, np.bool_)):
            self.indicators[name] = "" if value is None else str(value)[:MAX_SHOWN_CHARACTERS]
            return
        self.indicators[name] = float(value)
        if frame:
            self.points.append((name, frame.index, frame.timestamp_s, float(value)))


class Window:
    """The last frames of a stream, all of one shape and type, and made alike."""

    def __init__(self) -> None:
        self.frames: deque[Pixels] = deque(maxlen=1)
        self._length = 1
        self._period = 1
        self._format: object = None
        self._offered = 0

    def resize(self, length: int, period: int) -> None:
        if period != self._period:
            self._clear()
        self._length = length
        self._period = period
        self.frames = deque(self.frames, maxlen=length)

    def offer(self, frame: Frame) -> bool:
        """Returns whether the frame was taken."""
        pixels = frame.pixels
        if self._format != (pixels.shape, pixels.dtype, frame.origin):
            self._format = (pixels.shape, pixels.dtype, frame.origin)
            self._clear()
        self._offered += 1
        if self._offered % self._period != 0:
            return False
        needed_mib = self._length * pixels.nbytes / 2**20
        if needed_mib > MAX_WINDOW_MIB:
            raise FilterFault(
                f"{self._length} frames of {pixels.shape[1]}x{pixels.shape[0]} need {needed_mib:.0f} MiB, "
                f"and a window can have {MAX_WINDOW_MIB}. Take fewer."
            )
        # A view would keep alive the whole block that the frame is a part of.
        self.frames.append(pixels.copy())
        return True

    def _clear(self) -> None:
        self._offered = 0
        self.frames.clear()


OwnFilter = FrameFilter | WindowFilter | StreamFilter


def _kind_of(instance: OwnFilter) -> str:
    if isinstance(instance, WindowFilter):
        return "window"
    return "stream" if isinstance(instance, StreamFilter) else "frame"


class OwnRunner(Runner):
    """For the classes of `labrig.filter`."""

    def __init__(self, cls: type[OwnFilter], filter_id: str) -> None:
        super().__init__()
        self._filter = cls()
        self._parameters = parameters_of(cls)
        self._window = Window()
        self._streamed: Pixels | None = None
        self.outline = {
            "id": filter_id,
            "caption": cls.caption or filter_id,
            "description": inspect.cleandoc(cls.__doc__ or "")[:1000],
            "kind": _kind_of(self._filter),
            "parameters": self._parameters,
            "limits": without_none(timeoutS=cls.timeout_s, memoryMb=cls.memory_mb),
        }

    def set(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            # JSON makes no difference between 2 and 2.0. NumPy does: 2 - frame would wrap around.
            setattr(self._filter, name, float(value) if self._parameters[name]["type"] == "float" else value)
        if isinstance(self._filter, WindowFilter):
            self._window.resize(self._filter.length, self._filter.period)
            self._show_fill(self._filter)

    def push(self, frame: Frame) -> bool:
        is_new = True
        if isinstance(self._filter, WindowFilter):
            is_new = self._window.offer(frame)
            self._show_fill(self._filter)
        elif isinstance(self._filter, StreamFilter):
            image = self._process(frame.pixels, frame)
            is_new = image is not None
            if image is not None:
                self._streamed = image
        if is_new:
            self.newest = frame
        return is_new

    def result(self) -> Pixels | None:
        if self.newest is None or isinstance(self._filter, StreamFilter):
            return self._streamed
        if isinstance(self._filter, FrameFilter):
            return self._process(self.newest.pixels.copy(), self.newest)
        return self._process(np.stack(self._window.frames), self.newest) if self._window.frames else None

    def close(self) -> None:
        """Python itself closes what the filter has left open."""

    def _process(self, pixels: Pixels, frame: Frame) -> Pixels | None:
        self._filter.frame_index = frame.index
        self._filter.timestamp_s = frame.timestamp_s
        result = self._filter.process(pixels)
        for name, declaration in self._parameters.items():
            if declaration["type"] == "button":
                setattr(self._filter, name, False)
        for name, value in take_shown(self._filter).items():
            self.show(name, value, frame)
        return as_image(result)

    def _show_fill(self, instance: WindowFilter) -> None:
        self.indicators["buff_accum"] = f"{len(self._window.frames)} / {instance.length}"
