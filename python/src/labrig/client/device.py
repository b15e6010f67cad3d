"""What every device has: a tree of values, events, metrics and a lease."""

import dataclasses
import html
import math
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from labrig.client import contract, wire
from labrig.client.attributes import FixedAttributes
from labrig.client.connection import Address, Connection
from labrig.client.display import Table, html_table
from labrig.client.events import Subscription
from labrig.client.hold import Hold
from labrig.client.readings import Readings, describe_values, key_of, read_values
from labrig.client.tasks import Task
from labrig.errors import LabrigError


def _as_typed(entry: contract.ValueEntry) -> contract.ValueEntry:
    """On the wire every number is a float."""
    if entry.kind != "integer":
        return entry
    numbers = {"value": entry.value, "readback": entry.readback}
    whole: dict[str, Any] = {
        name: int(number) for name, number in numbers.items() if isinstance(number, float) and number.is_integer()
    }
    return dataclasses.replace(entry, **whole)


def table_of(entries: list[contract.ValueEntry]) -> Table[contract.ValueEntry]:
    return Table(_as_typed(entry) for entry in entries)


def merged(given: Mapping[str, Any] | None, keywords: Mapping[str, Any], example: str) -> dict[str, Any]:
    """For methods that take either a dict or keywords."""
    if given is not None and not isinstance(given, Mapping):
        raise LabrigError("wrong_type", f"Give names with the values, as in {example}.")
    return {**(given or {}), **keywords}


class Device(FixedAttributes):
    """`device[path]` reads a value, and `device[path] = value` sets it."""

    # For Bluesky: no device is a part of another.
    parent = None

    def __init__(self, connection: Connection, address: Address) -> None:
        self.kind = address.kind
        self.name = address.name
        self._connection = connection
        self._address = address
        self._common = connection.service(contract.DeviceService, address)
        self._signals: dict[str, Signal] = {}

    def values(self, path: str = "") -> Table[contract.ValueEntry]:
        """A value or a branch, with limits, units and readbacks. With no path, the whole tree."""
        return table_of(self._common.get_values(path=path).entries)

    def get(self, path: str = "") -> Any:
        """One value, or a branch as a dict whose keys are the paths within it."""
        entries = self.values(path)
        branch = "/".join(part for part in path.split("/") if part)
        if entries and entries[0].path == branch:
            return entries[0].value
        return {entry.path.removeprefix(f"{branch}/"): entry.value for entry in entries}

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> Table[contract.ValueEntry]:
        """Sets values by path, and returns them as they were taken. Set a button to True to press it."""
        wanted = merged(values, more, 'set({"save/format": "tiff"}), or signal(path).set(value) in a Bluesky plan')
        return table_of(self._common.set_values(values=wanted).entries)

    def metrics(self) -> Table[contract.Metric]:
        return Table(self._common.get_metrics().metrics)

    def hold(self, holder: str = "") -> Hold:
        """Keeps others from changing the device, for the length of a `with` block. They are told `holder`."""
        return Hold(self._connection, self._address, holder)

    def break_lease(self) -> str:
        """Takes the device from its holder, and returns who that was."""
        return self._connection.service(contract.LeaseService, self._address).break_lease().holder

    def on_event(self, listener: Callable[[contract.Event], object]) -> Subscription:
        """Calls `listener`, from another thread, with each event after this returns."""
        return Subscription(self._connection, self._address, listener)

    def signal(self, path: str) -> "Signal":
        """One value, which a Bluesky plan can read or sweep."""
        if path not in self._signals:
            if [entry.path for entry in self.values(path)] != [path]:
                raise LabrigError("invalid_argument", f"{path!r} is a branch. Give the path of one value.")
            self._signals[path] = Signal(self, self._address, path)
        return self._signals[path]

    def __getitem__(self, path: str) -> Any:
        return self.get(path)

    def __setitem__(self, path: str, value: object) -> None:
        asked = wire.plain(value)
        for entry in self.set({path: value}):
            are_numbers = isinstance(asked, (int, float)) and isinstance(entry.value, (int, float))
            # An assignment has no result in which a clipped number would show.
            if entry.path == path and entry.kind != "button" and are_numbers and not math.isclose(asked, entry.value):
                warnings.warn(f"{path} of the {self._address} is {entry.value}, and not {asked}.", stacklevel=2)

    def __contains__(self, path: object) -> bool:
        return any(entry.path == path for entry in self.values())

    def __repr__(self) -> str:
        return f"<labrig {self._address} at {self._connection.address}>"

    def _how_to_set(self, name: str) -> str:
        return f"Use .set({name}=...) or [path] = value. .values() lists the paths."

    def _ipython_key_completions_(self) -> Iterator[str]:
        return (entry.path for entry in self.values())

    def _repr_html_(self) -> str:
        title = f"<b>{html.escape(str(self._address))}</b>"
        try:
            rows = [(entry.path, entry.indicator or entry.value, entry.unit) for entry in self.values()]
            summary = self._summary_html()
        except LabrigError as error:
            return f"{title}<p>{html.escape(str(error))}</p>"
        values = html_table(["path", "value", "unit"], rows)
        if not summary:
            return title + values
        return f"{title}{summary}<details><summary>Values</summary>{values}</details>"

    def _summary_html(self) -> str:
        return ""


class Signal(FixedAttributes):
    """One value of a device, as Bluesky's Readable and Movable."""

    parent = None

    def __init__(self, device: Device, address: Address, path: str) -> None:
        self.name = key_of(address, path)
        self.hints = {"fields": [self.name]}
        self._device = device
        self._address = address
        self._path = path

    def set(self, value: object) -> Task[Table[contract.ValueEntry]]:
        return Task(lambda: self._device.set({self._path: value})).start()

    def read(self) -> Readings:
        return read_values(self._address, self._device.values(self._path))

    def describe(self) -> Readings:
        return describe_values(self._address, self._device.values(self._path))

    def _how_to_set(self, name: str) -> str:
        return "Use .set(value).result()."

    def __repr__(self) -> str:
        return f"<labrig value {self._path} of the {self._address}>"


@dataclasses.dataclass(frozen=True)
class InstrumentStatus:
    name: str
    model: str
    connected: bool
    error: str
    """Why it is offline, or why values are unknown. Empty if all is well."""


class Instrument(Device):
    """A laser, a shutter, a meter: a device that is only values. One that is not known reads as None."""

    def status(self) -> InstrumentStatus:
        status = self.get("status")
        return InstrumentStatus(self.name, status["model"], status["connected"], status["error"])

    def read(self) -> Readings:
        """For Bluesky: all of the instrument's own values."""
        return read_values(self._address, self._own_values())

    def describe(self) -> Readings:
        return describe_values(self._address, self._own_values())

    def _own_values(self) -> list[contract.ValueEntry]:
        return [entry for entry in self.values() if not entry.path.startswith("status/")]


class Plugin(Device):
    """A running plugin. Its controls are the values under `controls`."""

    def form(self) -> contract.Form:
        return self._connection.service(contract.PluginService, self._address).get_form().form
