"""A camera's trigger modes. Two have labrig's names, and the others keep pyLabLib's."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .access import Access
from .attributes import Attribute
from .opening import is_a

OUR_NAMES = {"int": "internal", "ext": "external"}
# For the classes that do not list their modes. "software" is of no use without a call that sends the trigger.
MODES = {
    "AndorSDK2Camera": ("ext", "ext_start", "ext_exp", "ext_fvb_em", "ext_charge_shift"),
    "ThorlabsTLCamera": ("ext", "bulb"),
    "UC480Camera": ("ext_rise", "ext_fall"),
}


def _external_modes(camera: Any) -> list[str]:
    if hasattr(camera, "get_all_trigger_modes"):
        return [mode for mode in camera.get_all_trigger_modes() if mode not in ("int", "software")]
    return list(next((modes for name, modes in MODES.items() if is_a(type(camera), name)), ["ext"]))


class Triggers:
    """Through `set_trigger_mode`, or else through GenICam's attribute TriggerMode."""

    def __init__(self, access: Access, by_short_name: Mapping[str, Attribute]) -> None:
        self._access = access
        self.mode = "internal"
        switch = by_short_name.get("triggermode")
        self._switch = switch if switch and {"On", "Off"} <= switch.labels.keys() else None
        with access.to("give its trigger modes") as camera:
            current = camera.get_trigger_mode() if hasattr(camera, "get_trigger_mode") else None
            self._has_calls = isinstance(current, str)
            external = _external_modes(camera) if self._has_calls else []
        # A mode of several parts is set under parameters/. "external" then only tells labrig to wait for frames.
        if not self._has_calls and (self._switch or isinstance(current, tuple)):
            external = ["ext"]
        self._their_names = {OUR_NAMES.get(mode, mode): mode for mode in ["int", *external]}
        self.modes = list(self._their_names)

    def set(self, mode: str) -> None:
        """Takes one of `modes`."""
        if self._has_calls:
            with self._access.to_set("trigger_mode", mode) as camera:
                camera.set_trigger_mode(self._their_names[mode])
        elif self._switch:
            self._switch.set("Off" if mode == "internal" else "On")
        self.mode = mode
