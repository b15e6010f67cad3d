"""A driver's values, as the services know them."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping

import numpy as np

from ..driver import Button, Device, DeviceError, Limits, Refused, Value
from ..driver.values import Datum
from .signatures import check_takes
from .wire import Message, faulty, given

_TYPE_NAMES: dict[type, str] = {float: "float", int: "int", bool: "check", str: "text"}
_ARGUMENTS = {"get": (), "set": ("value",), "limits": (), "settled": ()}
_TRUTHS = {"true": True, "on": True, "yes": True, "1": True, "false": False, "off": False, "no": False, "0": False}


def values_of(device: Device) -> dict[str, Value | Button]:
    if not isinstance(device.values, Mapping):
        raise faulty('values must be a dict, such as {"power": Value(float, get=self.get_power)}')
    for path, value in device.values.items():
        if not isinstance(value, Value | Button):
            raise faulty(f"{path} must be a Value or a Button, not {value!r}")
        if isinstance(value, Button):
            check_takes(f"press of {path}", value.press)
            continue
        if value.type not in _TYPE_NAMES:
            raise faulty(f"the type of {path} must be float, int, bool or str, not {value.type!r}")
        if value.choices is not None and value.type is not str:
            raise faulty(f"{path} has choices, so its type must be str")
        for name, arguments in _ARGUMENTS.items():
            function = getattr(value, name)
            if function is not None:
                check_takes(f"{name} of {path}", function, *arguments)
    return dict(device.values)


def outline_limits(limits: Limits | Value) -> Message:
    choices = None if limits.choices is None else list(limits.choices)
    ends = {"min": limits.min, "max": limits.max}
    return given(**{name: end for name, end in ends.items() if end not in (-math.inf, math.inf)}, choices=choices)


def outline_value(value: Value) -> Message:
    """What the values of all three kinds of device have."""
    type_name = _TYPE_NAMES[value.type] if value.choices is None else "select"
    return given(type=type_name, label=value.label, unit=value.unit, **outline_limits(value))


def read(path: str, value: Value) -> Datum | None:
    """Asks the device, and insists on the value's type: a reply of "0" must not pass for True."""
    answer = value.get() if value.get else None
    if isinstance(answer, np.generic):
        answer = answer.item()
    if answer is None or (value.type is str and isinstance(answer, str)):
        return answer
    if value.type is bool and answer in (0, 1):
        return bool(answer)
    if value.type in (int, float) and isinstance(answer, numbers.Real):
        if not math.isfinite(answer):
            raise DeviceError(f"The device gives {answer} for {path}.")
        return answer if isinstance(answer, int) else float(answer)
    raise faulty(f"get of {path} must return a {value.type.__name__}, not {answer!r}")


def write(path: str, value: Value, datum: Datum) -> None:
    """JSON does not tell 1.0 from 1, and a camera's listed feature comes as the text that the user gave."""
    if not value.set:
        raise Refused(f"{path} is a reading, and cannot be set.")
    try:
        typed = _TRUTHS[str(datum).lower()] if value.type is bool else value.type(datum)
    except (KeyError, ValueError):
        raise Refused(f"{path} must be a {value.type.__name__}, not {datum!r}.") from None
    value.set(typed)
