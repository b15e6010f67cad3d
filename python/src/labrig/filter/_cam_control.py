"""Runs a filter that was written for cam-control, and gives its parameters labrig's form."""

from __future__ import annotations

import math
import re
from typing import Any

from ._classes import Pixels
from ._parameters import without_none
from ._runner import FilterFault, Frame, Runner, as_image
from .base import IFrameFilter, _BufferedFilter, _Control

LINEPOS_KEYS = ("linepos_0", "linepos_1")
"""labrig's viewer has no cross to follow, so the two numbers of `linepos` are parameters."""


def _key_of(name: str) -> str:
    """cam-control allows any name, and labrig only one that fits in a value's path."""
    key = re.sub(r"[^A-Za-z0-9]", "_", name)
    return (key if key[:1].isalpha() else f"p{key}")[:40]


def _declare_number(control: _Control, value: Any) -> dict[str, Any]:
    convert = int if control.kind == "int" else float
    lowest, highest = (None if end is None or math.isinf(end) else convert(end) for end in control.limit)
    default = convert(value)
    if lowest is not None:
        default = max(default, lowest)
    if highest is not None:
        default = min(default, highest)
    return without_none(type=control.kind, default=default, min=lowest, max=highest, format=control.fmt)


def _declare(control: _Control, value: Any) -> dict[str, Any]:
    if control.is_indicator:
        return without_none(type="indicator", format=control.fmt)
    if control.kind in ("float", "int"):
        return _declare_number(control, value)
    if control.kind == "select":
        return {"type": "select", "choices": [str(option) for option in control.options], "default": str(value)}
    if control.kind == "button":
        return {"type": "button"}
    return {"type": control.kind, "default": bool(value) if control.kind == "check" else str(value)}


def _own_value(control: _Control, value: Any) -> Any:
    if control.kind == "select":
        return next(option for option in control.options if str(option) == value)
    return float(value) if control.kind == "float" else value


class CamControlRunner(Runner):
    def __init__(self, cls: type[IFrameFilter], filter_id: str) -> None:
        super().__init__()
        self._filter = cls()
        self._filter.setup()
        self._origin = ""
        self._controls = self._filter._labrig_controls
        shown = [name for name, control in self._controls.items() if control.kind != "virtual"]
        self._names = {_key_of(name): name for name in shown}
        if len(self._names) < len(shown):
            raise FilterFault(f"two parameters of {cls.__name__} have names that differ only in signs. Rename one.")
        self.outline = {
            "id": filter_id,
            "caption": str(cls._class_caption or filter_id)[:100],
            "description": str(cls._class_description or "")[:1000],
            # Like a window filter, such a one sees every frame, and makes an image only when that is wanted.
            "kind": "window" if self._filter._labrig_needs_all_frames else "frame",
            "parameters": self._declare_parameters(),
            "limits": without_none(timeoutS=getattr(cls, "timeout_s", None), memoryMb=getattr(cls, "memory_mb", None)),
        }

    def set(self, values: dict[str, Any]) -> None:
        for key, value in values.items():
            if key in self._names:
                name = self._names[key]
                self._filter.set_parameter(name, _own_value(self._controls[name], value))
            else:
                position = list(self._filter.p["linepos"] or (0, 0))
                position[LINEPOS_KEYS.index(key)] = value
                self._filter.set_parameter("linepos", tuple(position))
        self._show_indicators(None)

    def push(self, frame: Frame) -> bool:
        buffered = self._filter if isinstance(self._filter, _BufferedFilter) else None
        if buffered:
            # Frames of another exposure or region must not be combined with these.
            if frame.origin != self._origin:
                buffered._labrig_restart()
            buffered._labrig_kept_none = False
        self._origin = frame.origin
        self._filter.receive_frames(frame.pixels[None])
        self._show_indicators(None)
        if buffered and buffered._labrig_kept_none:
            return False
        self.newest = frame
        return True

    def result(self) -> Pixels | None:
        if self.newest is None:
            return None
        data = self._filter.generate_data() or {}
        for name, control in self._controls.items():
            if control.kind == "button":
                self._filter.p[name] = False
        self._show_indicators(self.newest)
        return as_image(data.get("frame"))

    def close(self) -> None:
        self._filter.cleanup()

    def _declare_parameters(self) -> dict[str, dict[str, Any]]:
        parameters = {}
        for key, name in self._names.items():
            control = self._controls[name]
            parameters[key] = {**_declare(control, self._filter.p[name]), "label": str(control.label)[:100]}
        if "linepos" in self._controls and "linepos" not in self._names:
            for at, start in enumerate((self._filter.p["linepos"] or (0, 0))[:2]):
                parameters[LINEPOS_KEYS[at]] = {"type": "int", "default": int(start), "label": f"linepos[{at}]"}
        return parameters

    def _show_indicators(self, frame: Frame | None) -> None:
        values = self._filter.get_all_parameters()
        for key, name in self._names.items():
            if self._controls[name].is_indicator and name in values:
                self.show(key, values[name], frame)
