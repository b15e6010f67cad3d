"""Drive a labrig lab from Python, and write drivers and filters for it."""

# The hosts of drivers and filters run where only NumPy is installed, so nothing here may import gRPC.
from labrig.errors import ErrorCode, LabrigError

__version__ = "0.1.0"
__all__ = ["ErrorCode", "LabrigError"]
