"""Starts a host. Its keeper writes one line of orders to the standard input, and holds that open while it lives."""

from __future__ import annotations

import faulthandler
import io
import json
import os
import signal
import sys
import time
from functools import partial
from typing import Any, BinaryIO

from .host import Host
from .server import Server
from .session import in_thread

EXIT_ANOTHER_RUNS = 72
LOOK_EVERY_S = 0.02


class _Output(io.FileIO):
    """A print must not fail a driver's stop because the keeper, which reads it, has been killed."""

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def _take_standard_streams() -> BinaryIO:
    """Returns the pipe from the keeper. A driver that reads the standard input finds it empty."""
    from_keeper = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for number, name in ((1, "stdout"), (2, "stderr")):
        output = io.BufferedWriter(_Output(number, "w", closefd=False))
        setattr(sys, name, io.TextIOWrapper(output, "utf-8", "backslashreplace", line_buffering=True))
    return from_keeper


def _try_lock(path: str) -> bool:
    """The system lets go of the lock when the process ends, however it does."""
    file = os.open(path, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _end_after_keeper(from_keeper: BinaryIO, server: Server, host: Host) -> None:
    """Services that outlive the keeper still need their devices, to stop them and to finish a recording."""
    try:
        from_keeper.read()
    finally:
        while not server.is_idle:
            time.sleep(LOOK_EVERY_S)
        host.finish()


def main() -> None:
    # The services decide when the devices are closed, since they have to make them safe first.
    for name in ("SIGINT", "SIGBREAK", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: None)
    from_keeper = _take_standard_streams()
    orders = json.loads(from_keeper.readline() or sys.exit())
    files = orders["files"]
    if not _try_lock(files["lock"]):
        sys.exit(EXIT_ANOTHER_RUNS)
    report_file = os.open(files["report"], os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600)
    report = os.fdopen(report_file, "a", encoding="utf-8", errors="backslashreplace")
    report.truncate(0)
    faulthandler.enable(report)

    host = Host(orders, report)
    server = Server(host)
    in_thread(host.watchdog.watch)
    in_thread(server.accept)
    server.announce(files["address"])
    in_thread(partial(_end_after_keeper, from_keeper, server, host))
    host.main_lane.serve()


if __name__ == "__main__":
    main()
