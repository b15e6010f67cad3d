"""Shutters, wheels, light sources, autofocus units and every other device that is only its properties."""

from __future__ import annotations

import dataclasses
import functools
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

import pymmcore

from labrig.driver import Button, DeviceError, Instrument, Limits, Refused, Value

from .core import Core
from .harmless import is_harmless
from .presets import Setting, check_not_overridden
from .properties import Property, paths_for, properties_of
from .rescaling import Rescaling

MAX_VALUES = 1024
TRAVEL_S = 60
"""The longest that a wheel, a turret or an autofocus may take."""
# Each poll may be a dialogue on a serial port that other devices share.
POLL_S = {"position": 1, "reading": 2, "setting": 5, "constant": 600}


def poll_s_of(each: Property) -> float:
    if each.is_constant:
        return POLL_S["constant"]
    if each.name in ("Label", "State"):
        return POLL_S["position"]
    return POLL_S["setting" if each.is_settable else "reading"]


def with_users_keys(values: dict[str, Value | Button], keys: Mapping[str, Mapping[str, Any]]) -> None:
    """Adds the safe states and limits of the lab's config. A misspelt path must not leave a light without them."""
    settable = {path: value for path, value in values.items() if isinstance(value, Value) and value.set}
    for path, given in keys.items():
        value = settable.get(path)
        if value is None:
            raise Refused(
                f'The config has a table for the value "{path}", and those that can be set are: '
                f"{', '.join(settable) or 'none'}. Correct it, and start labrig again."
            )
        if value.type not in (int, float) and given.keys() - {"safe"}:
            raise Refused(f'The value "{path}" is no number, so its table in the config can have only the key safe.')
        changes = dict(given)
        if value.type is str and "safe" in changes:
            changes["safe"] = str(changes["safe"])
        values[path] = dataclasses.replace(value, **changes)


class MicroManagerInstrument(Instrument):
    def __init__(self, core: Core, label: str, users_keys: Mapping[str, Mapping[str, Any]]) -> None:
        self._core = core
        self._label = label
        self._interrupted = threading.Event()
        self._rescaling = Rescaling(core)
        values = self._own_values()
        properties = properties_of(core, label)
        self.harmless = is_harmless(core, label, properties)
        for name, path in list(paths_for(properties, values).items())[: MAX_VALUES - len(values)]:
            values[path] = self._value_of(properties[name])
        if not values:
            values["busy"] = Value(bool, get=lambda: not self._is_at_rest(), label="Busy")
        with_users_keys(values, users_keys)
        self.values = values

    def interrupt(self) -> None:
        self._interrupted.set()

    def _own_values(self) -> dict[str, Value | Button]:
        """What the core can do with this type of device, beyond its properties."""
        return {}

    def _is_at_rest(self) -> bool:
        return self._core.is_at_rest(self._label)

    def _has_settled(self, each: Property) -> bool:
        if not self._is_at_rest():
            return False
        if each.last_sent is not None:
            check_not_overridden(self._core, Setting(self._label, each.name, each.last_sent))
        return self._core.cameras_are_told()

    def _limits_of(self, each: Property) -> Limits:
        limits = each.limits()
        if not self._rescaling.matters(self._label, each.name):
            return limits
        rescaling = self._rescaling.of_property(self._label, each.name, limits.choices or [])
        return dataclasses.replace(limits, rescaling=rescaling)

    def _value_of(self, each: Property) -> Value:
        value = dataclasses.replace(each.value(), poll_s=poll_s_of(each), timeout_s=TRAVEL_S)
        if not each.is_settable:
            return value
        travels = self._core.types[self._label] == pymmcore.StateDevice
        settle_s = max(self._core.timeout_s, TRAVEL_S if travels else 1)
        limits = functools.partial(self._limits_of, each) if each.has_choices or each.type is not str else None
        settled = functools.partial(self._has_settled, each)
        # Limits that were declared here could only narrow, and an adapter may widen its own.
        return dataclasses.replace(value, min=None, max=None, limits=limits, settle_s=settle_s, settled=settled)


class MicroManagerShutter(MicroManagerInstrument):
    def _own_values(self) -> dict[str, Value | Button]:
        is_open = Value(
            bool,
            get=self._is_open,
            set=lambda wanted: self._core.set_shutter(self._label, wanted),
            label="Open",
            safe=False,
            timeout_s=max(self._core.timeout_s, 3),
            settle_s=max(self._core.timeout_s, 1),
            settled=self._is_at_rest,
        )
        return {"open": is_open}

    def _is_open(self) -> bool:
        with self._core.holding(self._label):
            return self._core.mmc.getShutterOpen(self._label)


class MicroManagerAutofocus(MicroManagerInstrument):
    _chosen = threading.Lock()
    """The core works with one autofocus at a time."""

    def _own_values(self) -> dict[str, Value | Button]:
        mmc = self._core.mmc
        values: dict[str, Value | Button] = {
            "full_focus": Button(self._focus, label="Find the focus", timeout_s=2 * TRAVEL_S),
            "continuous": Value(
                bool,
                get=self._call(mmc.isContinuousFocusEnabled),
                set=self._call(mmc.enableContinuousFocus),
                label="Hold the focus",
                timeout_s=TRAVEL_S,
                settle_s=TRAVEL_S,
            ),
            "locked": Value(bool, get=self._call(mmc.isContinuousFocusLocked), label="Locked"),
        }
        offset = self._call(mmc.getAutoFocusOffset)
        try:
            offset()
        except DeviceError:
            # Many units have their offset as a stage or a property.
            return values
        values["offset"] = Value(
            float,
            get=offset,
            set=self._call(mmc.setAutoFocusOffset),
            label="Offset",
            timeout_s=TRAVEL_S,
            settle_s=max(self._core.timeout_s, 1),
            settled=self._is_at_rest,
        )
        return values

    def _call(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*args: object) -> Any:
            with self._chosen, self._core.holding(self._label):
                if self._core.mmc.getAutoFocusDevice() != self._label:
                    self._core.mmc.setAutoFocusDevice(self._label)
                return function(*args)

        return call

    def _focus(self) -> None:
        """Returns when the focus stages, which the unit has moved, are at rest too."""
        self._interrupted.clear()
        self._call(self._core.mmc.fullFocus)()
        deadline_s = time.monotonic() + TRAVEL_S
        for label in [self._label, *self._core.labels_of(pymmcore.StageDevice)]:
            while not self._core.is_at_rest(label):
                if self._interrupted.wait(0.01):
                    raise DeviceError("The search for the focus was interrupted.")
                if time.monotonic() > deadline_s:
                    raise DeviceError(f'"{label}" was still moving {TRAVEL_S} s after the search for the focus.')
