"""One configuration, loaded once, with all its devices."""

from __future__ import annotations

from typing import Any

import pymmcore

from labrig.driver import Device, Disconnected, Group

from .adapters import new_core, use_folder
from .camera import MicroManagerCamera
from .core import Core, core_errors
from .groups import MicroManagerGroups
from .instruments import MicroManagerAutofocus, MicroManagerInstrument, MicroManagerShutter
from .loading import load
from .stage import MicroManagerStage

INSTRUMENTS: dict[int, type[MicroManagerInstrument]] = {
    pymmcore.ShutterDevice: MicroManagerShutter,
    pymmcore.AutoFocusDevice: MicroManagerAutofocus,
}


class Microscope(Group):
    def __init__(self, config: str, folder: str) -> None:
        self._config = config
        use_folder(folder)
        mmc = new_core(folder)
        load(mmc, config, is_reload=self.reopened)
        with core_errors():
            self.core = Core(mmc)
            # A crash may have left one open. A shutter that is a front for another device also needs one closing, or
            # choosing that device's state would give light.
            if self.reopened or mmc.getAutoShutter():
                for label in self.core.labels_of(pymmcore.ShutterDevice):
                    self.core.set_shutter(label, False)

    def open(self, device: str, **keys: Any) -> Device:
        """`device` is a label. The other arguments are its keys in the lab's config."""
        core = self.core
        if device not in core.types:
            raise Disconnected(f'{self._config} no longer has a device "{device}". Start labrig again.')
        with core_errors():
            opened = self._open(device, keys)
            if device == "Core":
                opened.model = core.mmc.getVersionInfo()
            else:
                opened.model = f"{core.adapters[device]} {core.mmc.getDeviceName(device)}"
                opened.lane = core.adapters[device]
        return opened

    def close(self) -> None:
        with core_errors():
            self.core.mmc.reset()

    def _open(self, label: str, keys: dict[str, Any]) -> Device:
        device_type = self.core.types[label]
        if label == "Core":
            return MicroManagerGroups(self.core, keys.get("values", {}))
        if device_type == pymmcore.CameraDevice:
            return MicroManagerCamera(self.core, label, **keys)
        if device_type in (pymmcore.XYStageDevice, pymmcore.StageDevice):
            return MicroManagerStage(self.core, label, **keys)
        return INSTRUMENTS.get(device_type, MicroManagerInstrument)(self.core, label, keys.get("values", {}))
