"""Joins a stream's chunks into blocks of frames. docs/bus.md has the layout."""

import struct
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_HEADER = struct.Struct("<BBBBIQQQIIIIdd")
_PLACE = struct.Struct("<II")
HEADER_BYTES = _HEADER.size
_MIN_COST_BYTES = 1024
_MAX_BLOCK_BYTES = 1 << 30
_DTYPES = {code: np.dtype(name) for code, name in enumerate(["u1", "<u2", "<u4", "<i4", "<f4", "<f8", "i1", "<i2"], 1)}
_COLORS = [None, "rgb", "bayer_rggb", "bayer_grbg", "bayer_gbrg", "bayer_bggr"]
_SHARED_FLAG = 1
_HAS_COUNTERS = 1 << 3
_HAS_CLOCKS = 1 << 4
_STAMP_BYTES = 8

# Fills the target from a slot of shared memory. False if the slot no longer holds the chunk with this header.
ReadShared = Callable[[int, bytes, memoryview], bool]


class BrokenStream(Exception):
    """A chunk is missing or unsound, so the stream has to be opened anew."""


class Header(NamedTuple):
    version: int
    dtype_code: int
    kind_and_depth: int
    color_and_stamps: int
    chunk_number: int
    acquisition_id: int
    first_index: int
    # How many frames the source had counted before this block, lost ones too.
    sequence: int
    frames: int
    height: int
    width: int
    offset_bytes: int
    timestamp_s: float
    period_s: float

    @property
    def color(self) -> str | None:
        return _COLORS[self.color_and_stamps & 7]

    @property
    def bit_depth(self) -> int | None:
        return self.kind_and_depth >> 2 or None


class Block(NamedTuple):
    header: Header
    pixels: NDArray[Any]
    counters: NDArray[np.float64] | None
    clocks_ns: NDArray[np.uint64] | None


def _allocate(header: Header) -> tuple[Block, memoryview]:
    """A block in memory that nothing else uses, and that memory as bytes."""
    if header.dtype_code not in _DTYPES or header.color_and_stamps & 7 >= len(_COLORS):
        raise BrokenStream("Its frames are of an unknown type. Upgrade this package.")
    dtype = _DTYPES[header.dtype_code]
    channels = (3,) if header.color == "rgb" else ()
    pixel_bytes = header.frames * header.height * header.width * dtype.itemsize * (3 if channels else 1)
    counter_bytes = header.frames * _STAMP_BYTES if header.color_and_stamps & _HAS_COUNTERS else 0
    clock_bytes = header.frames * _STAMP_BYTES if header.color_and_stamps & _HAS_CLOCKS else 0
    clocks_start = pixel_bytes + counter_bytes
    if clocks_start + clock_bytes > _MAX_BLOCK_BYTES:
        raise BrokenStream("A block is too large.")
    body = np.empty(clocks_start + clock_bytes, np.uint8)
    block = Block(
        header,
        pixels=body[:pixel_bytes].view(dtype).reshape(header.frames, header.height, header.width, *channels),
        counters=body[pixel_bytes:clocks_start].view("<f8") if counter_bytes else None,
        clocks_ns=body[clocks_start:].view("<u8") if clock_bytes else None,
    )
    return block, body.data


class Assembler:
    """For one opening of a stream. Each pixel is copied once, into the array that the user gets."""

    def __init__(self, read_shared: ReadShared | None) -> None:
        self.consumed_bytes = 0
        self._read_shared = read_shared
        self._next_chunk = 0
        self._partial: tuple[Block, memoryview] | None = None
        self._filled_bytes = 0

    def push(self, chunk: bytes) -> Block | None:
        """Returns the block that this chunk completes."""
        if len(chunk) < HEADER_BYTES:
            raise BrokenStream("A chunk is cut short.")
        header = Header._make(_HEADER.unpack_from(chunk))
        if header.version != 1 or header.chunk_number != self._next_chunk:
            raise BrokenStream("A chunk is missing.")
        self._next_chunk = (self._next_chunk + 1) & 0xFFFFFFFF
        if header.frames == 0:
            return None

        self._partial = self._partial or _allocate(header)
        block, body = self._partial
        if header.offset_bytes != self._filled_bytes or header.sequence != block.header.sequence:
            raise BrokenStream("A chunk is out of place.")
        length_bytes = self._copy(header, chunk, body[self._filled_bytes :])
        self._filled_bytes += length_bytes
        self.consumed_bytes += max(HEADER_BYTES + length_bytes, _MIN_COST_BYTES)
        if self._filled_bytes < len(body):
            return None
        self._partial = None
        self._filled_bytes = 0
        return block

    def _copy(self, header: Header, chunk: bytes, room: memoryview) -> int:
        payload = memoryview(chunk)[HEADER_BYTES:]
        if not header.kind_and_depth & _SHARED_FLAG:
            if len(payload) > len(room):
                raise BrokenStream("A chunk overruns its block.")
            room[: len(payload)] = payload
            return len(payload)
        if not self._read_shared or len(payload) != _PLACE.size:
            raise BrokenStream("A chunk points to no shared memory.")
        position, length_bytes = _PLACE.unpack(payload)
        if length_bytes > len(room) or not self._read_shared(position, chunk[:HEADER_BYTES], room[:length_bytes]):
            raise BrokenStream("A chunk was overwritten in shared memory.")
        return int(length_bytes)
