"""The memory through which frames reach the camera's service: a file of slots, which are filled in turn."""

from __future__ import annotations

import contextlib
import mmap
import os
import sys
import tempfile
import threading
import uuid
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..driver import DeviceError

# Small enough to stay in the processor's cache. A longer backlog waits in the driver's own buffer.
WANTED_BYTES = 8 << 20
MIN_SLOTS = 3
MAX_SLOTS = 1024


def _map_new_file(path: str, size: int) -> mmap.mmap:
    flags = os.O_RDWR | os.O_CREAT | os.O_EXCL
    if sys.platform == "win32":
        # Windows keeps such a file in its cache, and deletes it when its last handle closes.
        flags |= os.O_SHORT_LIVED | os.O_TEMPORARY
    file = os.open(path, flags, 0o600)
    try:
        if sys.platform == "linux":
            # A full /dev/shm would otherwise crash the process at a later frame.
            os.posix_fallocate(file, 0, size)
        else:
            os.ftruncate(file, size)
        return mmap.mmap(file, size)
    except OSError:
        os.unlink(path)
        raise
    finally:
        os.close(file)


class Slots:
    """The service removes the file's name once it has opened it, so the system frees it however both end."""

    def __init__(self, shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
        self.shape = shape
        self.dtype = dtype
        frame_bytes = int(np.prod(shape)) * dtype.itemsize
        self.count = min(max(WANTED_BYTES // frame_bytes, MIN_SLOTS), MAX_SLOTS)
        self.path, memory = self._allocate(self.count * frame_bytes)
        self._frames = np.frombuffer(memory, dtype).reshape(self.count, *shape)
        self._filled = 0
        self._freed = 0
        self._changed = threading.Condition()

    def await_room(self, frames: int, timeout_s: float) -> bool:
        """For up to a quarter of the slots, since the service gives them back by quarters."""
        with self._changed:
            return self._changed.wait_for(lambda: self._filled - self._freed + frames <= self.count, timeout_s)

    def fill(self, pixels: NDArray[Any]) -> int:
        """Returns the slot. There has to be room."""
        slot = self._filled % self.count
        np.copyto(self._frames[slot], pixels)
        self._filled += 1
        return slot

    def free(self, count: int) -> None:
        with self._changed:
            self._freed += count
            self._changed.notify_all()

    def unname(self) -> None:
        with contextlib.suppress(OSError):
            os.unlink(self.path)

    @staticmethod
    def _allocate(size: int) -> tuple[str, mmap.mmap]:
        folders = ["/dev/shm"] if sys.platform == "linux" else []
        for folder in [*folders, tempfile.gettempdir()]:
            path = os.path.join(folder, f"labrig-frames-{uuid.uuid4()}")
            with contextlib.suppress(OSError):
                return path, _map_new_file(path, size)
        raise DeviceError(f"There is no room for {size >> 20} MiB of frames in {folder}. Free some space there.")
