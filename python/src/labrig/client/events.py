"""Follows a device's events."""

import contextlib
import logging
import threading
from collections.abc import Callable

import grpc

from labrig.client import contract, wire
from labrig.client.connection import Address, Connection, Stream, once_reconnected
from labrig.client.tasks import start_thread
from labrig.errors import LabrigError

RETRY_S = 0.25


class Subscription:
    """Calls a listener from a thread of its own, until the end of its `with` block or `close()`."""

    def __init__(self, connection: Connection, address: Address, listener: Callable[[contract.Event], object]) -> None:
        self.missed = 0
        """Events that were dropped because the listener was too slow."""
        self.outages = 0
        """How often the link to the gateway broke. Events are not replayed afterwards."""
        self._connection = connection
        self._address = address
        self._listener = listener
        self._closed = threading.Event()
        self._stream = once_reconnected(self._open)
        connection.closers.add(self.close)
        start_thread(self._follow)

    def close(self) -> None:
        self._closed.set()
        self._stream.cancel()
        self._connection.closers.discard(self.close)

    def __enter__(self) -> "Subscription":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self) -> Stream:
        stream = self._connection.stream("DeviceService/WatchEvents", self._address, {})
        # The gateway sends its headers once it listens. A call that fails has none.
        if not stream.initial_metadata():
            try:
                next(stream)
            except grpc.RpcError as failure:
                raise self._connection.explain(failure) from None
        return stream

    def _follow(self) -> None:
        while not self._closed.is_set():
            with contextlib.suppress(grpc.RpcError):
                for message in self._stream:
                    self.missed += message.missed
                    self._tell(wire.from_message(message.event))
            if not self._closed.is_set():
                self.outages += 1
            self._reopen()
        self._stream.cancel()

    def _reopen(self) -> None:
        while not self._closed.wait(RETRY_S):
            with contextlib.suppress(LabrigError):
                self._stream = self._open()
                return

    def _tell(self, event: contract.Event) -> None:
        try:
            self._listener(event)
        except Exception:
            logging.getLogger("labrig").exception("A listener to the %s failed.", self._address)
