"""The exception that every foreseen failure raises. This module imports nothing outside Python's own library."""

from typing import Literal

ErrorCode = Literal[
    "invalid_argument",
    "wrong_type",
    "out_of_range",
    "not_found",
    "already_exists",
    "forbidden",
    "busy",
    "not_ready",
    "unavailable",
    "timeout",
    "device_error",
    "file_error",
    "stopped",
    "internal",
    "incomplete",
    "unauthenticated",
]
"""Why a call failed. proto/labrig/v1/errors.proto gives the meaning of each."""


class LabrigError(Exception):
    """Every failure that labrig foresees. `code` is stable; `message` names the cause and the remedy."""

    def __init__(self, code: ErrorCode, message: str) -> None:
        # Pickling calls the class again with these arguments.
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message
