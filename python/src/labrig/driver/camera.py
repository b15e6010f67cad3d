"""A camera: frames as NumPy arrays."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, NamedTuple

from numpy.typing import DTypeLike, NDArray

from .device import Device
from .values import Limits

Color = Literal["rgb", "bayer_rggb", "bayer_grbg", "bayer_gbrg", "bayer_bggr"]
Loss = Literal["missed", "overwritten", "incomplete", "unmarked", "repeated", "out_of_order"]


@dataclass(frozen=True)
class PixelType:
    """What a frame's numbers are. A Bayer pattern is given for the whole sensor."""

    dtype: DTypeLike
    color: Color | None = None
    bit_depth: int | None = None


class Region(NamedTuple):
    """A part of the sensor in unbinned pixels, without `x1` and `y1`, and the binning that the camera does itself."""

    x0: int
    y0: int
    x1: int
    y1: int
    bin_x: int = 1
    bin_y: int = 1


@dataclass
class Frame:
    """Pixels with what the camera says of them. labrig has copied the pixels before it asks for more."""

    pixels: NDArray[Any]
    """Rows by columns, and for RGB by 3. Any strides will do."""
    _: KW_ONLY
    index: int | None = None
    """Counts from 0 at `start` or `arm`. The indices that it skips are lost frames. By default it is the next."""
    timestamp_s: float | None = None
    """Unix time at the end of the exposure. It may be early. By default it is the time of arrival."""
    counter: int | None = None
    """The camera's own count. It is stored, and not checked."""
    clock_ns: int | None = None
    """The camera's own clock."""


class Camera(Device):
    """Give `width`, `height`, and either `capture`, or `start`, `read` and `stop`.

    With both, the camera runs freely through `read`, and a scan takes its frames through `capture`.
    Settings change only while the camera is stopped: first `values`, then the trigger mode, the region, the exposure.
    """

    width: int
    height: int
    dtype: DTypeLike = "uint16"
    color: Color | None = None
    bit_depth: int | None = None
    exposure_s: float = 0.1
    """The exposure in force. labrig keeps it up to date."""
    min_exposure_s: float = 1e-6
    max_exposure_s: float = 10
    max_binning: int = 1
    """Above 1, it needs `set_region`."""
    trigger_modes: Sequence[str] = ("internal",)
    """The first is "internal", in which the camera runs freely."""
    warnings: Sequence[str] = ()
    """Sentences about how the frames may differ from what the user expects. Recordings repeat them."""
    frame_timeout_s: float = 10
    """The camera has failed if no frame comes for this long, plus two frame periods, unless it waits for a trigger."""
    lights_sample: bool = False
    """Running opens a shutter, so the camera does not start again by itself after a failure."""
    shows_listed: bool = False
    """Its `listed` values are among the camera's values too, where plans and presets can set them."""
    _on_tally: Callable[[Loss, int], None] | None = None

    def capture(self) -> NDArray[Any] | Frame:
        """Takes one exposure, which begins after this call does, and returns it."""
        raise NotImplementedError(f"{type(self).__name__} needs a capture method, or start, read and stop.")

    def start(self) -> None:
        """Lets the camera run freely, and returns without waiting for frames."""

    def read(self, timeout_s: float) -> NDArray[Any] | Frame | Sequence[Frame] | None:
        """Returns the oldest frame, or several, or None if none comes within `timeout_s`.

        It has a thread of its own, from the return of `start` or `arm` until before `stop`. While the recorder is
        behind it is not called, and frames wait in the camera's buffer. An exception takes the camera offline.
        """
        raise NotImplementedError(f"{type(self).__name__} needs a read method.")

    def stop(self) -> None:
        """Ends what `start` or `arm` has begun."""

    def arm(self) -> None:
        """Like `start`, but the camera exposes only when `trigger` tells it to. Give both or neither."""

    def trigger(self, count: int) -> None:
        """Starts exactly `count` more exposures, and returns without waiting. Their frames come through `read`."""

    def set_exposure(self, exposure_s: float) -> float | None:
        """Returns the exposure that the camera has taken, if that may be another."""
        return None

    def set_region(self, region: Region) -> Region | None:
        """Returns the nearest region that the camera can do. Without it, labrig cuts the region from whole frames."""
        return None

    def set_trigger_mode(self, mode: str) -> None:
        """Gets one of `trigger_modes`."""

    def frame_period_s(self) -> float:
        """The time between two frames with the settings in force, or 0 if that is not known."""
        return 0

    def exposure_limits(self) -> Limits | None:
        """The limits in force, if they are narrower than `min_exposure_s` and `max_exposure_s`."""
        return None

    def requested_settings(self, failure: str | None) -> Mapping[str, Any]:
        """For a camera whose settings another device of its group can choose. Asked ten times a second, on any thread.

        Gives values by path, "exposure_s", and "camera_binning" as one number, which labrig sets as a user would.
        `failure` says why the request before was refused.
        """
        return {}

    def tally(self, why: Loss, frames: int = 1) -> None:
        """Call it from `read` for frames that are not delivered, as soon as you know of them.

        The next frame's index is that much later, unless it has its own, or they were "repeated" or "out_of_order".
        """
        if self._on_tally:
            self._on_tally(why, frames)
