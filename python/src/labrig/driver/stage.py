"""A stage: axes that move."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass

from .device import Device
from .errors import Unsupported


@dataclass(frozen=True)
class Axis:
    """What an axis is. Every length is in `unit`."""

    unit: str
    _: KW_ONLY
    tolerance: float
    """A move has arrived when the position is this near to its target. Make it larger than the noise and the step."""
    min: float | None = None
    max: float | None = None
    speed: float | None = None
    """In units a second. A move's deadline follows from it. Without it, every move may take 120 s."""
    settle_s: float | None = None
    """How long the position must stay within the tolerance before a move has arrived."""
    absolute: bool = False
    """A position means the same place after every power cycle, so the axis needs no homing."""


@dataclass(frozen=True)
class AxisState:
    """An axis now, as the device reports it."""

    position: float
    """Where the axis is, and never where it was told to go."""
    moving: bool
    """True from the return of `move`, `jog` or `home` until the axis has come to rest."""
    _: KW_ONLY
    speed: float | None = None
    at_plus_limit: bool = False
    at_minus_limit: bool = False
    homed: bool | None = None
    """Needed with `home`: false from the start of a homing until it has found the home."""
    fault: str | None = None
    """What is wrong. It fails the axis's motion, and no other starts meanwhile."""


class Stage(Device):
    """Give `axes`, `read`, `move` and `stop`. The stage can do what else you override. A call may take 2.5 s."""

    axes: Mapping[str, Axis]
    """By their names, which are in lower case."""
    blocking_s: float = 0
    """If `move` or `home` may return only when the motion is over: the longest that this takes.

    Meanwhile the axes count as moving, and a stop has to wait unless `interrupt` ends the motion.
    """

    def read(self) -> Mapping[str, AxisState]:
        """Asks the device about every axis. Ask whether it moves first, so that a position at rest is final."""
        raise NotImplementedError(f"{type(self).__name__} needs a read method.")

    def move(self, targets: dict[str, float]) -> None:
        """Starts some of the axes towards these absolute positions. Never send a move twice."""
        raise NotImplementedError(f"{type(self).__name__} needs a move method.")

    def stop(self, axes: list[str], immediate: bool) -> None:
        """Starts to stop these axes, which may be at rest. `Unsupported` fails the stop only if one is moving."""
        raise Unsupported("It has no command for that.")

    def home(self, axis: str, direction: int) -> None:
        """Starts the search for the axis's home. `direction` is 1 or -1."""
        raise Unsupported("The stage cannot home.")

    def jog(self, axis: str, direction: int) -> None:
        """Starts the axis, which runs until it is stopped."""
        raise Unsupported("The stage cannot jog.")

    def set_position(self, axis: str, position: float) -> None:
        """Declares where the axis is, without moving it."""
        raise Unsupported("The stage's position cannot be set.")

    def raw(self, command: str) -> str:
        """Sends one command in the device's own language, and returns the reply."""
        raise Unsupported("The stage takes no raw commands.")
