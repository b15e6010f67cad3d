"""`driver = "pymeasure"`."""

from .instrument import PymeasureInstrument

__all__ = ["PymeasureInstrument"]
