"""The link to a gateway, and gRPC's failures as ours."""

import getpass
import os
import re
import socket
import threading
import time
import typing
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol, TypeVar, cast

import grpc

from labrig.client import contract, wire
from labrig.client.discovery import Gateway
from labrig.client.tasks import SLICE_S, T
from labrig.errors import ErrorCode, LabrigError

ServiceT = TypeVar("ServiceT", bound=contract.Service)

_MAX_BACKOFF_MS = 1000
# The gateway bounds each call that a device does not answer. The pings bound those that the gateway does not.
_CHANNEL_OPTIONS = [
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.ping_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", _MAX_BACKOFF_MS),
    ("grpc.max_receive_message_length", 64 << 20),
    # An institute's web proxy cannot reach the lab's own network.
    ("grpc.enable_http_proxy", 0),
    # Otherwise channels to one address share a socket.
    ("grpc.use_local_subchannel_pool", 1),
]
_NEVER_SENT = re.compile(
    "failed to connect|DNS resolution failed|errors resolving|address lookup failed", re.IGNORECASE
)


class Address(NamedTuple):
    kind: str
    name: str

    def __str__(self) -> str:
        return f'{self.kind} "{self.name}"'


SCAN_SERVICE = Address("scan", "main")


class ConnectionLost(LabrigError):
    """The link to the gateway broke during a call."""


class OutOfReach(LabrigError):
    """There was no link to the gateway, so the call was never sent."""


def once_reconnected(open_stream: Callable[[], T]) -> T:
    """After an outage, the streams' socket may come back a moment later than that of the commands."""
    deadline_s = time.monotonic() + 2 * _MAX_BACKOFF_MS / 1000
    while time.monotonic() < deadline_s:
        try:
            return open_stream()
        except OutOfReach:
            time.sleep(SLICE_S)
    return open_stream()


class Stream(Protocol):
    def __iter__(self) -> Iterator[Any]: ...
    def __next__(self) -> Any: ...
    def cancel(self) -> bool: ...
    def initial_metadata(self) -> object: ...


def is_outage(error: LabrigError) -> bool:
    return error.code in ("unavailable", "timeout")


def after_effect(error: LabrigError, done: str) -> LabrigError:
    """For a failure in a later step of some work. The code `unavailable` would promise that nothing was done."""
    return LabrigError("timeout", f"{done} {error}") if error.code == "unavailable" else error


def _caller_name() -> str:
    try:
        user = getpass.getuser()
    except (OSError, KeyError, ImportError):
        user = "a user"
    # A header holds only ASCII.
    return re.sub(r"[^ -~]", "?", f"{user} on {socket.gethostname()}, Python process {os.getpid()}")


def _open_channel(gateway: Gateway) -> grpc.Channel:
    # The prefix keeps a host named "unix" from being taken for a scheme.
    target = f"dns:///{gateway.address}"
    if not gateway.login:
        return grpc.insecure_channel(target, _CHANNEL_OPTIONS)
    return grpc.secure_channel(target, grpc.ssl_channel_credentials(gateway.login.ca_pem.encode()), _CHANNEL_OPTIONS)


class Connection:
    def __init__(self, gateway: Gateway, shows_progress: bool) -> None:
        self.address = gateway.address
        self.shows_progress = shows_progress
        self.lease_id = os.environ.get("LABRIG_LEASE") or str(uuid.uuid4())
        if not re.fullmatch(r"[\w.-]+", self.lease_id, re.ASCII):
            raise LabrigError("invalid_argument", 'LABRIG_LEASE must be the id that "labrig lease hold" prints.')
        self.hold_counts: Counter[Address] = Counter()
        self.closed = threading.Event()
        # What has to end before the connection does: holds and streams.
        self.closers: set[Callable[[], object]] = set()
        self._metadata = [("labrig-caller", _caller_name()), ("labrig-lease", self.lease_id)]
        if gateway.login:
            self._metadata.append(("authorization", f"Bearer {gateway.login.token}"))
        self._commands = _open_channel(gateway)
        # Streams have a socket of their own, so that a stop never queues behind frames.
        self._streams = _open_channel(gateway)
        self._unanswered: set[object] = set()

    def service(
        self, service: type[ServiceT], address: Address | None = None, timeout_s: float | None = None
    ) -> ServiceT:
        def call(method: str, fields: contract.Fields) -> object:
            return wire.from_message(self._invoke(self._commands.unary_unary, method, address, fields, timeout_s))

        return service(call)

    def stream(self, method: str, address: Address, fields: contract.Fields, timeout_s: float | None = None) -> Stream:
        """Gives protobuf's own messages. Reading it raises gRPC's errors, which `explain` translates."""
        return cast(Stream, self._invoke(self._streams.unary_stream, method, address, fields, timeout_s))

    def send(self, method: str, fields: contract.Fields) -> None:
        """Makes a call beside the streams, and ignores its outcome."""

        def without_waiting(*arguments: Any) -> Any:
            return self._streams.unary_unary(*arguments).future

        future = self._invoke(without_waiting, method, None, fields, timeout_s=10)
        # gRPC cancels a call whose future is collected.
        self._unanswered.add(future)
        future.add_done_callback(self._unanswered.discard)

    def explain(self, failure: grpc.RpcError) -> LabrigError:
        call = cast(grpc.Call, failure)
        details = call.details() or ""
        code = dict(cast(Any, call.trailing_metadata()) or ()).get("labrig-error-code")
        if code:
            return LabrigError(code if code in typing.get_args(ErrorCode) else "internal", details)
        gateway = f"The gateway at {self.address}"
        if call.code() == grpc.StatusCode.UNIMPLEMENTED:
            return LabrigError("not_ready", f"{gateway} is too old for this call. Upgrade labrig on its PC.")
        if call.code() == grpc.StatusCode.RESOURCE_EXHAUSTED:
            return LabrigError("out_of_range", f"The message is too large: {details}")
        if call.code() == grpc.StatusCode.UNAVAILABLE and _NEVER_SENT.search(details):
            return OutOfReach(
                "unavailable",
                f'{gateway} is out of reach. Check that "labrig up" runs there. '
                f"A lab on the network also needs its token= and ca=. ({details})",
            )
        return ConnectionLost(
            "timeout",
            f"{gateway} did not answer. The request may or may not have been carried out: "
            f"check before you repeat it. ({details})",
        )

    def check_open(self) -> None:
        if self.closed.is_set():
            raise LabrigError("unavailable", "This connection to the lab has been closed. Connect again.")

    def close(self) -> None:
        try:
            for close in list(self.closers):
                close()
        finally:
            self.closed.set()
            self._commands.close()
            self._streams.close()

    def _invoke(
        self, prepare: Any, method: str, address: Address | None, fields: contract.Fields, timeout_s: float | None
    ) -> Any:
        name = method.partition("/")[2]
        request = wire.to_message(f"{name}Request", fields)
        if address and "device" in request.DESCRIPTOR.fields_by_name:
            request.device = address.name
        if address and "kind" in request.DESCRIPTOR.fields_by_name:
            request.kind = address.kind
        self.check_open()
        try:
            call = prepare(f"/labrig.v1.{method}", None, wire.message_class(f"{name}Response").FromString)
            return call(request.SerializeToString(), metadata=self._metadata, timeout=timeout_s)
        except grpc.RpcError as failure:
            raise self.explain(failure) from None
        except ValueError:
            # Another thread may have closed the channel just now.
            self.check_open()
            raise
