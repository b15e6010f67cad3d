"""Presets: lists of properties with their values, as configuration groups and pixel sizes have them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import pymmcore

from labrig.driver import Refused

from .core import Core, core_errors
from .properties import is_same


class Setting(NamedTuple):
    label: str
    name: str
    value: str


def settings_in(preset: pymmcore.Configuration) -> list[Setting]:
    settings = (preset.getSetting(at) for at in range(preset.size()))
    return [Setting(each.getDeviceLabel(), each.getPropertyName(), each.getPropertyValue()) for each in settings]


def is_near(found: str, wanted: str) -> bool:
    """A device takes the nearest float that it can do, such as an exposure of whole line times."""
    try:
        return is_same(found, wanted) or ("." in found and math.isclose(float(found), float(wanted), rel_tol=0.01))
    except ValueError:
        return False


def check_not_overridden(core: Core, setting: Setting) -> None:
    """For a device at rest. A setting that labrig itself has undone will never be reached, so nothing waits for it."""
    label, name, value = setting
    later = core.later_write(label, name, value)
    if later and not is_near(core.glance(label, name), value):
        raise Refused(
            f'"{label}" was given both {name} = "{value}" and {later}. A channel cannot override a part of its own '
            "preset: set each device by itself, or add a preset in Micro-Manager."
        )


def first_in_force(presets: Iterable[tuple[str, list[Setting]]], read: Callable[[str, str], str]) -> str | None:
    """The name of the first preset whose settings all hold. Each property is read once at most."""
    found: dict[tuple[str, str], str] = {}

    def holds(setting: Setting) -> bool:
        key = (setting.label, setting.name)
        if key not in found:
            found[key] = read(*key)
        return is_near(found[key], setting.value)

    return next((name for name, settings in presets if all(map(holds, settings))), None)


class PixelSizes:
    """The core's own figure includes the binning of whichever camera it last used, so labrig works it out."""

    def __init__(self, core: Core) -> None:
        mmc = core.mmc
        self._mmc = mmc
        self.presets = {
            name: settings_in(mmc.getPixelSizeConfigData(name)) for name in mmc.getAvailablePixelSizeConfigs()
        }

    @core_errors()
    def now_um(self, read: Callable[[str, str], str]) -> float:
        """Of one unbinned pixel, or 0 if the configuration has none for what is in the light path."""
        name = first_in_force(self.presets.items(), read)
        return 0 if name is None else self._mmc.getPixelSizeUmByID(name) / self._mmc.getMagnificationFactor()
