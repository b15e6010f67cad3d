"""Readings and their descriptions, in the shapes that Bluesky's protocols ask for. Bluesky is never imported."""

import math
import re
import time
from collections.abc import Iterable
from typing import Any

from labrig.client import contract
from labrig.client.connection import Address

Readings = dict[str, dict[str, Any]]

_DTYPES = {"float": "number", "integer": "number", "boolean": "boolean", "text": "string", "choice": "string"}


def key_of(address: Address, part: str) -> str:
    """Bluesky allows no dot or slash in a key."""
    return re.sub(r"[./]", "_", f"{address.name}_{part}")


def reading(value: object, timestamp_s: float | None = None) -> dict[str, Any]:
    return {"value": value, "timestamp": timestamp_s or time.time()}


def description(address: Address, part: str, dtype: str, **more: object) -> dict[str, Any]:
    return {"source": f"labrig:{address.kind}/{address.name}/{part}", "dtype": dtype, "shape": [], **more}


def read_values(address: Address, entries: Iterable[contract.ValueEntry]) -> Readings:
    """What is in force. A number that is not known is NaN."""
    readings = {}
    for entry in entries:
        if entry.kind in _DTYPES:
            is_unknown_number = entry.readback is None and _DTYPES[entry.kind] == "number"
            readings[key_of(address, entry.path)] = reading(math.nan if is_unknown_number else entry.readback)
    return readings


def describe_values(address: Address, entries: Iterable[contract.ValueEntry]) -> Readings:
    return {
        key_of(address, entry.path): description(address, entry.path, _DTYPES[entry.kind], units=entry.unit)
        for entry in entries
        if entry.kind in _DTYPES
    }
