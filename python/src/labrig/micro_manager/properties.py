"""A device's properties, which are all text in the core, as typed values."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterable

import pymmcore

from labrig.driver import DeviceError, Limits, Refused, Value

from .core import Core, core_errors, readable

Datum = float | int | str

CONSTANTS = ("Name", "Description", "HubID")
DECIMALS = 4
"""What the core keeps of a float."""


def paths_for(names: Iterable[str], taken: Collection[str], forbidden: str = r"[^A-Za-z0-9_.-]") -> dict[str, str]:
    """By name, a path that differs from all others. A name that is a path already keeps it."""
    paths: dict[str, str] = {}
    used = {*taken, "status"}
    for name in sorted(names, key=lambda each: re.search(forbidden, each) is not None):
        stem = re.sub(forbidden, "_", name) or "_"
        path = stem
        count = 1
        while path in used:
            count += 1
            path = f"{stem}_{count}"
        used.add(path)
        paths[name] = path
    return paths


def is_same(one: str, other: str) -> bool:
    """A file may say 10 where the device says 10.0000."""
    try:
        return one == other or round(float(one), DECIMALS) == round(float(other), DECIMALS)
    except ValueError:
        return False


class Property:
    def __init__(self, core: Core, label: str, name: str) -> None:
        self.core = core
        self.label = label
        self.name = name
        mmc = core.mmc
        is_fixed = mmc.isPropertyPreInit(label, name)
        self.is_constant = is_fixed or name in CONSTANTS
        self.is_settable = not is_fixed and not mmc.isPropertyReadOnly(label, name)
        self.has_choices = self.is_settable and len(mmc.getAllowedPropertyValues(label, name)) > 0
        numbers: dict[int, type] = {pymmcore.Float: float, pymmcore.Integer: int}
        self.last_sent: str | None = None
        self.type = str if self.has_choices else numbers.get(mmc.getPropertyType(label, name), str)

    def get(self) -> Datum:
        text = self.core.read(self.label, self.name)
        if self.type is str:
            return next((choice for choice in self._choices() if is_same(choice, text)), text)
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise DeviceError(f'"{self.name}" of "{self.label}" reads "{text}", which is no number.')
        return round(number) if self.type is int else number

    def set(self, datum: Datum) -> None:
        if self.type is float and float(datum) != 0 and round(float(datum), DECIMALS) == 0:
            raise Refused(f"Micro-Manager keeps {DECIMALS} decimals, so it would take {datum} for 0.")
        self.last_sent = str(int(datum) if self.type is int else datum)
        self.core.write(self.label, self.name, self.last_sent)

    @core_errors()
    def limits(self) -> Limits:
        """Those in force, which other properties can change."""
        mmc = self.core.mmc
        if self.has_choices:
            choices = self._choices()
            # Many adapters begin with a value that they do not offer.
            present = self.core.recall(self.label, self.name)
            is_offered = any(is_same(choice, present) for choice in choices)
            return Limits(choices=choices if is_offered else [*choices, present])
        if self.type is str or not mmc.hasPropertyLimits(self.label, self.name):
            return Limits()
        return Limits(
            mmc.getPropertyLowerLimit(self.label, self.name), mmc.getPropertyUpperLimit(self.label, self.name)
        )

    def value(self) -> Value:
        """With the limits that it has now."""
        if not self.is_settable:
            return Value(self.type, get=self.get, label=self.name)
        now = self.limits()
        return Value(
            self.type, get=self.get, set=self.set, label=self.name, min=now.min, max=now.max, choices=now.choices
        )

    @core_errors()
    def _choices(self) -> list[str]:
        if not self.has_choices:
            return []
        return [readable(choice) for choice in self.core.mmc.getAllowedPropertyValues(self.label, self.name)]


def properties_of(core: Core, label: str) -> dict[str, Property]:
    """By name. One whose name is not UTF-8 is left out, since Python cannot send that name back to the core."""
    names = [str(name) for name in core.mmc.getDevicePropertyNames(label)]
    return {name: Property(core, label, name) for name in names if readable(name) == name}
