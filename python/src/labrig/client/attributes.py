"""Python takes any assignment to an attribute, so `shutter.open = False` would seem to work, and do nothing."""

from typing import TYPE_CHECKING

# Bluesky's users rename devices, and choose what is plotted.
_OWN_ATTRIBUTES = ("kind", "name", "hints", "parent")


class FixedAttributes:
    def _how_to_set(self, name: str) -> str:
        raise NotImplementedError

    # A type checker that saw this method would allow every assignment.
    if not TYPE_CHECKING:

        def __setattr__(self, name, value):
            if not name.startswith("_") and name not in _OWN_ATTRIBUTES:
                raise AttributeError(f"Assigning to .{name} does not reach the device. {self._how_to_set(name)}")
            super().__setattr__(name, value)
