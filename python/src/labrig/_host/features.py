"""A camera's values, which its service calls features."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..driver import Button, Limits, PixelType, Refused, Value
from ..driver.values import Datum
from .values import outline_limits, outline_value, read, write
from .wire import Failure, Message, faulty, given

_DTYPES = ("uint8", "uint16", "uint32", "int8", "int16", "int32", "float32", "float64")


def dtype_of(pixel_type: PixelType) -> np.dtype[Any]:
    try:
        name = np.dtype(pixel_type.dtype).name
    except TypeError:
        name = None
    if name not in _DTYPES:
        raise faulty(f"its dtype must be one of {', '.join(_DTYPES)}, not {pixel_type.dtype!r}")
    return np.dtype(name)


def outline_pixel_type(pixel_type: PixelType) -> Message:
    dtype = dtype_of(pixel_type)
    return given(dtype=f"{dtype.kind}{8 * dtype.itemsize}", color=pixel_type.color, bitDepth=pixel_type.bit_depth)


def outline_camera_limits(limits: Limits | Value) -> Message:
    return given(**outline_limits(limits), step=limits.step)


def _outline_feature(value: Value | Button) -> Message:
    if isinstance(value, Button):
        return given(role="command", label=value.label)
    role = "setting" if value.set else "reading"
    return given(
        role=role, **outline_value(value), step=value.step, description=value.description, category=value.category
    )


def _check_within(name: str, datum: Datum, limits: Limits | Value) -> None:
    if limits.choices is not None and datum not in limits.choices:
        raise Refused(f"{name} must be one of {', '.join(limits.choices)}, not {datum!r}.")
    try:
        number = float(datum)
    except ValueError:
        return
    if limits.min is not None and number < limits.min:
        raise Refused(f"{name} must be at least {limits.min:g}, not {datum}.")
    if limits.max is not None and number > limits.max:
        raise Refused(f"{name} must be at most {limits.max:g}, not {datum}.")


class Features:
    """Its methods call the driver, and so run on the lane."""

    def __init__(self, values: dict[str, Value | Button], *, shows_listed: bool = False) -> None:
        self.listed = [name for name, value in values.items() if isinstance(value, Value) and value.listed]
        self.listed_values = {name: _outline_feature(values[name]) for name in self.listed if shows_listed}
        self._values = values
        self._shown = {name: value for name, value in values.items() if not (isinstance(value, Value) and value.listed)}
        self._settings = {name: value for name, value in self._shown.items() if isinstance(value, Value) and value.set}
        self._sent: dict[str, Datum] = {}

    def outline(self) -> Message:
        features = {name: _outline_feature(value) for name, value in self._shown.items()}
        for name, value in self._shown.items():
            if name in self._settings:
                features[name].update(self._outline_setting(name))
            elif isinstance(value, Value):
                features[name].update(given(everyS=value.poll_s))
        return features

    def describe(self, name: str) -> Message:
        value = self._find(name)
        if isinstance(value, Button):
            return _outline_feature(value)
        limits = outline_camera_limits(value.limits()) if value.limits else {}
        return {**_outline_feature(value), **limits, **given(value=self.get(name))}

    def get(self, name: str) -> Datum | None:
        value = self._find(name)
        if isinstance(value, Button):
            return None
        return read(name, value) if value.get else self._sent.get(name)

    def set(self, name: str, datum: Datum) -> None:
        value = self._find(name)
        if isinstance(value, Button):
            value.press()
            return
        if name in self.listed_values:
            _check_within(name, datum, value.limits() if value.limits else value)
        elif value.listed:
            _check_within(name, datum, Limits(choices=value.choices))
        write(name, value, datum)
        self._sent[name] = datum

    def send_settings(self, wanted: dict[str, Datum]) -> None:
        """Each is asked for first, since one setting can move another. The service sends live ones by themselves."""
        for name, value in self._settings.items():
            if not value.live and self.get(name) != wanted[name]:
                self.set(name, wanted[name])

    def granted(self, wanted: dict[str, Datum]) -> dict[str, Datum]:
        found = {name: self.get(name) for name, value in self._settings.items() if not value.live}
        return {**wanted, **given(**found)}

    def limits(self) -> Message:
        return {name: outline_camera_limits(value.limits()) for name, value in self._settings.items() if value.limits}

    def pixel_type(self, settings: dict[str, Datum]) -> PixelType | None:
        for name, value in self._settings.items():
            if value.pixel_types and str(settings[name]) in value.pixel_types:
                return value.pixel_types[str(settings[name])]
        return None

    def _find(self, name: str) -> Value | Button:
        if name not in self._values:
            raise Failure("not_found", f'The camera has no feature "{name}". "labrig camera features" lists them.')
        return self._values[name]

    def _outline_setting(self, name: str) -> Message:
        value = self._settings[name]
        initial = read(name, value) if value.initial is None else value.initial
        if initial is None:
            raise faulty(f"its setting {name} needs a get, or an initial value")
        types = {choice: outline_pixel_type(each) for choice, each in (value.pixel_types or {}).items()}
        return given(initial=initial, live=value.live or None, pixelTypes=types or None)
