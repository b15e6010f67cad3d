"""An XY stage or a focus stage, or one of each as a stage with three axes."""

from __future__ import annotations

import dataclasses
import re
import threading

import pymmcore

from labrig.driver import AxisState, DeviceError, Stage, Unsupported, Value

from .core import Core
from .drives import FocusDrive, XYDrive
from .properties import Property, paths_for, properties_of

MAX_VALUES = 256
POSITION = re.compile(r"(set|goto)?[xyz]?pos(ition)?[xyz]?([uµn]m)?")
"""For a property's name in lower case, with only its letters."""
DECIMALS = 6


def value_of(each: Property) -> Value:
    """A property that is the position can only be read, since setting it would pass by the soft limits."""
    value = each.value()
    letters = "".join(filter(str.isalpha, each.name.lower()))
    return dataclasses.replace(value, set=None) if POSITION.fullmatch(letters) else value


class MicroManagerStage(Stage):
    blocking_s = 120

    def __init__(self, core: Core, label: str, z_label: str | None = None) -> None:
        self._core = core
        own = XYDrive(core, label) if core.types[label] == pymmcore.XYStageDevice else FocusDrive(core, label)
        self._drives = [own] if z_label is None else [own, FocusDrive(core, z_label)]
        self._interrupted = threading.Event()
        self.axes = {name: axis for drive in self._drives for name, axis in drive.axes.items()}
        self._offsets = core.offsets_um.setdefault(label, dict.fromkeys(self.axes, 0.0))
        self._counted: dict[str, AxisState] = {}
        """The last reading, as the adapters count."""

        values = self._values_of(label, "")
        if z_label is not None:
            values.update(self._values_of(z_label, "focus/"))
        self.values = dict(list(values.items())[:MAX_VALUES])

    def read(self) -> dict[str, AxisState]:
        for drive in self._drives:
            is_known = drive.axes.keys() <= self._counted.keys()
            with self._core.holding_if_free(drive.label, must=not is_known) as is_free:
                if is_free:
                    self._counted.update(drive.read())
        # Adding 0 turns -0 into 0.
        return {
            axis: AxisState(round(state.position + self._offsets[axis], DECIMALS) + 0, state.moving)
            for axis, state in self._counted.items()
        }

    def move(self, targets: dict[str, float]) -> None:
        self._interrupted.clear()
        for drive in self._drives:
            own = {axis: targets[axis] - self._offsets[axis] for axis in drive.axes if axis in targets}
            if not own:
                continue
            with self._core.holding(drive.label, self._interrupted.is_set):
                if self._interrupted.is_set():
                    return
                # This reading has to stand for the next, if the adapter is in a long call by then.
                for axis in own.keys() & self._counted.keys():
                    self._counted[axis] = AxisState(self._counted[axis].position, moving=True)
                drive.move(own)

    def interrupt(self) -> None:
        self._interrupted.set()

    def stop(self, axes: list[str], immediate: bool) -> None:
        """One drive's failure must not keep the other from being stopped."""
        failures: list[DeviceError] = []
        for drive in self._drives:
            if drive.axes.keys().isdisjoint(axes):
                continue
            try:
                with self._core.holding(drive.label):
                    drive.stop()
            except Unsupported:
                # Beside a drive that is still slowing down, one at rest needs no stop.
                if any(self.read()[axis].moving for axis in drive.axes):
                    failures.append(Unsupported(f'The adapter of "{drive.label}" has no command for that.'))
            except DeviceError as error:
                failures.append(error)
        if failures:
            raise failures[0]

    def set_position(self, axis: str, position: float) -> None:
        """Few adapters can, so labrig keeps the difference."""
        self.read()
        self._offsets[axis] = position - self._counted[axis].position

    def _values_of(self, label: str, prefix: str) -> dict[str, Value]:
        properties = properties_of(self._core, label)
        paths = paths_for(properties, [*self.axes, "focus"])
        return {prefix + path: value_of(properties[name]) for name, path in paths.items()}
