"""Hands a preset's camera settings to the camera's service, which owns them."""

from __future__ import annotations

import threading
from typing import Any

from labrig.driver import DeviceError


class Requests:
    """The groups' thread adds, and the service takes. Its next call says how the last request went."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[str, Any] = {}
        self._is_under_way = False
        self._failure: str | None = None

    def add(self, changes: dict[str, Any]) -> None:
        with self._lock:
            self._waiting.update(changes)
            self._failure = None

    def take(self, failure: str | None) -> dict[str, Any]:
        with self._lock:
            if self._is_under_way:
                self._failure = failure
            taken = self._waiting
            self._waiting = {}
            self._is_under_way = bool(taken)
            return taken

    def are_done(self) -> bool:
        with self._lock:
            if self._failure is not None:
                raise DeviceError(f"The camera has not taken its part of the preset. {self._failure}")
            return not self._waiting and not self._is_under_way
