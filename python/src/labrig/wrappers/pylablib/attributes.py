"""The attributes of a camera whose maker's library lists its features."""

from __future__ import annotations

import math
import re
from typing import Any

from labrig.driver import Limits, Value

from .access import Access
from .settings import plain

# Each maker's library has its own words for the kinds. Others, such as commands and regions, are left out.
TYPES = {
    bool: re.compile(r"bool(ean)?"),
    int: re.compile(r"u?int\d*|uns\d+|[iu]\d+|(large )?integer"),
    float: re.compile(r"float(ing point)?|flt\d+|f\d+"),
    str: re.compile(r"str(ing)?|char_ptr|enum(eration)?|mode"),
}
# labrig sets the exposure, the region and the trigger itself. These are `short_name`s.
MANAGED = re.compile(
    r"exposure(time(abs|raw)?)?|(acquisition)?framerate(abs)?|frametime|width|height|offset[xy]|[whxy]"
    r"|(aoi|subarray|binning)\w*|triggermode|acquisitionmode|cyclemode"
)


class Attribute:
    """One attribute. A choice is given and taken as its label."""

    def __init__(self, access: Access, key: str, described: Any, value_type: type) -> None:
        self.key = key
        self.short_name = re.sub(r"[\W_]", "", key.rpartition("/")[2]).lower()
        self.is_writable = bool(getattr(described, "writable", False))
        self.labels: dict[str, int] = dict(getattr(described, "labels", None) or {}) if value_type is str else {}
        self._access = access
        self._described = described
        self._type = value_type

    def get(self) -> Any:
        """None while the camera does not give it."""
        with self._access.to(f"give {self.key}") as camera:
            value = plain(camera.get_attribute_value(self.key, error_on_missing=False))
        if value is None:
            return None
        return self._type(next((label for label, number in self.labels.items() if number == value), value))

    def set(self, value: Any) -> None:
        """All classes take a choice by its number, and only some by its label."""
        with self._access.to_set(self.key, value) as camera:
            camera.set_attribute_value(self.key, self.labels.get(value, value))

    def limits(self) -> Limits:
        """Those in force."""
        if self._type not in (int, float):
            return Limits()
        with self._access.to(f"give the limits of {self.key}"):
            self._described.update_limits()
        return Limits(self._number("min"), self._number("max"), self._number("inc") or self._number("step") or None)

    def as_listed(self, is_settable: bool) -> Value:
        """Cameras have hundreds, so they are read only when somebody asks."""
        unit = getattr(self._described, "units", None)
        return Value(
            self._type,
            get=self.get,
            set=self.set if is_settable and self.is_writable and not MANAGED.fullmatch(self.short_name) else None,
            label=self.key.rpartition("/")[2],
            category=self.key.rpartition("/")[0] or None,
            description=getattr(self._described, "tooltip", None),
            unit=unit if isinstance(unit, str) else None,
            choices=list(self.labels) or None,
            limits=self.limits,
            listed=True,
        )

    def _number(self, member: str) -> float | None:
        number = plain(getattr(self._described, member, None))
        return number if isinstance(number, int | float) and math.isfinite(number) else None


def attributes_of(access: Access) -> dict[str, Attribute]:
    """By their names in labrig, such as Analog.Gain. Those that this model lacks are left out."""
    if not hasattr(access.camera, "get_all_attributes"):
        return {}
    with access.to("list its attributes") as camera:
        listed = camera.get_all_attributes().as_dict("flat")
    attributes = {}
    for key, described in listed.items():
        kind = str(getattr(described, "kind", "")).lower()
        value_type = next((each for each, pattern in TYPES.items() if pattern.fullmatch(kind)), None)
        if value_type and all(getattr(described, member, True) for member in ("implemented", "exists")):
            name = re.sub(r"[^\w.]", "_", key.replace("/", "."), flags=re.ASCII)
            attributes[name] = Attribute(access, key, described, value_type)
    return attributes
