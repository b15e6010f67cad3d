"""Finds out what kind of device each line of a configuration names. It initialises none, so nothing moves.

Its argument is JSON with `folder`, and `devices`, each with its `adapter`, `name` and the adapter's `file`.
It answers line by line, so that an adapter that crashes can be named.
"""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Sequence

from .adapters import interface_of_adapter, interface_of_core, new_core, use_folder

MARK = "labrig-survey:"
"""Adapters print to the same stream."""


def answer(**fields: object) -> None:
    print(f"\n{MARK}{json.dumps(fields)}", flush=True)


def survey(folder: str, devices: Sequence[dict[str, str]]) -> None:
    use_folder(folder)
    interfaces = []
    for at, device in enumerate(devices):
        answer(at=at)
        try:
            interfaces.append(interface_of_adapter(device["file"]))
        except (OSError, AttributeError) as error:
            return answer(unloadable=str(error))
    answer(interfaces=interfaces)

    try:
        core = new_core(folder)
    except ImportError as error:
        return answer(noCore=str(error))
    answer(coreInterface=interface_of_core(core))
    if set(interfaces) != {interface_of_core(core)}:
        return None

    types = []
    for at, device in enumerate(devices):
        answer(at=at)
        try:
            core.loadDevice(str(at), device["adapter"], device["name"])
        except RuntimeError:
            return answer(offered=list(core.getAvailableDevices(device["adapter"])))
        types.append(core.getDeviceType(str(at)))
    answer(types=types)
    # Some adapters crash when a device that was never initialised is unloaded.
    os._exit(0)


if __name__ == "__main__":
    survey(**json.loads(sys.argv[1]))
    os._exit(0)
