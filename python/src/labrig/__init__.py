"""Drive a labrig lab from Python, and write drivers and filters for it."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from labrig.errors import ErrorCode, LabrigError

__version__ = "0.1.0"
__all__ = ["ErrorCode", "LabrigError", "connect", "format_number", "parse_number", "pixel_to_stage", "stage_to_pixel"]

# protoc writes a user's own stubs into a folder labrig/v1, which this package would otherwise hide.
__path__ = pkgutil.extend_path(__path__, __name__)

# The hosts of drivers and filters run where only NumPy is installed, so the client is imported on first use.
_LAZY_MODULES = {
    "connect": "labrig.client",
    "format_number": "labrig.si",
    "parse_number": "labrig.si",
    "pixel_to_stage": "labrig.client.geometry",
    "stage_to_pixel": "labrig.client.geometry",
}

if TYPE_CHECKING:
    from labrig.client import connect
    from labrig.client.geometry import pixel_to_stage, stage_to_pixel
    from labrig.si import format_number, parse_number
else:

    def __getattr__(name: str) -> object:
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module 'labrig' has no attribute {name!r}")
        return getattr(importlib.import_module(_LAZY_MODULES[name]), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
