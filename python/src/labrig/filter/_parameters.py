"""The parameters that a filter declares as class attributes. On the filter itself, each is a plain value."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, Literal, TypeVar

Value = TypeVar("Value")


def without_none(**keys: Any) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}


class Parameter(Generic[Value]):
    def __init__(self, start: Value, **declaration: Any) -> None:
        self._start = start
        self.declaration = without_none(**declaration)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:
            return self._start
        value: Value = vars(instance).get(self._name, self._start)
        return value

    def __set__(self, instance: object, value: Value) -> None:
        vars(instance)[self._name] = value


class Float(Parameter[float]):
    """A number. `format` is for its display, such as ".2f"."""

    def __init__(
        self,
        default: float,
        *,
        min: float | None = None,
        max: float | None = None,
        label: str | None = None,
        unit: str | None = None,
        format: str | None = None,
    ) -> None:
        super().__init__(
            default, type="float", default=default, min=min, max=max, label=label, unit=unit, format=format
        )


class Int(Parameter[int]):
    """A whole number."""

    def __init__(
        self,
        default: int,
        *,
        min: int | None = None,
        max: int | None = None,
        label: str | None = None,
        unit: str | None = None,
    ) -> None:
        super().__init__(default, type="int", default=default, min=min, max=max, label=label, unit=unit)


class Check(Parameter[bool]):
    """On or off."""

    def __init__(self, default: bool = False, *, label: str | None = None) -> None:
        super().__init__(default, type="check", default=default, label=label)


class Select(Parameter[str]):
    """One of several texts, by default the first."""

    def __init__(self, choices: Sequence[str], default: str | None = None, *, label: str | None = None) -> None:
        if isinstance(choices, str) or not choices:
            raise TypeError('Select needs a list of choices, as in Select(["rows", "columns"]).')
        start = choices[0] if default is None else default
        super().__init__(start, type="select", choices=list(choices), default=start, label=label)


class Text(Parameter[str]):
    """Free text."""

    def __init__(self, default: str = "", *, label: str | None = None) -> None:
        super().__init__(default, type="text", default=default, label=label)


class Button(Parameter[bool]):
    """True for the one call of `process` after it was pressed."""

    def __init__(self, *, label: str | None = None) -> None:
        super().__init__(False, type="button", label=label)


class Indicator(Parameter[Any]):
    """A number or a text that the filter shows by assigning to it. A progress bar runs from 0 to 1."""

    def __init__(
        self,
        *,
        label: str | None = None,
        unit: str | None = None,
        format: str | None = None,
        display: Literal["progress", "lamp"] | None = None,
    ) -> None:
        super().__init__(None, type="indicator", label=label, unit=unit, format=format, display=display)

    def __set__(self, instance: object, value: Any) -> None:
        super().__set__(instance, value)
        # Only an assignment adds a point to the indicator's trace.
        vars(instance).setdefault("_labrig_shown", {})[self._name] = value


def take_shown(instance: object) -> dict[str, Any]:
    """The indicators that were assigned to since the last call."""
    shown: dict[str, Any] = vars(instance).pop("_labrig_shown", {})
    return shown


def parameters_of(cls: type) -> dict[str, dict[str, Any]]:
    """The declarations by name, the base classes' first."""
    members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
    return {name: member.declaration for name, member in members.items() if isinstance(member, Parameter)}
