"""What all devices share, and groups of devices that have to live in one process."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from .values import Button, Value


class Device:
    """`__init__` gets the config's `args`. It connects to the device, and must move and light nothing.

    labrig calls a device from one thread, one call at a time. The exceptions are `interrupt` and a camera's `read`.
    """

    model: str = ""
    """By default the name of the class."""
    values: Mapping[str, Value | Button] = MappingProxyType({})
    """By their paths, such as "power" or "cooler/target". Safe values are written in this order."""
    reopened: bool = False
    """Whether this lab has had the device open before, as after a crash. It is set before `__init__` runs."""
    open_timeout_s: float = 25
    """How long `__init__` may take before it counts as hung."""
    lane: str | None = None
    """Devices of a group with the same lane take turns on one thread, as those behind one lock or port must.

    A stop or a safe value goes first. By default each device has a lane of its own.
    """

    def check(self) -> None:
        """Raises if the device has gone. Called each second for an instrument, and for a camera without frames."""

    def interrupt(self) -> None:
        """Called from another thread when a stop has to wait for a call of this device. Make that call return."""

    def close(self) -> None:
        """Lets go of the device."""


class Instrument(Device):
    """A device that is only `values`, such as a laser, a shutter or a thermometer."""

    harmless: bool = False
    """It can do no harm as it is left, as a filter wheel, so Stop all does not ask the user to check it."""


class Group:
    """Several devices in one process. `__init__` gets the `args`, and runs when the first device is opened.

    If `__init__` raises, every device shows that error, and a new process tries again.
    """

    reopened: bool = False
    """Whether this lab has had the group open before, as after a crash. It is set before `__init__` runs."""
    open_timeout_s: float = 300
    """How long `__init__` may take before it counts as hung."""
    hang_timeout_s: float = 60
    """A call that overruns its time fails. If it goes on for this much longer, the whole process is started again."""

    def open(self, device: str, *args: Any, **kwargs: Any) -> Device:
        """Returns one device. It is asked again after that device has been closed, while the others go on."""
        raise NotImplementedError(f"{type(self).__name__} needs an open method.")

    def close(self) -> None:
        """Called last, when every device has been closed."""
