"""A camera. It runs freely as the core's continuous sequence, and gives a scan one snap for each frame."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
from collections.abc import Iterator, Mapping
from typing import Any

from numpy.typing import NDArray

from labrig.driver import Camera, DeviceError, Frame, Limits, PixelType, Refused, Region, Unsupported, Value

from .core import Core, core_errors
from .pixels import binning_in, dtype_for, pixel_type_of, pixels_of
from .presets import PixelSizes
from .properties import DECIMALS, Property, is_same, paths_for, properties_of
from .requests import Requests
from .sequence import Sequence

COUNTER_TAGS = {"PVCAM": "PVCAM-FrameNr"}
"""By adapter, the tag in which it passes on the camera's own count of frames."""
SHORTEST_EXPOSURE_S = 10**-DECIMALS / 1000
LONGEST_EXPOSURE_S = 3600
UNSEEN_DROPS = (
    "This Micro-Manager adapter gives no way to see frames that the camera itself dropped. "
    "Frames that are lost after the adapter are counted."
)


class MicroManagerCamera(Camera):
    shows_listed = True

    def __init__(
        self,
        core: Core,
        label: str,
        *,
        frame_timeout_s: float,
        buffer_mb: int,
        counter_tag: str | None = None,
    ) -> None:
        self._core = core
        self._label = label
        self.requests = Requests()
        self._reported_um: float | None = None
        self.frame_timeout_s = frame_timeout_s
        self._buffer_mb = buffer_mb
        self._counter_tag = counter_tag or COUNTER_TAGS.get(core.adapters[label])
        self._sequence: Sequence | None = None
        self.warnings = [] if self._counter_tag else [UNSEEN_DROPS]
        self.lights_sample = any(name for name in core.mmc.getAllowedPropertyValues("Core", "Shutter"))
        with self._chosen():
            if core.mmc.getNumberOfCameraChannels() > 1:
                raise Unsupported(f'"{label}" joins several cameras, which labrig cannot read. Use each by itself.')
            self._properties = properties_of(core, label)
            self._sizes = PixelSizes(core)
            self._pixel_types: dict[str, PixelType] = {}
            self._describe_sensor()
            self._describe_exposure()
            self._describe_values()
        core.cameras[label] = self

    def ask_for(self, settings: Mapping[str, str]) -> None:
        """Has labrig set these properties, so that it restarts the camera and labels the frames rightly."""
        changes: dict[str, Any] = {}
        for name, value in settings.items():
            if name not in self._properties:
                raise Refused(f'The preset sets "{name}" of "{self._label}", which has no such property.')
            if is_same(self._core.glance(self._label, name), value):
                continue
            if name == "Exposure":
                changes["exposure_s"] = float(value) / 1000
            elif name == "Binning":
                changes["camera_binning"] = binning_in(value)
            else:
                changes[self._paths[name]] = value
        pixel_type = self._pixel_type_for(settings.get("BitDepth", ""))
        if "BitDepth" in changes and pixel_type:
            changes = {"PixelType": pixel_type, **changes}
        self.requests.add(changes)

    def requested_settings(self, failure: str | None) -> dict[str, Any]:
        return self.requests.take(failure)

    def has_reported_pixel_size(self) -> bool:
        return not self._sizes.presets or self._reported_um == self._sizes.now_um(self._core.recall)

    def capture(self) -> NDArray[Any]:
        with self._chosen():
            self._core.mmc.snapImage()
            return pixels_of(pixel_type_of(self._core.mmc), self._core.mmc.getImage())

    def start(self) -> None:
        mmc = self._core.mmc
        with self._chosen():
            if mmc.getCircularBufferMemoryFootprint() != self._buffer_mb:
                mmc.setCircularBufferMemoryFootprint(self._buffer_mb)
            self._sequence = Sequence(
                mmc,
                self._label,
                counter_tag=self._counter_tag,
                to_pixels=functools.partial(pixels_of, pixel_type_of(mmc)),
                tally=self.tally,
            )
            self._core.streaming = self._label
            try:
                # A sequence of a given length would stop at a full buffer, but some adapters allocate for all of it.
                mmc.startContinuousSequenceAcquisition(0)
            except BaseException:
                self.stop()
                raise

    def read(self, timeout_s: float) -> list[Frame]:
        assert self._sequence is not None
        with core_errors():
            return self._sequence.read(timeout_s)

    def stop(self) -> None:
        core = self._core
        if core.streaming != self._label:
            return
        try:
            with core.holding(self._label):
                core.mmc.stopSequenceAcquisition(self._label)
        finally:
            core.streaming = None
            # It is the adapter that has the core close the shutter, and one that has failed may not.
            if core.mmc.getAutoShutter() and core.mmc.getShutterDevice():
                core.set_shutter(core.mmc.getShutterDevice(), False)

    def close(self) -> None:
        self._core.cameras.pop(self._label, None)
        self.stop()

    def set_exposure(self, exposure_s: float) -> float:
        """Beyond its limits an adapter may do nothing, and say nothing."""
        limits = self.exposure_limits()
        within_s = min(max(exposure_s, limits.min or 0), limits.max or LONGEST_EXPOSURE_S)
        with self._chosen():
            self._core.mmc.setExposure(within_s * 1000)
            self._core.mmc.waitForDevice(self._label)
            return self._core.mmc.getExposure() / 1000

    def exposure_limits(self) -> Limits:
        exposure = self._properties.get("Exposure")
        limits_ms = exposure.limits() if exposure else Limits()
        longest_s = LONGEST_EXPOSURE_S if limits_ms.max is None else limits_ms.max / 1000
        return Limits(max((limits_ms.min or 0) / 1000, SHORTEST_EXPOSURE_S), longest_s)

    def set_region(self, region: Region) -> Region:
        """The core counts a region in binned pixels, so the binning comes first."""
        mmc = self._core.mmc
        with self._chosen():
            binning = self._set_binning(min(region.bin_x, region.bin_y))
            mmc.clearROI()
            _, _, full_width, full_height = mmc.getROI()
            x = min(region.x0 // binning, full_width - 1)
            y = min(region.y0 // binning, full_height - 1)
            width = min(max((region.x1 - region.x0) // binning, 1), full_width - x)
            height = min(max((region.y1 - region.y0) // binning, 1), full_height - y)
            if (width, height) != (full_width, full_height):
                with contextlib.suppress(Unsupported), core_errors():
                    mmc.setROI(x, y, width, height)
            x, y, _, _ = mmc.getROI()
            x1 = x + mmc.getImageWidth()
            y1 = y + mmc.getImageHeight()
        return Region(x * binning, y * binning, x1 * binning, y1 * binning, binning, binning)

    @contextlib.contextmanager
    def _chosen(self) -> Iterator[None]:
        """Makes this the core's camera. That cannot change while another fills the buffer that all share."""
        core = self._core
        with core.camera_lock, core.holding(self._label):
            if core.streaming not in (None, self._label):
                raise Refused(
                    f'The camera "{core.streaming}" is running, and Micro-Manager runs one camera at a time. Stop it first.'
                )
            if core.mmc.getCameraDevice() != self._label:
                core.mmc.setCameraDevice(self._label)
            yield

    def _binnings(self) -> dict[int, str]:
        """By the factor, the property's text for it."""
        binning = self._properties.get("Binning")
        if binning is None or not binning.is_settable:
            return {}
        limits = binning.limits()
        texts = limits.choices or [str(factor) for factor in range(1, int(limits.max or 1) + 1)]
        return {binning_in(text): text for text in reversed(texts)}

    def _set_binning(self, wanted: int) -> int:
        """Takes the largest that is no more than `wanted`, and returns the one in force."""
        if "Binning" not in self._properties:
            return 1
        binnings = self._binnings()
        if binnings:
            text = binnings[max((each for each in binnings if each <= wanted), default=min(binnings))]
            if self._core.read(self._label, "Binning") != text:
                self._core.write(self._label, "Binning", text)
        return binning_in(self._core.read(self._label, "Binning"))

    def _describe_sensor(self) -> None:
        mmc = self._core.mmc
        binning = self._set_binning(1)
        mmc.clearROI()
        self.width = mmc.getImageWidth() * binning
        self.height = mmc.getImageHeight() * binning
        self.max_binning = max(self._binnings(), default=binning)
        pixel_type = pixel_type_of(mmc)
        self.dtype = pixel_type.dtype
        self.color = pixel_type.color

    def _describe_exposure(self) -> None:
        # Other properties can widen the limits, so those in force are only `exposure_limits`.
        self.min_exposure_s = SHORTEST_EXPOSURE_S
        self.max_exposure_s = LONGEST_EXPOSURE_S
        self.exposure_s = min(max(self._core.mmc.getExposure() / 1000, SHORTEST_EXPOSURE_S), LONGEST_EXPOSURE_S)

    def _describe_values(self) -> None:
        names = [name for name in self._properties if name not in ("Exposure", "Binning")]
        paths = paths_for(names, ["pixel_size_um"], r"^[^A-Za-z]|[^A-Za-z0-9_]")
        self._paths = {name: path if path[0].isalpha() else f"P{path}" for name, path in paths.items()}
        values = {path: self._value_of(self._properties[name]) for name, path in self._paths.items()}
        if self._sizes.presets:
            values["pixel_size_um"] = Value(
                float, get=self._report_pixel_size, label="Pixel size", unit="µm", poll_s=0.1
            )
        self.values = values

    def _report_pixel_size(self) -> float:
        """It is polled often, so it takes what the objective's own polls and settings have left in the core."""
        self._reported_um = self._sizes.now_um(self._core.recall)
        return self._reported_um

    def _pixel_type_for(self, bit_depth: str) -> str | None:
        """Another pixel type, if this depth needs one. An adapter would change it by itself, and labrig change it back."""
        if not bit_depth.isdigit() or not self._pixel_types:
            return None
        present = self._pixel_types[self._core.glance(self._label, "PixelType")]
        needed = PixelType(dtype_for(int(bit_depth)), present.color)
        return next((name for name, each in self._pixel_types.items() if each == needed != present), None)

    def _value_of(self, each: Property) -> Value:
        value = each.value()
        if each.name == "PixelType" and each.has_choices:
            self._pixel_types = self._try_pixel_types(each)
            return dataclasses.replace(value, choices=list(self._pixel_types), pixel_types=self._pixel_types)
        is_thermometer = not each.is_settable and each.type is not str and "temperature" in each.name.lower()
        if is_thermometer:
            return dataclasses.replace(value, poll_s=5)
        return dataclasses.replace(value, listed=True, limits=each.limits if each.is_settable else None)

    def _try_pixel_types(self, pixel_type: Property) -> dict[str, PixelType]:
        """Each adapter has its own names for them, so each is set once. The bit depth may follow, and is put back."""
        mmc = self._core.mmc
        depth = self._properties.get("BitDepth")
        restored = [pixel_type, depth] if depth and depth.is_settable else [pixel_type]
        before = [(each, each.get()) for each in restored]
        types = {}
        for choice in pixel_type.limits().choices or []:
            with contextlib.suppress(DeviceError), core_errors():
                pixel_type.set(choice)
                types[choice] = pixel_type_of(mmc)
        for each, datum in before:
            if each.get() != datum:
                each.set(datum)
        return types
