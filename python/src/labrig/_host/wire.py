"""A service's connection to the host: one JSON object on each line."""

from __future__ import annotations

import contextlib
import json
import socket
import threading
from typing import Any

from .._faults import describe
from ..driver import DeviceError

Message = dict[str, Any]

MAX_LINE_BYTES = 1 << 20


class Failure(DeviceError):
    """An error of the host's own, with any of labrig's codes."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def faulty(problem: str) -> DeviceError:
    return DeviceError(f"The driver is faulty: {problem}.")


def error_of(error: BaseException) -> Message:
    """An error that the driver has not foreseen has no code."""
    if isinstance(error, DeviceError):
        return {"code": error.code, "message": str(error)}
    return {"message": describe(error)}


def given(**fields: object) -> Message:
    """Leaves out what is None."""
    return {name: value for name, value in fields.items() if value is not None}


def _plain(value: object) -> object:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise faulty(f"it gave {value!r}, where labrig needs a number, a bool or a str")


_encoder = json.JSONEncoder(default=_plain, allow_nan=False, separators=(",", ":"))


def encode(message: Message) -> str:
    try:
        return _encoder.encode(message)
    except ValueError:
        raise faulty("it gave a number that is not finite. For a limit that it lacks, give None") from None


class Wire:
    def __init__(self, connection: socket.socket) -> None:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket = connection
        self._lines = connection.makefile("rb")
        self._sending = threading.Lock()

    def receive(self) -> Message | None:
        """None once the other side has gone, or has sent something else than a message."""
        try:
            message = json.loads(self._lines.readline(MAX_LINE_BYTES))
        except (OSError, ValueError, RecursionError):
            return None
        return message if isinstance(message, dict) else None

    def send(self, message: Message) -> None:
        self.send_line(encode(message))

    def send_line(self, line: str) -> None:
        # Whoever receives learns that the other side has gone.
        with self._sending, contextlib.suppress(OSError):
            self._socket.sendall(f"{line}\n".encode())

    def close(self) -> None:
        self._lines.close()
        self._socket.close()
