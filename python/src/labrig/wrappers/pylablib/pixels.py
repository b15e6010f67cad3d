"""The type of a camera's pixels."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labrig.driver import DeviceError, PixelType, Value

from .attributes import Attribute

# Only the greyscale formats say by their names what pyLabLib makes of them.
MONO_FORMAT = re.compile(r"Mono ?(8|1[0-6]|32)(Packed)?")


@dataclass(frozen=True)
class PixelFormats:
    """The attribute that decides the type, and the type for each of its choices."""

    attribute: Attribute
    types: Mapping[str, PixelType]

    def dtype(self) -> np.dtype[Any]:
        """That of the format in force."""
        return np.dtype(self.types[self.attribute.get()].dtype)

    def as_value(self) -> Value:
        """The setting `pixel_format`."""
        attribute, types = self.attribute, self.types
        return Value(
            str, get=attribute.get, set=attribute.set, label="Pixel format", choices=[*types], pixel_types=types
        )


def pixel_formats(by_short_name: Mapping[str, Attribute]) -> PixelFormats | None:
    """None unless the camera has such an attribute, and it is at a greyscale format."""
    attribute = by_short_name.get("pixelformat") or by_short_name.get("pixelencoding")
    if attribute is None or not attribute.is_writable:
        return None
    bits = {label: int(found[1]) for label in attribute.labels if (found := MONO_FORMAT.fullmatch(label))}
    types = {label: PixelType(np.min_scalar_type(2**depth - 1), bit_depth=depth) for label, depth in bits.items()}
    return PixelFormats(attribute, types) if attribute.get() in types else None


def check_fits(pixels: NDArray[Any], dtype: np.dtype[Any]) -> None:
    """Narrower pixels are widened, and wider ones are never cut."""
    if not np.can_cast(pixels.dtype, dtype):
        raise DeviceError(
            f"The camera now gives {pixels.dtype} pixels, where labrig expects {dtype}. "
            "Put the setting that changed them under settings in the config."
        )
