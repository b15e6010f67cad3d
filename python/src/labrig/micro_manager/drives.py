"""The core's two types of stage, in the positions that their adapters count."""

from __future__ import annotations

from collections.abc import Mapping

from labrig.driver import Axis, AxisState

from .core import Core


class FocusDrive:
    # An adapter tells neither its step nor its noise.
    axes: Mapping[str, Axis] = {"z": Axis("µm", tolerance=0.25)}

    def __init__(self, core: Core, label: str) -> None:
        self._mmc = core.mmc
        self.label = label

    def read(self) -> dict[str, AxisState]:
        is_busy = self._mmc.deviceBusy(self.label)
        return {"z": AxisState(self._mmc.getPosition(self.label), is_busy)}

    def move(self, targets: Mapping[str, float]) -> None:
        self._mmc.setPosition(self.label, targets["z"])

    def stop(self) -> None:
        self._mmc.stop(self.label)


class XYDrive:
    """The core moves x and y together, and has one flag that says whether either moves."""

    axes: Mapping[str, Axis] = {"x": Axis("µm", tolerance=1), "y": Axis("µm", tolerance=1)}

    def __init__(self, core: Core, label: str) -> None:
        self._mmc = core.mmc
        self.label = label
        self._targets: dict[str, float] = {}
        """Where each axis was last sent, until a stop."""
        self._travelling = set(self.axes)
        """The axes that the flag stands for: those that labrig has started, or else both."""

    def read(self) -> dict[str, AxisState]:
        is_busy = self._mmc.deviceBusy(self.label)
        if not is_busy:
            self._travelling = set(self.axes)
        return {axis: AxisState(at, is_busy and axis in self._travelling) for axis, at in self._positions().items()}

    def move(self, targets: Mapping[str, float]) -> None:
        is_busy = self._mmc.deviceBusy(self.label)
        both = {**self._held_targets(is_busy), **targets}
        self._travelling = {*self._travelling, *targets} if is_busy else set(targets)
        self._mmc.setXYPosition(self.label, both["x"], both["y"])
        self._targets = both

    def stop(self) -> None:
        self._targets = {}
        self._mmc.stop(self.label)

    def _positions(self) -> dict[str, float]:
        x, y = self._mmc.getXYPosition(self.label)
        return {"x": x, "y": y}

    def _held_targets(self, is_busy: bool) -> dict[str, float]:
        """An axis that is not to move keeps its target, so that noise cannot add up."""
        held = self._positions()
        for axis, target in self._targets.items():
            if is_busy or abs(held[axis] - target) <= self.axes[axis].tolerance:
                held[axis] = target
        return held
