"""A device's own settings, readings and buttons."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .camera import PixelType

Datum = float | int | bool | str


@dataclass(frozen=True)
class Limits:
    """The limits in force, where they depend on other values."""

    min: float | None = None
    max: float | None = None
    step: float | None = None
    choices: Sequence[str] | None = None
    rescaling: Sequence[str] | None = None
    """For an instrument: the settings, as text, that would now change the size of a camera's pixel."""


@dataclass(frozen=True)
class Value:
    """A setting, or without `set` a reading. `type` is float, int, bool or str, and a str may have `choices`."""

    type: type
    _: KW_ONLY
    get: Callable[[], Any] | None = None
    """Asks the device. Only an instrument's value or a camera's setting may do without."""
    set: Callable[[Any], object] | None = None
    label: str | None = None
    unit: str | None = None
    min: float | None = None
    max: float | None = None
    choices: Sequence[str] | None = None
    limits: Callable[[], Limits] | None = None
    """For a camera or an instrument: the limits in force, within `min`, `max` and `choices`."""
    poll_s: float | None = None
    """The time between two polls, by default 1 s. With 0, an instrument's value is read only when asked for."""

    # For an instrument.
    safe: Datum | None = None
    """What Stop all, a shutdown and a failed scan leave."""
    timeout_s: float = 3
    """How long one call of `get` or `set` may take before it counts as hung."""
    settle_s: float | None = None
    """How long the device may take to reach a value after `set` has returned."""
    settled: Callable[[], bool] | None = None
    """With `settle_s`, for a device whose `get` gives the new value before it is reached."""
    tolerance: float | None = None
    """How far `get` may be from what was set."""
    format: str | None = None
    """How a number is shown, such as ".2f"."""

    # For a camera.
    initial: Datum | None = None
    """What a setting starts as. By default it is what `get` gives when the camera is opened."""
    live: bool = False
    """The setting leaves the frames as they are, as a fan does, so it is set without stopping the camera."""
    listed: bool = False
    """It appears only among "All features", and is read only when asked for. Its name may be any text."""
    pixel_types: Mapping[str, PixelType] | None = None
    """For the one setting that decides the pixels' type: the type for each of its choices."""
    step: float | None = None
    description: str | None = None
    category: str | None = None


@dataclass(frozen=True)
class Button:
    """A command without a value, for a camera or an instrument."""

    press: Callable[[], object]
    _: KW_ONLY
    label: str | None = None
    timeout_s: float = 3
