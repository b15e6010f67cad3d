"""The exposure and the frame period, which the GenICam classes may have only as attributes."""

from __future__ import annotations

from collections.abc import Mapping

from labrig.driver import Value

from .access import Access
from .attributes import Attribute

MAX_S = 3600
# The classes take the nearest period that the camera can do, and not all of them take 0.
SHORTEST_PERIOD_S = 1e-6
US = 1e-6


class Timing:
    """A camera with neither the calls nor the attribute keeps its own exposure, which shows as 0."""

    def __init__(self, access: Access, by_short_name: Mapping[str, Attribute]) -> None:
        self._access = access
        self._has_calls = hasattr(access.camera, "set_exposure")
        self._has_period = hasattr(access.camera, "set_frame_period")
        self._exposure_us = by_short_name.get("exposuretime") or by_short_name.get("exposuretimeabs")
        self._wanted_period_s = 0.0

    def values(self) -> dict[str, Value]:
        """The setting `frame_period_s`, where 0 is as fast as the camera can."""
        if not self._has_period:
            return {}
        setting = Value(float, set=self._set_period, initial=0.0, label="Frame period", unit="s", min=0, max=MAX_S)
        return {"frame_period_s": setting}

    def exposure_range_s(self) -> tuple[float, float]:
        """The calls tell no limits, and take the nearest exposure that the camera can do."""
        if self._has_calls:
            return 0, max(MAX_S, self.exposure_s())
        if self._exposure_us is None:
            return 0, 0
        limits = self._exposure_us.limits()
        return (limits.min or 0) * US, (limits.max or MAX_S / US) * US

    def exposure_s(self) -> float:
        """The exposure in force."""
        if self._has_calls:
            with self._access.to("give its exposure") as camera:
                return float(camera.get_exposure())
        return float(self._exposure_us.get()) / 1e6 if self._exposure_us else 0

    def period_s(self) -> float:
        """0 if it is not known."""
        with self._access.to("give its frame period") as camera:
            return float(camera.get_frame_timings()[1] or 0) if hasattr(camera, "get_frame_timings") else 0

    def set_exposure(self, exposure_s: float) -> float:
        """Returns the exposure that the camera has taken."""
        if self._has_calls:
            # Some cameras cut an exposure to the period in force.
            self._send_period(exposure_s)
            with self._access.to_set("the exposure", exposure_s) as camera:
                camera.set_exposure(exposure_s)
            self.restore_period()
        elif self._exposure_us:
            self._exposure_us.set(exposure_s * 1e6)
        return self.exposure_s()

    def restore_period(self) -> None:
        """A camera that had to lengthen its period does not shorten it again by itself."""
        if self._has_period:
            self._send_period(self.exposure_s())

    def _set_period(self, period_s: float) -> None:
        self._wanted_period_s = period_s
        self.restore_period()

    def _send_period(self, exposure_s: float) -> None:
        if self._has_period:
            period_s = max(self._wanted_period_s, exposure_s, SHORTEST_PERIOD_S)
            with self._access.to_set("the frame period", period_s) as camera:
                camera.set_frame_period(period_s)
