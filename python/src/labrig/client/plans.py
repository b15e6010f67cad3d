"""Reads a scan's plan, and the files that it names."""

import json
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from labrig.client import wire
from labrig.client.files import FilePath, read_text
from labrig.errors import LabrigError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib


@runtime_checkable
class UseqSequence(Protocol):
    def model_dump_json(self) -> str: ...


Plan = FilePath | Mapping[str, Any] | UseqSequence


def _as_json(value: object) -> object:
    converted = dict(value) if isinstance(value, Mapping) else wire.plain(value)
    if converted is value:
        raise TypeError(f"it cannot hold {value!r:.100}")
    return converted


def _named_files(plan: Mapping[str, Any]) -> list[str]:
    axes = plan.get("axes")
    names = [axis.get("file") for axis in axes if isinstance(axis, dict)] if isinstance(axes, list) else []
    names += [plan.get("positions_file"), plan.get("sequence")]
    return [name for name in names if name and isinstance(name, str)]


def read_plan(plan: Plan) -> dict[str, str]:
    """The plan's text under "", and that of each file that it names."""
    if isinstance(plan, UseqSequence):
        return {"": plan.model_dump_json()}
    if isinstance(plan, Mapping):
        try:
            text = json.dumps(plan, default=_as_json, allow_nan=False)
        except (TypeError, ValueError, RecursionError) as error:
            raise LabrigError("wrong_type", f"The plan is wrong: {error}.") from None
        folder = Path()
        names = _named_files(json.loads(text))
    elif isinstance(plan, (str, os.PathLike)):
        text = read_text(plan)
        folder = Path(plan).parent
        try:
            names = _named_files(json.loads(text) if text.lstrip().startswith("{") else tomllib.loads(text))
        except (ValueError, RecursionError):
            names = []  # It is a sequence in YAML, or else the scan service says what is wrong.
    else:
        raise LabrigError("wrong_type", "Give the plan as the path of a TOML file, or as a dict.")
    return {"": text, **{name: read_text(folder / name) for name in names}}
