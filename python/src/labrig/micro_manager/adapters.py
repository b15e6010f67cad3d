"""A folder of device adapters, and the pymmcore that fits them."""

from __future__ import annotations

import ctypes
import os
import re
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pymmcore import CMMCore


def use_folder(folder: str) -> None:
    """Lets adapters find their makers' libraries and files, which Micro-Manager keeps beside them."""
    os.chdir(folder)
    if sys.platform == "win32":
        os.add_dll_directory(folder)
        os.environ["PATH"] = folder + os.pathsep + os.environ.get("PATH", "")


def interface_of_adapter(file: str) -> int:
    """Asks the adapter itself, since a core refuses to load one of another interface."""
    return int(ctypes.CDLL(file).GetDeviceInterfaceVersion())


def interface_of_core(core: CMMCore) -> int:
    return int(re.findall(r"\d+", core.getAPIVersionInfo())[0])


def new_core(folder: str) -> CMMCore:
    # Imported late, since the adapters are asked for their interface before a pymmcore has been chosen.
    import pymmcore

    core = pymmcore.CMMCore()
    core.setDeviceAdapterSearchPaths([folder])
    return core
