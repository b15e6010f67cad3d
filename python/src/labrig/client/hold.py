"""A lease on a device, which renews itself."""

import contextlib
import threading

from labrig.client import contract
from labrig.client.connection import Address, Connection
from labrig.client.tasks import start_thread
from labrig.errors import LabrigError

RENEW_S = 2.0


class Hold:
    """Keeps others from changing a device, until the end of its `with` block, `release()` or the end of the program."""

    def __init__(self, connection: Connection, address: Address, holder: str) -> None:
        self.id = connection.lease_id
        """Another program with this in LABRIG_LEASE counts as the holder too."""
        self.lost: LabrigError | None = None
        """The reason, once the lease has been broken. Commands then fail until it is released or held again."""
        self._connection = connection
        self._address = address
        self._calls = connection.service(contract.LeaseService, address, timeout_s=2 * RENEW_S)
        self._lease = contract.Lease(id=self.id, holder=holder, end_on_stop=False)
        self._released = threading.Event()
        self._calls.acquire_lease(lease=self._lease)
        connection.hold_counts[address] += 1
        connection.closers.add(self.release)
        self._renewals = start_thread(self._renew)

    def release(self) -> None:
        if self._released.is_set():
            return
        self._released.set()
        # A renewal that arrived after the release would take the device again.
        self._renewals.join()
        self._connection.closers.discard(self.release)
        self._connection.hold_counts[self._address] -= 1
        if self._connection.hold_counts[self._address] == 0:
            # If the device cannot be told, the lease lapses.
            with contextlib.suppress(LabrigError):
                self._calls.release_lease(lease_id=self.id)

    def __enter__(self) -> "Hold":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        self.release()

    def _renew(self) -> None:
        while not self._released.wait(RENEW_S):
            try:
                self._calls.renew_lease(lease=self._lease)
            except LabrigError as error:
                # After any other failure, such as an outage, the next renewal tries again.
                if error.code in ("busy", "stopped"):
                    self.lost = error
                    return
