"""The client. Begin with `labrig.connect()`; the classes are here for annotations."""

from labrig.client.camera import Camera
from labrig.client.device import Device, Instrument, Plugin
from labrig.client.filters import Filters
from labrig.client.frames import Frame, FrameBlock, Frames
from labrig.client.lab import Lab, connect
from labrig.client.scans import Scans
from labrig.client.stage import Axis, Stage

__all__ = [
    "Axis",
    "Camera",
    "Device",
    "Filters",
    "Frame",
    "FrameBlock",
    "Frames",
    "Instrument",
    "Lab",
    "Plugin",
    "Scans",
    "Stage",
    "connect",
]
