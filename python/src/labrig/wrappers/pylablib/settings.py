"""A camera's `get_settings` as values under parameters/, where the cam-control port looks for them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from labrig.driver import Value

from .access import Access
from .opening import is_a

# labrig sets these itself, or they would change what a frame is behind its back.
MANAGED = {
    "acq_mode",
    "acq_parameters",
    "attributes",
    "binning",
    "exposure",
    "frame_format",
    "frame_info_format",
    "frame_info_period",
    "frame_merge",
    "frame_period",
    "grabber_attributes",
    "grabber_roi",
    "image_indexing",
    "read_mode",
    "read_parameters",
    "roi",
    "subsampling",
}
# These leave the frames as they are, so they are set while the camera runs.
LIVE = {"temperature", "cooler", "fan_mode"}
# Names for the parts of plain tuples, as the setters call their arguments.
PARTS = {
    "EMCCD_gain": ("gain", "advanced"),
    "gains": ("master", "red", "green", "blue"),
    "shutter": ("mode", "ttl_mode", "open_time", "close_time"),
}
CHOICES = {
    "AndorSDK2Camera": {"fan_mode": ("full", "low", "off"), "shutter.mode": ("auto", "open", "closed")},
    "AndorSDK3Camera": {"shutter": ("auto", "open", "closed")},
}
NAME = re.compile(r"[\w-]+(/[\w-]+)*", re.ASCII)


def plain(value: Any) -> Any:
    """Python's own number for one of NumPy's."""
    return value.item() if isinstance(value, np.generic) else value


def _parts(name: str, value: Any) -> Iterator[tuple[str, int | None, Any]]:
    """Each part's name, position and value. A camera gives None for what it lacks, which is left out."""
    if not isinstance(value, tuple):
        parts: list[tuple[str, int | None, Any]] = [(name, None, value)]
    else:
        names = getattr(value, "_fields", PARTS.get(name, ()))
        parts = [(f"{name}.{names[at] if at < len(names) else at}", at, part) for at, part in enumerate(value)]
    for part_name, position, part in parts:
        # Scripts give a tuple's parts by position, so none may follow a gap.
        if not isinstance(plain(part), bool | int | float | str):
            return
        yield part_name, position, plain(part)


def _choices(camera: Any, name: str, current: Any) -> Sequence[str] | None:
    if not isinstance(current, str):
        return None
    known = (table.get(name) for class_name, table in CHOICES.items() if is_a(type(camera), class_name))
    choices = getattr(camera, f"get_all_{name}s", lambda: next(known, None))()
    return choices if choices and current in choices else None


def _get(access: Access, name: str, position: int | None) -> Any:
    with access.to(f"give its {name}") as camera:
        value = camera.get_device_variable(name)
    return plain(value if position is None else value[position])


def _set(access: Access, name: str, position: int | None, value: Any) -> None:
    with access.to_set(name, value) as camera:
        if position is not None:
            parts = list(camera.get_device_variable(name))
            parts[position] = value
            value = tuple(parts)
        camera.set_device_variable(name, value)


def _set_temperature(access: Access, temperature: float) -> None:
    """pyLabLib switches the cooler on with a new target, which would overrule the value `cooler`."""
    with access.to_set("temperature", temperature) as camera:
        cooler = camera.get_device_variable("cooler")
        camera.set_device_variable("temperature", temperature)
        if camera.get_device_variable("cooler") != cooler:
            camera.set_device_variable("cooler", cooler)


def _unit(name: str, current: Any) -> str | None:
    return "°C" if name.startswith("temperature") and not isinstance(current, str) else None


def setting_values(access: Access) -> dict[str, Value]:
    """The settings, in the order in which pyLabLib applies them, and then the temperatures."""
    with access.to("give its settings") as camera:
        settings = camera.get_settings()
        status = camera.get_full_status()
    values = {}
    for name, whole in settings.items():
        is_trigger_mode = name == "trigger_mode" and isinstance(whole, str)
        if is_trigger_mode or name.partition("/")[0] in MANAGED or not NAME.fullmatch(name):
            continue
        for part_name, position, current in _parts(name, whole):
            keeps_cooler = part_name == "temperature" and settings.get("cooler") is not None
            values[f"parameters/{part_name}"] = Value(
                type(current),
                get=partial(_get, access, name, position),
                set=partial(_set_temperature, access) if keeps_cooler else partial(_set, access, name, position),
                initial=current,
                label=part_name,
                unit=_unit(name, current),
                choices=_choices(camera, part_name, current),
                live=name in LIVE,
            )
    for name in status:
        if "temperature" in name and name not in settings and NAME.fullmatch(name):
            for part_name, position, current in _parts(name, status[name]):
                values[f"parameters/{part_name}"] = Value(
                    str if isinstance(current, str) else float,
                    get=partial(_get, access, name, position),
                    label=part_name,
                    unit=_unit(name, current),
                )
    return values
