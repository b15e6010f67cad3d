"""Foresees which settings would change the size of a pixel, so that a plan's dry run can refuse them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import pymmcore

from .core import Core, readable
from .pixels import binning_in
from .presets import PixelSizes, Setting


class Rescaling:
    """It goes by what the core remembers, and asks no wheel or camera."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._sizes = PixelSizes(core)
        self._deciding = {(each.label, each.name) for preset in self._sizes.presets.values() for each in preset}
        turrets = {label for label, name in self._deciding if core.is_position(label, name)}
        self._positions = {label: [readable(each) for each in core.mmc.getStateLabels(label)] for label in turrets}
        self._deciding |= {(label, name) for label in turrets for name in ("State", "Label")}
        cameras = core.labels_of(pymmcore.CameraDevice)
        # Of several cameras, a scan may use another than the one that a preset bins.
        self._binning = (cameras[0], "Binning") if len(cameras) == 1 else None

    def matters(self, label: str, name: str) -> bool:
        return (label, name) in self._deciding or (label, name) == self._binning

    def among(self, choices: Mapping[str, Iterable[Setting]]) -> list[str]:
        """The names of those that would change the size."""
        now_um = self._sizes.now_um(self._core.recall)
        return [name for name, settings in choices.items() if self._changes(self._outcome_of(settings), now_um)]

    def of_property(self, label: str, name: str, choices: Iterable[str]) -> list[str]:
        if name == "State" and label in self._positions:
            choices = map(str, range(len(self._positions[label])))
        return self.among({choice: [Setting(label, name, choice)] for choice in choices})

    def _changes(self, outcome: dict[tuple[str, str], str], now_um: float) -> bool:
        recall = self._core.recall
        binning = self._binning
        if binning and binning in outcome and binning_in(outcome[binning]) != binning_in(recall(*binning)):
            return True
        return self._sizes.now_um(lambda label, name: outcome.get((label, name)) or recall(label, name)) != now_um

    def _outcome_of(self, settings: Iterable[Setting]) -> dict[tuple[str, str], str]:
        """A preset may give a turret's State where a pixel size has its Label, or the other way round."""
        outcome = {}
        for label, name, value in settings:
            outcome[label, name] = value
            for state, text in enumerate(self._positions.get(label, [])):
                if (name, value) in (("State", str(state)), ("Label", text)):
                    outcome[label, "State"] = str(state)
                    outcome[label, "Label"] = text
        return outcome
