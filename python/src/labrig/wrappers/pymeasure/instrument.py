"""Any instrument of PyMeasure.

labrig reads every value when a client lists them. A query for a setting is harmless, but one for a measurement may
start it, switch an output on or empty a buffer. So a property that cannot be set is offered only if the config names it.
"""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from labrig.driver import Button, DeviceError, Disconnected, Instrument, Refused, Value

from ..classes import check_arguments, explain, find_class, import_package, nearest
from .link import Link, NoAnswer
from .properties import Property, parts_of, properties_of
from .values import TIMEOUT_S, TYPES, PropertyValue, type_of

MAX_VALUES = 1024
ID_POLL_S = 5


class PymeasureInstrument(Instrument):
    """The arguments are the keys of its table in the config, with `name` for `class`."""

    def __init__(
        self,
        name: str,
        address: str | None = None,
        args: Mapping[str, Any] | None = None,
        only: Sequence[str] | None = None,
        values: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        instrument = _open(name, address, args or {})
        self._link = Link(instrument)
        self._is_answering = True
        self.model = str(instrument.name)
        with contextlib.ExitStack() as on_failure:
            on_failure.callback(self.close)
            self.values = self._describe(instrument, only, values or {})
            on_failure.pop_all()

    def close(self) -> None:
        self._link.close()

    def _describe(
        self, instrument: Any, only: Sequence[str] | None, named: Mapping[str, Mapping[str, Any]]
    ) -> dict[str, Value | Button]:
        parts = dict(parts_of(instrument, import_package("pymeasure.instruments.common_base").CommonBase))
        found = {_path(prefix, each): each for prefix, part in parts.items() for each in properties_of(part)}
        settings = [path for path, each in found.items() if each.can_set and not each.takes_several]
        for branch in only or ():
            if not any(_is_within(path, branch) for path in settings):
                raise DeviceError(f"only names {branch}, which is no setting or channel. {nearest(branch, settings)}")

        # The config's come first, since safe states are written in this order.
        values: dict[str, Value | Button] = {}
        for path, config in named.items():
            if config.get("type") == "button":
                values[path] = self._button(parts, path, config)
            elif path in found:
                values[path] = self._named_value(path, found[path], config)
            else:
                raise DeviceError(f"values names {path}, which {self.model} lacks. {nearest(path, found)}")
        for path in settings:
            if path not in values and (only is None or any(_is_within(path, branch) for branch in only)):
                value_type = found[path].value_type() or self._learn_type(path, found[path])
                if value_type:
                    values[path] = PropertyValue(self._link, path, found[path], value_type, {}).described(poll_s=0)
        if "id" not in values and _is_scpi(instrument):
            # Its answer shows that the instrument is there.
            values["id"] = PropertyValue(self._link, "id", found["id"], str, {}).described(ID_POLL_S)

        readings = [path for path, each in found.items() if not each.can_set and path not in values]
        unread = f"{self.model} has readings that are offered once values names them: {', '.join(readings)}."
        if not values:
            raise DeviceError(unread)
        if len(values) > MAX_VALUES:
            raise DeviceError(f"{self.model} has over {MAX_VALUES} settings. List those that you need in only.")
        if readings and not self.reopened:
            print(unread)
        return values

    def _named_value(self, path: str, wrapped: Property, config: Mapping[str, Any]) -> Value:
        value_type = TYPES.get(config.get("type", "")) or wrapped.value_type()
        if value_type is None and (wrapped.can_set or config.get("poll_s") != 0):
            value_type = self._learn_type(path, wrapped)
        return PropertyValue(self._link, path, wrapped, value_type or float, config).described(poll_s=1)

    def _learn_type(self, path: str, wrapped: Property) -> type | None:
        """Asks the instrument. After one question without an answer, it guesses, so that opening stays quick."""
        if not wrapped.can_get or not self._is_answering:
            return float
        try:
            with self._link.to(f"read {path}"):
                return type_of(getattr(wrapped.owner, wrapped.name))
        except Disconnected:
            raise
        except NoAnswer:
            self._is_answering = False
        except Exception as error:  # noqa: BLE001 - one faulty property must not cost all the others.
            print(f"{path} is taken for a number, since it could not be read: {explain(error)}.")
        return float

    def _button(self, parts: Mapping[str, Any], path: str, config: Mapping[str, Any]) -> Button:
        methods = {
            prefix + name: partial(getattr(type(part), name), part)
            for prefix, part in parts.items()
            for name in dir(type(part))
            if callable(getattr(type(part), name)) and not name.startswith("_")
        }
        if path not in methods:
            raise DeviceError(f"values names the button {path}, which is no method. {nearest(path, methods)}")
        if "safe" in config:
            raise Refused(f"{path} is a button, which cannot have a safe state. Give one to a setting.")

        def press() -> None:
            with self._link.to(f"run {path}"):
                methods[path]()

        return Button(press, label=config.get("label"), timeout_s=config.get("timeout_s", TIMEOUT_S))


def _open(name: str, address: str | None, args: Mapping[str, Any]) -> Any:
    cls = find_class("pymeasure.instruments", name)
    if not issubclass(cls, import_package("pymeasure.instruments").Instrument):
        raise DeviceError(f"{name} is not an instrument of PyMeasure. Name a class such as keithley.Keithley2400.")
    positional = [] if address is None else [address]
    check_arguments(cls, positional, args, "The first is address in the config, and the others are args.")
    try:
        with warnings.catch_warnings():
            # These are for PyMeasure's own authors.
            warnings.simplefilter("ignore", FutureWarning)
            return cls(*positional, **args)
    except (import_package("pyvisa").Error, OSError, ValueError) as error:
        raise Disconnected(
            f"{name} did not open: {explain(error)}. Check the address. "
            "On a PC without a VISA library, run: labrig python install pyvisa-py"
        ) from None


def _is_scpi(instrument: Any) -> bool:
    types = import_package("pymeasure.instruments.generic_types")
    return isinstance(instrument, types.SCPIMixin) and not isinstance(instrument, types.SCPIUnknownMixin)


def _path(prefix: str, wrapped: Property) -> str:
    """Every instrument has a branch status/ of labrig's own."""
    path = prefix + wrapped.name
    return "device_status" if path == "status" else path


def _is_within(path: str, branch: str) -> bool:
    return f"{path}/".startswith(f"{branch}/")
