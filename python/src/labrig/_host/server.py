"""Takes the services' connections. Each has one device, and proves that it can read this user's files."""

from __future__ import annotations

import hmac
import json
import os
import queue
import secrets
import socket
import threading
import time
from functools import partial

from .host import Host, key_of
from .session import Session, in_thread
from .wire import Failure, Message, Wire, encode, error_of

GREETING_DEADLINE_S = 10
MAX_UNGREETED = 256


class Connection:
    def __init__(self, host: Host, wire: Wire) -> None:
        self._host = host
        self._wire = wire
        self._session: Session | None = None
        self._key = ""
        self._is_over = False
        # A service makes one call at a time, so this holds one at most, and then the end.
        self._calls: queue.SimpleQueue[Message | None] = queue.SimpleQueue()

    def serve(self) -> None:
        """Returns when the service has gone and its device is closed."""
        reader = in_thread(self._receive)
        while (call := self._calls.get()) and not self._is_over:
            try:
                answer = encode({"id": call["id"], "result": self._perform(call["method"], call["args"])})
            except BaseException as error:  # A driver's sys.exit fails only its call.
                answer = encode({"id": call["id"], "error": error_of(error)})
            self._wire.send_line(answer)
        reader.join()
        self._close(must_make_safe=True)

    def _receive(self) -> None:
        while message := self._wire.receive():
            if "id" in message:
                self._calls.put(message)
            elif session := self._session:
                session.notice(message)
        self._is_over = True
        if session := self._session:
            session.end()
        self._calls.put(None)

    def _perform(self, method: str, args: list[Message]) -> object:
        if self._host.last_words:
            raise Failure("unavailable", self._host.last_words)
        if method == "open":
            self._session = self._host.open(self._wire, args[0])
            self._key = key_of(args[0])
            return self._session.outline()
        if method == "close":
            self._close(must_make_safe=False)
            return None
        assert self._session and method in self._session.CALLS, method
        return getattr(self._session, method)(*args)

    def _close(self, *, must_make_safe: bool) -> None:
        session = self._session
        self._session = None
        if session:
            self._host.close(session, self._key, must_make_safe=must_make_safe)


class Server:
    """Python has no Unix sockets on Windows, so this is a port on the loopback, with two secrets in a private file."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._listener = socket.create_server(("127.0.0.1", 0), backlog=MAX_UNGREETED)
        self._token = secrets.token_hex(32)
        self._proof = secrets.token_hex(32)
        self._ungreeted = threading.BoundedSemaphore(MAX_UNGREETED)
        self._connections: set[Connection] = set()

    @property
    def is_idle(self) -> bool:
        return not self._connections

    def announce(self, path: str) -> None:
        port = self._listener.getsockname()[1]
        address = {"pid": os.getpid(), "startedAtS": time.time(), "port": port}
        draft = f"{path}.{os.getpid()}"
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w", encoding="ascii") as file:
            json.dump({"version": 1, **address, "token": self._token, "proof": self._proof}, file)
        _replace_when_unlocked(draft, path)

    def accept(self) -> None:
        while True:
            self._ungreeted.acquire()
            in_thread(partial(self._serve, self._listener.accept()[0]))

    def _serve(self, peer: socket.socket) -> None:
        wire = Wire(peer)
        peer.settimeout(GREETING_DEADLINE_S)
        greeting = wire.receive() or {}
        self._ungreeted.release()
        if hmac.compare_digest(ascii(greeting.get("token")), ascii(self._token)):
            peer.settimeout(None)
            connection = Connection(self._host, wire)
            self._connections.add(connection)
            wire.send({"proof": self._proof})
            try:
                connection.serve()
            finally:
                self._connections.discard(connection)
        wire.close()


def _replace_when_unlocked(source: str, target: str) -> None:
    """On Windows, a service that is reading the old file keeps it from being replaced."""
    for _ in range(100):
        try:
            return os.replace(source, target)
        except PermissionError:
            time.sleep(0.02)
    os.replace(source, target)
