"""What the core's images hold. It gives every pixel as one unsigned number, whatever that stands for."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import pymmcore
from numpy.typing import NDArray

from labrig.driver import DeviceError, PixelType

TYPES = {
    (1, 1): PixelType("uint8"),
    (2, 1): PixelType("uint16"),
    (4, 1): PixelType("float32"),
    (4, 4): PixelType("uint8", "rgb"),
    (8, 4): PixelType("uint16", "rgb"),
}
"""By a pixel's bytes and components."""


def binning_in(text: str) -> int:
    """Adapters write 2 or 2x2."""
    number = re.match(r"\d+", text)
    return max(int(number[0]), 1) if number else 1


def dtype_for(bit_depth: int) -> str:
    if bit_depth <= 8:
        return "uint8"
    return "uint16" if bit_depth <= 16 else "float32"


def pixel_type_of(mmc: pymmcore.CMMCore) -> PixelType:
    """Of the core's present camera."""
    size = mmc.getBytesPerPixel()
    components = mmc.getNumberOfComponents()
    if (size, components) not in TYPES:
        raise DeviceError(f"labrig cannot read pixels of {size} bytes in {components} components.")
    return TYPES[size, components]


def pixels_of(pixel_type: PixelType, image: NDArray[Any]) -> NDArray[Any]:
    """A view of the image, and no copy."""
    dtype = np.dtype(pixel_type.dtype)
    if pixel_type.color is None:
        return image.view(dtype)
    blue_green_red_alpha = image.view(dtype).reshape(image.shape[0], -1, 4)
    return blue_green_red_alpha[:, :, 2::-1]
