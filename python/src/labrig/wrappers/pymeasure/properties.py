"""What a PyMeasure class says of its properties. Nothing here talks to an instrument."""

from __future__ import annotations

import enum
import inspect
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from labrig.driver import Limits

PLACEHOLDER = re.compile(r"%[-+ #0-9.]*([a-zA-Z])")
FORMAT_TYPES: dict[str, type] = {"d": int, "i": int, "s": str} | dict.fromkeys("eEfFgG", float)
DOC_TYPE = re.compile(r"\((?:strict )?(bool|int|float|str)(?:ean|eger|ing)?\b|^A (bool)ean")
TYPES_BY_NAME: dict[str, type] = {"bool": bool, "int": int, "float": float, "str": str}
UNITS = {"volts": "V", "amps": "A", "amperes": "A", "ohms": "Ω", "hertz": "Hz", "seconds": "s", "watts": "W"}
UNITS |= {"kelvin": "K", "milliseconds": "ms"}
DOC_UNIT = re.compile(rf"\bin ((?i:{'|'.join(UNITS)})|[kMGm]?(?:Hz|V|A|W)|dBm|dB|nm)(?![\w/^]| per)")


@dataclass(frozen=True)
class Property:
    """A property of an instrument, or of one of its channels."""

    owner: Any
    name: str
    descriptor: property

    def _parameter(self, name: str) -> Any:
        """An argument that `Instrument.control` was given. None for a property that is written by hand."""
        # A dynamic property takes its arguments from the instrument, if that has them.
        overriding = f"{getattr(self.descriptor, 'prefix', '')}{self.name}_{name}"
        if self.is_dynamic and hasattr(self.owner, overriding):
            return getattr(self.owner, overriding)
        for function in (self.descriptor.fset, self.descriptor.fget):
            if inspect.isfunction(function) and name in inspect.signature(function).parameters:
                return inspect.signature(function).parameters[name].default
        return None

    @property
    def is_dynamic(self) -> bool:
        """Its limits may change with other settings."""
        return hasattr(self.descriptor, "fset_params_list")

    @property
    def is_declared(self) -> bool:
        """Made by `control`, `setting` or `measurement`, and not by hand."""
        getter = self.descriptor.fget
        return inspect.isfunction(getter) and "get_command" in inspect.signature(getter).parameters

    @property
    def can_get(self) -> bool:
        return (self._parameter("get_command") if self.is_declared else self.descriptor.fget) is not None

    @property
    def can_set(self) -> bool:
        return (self._parameter("set_command") if self.is_declared else self.descriptor.fset) is not None

    @property
    def takes_several(self) -> bool:
        """Its command takes a tuple."""
        return len(self._placeholders()) > 1

    def options(self) -> list[Any]:
        """All that it can be, if that is a list."""
        values = self._parameter("values")
        is_discrete = self._parameter("map_values") or self._validator().endswith("discrete_set")
        is_listed = isinstance(values, Mapping | list | tuple | set | range | enum.EnumMeta)
        return list(values) if is_discrete and is_listed else []

    def choices(self) -> dict[str, Any]:
        """The options by their names, unless they are numbers or truth values."""
        options = self.options()
        if all(_is_number(each) or isinstance(each, bool) for each in options):
            return {}
        return {name_of(each): each for each in options}

    def limits(self) -> Limits:
        """Those of a number."""
        numbers = self._parameter("values") if self._validator() in ("strict_range", "truncated_range") else None
        numbers = self.options() if numbers is None else list(numbers)
        if not numbers or not all(map(_is_number, numbers)):
            return Limits()
        low, high = (float(end) if math.isfinite(end) else None for end in (min(numbers), max(numbers)))
        return Limits(low, high)

    def value_type(self) -> type | None:
        """None if only an answer of the instrument can tell."""
        options = self.options()
        if self.choices():
            return str
        if any(isinstance(each, bool) for each in options):
            return bool
        if options:
            return int if all(isinstance(each, int) for each in options) else float
        documented = DOC_TYPE.search(self._summary())
        if documented:
            return TYPES_BY_NAME[documented[1] or documented[2]]
        if not self.is_declared:
            return None
        formatted = next((FORMAT_TYPES.get(each) for each in self._placeholders()), None)
        if self.limits() != Limits():
            return int if formatted is int and not self._converts() else float
        if self._converts():
            return None
        cast = inspect.getclosurevars(self.descriptor.fget).nonlocals.get("cast")  # type: ignore[arg-type]
        return cast if cast in (bool, int, str) else formatted

    def unit(self) -> str | None:
        """As the first sentence of its description gives it."""
        found = DOC_UNIT.search(self._summary())
        return UNITS.get(found[1].lower(), found[1]) if found else None

    def _summary(self) -> str:
        description = self.descriptor.__doc__ or self.descriptor.fget.__doc__ or ""
        return " ".join(description.split()).partition(". ")[0]

    def _validator(self) -> str:
        return str(getattr(self._parameter("validator"), "__name__", ""))

    def _placeholders(self) -> list[str]:
        return PLACEHOLDER.findall(str(self._parameter("set_command") or "").replace("%%", ""))

    def _converts(self) -> bool:
        """Whether the class has functions of its own between the value and the command's text."""
        functions = (self._parameter("get_process"), self._parameter("set_process"))
        return any(getattr(each, "__module__", None) != "pymeasure.instruments.common_base" for each in functions)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool | enum.Enum)


def name_of(value: object) -> str:
    """A choice as users write it."""
    return str(value.name or value.value) if isinstance(value, enum.Enum) else str(value)


def parts_of(instrument: Any, part_class: type) -> Iterator[tuple[str, Any]]:
    """The instrument and its channels, each with the beginning of its values' paths."""
    waiting = [("", instrument)]
    seen = {id(instrument)}
    while waiting:
        prefix, part = waiting.pop(0)
        yield prefix, part
        for name, member in vars(part).items():
            if isinstance(member, part_class) and id(member) not in seen and not name.startswith("_"):
                seen.add(id(member))
                waiting.append((f"{prefix}{re.sub(r'[^A-Za-z0-9_.-]', '_', name)}/", member))


def properties_of(part: Any) -> Iterator[Property]:
    """Looks only at the class, since looking at a property of the object would ask the instrument."""
    for name, member in inspect.getmembers(type(part)):
        if isinstance(member, property) and not name.startswith("_"):
            yield Property(part, name, member)
