"""Frames as NumPy arrays."""

import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from labrig.client.connection import Address, Connection
from labrig.client.display import png_of
from labrig.client.receiver import Received, Receiver
from labrig.client.tasks import checked_timeout_s
from labrig.errors import LabrigError

Mode = Literal["every", "newest"]
DEFAULT_TIMEOUT_S = 60.0


@dataclass(frozen=True, eq=False)
class Frame:
    """One image. Its array is yours to keep and to change: labrig never writes to it again."""

    pixels: NDArray[Any] = field(repr=False)
    """Height by width, and by 3 for RGB."""
    index: int
    """From 0 in each acquisition."""
    acquisition_id: int
    missed: int
    """Frames just before this one that the stream did not get."""
    source_restarted: bool
    """The source restarted just before this frame, so more may be lost than `missed` says."""
    timestamp_s: float
    """Unix time, on the camera's PC."""
    period_s: float
    color: str | None
    """None for grey, "rgb", or the pattern of a raw Bayer frame, such as "bayer_rggb"."""
    bit_depth: int | None
    camera_counter: int | None
    """With `stamps=True`: the camera's own count of its frames, if it has one. It may wrap round."""
    camera_clock_ns: int | None
    """With `stamps=True`: the camera's own clock, if it has one."""

    def _repr_png_(self) -> bytes:
        return png_of(self.pixels)


@dataclass(frozen=True, eq=False)
class FrameBlock:
    """Consecutive frames in one array, whose first axis counts them. The other fields are as in its first `Frame`."""

    pixels: NDArray[Any] = field(repr=False)
    index: int
    acquisition_id: int
    missed: int
    source_restarted: bool
    timestamp_s: float
    period_s: float
    color: str | None
    bit_depth: int | None
    camera_counters: NDArray[np.float64] | None = field(repr=False)
    camera_clocks_ns: NDArray[np.uint64] | None = field(repr=False)

    def __len__(self) -> int:
        return len(self.pixels)


def _block_from(received: Received, start: int) -> FrameBlock:
    header, pixels, counters, clocks_ns = received.block
    return FrameBlock(
        pixels=pixels[start:],
        index=header.first_index + start,
        acquisition_id=header.acquisition_id,
        missed=0 if start else received.missed,
        source_restarted=received.source_restarted and not start,
        timestamp_s=header.timestamp_s + start * header.period_s,
        period_s=header.period_s,
        color=header.color,
        bit_depth=header.bit_depth,
        camera_counters=None if counters is None else counters[start:],
        camera_clocks_ns=None if clocks_ns is None else clocks_ns[start:],
    )


def _first_frame(block: FrameBlock) -> Frame:
    return Frame(
        pixels=block.pixels[0],
        index=block.index,
        acquisition_id=block.acquisition_id,
        missed=block.missed,
        source_restarted=block.source_restarted,
        timestamp_s=block.timestamp_s,
        period_s=block.period_s,
        color=block.color,
        bit_depth=block.bit_depth,
        camera_counter=None if block.camera_counters is None else int(block.camera_counters[0]),
        camera_clock_ns=None if block.camera_clocks_ns is None else int(block.camera_clocks_ns[0]),
    )


class Frames(Iterator[Frame]):
    """An open stream. It closes at the end of a `with` block, or when nothing refers to it any more."""

    def __init__(
        self,
        connection: Connection,
        address: Address,
        *,
        mode: Mode,
        timeout_s: float,
        color: bool,
        stamps: bool = False,
        stream: str = "",
    ) -> None:
        self._address = address
        self._timeout_s = checked_timeout_s(timeout_s)
        self._receiver = Receiver(
            connection, address, {"stream": stream, "mode": mode, "color": color, "stamps": stamps}
        )
        # The block that is being given out frame by frame, and how far that has got.
        self._rest: tuple[Received, int] | None = None
        weakref.finalize(self, self._receiver.close)

    def __next__(self) -> Frame:
        rest = self._read()
        if not rest:
            raise StopIteration
        received, start = rest
        if start + 1 < received.block.header.frames:
            self._rest = (received, start + 1)
        return _first_frame(_block_from(received, start))

    def blocks(self) -> Iterator[FrameBlock]:
        """The frames as they arrive, many at a time when they are small. Use it for high rates."""
        while rest := self._read():
            yield _block_from(*rest)

    def close(self) -> None:
        self._receiver.close()

    def __enter__(self) -> "Frames":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _read(self) -> tuple[Received, int] | None:
        rest = self._rest
        self._rest = None
        if rest and not self._receiver.closed:
            return rest
        received = self._receiver.read(self._timeout_s)
        if received:
            return received, 0
        if self._receiver.closed:
            return None
        cause = self._receiver.outage or "Start the camera, or give a longer timeout_s."
        raise LabrigError("timeout", f"No frame came from the {self._address} for {self._timeout_s:g} s. {cause}")


def next_frame(frames: Frames) -> Frame:
    frame = next(frames, None)
    if frame is None:
        raise LabrigError("stopped", "The connection to the lab was closed while a frame was awaited.")
    return frame
