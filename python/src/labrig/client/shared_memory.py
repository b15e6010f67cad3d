"""Reads the ring of pixels that a source keeps for one stream. libs/frames/shared-memory.ts writes it."""

import io
import os
import re
import tempfile

from labrig.client.chunks import HEADER_BYTES

# Windows opens a file that is deleted on closing only for those who ask for the same.
_OPEN_FLAGS = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_TEMPORARY", 0)


class SharedReader:
    def __init__(self, file: io.FileIO) -> None:
        self._file = file

    @staticmethod
    def open(name: str) -> "SharedReader | None":
        """None on another PC, or for another user."""
        if not re.fullmatch(r"labrig-frames-[0-9a-f-]{36}", name):
            return None
        try:
            folder = "/dev/shm" if os.path.exists("/dev/shm") else tempfile.gettempdir()
            return SharedReader(io.FileIO(os.open(os.path.join(folder, name), _OPEN_FLAGS)))
        except OSError:
            return None

    def read(self, position: int, header: bytes, target: memoryview) -> bool:
        """The header is looked at last. A writer that comes round passes over it before it reaches the pixels."""
        self._file.seek(position + HEADER_BYTES)
        if self._file.readinto(target) != len(target):
            return False
        self._file.seek(position)
        return self._file.read(HEADER_BYTES) == header

    def close(self) -> None:
        self._file.close()
