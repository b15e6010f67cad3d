"""Between a frame's pixels and the stage's micrometres. A `calibration` comes from a camera's status."""

import cmath
import math

from labrig.client.contract import Calibration

Point = tuple[float, float]


def _turn(calibration: Calibration) -> complex:
    """Multiplying x + iy by this turns it from the frame's axes to the stage's."""
    degrees = calibration.orientation.rotation_deg if calibration.orientation else 0
    return cmath.rect(1, math.radians(degrees))


def _signed_pixel_width_um(calibration: Calibration) -> float:
    is_flipped = calibration.orientation and calibration.orientation.flipped
    return -calibration.pixel_width_um if is_flipped else calibration.pixel_width_um


def pixel_to_stage(calibration: Calibration, stage_um: Point, pixel: Point) -> Point:
    """The position of the stage that centres a `pixel` (column, row) of a frame that was taken at `stage_um`."""
    right_um = (pixel[0] - calibration.center_x_px) * _signed_pixel_width_um(calibration)
    down_um = (pixel[1] - calibration.center_y_px) * calibration.pixel_height_um
    place = complex(*stage_um) + complex(right_um, down_um) * _turn(calibration)
    return place.real, place.imag


def stage_to_pixel(calibration: Calibration, stage_um: Point, place_um: Point) -> Point:
    """The reverse of `pixel_to_stage`."""
    offset = (complex(*place_um) - complex(*stage_um)) / _turn(calibration)
    column = calibration.center_x_px + offset.real / _signed_pixel_width_um(calibration)
    row = calibration.center_y_px + offset.imag / calibration.pixel_height_um
    return column, row
