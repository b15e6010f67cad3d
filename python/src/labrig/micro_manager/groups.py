"""The instrument that stands for the whole microscope: a choice for each configuration group."""

from __future__ import annotations

import functools
import threading
from collections.abc import Mapping
from typing import Any

import pymmcore

from labrig.driver import Button, DeviceError, Instrument, Limits, Refused, Value

from .core import Core, core_errors
from .instruments import TRAVEL_S, with_users_keys
from .presets import PixelSizes, Setting, check_not_overridden, first_in_force, settings_in
from .properties import paths_for
from .rescaling import Rescaling

NO_PRESET = ""


class MicroManagerGroups(Instrument):
    harmless = True
    """Each device behind a preset answers Stop all for itself."""

    def __init__(self, core: Core, users_keys: Mapping[str, Mapping[str, Any]]) -> None:
        mmc = core.mmc
        self._core = core
        self._interrupted = threading.Event()
        self._presets: dict[str, dict[str, list[Setting]]] = {
            group: {name: settings_in(mmc.getConfigData(group, name)) for name in mmc.getAvailableConfigs(group)}
            for group in mmc.getAvailableConfigGroups()
        }
        self._rescaling = Rescaling(core)
        self._last_set: dict[str, str] = {}
        self._chosen_camera: str = mmc.getCameraDevice()
        """What presets say the core's camera is. In labrig each camera is a device of its own, so it decides nothing."""

        own = self._own_values()
        values: dict[str, Value | Button] = {
            path: self._choice(group) for group, path in paths_for(self._presets, own).items()
        }
        values.update(own)
        with_users_keys(values, users_keys)
        self.values = values

    def interrupt(self) -> None:
        self._interrupted.set()

    def _own_values(self) -> dict[str, Value]:
        core = self._core
        mmc = core.mmc
        pixel_size_um = functools.partial(PixelSizes(core).now_um, core.glance)
        return {
            "auto_shutter": Value(bool, get=mmc.getAutoShutter, set=self._set_auto_shutter, label="Automatic shutter"),
            "shutter": Value(
                str,
                get=mmc.getShutterDevice,
                set=core.choose_shutter,
                choices=["", *core.labels_of(pymmcore.ShutterDevice)],
                label="Shutter",
                timeout_s=TRAVEL_S,
            ),
            "pixel_size_um": Value(float, get=pixel_size_um, label="Pixel size", unit="µm", timeout_s=TRAVEL_S),
        }

    @core_errors()
    def _set_auto_shutter(self, is_on: bool) -> None:
        """Once it is off, the end of a sequence would leave the shutter open."""
        mmc = self._core.mmc
        if self._core.streaming and mmc.getAutoShutter() and not is_on and mmc.getShutterDevice():
            self._core.set_shutter(mmc.getShutterDevice(), False)
        mmc.setProperty("Core", "AutoShutter", str(int(is_on)))

    def _choice(self, group: str) -> Value:
        presets = self._presets[group]
        may_rescale = any(
            self._rescaling.matters(each.label, each.name) for preset in presets.values() for each in preset
        )
        return Value(
            str,
            get=functools.partial(self._preset_of, group),
            set=functools.partial(self._apply, group),
            choices=[*presets, NO_PRESET],
            limits=(lambda: Limits(rescaling=self._rescaling.among(presets))) if may_rescale else None,
            label=group,
            timeout_s=TRAVEL_S,
            settle_s=TRAVEL_S,
            settled=functools.partial(self._has_settled, group),
        )

    def _preset_of(self, group: str) -> str:
        """Several presets can hold at once. The one that was set last is then the answer."""
        presets = sorted(self._presets[group].items(), key=lambda each: each[0] != self._last_set.get(group))
        return first_in_force(presets, self._read) or NO_PRESET

    def _read(self, label: str, name: str) -> str:
        return self._chosen_camera if (label, name) == ("Core", "Camera") else self._core.glance(label, name)

    def _apply(self, group: str, preset: str) -> None:
        if preset == NO_PRESET:
            if self._preset_of(group) != NO_PRESET:
                raise Refused(f"{group} cannot go back to having no preset. It has {', '.join(self._presets[group])}.")
            return
        self._interrupted.clear()
        self._last_set[group] = preset
        settings = self._presets[group][preset]
        cameras = dict(self._core.cameras)
        self._write_all([setting for setting in settings if setting.label not in cameras])
        for label, camera in cameras.items():
            camera.ask_for({setting.name: setting.value for setting in settings if setting.label == label})

    def _write_all(self, settings: list[Setting]) -> None:
        """One setting may be refused until a later one has been made, so those that fail are tried again."""
        while settings:
            failures: list[tuple[Setting, DeviceError]] = []
            for setting in settings:
                if self._interrupted.is_set():
                    raise DeviceError("The preset was interrupted, and only a part of it has been set.")
                try:
                    self._write(setting)
                except DeviceError as error:
                    failures.append((setting, error))
            if len(failures) == len(settings):
                raise DeviceError(str(failures[0][1]))
            settings = [setting for setting, _ in failures]

    def _write(self, setting: Setting) -> None:
        label, name, value = setting
        if (label, name) == ("Core", "Camera"):
            self._chosen_camera = value
        elif (label, name) == ("Core", "Shutter"):
            self._core.choose_shutter(value)
        elif (label, name) == ("Core", "AutoShutter"):
            self._set_auto_shutter(value == "1")
        else:
            self._core.write(label, name, value, self._interrupted.is_set)

    def _has_settled(self, group: str) -> bool:
        settings = self._presets[group].get(self._last_set.get(group, NO_PRESET), [])
        labels = {setting.label for setting in settings} - {"Core"}
        core = self._core
        cameras = dict(core.cameras)
        are_done = [cameras[each].requests.are_done() if each in cameras else core.is_at_rest(each) for each in labels]
        if not all(are_done):
            return False
        for setting in settings:
            if setting.label in labels and setting.label not in cameras:
                check_not_overridden(core, setting)
        return core.cameras_are_told()
