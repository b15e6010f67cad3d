"""`driver = "pylablib"`. pyLabLib is the user's to install, and is used only through its documented calls."""

from .camera import PylablibCamera

__all__ = ["PylablibCamera"]
