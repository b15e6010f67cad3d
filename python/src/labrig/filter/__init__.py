"""Filters in Python: a class in a `.py` file in the lab's plugins folder, with NumPy arrays in and out."""

from ._classes import FrameFilter, StreamFilter, WindowFilter
from ._parameters import Button, Check, Float, Indicator, Int, Select, Text

__all__ = [
    "Button",
    "Check",
    "Float",
    "FrameFilter",
    "Indicator",
    "Int",
    "Select",
    "StreamFilter",
    "Text",
    "WindowFilter",
]
