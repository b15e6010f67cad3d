"""Opens a camera of pyLabLib as the config says."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

from labrig.driver import DeviceError, Disconnected

from ..classes import check_arguments, explain, find_class, import_package


def open_camera(name: str, args: Mapping[str, Any], dlls: Mapping[str, str]) -> Any:
    """`name` is the config's `class`."""
    pylablib = import_package("pylablib")
    for key, path in dlls.items():
        pylablib.par[f"devices/dlls/{key}"] = os.path.abspath(str(path))
    cls = find_class("pylablib.devices", name)
    if not issubclass(cls, import_package("pylablib.devices.interface.camera").ICamera):
        raise DeviceError(f"{name} is not a camera of pyLabLib. Name a class such as Andor.AndorSDK2Camera.")
    # TOML has no tuples, by which pyLabLib tells a port's names from its number.
    named = {key: tuple(value) if isinstance(value, list) else value for key, value in args.items()}
    serial_number = named.pop("sn", None) if is_a(cls, "UC480Camera") else None
    check_arguments(cls, (), named, "Correct args in the config.")
    try:
        if serial_number is not None:
            find_by_serial = import_package("pylablib.devices.uc480").find_by_serial
            named["dev_id"] = find_by_serial(str(serial_number), backend=named.get("backend", "uc480"))
        return cls(**named)
    except (cls.Error, OSError, ValueError) as error:
        raise Disconnected(
            f"{name} did not open: {explain(error)}. Check that the camera is on, that no other program has it, "
            "and that its maker's library is installed or named in dlls."
        ) from None


def is_a(cls: type, class_name: str) -> bool:
    """By name, since importing another maker's module may fail."""
    return any(base.__name__ == class_name for base in cls.__mro__)
