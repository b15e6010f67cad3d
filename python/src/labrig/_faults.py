"""What a process that runs users' code can say about its failures."""

from __future__ import annotations

import ctypes
import mmap
import os
import sys
import traceback

_MAX_FRAMES = 12
_MAX_CHARS = 4000
_OWN_FOLDER = os.path.join(os.path.dirname(__file__), "_")


def _users_part(stack: traceback.StackSummary) -> str:
    """Leaves out the frames that led to the user's code: those up to the last of labrig's private modules."""
    frames: list[traceback.FrameSummary] = []
    for frame in stack:
        if frame.filename.startswith(_OWN_FOLDER):
            frames.clear()
        elif "importlib" not in frame.filename:
            frames.append(frame)
    if not frames:
        return ""
    return "Traceback (most recent call last):\n" + "".join(traceback.format_list(frames[-_MAX_FRAMES:]))


def describe(error: BaseException) -> str:
    """The exception in one line, and then its traceback."""
    lines = traceback.format_exception_only(type(error), error)
    # A syntax error has its place before its message.
    headline = next((line for line in lines if not line.startswith(" ")), lines[-1])
    details = "".join(line for line in lines if line is not headline)
    text = headline[:_MAX_CHARS].rstrip() + "\n" + _users_part(traceback.extract_tb(error.__traceback__)) + details
    return text.rstrip()


def stack_of(thread_id: int) -> str:
    """Where a thread is now."""
    frame = sys._current_frames().get(thread_id)
    return _users_part(traceback.extract_stack(frame)).rstrip() if frame else ""


class _WindowsMemory(ctypes.Structure):
    """PROCESS_MEMORY_COUNTERS."""

    _fields_ = (
        ("bytes", ctypes.c_uint32),
        ("page_faults", ctypes.c_uint32),
        ("peak_working_set", ctypes.c_size_t),
        ("working_set", ctypes.c_size_t),
        ("others", ctypes.c_size_t * 6),
    )


def resident_mb() -> float:
    """The memory that this process takes. On macOS, the most that it has ever taken."""
    if sys.platform == "win32":
        counters = _WindowsMemory()
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.K32GetProcessMemoryInfo(this_process, ctypes.byref(counters), ctypes.sizeof(counters))
        return float(counters.working_set) / 2**20
    elif sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    else:
        with open("/proc/self/statm", "rb") as file:
            return int(file.read().split()[1]) * mmap.PAGESIZE / 2**20
