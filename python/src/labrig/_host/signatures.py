"""Checks a driver's functions when it is opened, since a `stop` that cannot be called must not wait to be needed."""

from __future__ import annotations

import inspect
from collections.abc import Callable

from .wire import faulty


def check_takes(what: str, function: Callable[..., object], *arguments: str) -> None:
    """`arguments` are the names of what labrig passes, by position."""
    if not callable(function):
        raise faulty(f"{what} must be a function, not {function!r}. Leave out the () after its name")
    if inspect.iscoroutinefunction(function):
        raise faulty(f"{what} must not be async, since nothing would await it")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        # A function in C may have no signature.
        return
    try:
        signature.bind(*arguments)
    except TypeError:
        raise faulty(f"{what} must take ({', '.join(arguments)}), and it takes {signature}") from None
