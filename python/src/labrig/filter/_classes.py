"""The classes from which a user's filter derives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, TypeAlias

from numpy.typing import NDArray

from ._parameters import Indicator, Int

Pixels: TypeAlias = NDArray[Any]


class Filter(ABC):
    """What all filters have. The class's docstring is the filter's description, and `__init__` can make its state."""

    id: ClassVar[str | None] = None
    """The name by which it is loaded. By default, that of its file."""
    caption: ClassVar[str | None] = None
    timeout_s: ClassVar[float | None] = None
    """The longest that one call may take, if not 10 s."""
    memory_mb: ClassVar[float | None] = None
    """The most memory that its process may take, if not the usual limit."""

    frame_index: int = 0
    """Of the newest frame."""
    timestamp_s: float = 0.0
    """Of the newest frame, as Unix time."""


class FrameFilter(Filter):
    """Works on the newest frame, when somebody wants an image."""

    @abstractmethod
    def process(self, frame: Pixels, /) -> Pixels | None:
        """Gets a 2-D array, which it may change. Returns a 2-D array, or None for no new image."""


class WindowFilter(Filter):
    """Works on the last `length` frames, when somebody wants an image. The window itself sees every frame."""

    length = Int(20, min=1, max=1_000_000, label="Frames in the window")
    period = Int(1, min=1, label="Take every n-th frame")
    buff_accum = Indicator(label="Frames so far")

    @abstractmethod
    def process(self, frames: Pixels, /) -> Pixels | None:
        """Gets a 3-D array, oldest frame first, also while the window fills. Returns a 2-D array, or None."""


class StreamFilter(Filter):
    """Works on every frame, in order, whether or not anybody is watching."""

    @abstractmethod
    def process(self, frame: Pixels, /) -> Pixels | None:
        """Gets a 2-D array, which it may change or keep. Returns a 2-D array, or None for no new image."""
