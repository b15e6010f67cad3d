"""Finds a driver's class, and makes its object."""

from __future__ import annotations

import importlib
import inspect
import os
import sys
from types import ModuleType
from typing import Any

from ..driver import Device, DeviceError, Group


def import_driver(module_name: str, folder: str | None) -> ModuleType:
    if folder and folder not in sys.path:
        sys.path.insert(0, folder)
    try:
        return importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        if not folder or not f"{module_name}.".startswith(f"{error.name}."):
            raise
        file = module_name.replace(".", os.sep)
        raise DeviceError(f"There is no {file}.py in {folder}, and no such module is installed.") from None


def _classes_in(module: ModuleType) -> str:
    classes = inspect.getmembers(module, inspect.isclass)
    own = [name for name, each in classes if each.__module__ == module.__name__ and issubclass(each, Device | Group)]
    return f"It has {', '.join(own)}." if own else "Check the name, and that no other module hides yours."


class DriverClass:
    """`name` is such as "my_camera:MyCamera"."""

    def __init__(self, name: str, folder: str | None) -> None:
        self.name = name
        module_name, _, class_name = name.partition(":")
        module = import_driver(module_name, folder)
        self._file = getattr(module, "__file__", None)
        found = getattr(module, class_name, None)
        if not isinstance(found, type):
            where = self._file or module_name
            raise DeviceError(f"{where} has no class {class_name}. {_classes_in(module)}")
        self.type: Any = found
        self._changed_at = self._read_change_time()

    @property
    def has_changed(self) -> bool:
        return self._read_change_time() != self._changed_at

    def check_base(self, base: type) -> None:
        if not issubclass(self.type, base):
            raise DeviceError(f"{self.name} must be a subclass of labrig.driver.{base.__name__}.")

    def make(self, args: dict[str, Any], reopened: bool) -> Any:
        try:
            inspect.signature(self.type).bind(**args)
        except TypeError as error:
            raise DeviceError(f"The config's args do not fit {self.name}: {error}.") from None
        made = self.type.__new__(self.type)
        made.reopened = reopened
        made.__init__(**args)
        return made

    def _read_change_time(self) -> int | None:
        try:
            return os.stat(self._file or "").st_mtime_ns
        except OSError:
            return None
