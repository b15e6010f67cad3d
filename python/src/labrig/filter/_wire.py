"""The messages between labrig and a filter's process.

Each is a part of JSON, and then as many parts of pixels as its key `parts` says. A part is its length, in four bytes
with the least significant first, and then its bytes. libs/host/python/wire.ts is the other end.
"""

from __future__ import annotations

import json
import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ._classes import Pixels

GREETING = b"\0labrig-filter\0"
"""Comes before the first message. Whatever Python printed as it started comes before that."""


def _plain(value: Any) -> Any:
    """JSON has no NumPy types, and no NaN or infinity."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"$number": json.dumps(value)}
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(each) for each in value]
    return value


class Wire:
    """Takes standard input and output for itself. What the filter prints then goes to standard error."""

    def __init__(self) -> None:
        self._input = os.fdopen(os.dup(0), "rb")
        self._output = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._output.write(GREETING)

    def receive(self) -> tuple[dict[str, Any], list[Pixels]]:
        """Raises EOFError when labrig has closed the pipe, or has gone."""
        message = json.loads(self._read_part().tobytes())
        return message, [self._read_part() for _ in range(message["parts"])]

    def send(self, message: dict[str, Any], parts: Sequence[Pixels] = ()) -> None:
        header = json.dumps(_plain({**message, "parts": len(parts)}), default=repr).encode()
        for part in [memoryview(header), *(pixels.data for pixels in parts)]:
            self._output.write(part.nbytes.to_bytes(4, "little"))
            self._output.write(part)
        self._output.flush()

    def _read_part(self) -> Pixels:
        size = int.from_bytes(self._read(4).tobytes(), "little")
        return self._read(size)

    def _read(self, size: int) -> Pixels:
        buffer = np.empty(size, np.uint8)
        if self._input.readinto(buffer.data) < size:
            raise EOFError
        return buffer
