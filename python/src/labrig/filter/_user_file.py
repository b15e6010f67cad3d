"""Runs a user's file, finds its filters, and finds the user's own line for whatever goes wrong in it."""

from __future__ import annotations

import inspect
import linecache
import sys
import traceback
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from types import ModuleType

from . import base
from ._cam_control import CamControlRunner
from ._runner import FilterFault, OwnFilter, OwnRunner, Runner

PACKAGE = "labrig_plugins"
"""The plugins folder is a package of this name, so that `from . import base` works."""
_INSTALLED = (Path(__file__).parents[1], Path(inspect.__file__).parent)


class UserFile:
    def __init__(self, path: Path) -> None:
        self.path = path

    def load(self, code: str) -> dict[str, Callable[[], Runner]]:
        """Runs the file's code. Returns what starts each of its filters, by id."""
        module = self._run(code)
        classes = [each for each in vars(module).values() if inspect.isclass(each)]
        # A class can have two names, and one that is imported belongs to its own file.
        own = list(dict.fromkeys(cls for cls in classes if cls.__module__ == module.__name__))
        starters: dict[str, Callable[[], Runner]] = {}
        for cls in own:
            found = self._filter_in(cls, own)
            if found is None:
                continue
            filter_id, start = found
            if filter_id in starters:
                raise FilterFault(f'two of its filters have the id "{filter_id}". Give {cls.__name__} another.')
            starters[filter_id] = start
        if not starters:
            raise FilterFault(
                "it needs a subclass of FrameFilter, WindowFilter or StreamFilter that has a process method, "
                "or a cam-control filter that has a _class_name. If it only serves other files, start its name with _."
            )
        return starters

    def imported_files(self) -> list[str]:
        """The user's other files that it has imported."""
        paths = (vars(module).get("__file__") for module in list(sys.modules.values()) if inspect.ismodule(module))
        return sorted({path for path in paths if isinstance(path, str) and self.is_users(path)})

    def is_users(self, path: str) -> bool:
        """A file that is tried in the home folder can have Python itself, and labrig, below it."""
        is_installed = "site-packages" in path or any(Path(path).is_relative_to(folder) for folder in _INSTALLED)
        return path == str(self.path) or (Path(path).is_relative_to(self.path.parent) and not is_installed)

    def place_in(self, stack: Iterable[traceback.FrameSummary]) -> str:
        """Such as "mine.py, line 3" for the innermost frame that is the user's, or failing that the file alone."""
        own = [frame for frame in stack if self.is_users(frame.filename)]
        return f"{own[-1].filename}, line {own[-1].lineno}" if own else str(self.path)

    def from_users_code(self, error: BaseException) -> BaseException:
        """The error, without the frames that led to the user's code."""
        entry = error.__traceback__
        while entry and not self.is_users(entry.tb_frame.f_code.co_filename):
            entry = entry.tb_next
        return error.with_traceback(entry or error.__traceback__)

    def _run(self, code: str) -> ModuleType:
        # A cached helper file could hide a change that was saved within the same second.
        sys.dont_write_bytecode = True
        # Last, so that a file named like a standard module hides nothing.
        sys.path.append(str(self.path.parent))
        package = ModuleType(PACKAGE)
        vars(package).update(__path__=[str(self.path.parent)], base=base)
        module = ModuleType(f"{PACKAGE}.{self.path.stem.replace('.', '_')}")
        vars(module).update(__file__=str(self.path), __package__=PACKAGE)
        sys.modules.update({PACKAGE: package, module.__name__: module, f"{PACKAGE}.base": base})
        # Tracebacks then quote this version of the file, however it is encoded on the disk.
        linecache.cache[str(self.path)] = (len(code), None, code.splitlines(keepends=True), str(self.path))
        exec(compile(code, self.path, "exec", dont_inherit=True), vars(module))  # noqa: S102
        return module

    def _filter_in(self, cls: type, others: list[type]) -> tuple[str, Callable[[], Runner]] | None:
        if issubclass(cls, base.IFrameFilter):
            name = cls._class_name
            is_borrowed = "_class_name" not in vars(cls) and any(
                vars(each).get("_class_name") == name for each in others
            )
            return None if name is None or is_borrowed else (name, partial(CamControlRunner, cls, name))
        if not issubclass(cls, OwnFilter) or inspect.isabstract(cls) or cls.__name__.startswith("_"):
            return None
        filter_id = cls.id or self.path.stem
        return filter_id, partial(OwnRunner, cls, filter_id)
