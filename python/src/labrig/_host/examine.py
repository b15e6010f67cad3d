"""Imports a driver and opens nothing. Its arguments are "MODULE:CLASS" or "MODULE", and the folder to look in."""

from __future__ import annotations

import json
import os
import sys

from ..driver import DeviceError, Group
from .host import KINDS
from .loading import DriverClass, import_driver
from .wire import Message, error_of

# Tells the answer from what the driver prints.
ANSWER = "labrig-answer:"
BASES = tuple(base for base, _ in KINDS.values())


def _only_class_of(module_name: str, folder: str | None) -> str:
    members = vars(import_driver(module_name, folder)).items()
    own = {name: each for name, each in members if isinstance(each, type) and each.__module__ == module_name}
    names = [name for name, each in own.items() if issubclass(each, BASES)]
    if not names:
        raise DeviceError(f"{module_name}.py has no subclass of Camera, Stage or Instrument, from labrig.driver.")
    if len(names) > 1:
        raise DeviceError(f"{module_name}.py has {', '.join(names)}. Name one, as in {module_name}.py:{names[0]}.")
    return names[0]


def examine(name: str, folder: str | None) -> Message:
    if ":" not in name:
        name = f"{name}:{_only_class_of(name, folder)}"
    found = DriverClass(name, folder).type
    if issubclass(found, Group):
        return {"class": name, "kind": "group"}
    kinds = [kind for kind, (base, _) in KINDS.items() if issubclass(found, base)]
    if not kinds:
        raise DeviceError(f"{name} must be a subclass of Camera, Stage or Instrument, from labrig.driver.")
    return {"class": name, "kind": kinds[0]}


if __name__ == "__main__":
    try:
        answer = examine(sys.argv[1], sys.argv[2] or None)
    except BaseException as error:
        answer = {"failure": error_of(error)["message"]}
    os.write(1, f"\n{ANSWER}{json.dumps(answer)}\n".encode())
    # The driver may have started threads.
    os._exit(0)
