"""A property as a value, with what the config says of it."""

from __future__ import annotations

import enum
import numbers
import re
from collections.abc import Mapping
from typing import Any

from labrig.driver import DeviceError, Limits, Refused, Value

from .link import Link
from .properties import Property, name_of

TYPES: dict[str, type] = {"float": float, "int": int, "check": bool, "text": str}
TRUTHS = {"1": True, "on": True, "true": True, "0": False, "off": False, "false": False}
# PyMeasure's classes wait for 2 s by default, and a property may ask several times.
TIMEOUT_S = 10


def type_of(answer: object) -> type | None:
    """None for what is no single value, such as a trace."""
    if isinstance(answer, bool):
        return bool
    if isinstance(answer, str | enum.Enum):
        return str
    # A whole number in one answer does not show that all are whole.
    return float if isinstance(answer, numbers.Real) else None


class PropertyValue:
    """`config` is the value's table, which is empty unless the user has named it."""

    def __init__(self, link: Link, path: str, wrapped: Property, value_type: type, config: Mapping[str, Any]) -> None:
        self._link = link
        self._path = path
        self._wrapped = wrapped
        self._type = value_type
        self._config = config
        self._choices = wrapped.choices() if value_type is str else {}

    def described(self, poll_s: float) -> Value:
        """`poll_s` holds unless the config has its own."""
        wrapped, config = self._wrapped, self._config
        is_number = self._type in (int, float)
        follows_others = is_number and wrapped.is_dynamic
        limits = self._limits() if is_number and not follows_others else Limits(config.get("min"), config.get("max"))
        return Value(
            self._type,
            get=self._get if wrapped.can_get else None,
            set=self._set if wrapped.can_set else None,
            label=config.get("label"),
            unit=config.get("unit", wrapped.unit() if is_number else None),
            min=limits.min,
            max=limits.max,
            limits=self._limits if follows_others else None,
            choices=list(self._choices) or None,
            poll_s=config.get("poll_s", poll_s),
            safe=config.get("safe"),
            timeout_s=config.get("timeout_s", TIMEOUT_S),
            settle_s=config.get("settle_s"),
            tolerance=config.get("tolerance"),
        )

    def _limits(self) -> Limits:
        """The config can only narrow those of the class."""
        own = self._wrapped.limits()
        lows = [end for end in (own.min, self._config.get("min")) if end is not None]
        highs = [end for end in (own.max, self._config.get("max")) if end is not None]
        return Limits(max(lows, default=None), min(highs, default=None))

    def _get(self) -> Any:
        with self._link.to(f"read {self._path}"):
            answer = getattr(self._wrapped.owner, self._wrapped.name)
        if self._type is str:
            return self._as_text(answer)
        if self._type is bool:
            truth = answer != 0 if isinstance(answer, numbers.Real) else TRUTHS.get(str(answer).lower())
            if truth is not None:
                return bool(truth)
        elif isinstance(answer, numbers.Real):
            number = float(answer)
            return int(number) if self._type is int and number.is_integer() else number
        raise DeviceError(f'{self._path} is {answer!r:.80}, which is not of its type. Give it type = "text".')

    def _as_text(self, answer: Any) -> str:
        if isinstance(answer, list | tuple) and not self._choices:
            return ", ".join(map(name_of, answer))
        exact = next((name for name, option in self._choices.items() if option == answer), None)
        text = name_of(answer).strip('"')
        # SCPI answers with a word's short form, in capitals.
        same = [name for name in self._choices if name.lower() == text.lower()]
        longer = [name for name in self._choices if text and name.lower().startswith(text.lower())]
        return exact or next(iter(same or longer), text)

    def _set(self, value: Any) -> None:
        if isinstance(value, str) and not self._choices and re.search(r"[;\x00-\x1f]", value):
            raise Refused(f"{self._path} cannot hold a semicolon or a line break, which would begin another command.")
        with self._link.to(f"set {self._path}"):
            setattr(self._wrapped.owner, self._wrapped.name, self._choices.get(value, value))
