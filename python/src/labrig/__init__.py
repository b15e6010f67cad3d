"""Drive a labrig lab from Python, and write drivers and filters for it."""

__version__ = "0.1.0"
