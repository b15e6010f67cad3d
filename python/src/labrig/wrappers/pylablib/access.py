"""The one way to a camera's object, which the thread for frames shares with that for commands."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from labrig.driver import DeviceError, Refused

from ..classes import explain


class Access:
    """pyLabLib does not promise that two threads may call a camera at once, so calls take turns."""

    def __init__(self, camera: Any) -> None:
        self.camera = camera
        self._lock = threading.RLock()

    @contextmanager
    def to(self, what: str, failure: type[DeviceError] = DeviceError) -> Iterator[Any]:
        """Gives the camera, and words its errors. `what` follows "The camera failed to"."""
        with self._lock:
            try:
                yield self.camera
            except (self.camera.Error, self.camera.TimeoutError, self.camera.FrameTransferError) as error:
                raise failure(f"The camera failed to {what}: {explain(error)}.") from None

    @contextmanager
    def to_set(self, name: str, value: object) -> Iterator[Any]:
        """pyLabLib raises ValueError or KeyError for a word that it does not know."""
        with self.to(f"take {value!r} for {name}", Refused) as camera:
            try:
                yield camera
            except (ValueError, KeyError) as error:
                raise Refused(f"The camera does not take {value!r} for {name}: {explain(error)}.") from None
