"""Base classes for a camera, a stage or an instrument whose driver is written in Python."""

from .camera import Camera, Frame, PixelType, Region
from .device import Device, Group, Instrument
from .errors import DeviceError, Disconnected, Refused, Unsupported
from .stage import Axis, AxisState, Stage
from .values import Button, Limits, Value

__all__ = [
    "Axis",
    "AxisState",
    "Button",
    "Camera",
    "Device",
    "DeviceError",
    "Disconnected",
    "Frame",
    "Group",
    "Instrument",
    "Limits",
    "PixelType",
    "Refused",
    "Region",
    "Stage",
    "Unsupported",
    "Value",
]
