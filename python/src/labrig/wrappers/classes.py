"""Finds the class that a config names."""

from __future__ import annotations

import difflib
import importlib
import inspect
import pkgutil
from collections.abc import Iterable, Mapping
from typing import Any

from labrig.driver import DeviceError


def nearest(wanted: str, names: Iterable[str]) -> str:
    """A sentence with the names that are most like the wanted one."""
    by_lower_case = {name.lower(): name for name in names}
    found = difflib.get_close_matches(wanted.lower(), by_lower_case, n=5, cutoff=0)
    return f"The nearest are: {', '.join(by_lower_case[name] for name in found) or 'none'}."


def import_package(package: str) -> Any:
    """Imports a package that may not be installed."""
    top = package.partition(".")[0]
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        if error.name != top:
            raise
        raise DeviceError(f"{top} is not installed. To install it, run: labrig python install {top}") from None


def find_class(package: str, name: str) -> Any:
    """`name` is "module.Class" within the package, or "module:Class" anywhere. No other module is imported."""
    parent = import_package(package)
    is_own = ":" in name
    module_name, _, class_name = name.rpartition(":" if is_own else ".")
    full_name = module_name if is_own else f"{package}.{module_name.removeprefix(package + '.')}"
    try:
        module = importlib.import_module(full_name)
    except ModuleNotFoundError as error:
        if not f"{full_name}.".startswith(f"{error.name}."):
            raise
        if is_own:
            raise DeviceError(f"There is no module {module_name}. Put its file beside the config.") from None
        modules = (each.name for each in pkgutil.iter_modules(parent.__path__))
        raise DeviceError(f"{package} has no module {module_name}. {nearest(module_name, modules)}") from None
    classes = {key: member for key, member in vars(module).items() if isinstance(member, type)}
    if class_name not in classes:
        raise DeviceError(f"{full_name} has no class {class_name}. {nearest(class_name, classes)}")
    return classes[class_name]


def check_arguments(cls: Any, positional: Iterable[object], named: Mapping[str, object], remedy: str) -> None:
    """Tells a mistake in the config from a device that fails to open."""
    signature = inspect.signature(cls)
    try:
        signature.bind(*positional, **named)
    except TypeError as error:
        takes = ", ".join(signature.parameters)
        raise DeviceError(f"{cls.__name__}: {error}. It takes {takes}. {remedy}") from None


def explain(error: BaseException) -> str:
    """Some libraries raise errors without a message."""
    return str(error).strip().rstrip(".") or type(error).__name__
