"""Finds a driver's class, and makes its object."""

from __future__ import annotations

import importlib
import inspect
import os
import sys
from typing import Any

from .._faults import describe
from ..driver import DeviceError


class DriverClass:
    """`name` is such as "my_camera:MyCamera"."""

    def __init__(self, name: str, folder: str | None) -> None:
        self.name = name
        module_name, _, class_name = name.partition(":")
        if folder:
            sys.path.insert(0, folder)
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError as error:
            raise DeviceError(_explain_missing(error, module_name, folder)) from None
        self._file = getattr(module, "__file__", None)
        found = getattr(module, class_name, None)
        if not isinstance(found, type):
            where = self._file or module_name
            raise DeviceError(
                f"{where} has no class {class_name}. Check the name, and that no other module hides yours."
            )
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


def _explain_missing(error: ModuleNotFoundError, module_name: str, folder: str | None) -> str:
    remedy = "Install the package that has it: labrig python install PACKAGE"
    if folder and f"{module_name}.".startswith(f"{error.name}."):
        return f"There is no {module_name.replace('.', os.sep)}.py in {folder}, and no such module is installed."
    headline, _, rest = describe(error).partition("\n")
    return f"{headline}. {remedy}\n{rest}".rstrip()
