"""A connection to a lab, and the way to its devices."""

import html
import time
from typing import TypeVar, cast

from labrig.client import contract
from labrig.client.camera import Camera
from labrig.client.connection import Address, Connection, is_outage
from labrig.client.device import Device, Instrument, Plugin
from labrig.client.discovery import find_gateways
from labrig.client.display import Table, html_table, is_watched
from labrig.client.files import FilePath
from labrig.client.filters import Filters
from labrig.client.scans import Scans
from labrig.client.stage import Stage
from labrig.errors import LabrigError

CONNECT_TIMEOUT_S = 10
# From when its file is loaded until it is listed.
PLUGIN_APPEARS_S = 3
DeviceT = TypeVar("DeviceT", bound=Device)


class Lab:
    """A device's name may be left out when the lab has only one of its kind. Threads may share a connection."""

    def __init__(self, connection: Connection) -> None:
        self.address = connection.address
        self.scans = Scans(connection)
        self._connection = connection
        self._calls = connection.service(contract.DeviceService)
        self._devices: dict[tuple[type[Device], Address], Device] = {}
        # The first call also shows that the gateway is there, and takes the token.
        self._known = connection.service(contract.DeviceService, timeout_s=CONNECT_TIMEOUT_S).list_devices().devices

    def devices(self) -> Table[contract.DeviceInfo]:
        """The devices that answer now, and those that are `silent` but should."""
        self._known = self._calls.list_devices().devices
        return Table(self._known)

    def camera(self, name: str = "") -> Camera:
        return self._open(Camera, "camera", name)

    def stage(self, name: str = "") -> Stage:
        return self._open(Stage, "stage", name)

    def instrument(self, name: str = "") -> Instrument:
        return self._open(Instrument, "instrument", name)

    def filters(self, name: str = "") -> Filters:
        """The filters of the camera with this name."""
        return self._open(Filters, "filters", name)

    def plugin(self, name: str = "") -> Plugin:
        """The plugin whose file has this name."""
        try:
            return self._open(Plugin, "plugin", name)
        except LabrigError as error:
            if error.code != "not_found":
                raise
        # The file may have been saved only a moment ago. Listing the filters waits until it is loaded.
        problems = [problem for each in self._names("filters") for problem in self.filters(each).list().problems]
        deadline_s = time.monotonic() + PLUGIN_APPEARS_S
        while True:
            try:
                return self._open(Plugin, "plugin", name)
            except LabrigError as error:
                if error.code != "not_found":
                    raise
                if time.monotonic() > deadline_s:
                    cause = f" A file has a problem: {' '.join(problems):.500}" if problems else ""
                    raise LabrigError("not_found", f"{error}{cause}") from None

    def device(self, kind: str, name: str = "") -> Device:
        """Any device, for its values, events and metrics."""
        return self._open(Device, kind, name)

    def stop_all(self) -> Table[contract.StoppedDevice]:
        """Aborts every scan, stops every stage, and makes every instrument and plugin safe, whoever holds them.

        Fails with a "device_error" that names each device that did not confirm. The others have stopped all the same.
        """
        return Table(self._calls.stop_all().stopped)

    def close(self) -> None:
        """Ends this connection's holds and streams. It stops no recording, scan or move."""
        self._connection.close()

    def __enter__(self) -> "Lab":  # noqa: PYI034 - Python 3.10 has no Self.
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<labrig lab at {self.address}>"

    def _repr_html_(self) -> str:
        title = f"<b>lab at {html.escape(self.address)}</b>"
        try:
            rows = [
                (each.kind, each.name, each.host, "silent" if each.silent else "running", each.holder)
                for each in self.devices()
            ]
        except LabrigError as error:
            return f"{title}<p>{html.escape(str(error))}</p>"
        return title + html_table(["kind", "name", "PC", "state", "held by"], rows)

    def _names(self, kind: str) -> list[str]:
        return sorted(device.name for device in self._known if device.kind == kind)

    def _find(self, kind: str, name: str) -> Address:
        names = self._names(kind)
        if name not in names and (name or len(names) != 1):
            self.devices()
            names = self._names(kind)
        if name in names:
            return Address(kind, name)
        if name or not names:
            wanted = f"{kind} {name!r}" if name else kind
            others = f" There is {', '.join(names)}." if names else ' "labrig status" shows what is.'
            raise LabrigError("not_found", f"No {wanted} is running in the lab at {self.address}.{others}")
        if len(names) > 1:
            raise LabrigError("invalid_argument", f"There is more than one {kind}: name one of {', '.join(names)}.")
        return Address(kind, names[0])

    def _open(self, device_class: type[DeviceT], kind: str, name: str) -> DeviceT:
        # Bluesky tells devices apart by their identity, so each is made once.
        key = (device_class, self._find(kind, name))
        if key not in self._devices:
            self._devices[key] = device_class(self._connection, key[1])
        return cast(DeviceT, self._devices[key])


def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    ca: FilePath | None = None,
    credentials: FilePath | None = None,
    progress: bool | None = None,
) -> Lab:
    """Connects to the gateway at "host:port", or else to the lab that this PC runs or has joined.

    This PC's own credentials are used, unless you give a `token` and the path of the lab's `ca`, or the path of a
    `credentials` file that `labrig join` wrote. An empty token is for a lab without any. Long work has a `progress`
    bar in terminals and notebooks.
    """
    shows_progress = is_watched() if progress is None else progress
    failures = []
    for gateway in find_gateways(address, token, ca, credentials):
        connection = Connection(gateway, shows_progress)
        try:
            return Lab(connection)
        except LabrigError as error:
            connection.close()
            if not is_outage(error):
                raise
            silence = f"The gateway at {gateway.address} did not answer. Check the address, and any firewall."
            failures.append(str(error) if error.code == "unavailable" else silence)
    raise LabrigError("unavailable", " ".join(failures))
