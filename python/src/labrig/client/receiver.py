"""The receiving end of a stream of frames, which outlives outages and goes on where it left off."""

import contextlib
import threading
import time
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import grpc

from labrig.client import contract
from labrig.client.chunks import HEADER_BYTES, Assembler, Block, BrokenStream
from labrig.client.connection import Address, Connection, is_outage, once_reconnected
from labrig.client.shared_memory import SharedReader
from labrig.client.tasks import SLICE_S, start_thread
from labrig.errors import LabrigError

WINDOW_BYTES = 8 << 20
MAX_QUEUED_BLOCKS = 8192
RETRY_S = 0.25
ASK_AFTER_S = 0.5


class Received(NamedTuple):
    block: Block
    missed: int
    source_restarted: bool


class Session:
    """One opening of the stream. Anything odd about it is cured by making another."""

    def __init__(
        self, connection: Connection, address: Address, opening: contract.Fields, timeout_s: float | None = None
    ) -> None:
        self._connection = connection
        self._stream = connection.stream("ChunkService/StreamChunks", address, {"open": opening}, timeout_s)
        try:
            first = next(self._stream)
        except grpc.RpcError as failure:
            raise connection.explain(failure) from None
        self.source_id: str = first.opened.source_id
        self.next_sequence: int = first.opened.next_sequence
        self._inbox: str = first.inbox
        self._shared = SharedReader.open(first.opened.shared_memory)
        self._assembler = Assembler(self._shared.read if self._shared else None)
        self._credited_bytes = 0
        self._received_frames = 0
        self._wanted_frames = 0

    def blocks(self) -> Iterator[Block]:
        """Credit is granted only while this is being read, so a slow reader holds back the source."""
        try:
            self._send_credit()
            for message in self._stream:
                chunk = message.chunk
                block = self._assembler.push(chunk)
                is_sign_of_life = len(chunk) == HEADER_BYTES
                if is_sign_of_life or self._assembler.consumed_bytes - self._credited_bytes >= WINDOW_BYTES // 4:
                    self._send_credit()
                if block:
                    yield block
        except grpc.RpcError as failure:
            raise self._connection.explain(failure) from None
        except (BrokenStream, OSError) as cause:
            raise LabrigError("unavailable", f"The stream broke. {cause}") from None
        finally:
            self.cancel()
            if self._shared:
                self._shared.close()

    def count_frames(self, frames: int) -> None:
        self._received_frames += frames

    def ask_for_newest(self) -> None:
        if self._wanted_frames <= self._received_frames:
            self._wanted_frames = self._received_frames + 1
            self._send_credit()

    def cancel(self) -> None:
        self._stream.cancel()

    def _send_credit(self) -> None:
        self._credited_bytes = self._assembler.consumed_bytes
        credit = {
            "inbox": self._inbox,
            "consumed_bytes": self._credited_bytes,
            "wanted_frames": self._wanted_frames,
            "shared_memory": self._shared is not None,
        }
        self._connection.send("ChunkService/GrantCredit", {"credit": credit})


class Receiver:
    """A thread fills a queue of one window. Frames that the source loses while that is full are counted as missed."""

    def __init__(self, connection: Connection, address: Address, options: contract.Fields) -> None:
        self.closed = False
        # Why the stream is not open at present.
        self.outage: LabrigError | None = None
        self._connection = connection
        self._address = address
        self._options = {**options, "bit_depth": True, "window_bytes": WINDOW_BYTES}
        self._changed = threading.Condition()
        self._queue: deque[Received] = deque()
        self._queued_bytes = 0
        self._failure: Exception | None = None
        self._source_id = ""
        self._next_sequence = 0
        self._restarted = False
        self._session = once_reconnected(self._open)
        connection.closers.add(self.close)
        start_thread(self._receive)

    def read(self, timeout_s: float) -> Received | None:
        """None if the stream is closed, or nothing came in time."""
        deadline_s = time.monotonic() + timeout_s
        while True:
            received = self._take(min(deadline_s, time.monotonic() + ASK_AFTER_S))
            if received or self.closed or time.monotonic() >= deadline_s:
                return received
            self._check_source()

    def close(self) -> None:
        with self._changed:
            self.closed = True
            self._queue.clear()
            self._changed.notify_all()
        self._session.cancel()
        self._connection.closers.discard(self.close)

    def _take(self, deadline_s: float) -> Received | None:
        with self._changed:
            while not self._queue:
                if self._failure:
                    raise self._failure
                left_s = deadline_s - time.monotonic()
                if self.closed or left_s <= 0:
                    return None
                if self._options["mode"] == "newest":
                    self._session.ask_for_newest()
                self._changed.wait(min(left_s, SLICE_S))
            received = self._queue.popleft()
            self._queued_bytes -= received.block.pixels.nbytes
            self._changed.notify_all()
            return received

    def _check_source(self) -> None:
        """A filter that has failed or was removed keeps its streams open, but tells a new consumer why it is silent."""
        if self._address.kind != "filters":
            return
        try:
            Session(self._connection, self._address, {**self._options, "mode": "newest"}, ASK_AFTER_S).cancel()
        except LabrigError as error:
            if error.code in ("not_ready", "not_found") and not self._queue:
                raise

    def _open(self) -> Session:
        resume = {"resume_source_id": self._source_id, "resume_sequence": self._next_sequence}
        session = Session(self._connection, self._address, {**self._options, **resume, "shared_memory": True})
        if session.source_id != self._source_id:
            self._restarted = self._source_id != ""
            self._source_id = session.source_id
            # All that a restarted source has made so far was missed.
            self._next_sequence = 0 if self._restarted else session.next_sequence
        return session

    def _receive(self) -> None:
        try:
            while not self.closed:
                with contextlib.suppress(LabrigError):
                    self._read_session()
                self._reopen()
        except Exception as error:  # noqa: BLE001 - `read` raises it again.
            with self._changed:
                self._failure = None if self.closed else error
                self._changed.notify_all()
        finally:
            self._session.cancel()

    def _read_session(self) -> None:
        for block in self._session.blocks():
            header = block.header
            with self._changed:
                if self.closed:
                    return
                self._queue.append(Received(block, header.sequence - self._next_sequence, self._restarted))
                self._queued_bytes += block.pixels.nbytes
                self._session.count_frames(header.frames)
                self._next_sequence = header.sequence + header.frames
                self._restarted = False
                self._changed.notify_all()
                self._changed.wait_for(self._has_room)

    def _has_room(self) -> bool:
        return self.closed or (self._queued_bytes < WINDOW_BYTES and len(self._queue) < MAX_QUEUED_BLOCKS)

    def _reopen(self) -> None:
        while True:
            with self._changed:
                if self._changed.wait_for(lambda: self.closed, RETRY_S):
                    return
            try:
                self._session = self._open()
                self.outage = None
                return
            except LabrigError as error:
                # A source that has just restarted may not be ready yet.
                if not is_outage(error) and error.code not in ("not_ready", "not_found", "busy"):
                    raise
                self.outage = error
