"""Tells the devices that only steer or filter light from those that might give it."""

from __future__ import annotations

import re
from collections.abc import Iterable

import pymmcore

from .core import Core, readable

PASSIVE = re.compile(r"wheel|turret|nosepiece|objective|filter|dichroic|reflector|cube|light ?path|side ?port|optovar")
LIGHT = re.compile(
    r"(?<![a-z])leds?|led(?![a-z])|laser|lamp|light(?! ?path)|illum|intensity|power|emitter|aotf|ttl|shutter"
)
PASSIVE_TYPES = (pymmcore.MagnifierDevice, pymmcore.ImageProcessorDevice)


def is_harmless(core: Core, label: str, properties: Iterable[str]) -> bool:
    """Wheels and switches of lights are one type of device, so the adapter has to name it as passive.

    Any word for a light, in its names or those of its properties, leaves it for the user to check.
    """
    mmc = core.mmc
    kind = readable(f"{mmc.getDeviceName(label)}, {mmc.getDeviceDescription(label)}").lower()
    if LIGHT.search(", ".join([kind, core.adapters[label], label, *properties]).lower()):
        return False
    if core.types[label] == pymmcore.StateDevice:
        return PASSIVE.search(kind) is not None
    return core.types[label] in PASSIVE_TYPES
