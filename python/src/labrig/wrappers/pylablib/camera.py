"""Any camera of pyLabLib, through the calls that its classes share."""

from __future__ import annotations

import contextlib
import inspect
import json
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from labrig.driver import Camera, DeviceError, Frame, Region, Value

from ..classes import nearest
from .access import Access
from .attributes import Attribute, attributes_of
from .opening import is_a, open_camera
from .pixels import check_fits, pixel_formats
from .settings import setting_values
from .stream import Stream
from .timing import Timing
from .triggers import Triggers

MIB = 1 << 20
BATCH_BYTES = 16 * MIB
RING_FRAMES = (4, 4096)
NO_COUNTER = "This camera gives no frame counter, so frames that it drops before they reach the PC cannot be counted."


class PylablibCamera(Camera):
    """The arguments are the keys of its table in the config, with `name` for `class`."""

    def __init__(
        self,
        name: str,
        args: Mapping[str, Any] | None = None,
        dlls: Mapping[str, str] | None = None,
        settings: Mapping[str, Any] | None = None,
        buffer_mb: int = 256,
        frame_timeout_s: float = 5,
    ) -> None:
        self._buffer_bytes = buffer_mb * MIB
        self.frame_timeout_s = frame_timeout_s
        self._access = Access(open_camera(name, args or {}, dlls or {}))
        with contextlib.ExitStack() as on_failure:
            # Some makers' libraries keep a camera that was not closed until the PC restarts.
            on_failure.callback(self.close)
            self._describe(settings or {})
            on_failure.pop_all()

    def _describe(self, settings: Mapping[str, Any]) -> None:
        access = self._access
        attributes = attributes_of(access)
        by_short_name = {attribute.short_name: attribute for attribute in attributes.values()}
        for name, value in settings.items():
            self._preset(attributes, name, value)
        self._timing = Timing(access, by_short_name)
        self._triggers = Triggers(access, by_short_name)
        self.trigger_modes = self._triggers.modes
        self.exposure_s = self._timing.exposure_s()
        self.min_exposure_s, self.max_exposure_s = self._timing.exposure_range_s()
        with access.to("describe itself") as camera:
            self.model = _model_of(camera)
            self.width, self.height = map(int, camera.get_detector_size())
            self._can_bin = "hbin" in inspect.signature(camera.set_roi).parameters
            limits = [[int(number) for number in axis] for axis in camera.get_roi_limits()]
            self.max_binning = max(1, *(axis[4] for axis in limits)) if self._can_bin else 1
            self._stamp_column = _prepare_counting(camera)
        self.warnings = [NO_COUNTER] if self._stamp_column is None else []

        self._formats = pixel_formats(by_short_name)
        if self._formats:
            self.dtype = self._dtype()
        else:
            self._learn_pixel_type()
        chooser = self._formats and self._formats.attribute
        self.values = {
            **({"pixel_format": self._formats.as_value()} if self._formats else {}),
            **setting_values(access),
            **self._timing.values(),
            "parameters/roi_limits": Value(str, get=lambda: json.dumps(limits), label="roi_limits", poll_s=3600),
            **{name: each.as_listed(each is not chooser) for name, each in attributes.items()},
        }

    def _preset(self, attributes: Mapping[str, Attribute], name: str, value: Any) -> None:
        if name in attributes:
            attributes[name].set(value)
            return
        with self._access.to_set(name, value) as camera:
            known = camera.get_settings("all")
            if name not in known:
                raise DeviceError(
                    f"The camera has no {name}, which settings names. {nearest(name, [*known, *attributes])}"
                )
            camera.set_device_variable(name, tuple(value) if isinstance(value, list) else value)

    def _learn_pixel_type(self) -> None:
        """pyLabLib tells the pixels' type only by giving a frame, so this takes one, with a short exposure."""
        self._triggers.set("internal")
        self._timing.set_exposure(min(self.exposure_s, 0.01))
        frame = self._grab(1)
        self._timing.set_exposure(self.exposure_s)
        if frame.ndim == 3 and frame.shape[2] != 3:
            raise DeviceError(f"The camera's pixels have {frame.shape[2]} channels. Choose mono or RGB under settings.")
        self.dtype = frame.dtype
        self.color = "rgb" if frame.ndim == 3 else None

    def _dtype(self) -> np.dtype[Any]:
        return self._formats.dtype() if self._formats else np.dtype(self.dtype)

    def set_exposure(self, exposure_s: float) -> float:
        return self._timing.set_exposure(exposure_s)

    def frame_period_s(self) -> float:
        return self._timing.period_s()

    def set_trigger_mode(self, mode: str) -> None:
        self._triggers.set(mode)

    def set_region(self, region: Region) -> Region:
        edges = (region.x0, region.x1, region.y0, region.y1)
        with self._access.to_set("the region", edges) as camera:
            camera.set_roi(*edges, *((region.bin_x, region.bin_y) if self._can_bin else ()))
            x0, x1, y0, y1, *factors = map(int, camera.get_roi())
            rows, columns = map(int, camera.get_data_dimensions())
        # Some classes have no factor, and some one for both sides.
        bin_x, bin_y = (factors[0], factors[-1]) if factors else (1, 1)
        self._timing.restore_period()
        # What is left over beyond the last whole bin is not read out.
        return Region(x0, y0, min(x1, x0 + columns * bin_x), min(y1, y0 + rows * bin_y), bin_x, bin_y)

    def start(self) -> None:
        self._expected = self._dtype()
        period_s = max(self._timing.period_s(), self._timing.exposure_s())
        with self._access.to("start") as camera:
            rows, columns = camera.get_data_dimensions()
            frame_bytes = int(rows * columns) * self._expected.itemsize * (3 if self.color else 1)
            ring_frames = min(max(self._buffer_bytes // frame_bytes, RING_FRAMES[0]), RING_FRAMES[1])
            camera.set_frame_format("try_chunks")
            camera.set_frame_info_format("list")
            if is_a(type(camera), "AndorSDK2Camera"):
                # It would stay in the mode of the last single frame.
                camera.set_acquisition_mode("cont")
            camera.setup_acquisition(nframes=ring_frames)
            self._stream = Stream(
                self._access,
                self,
                stamp_column=self._stamp_column,
                batch_frames=max(1, BATCH_BYTES // frame_bytes),
                period_s=period_s if self._triggers.mode == "internal" else 0,
            )
            camera.start_acquisition()

    def read(self, timeout_s: float) -> list[Frame]:
        frames = self._stream.read(timeout_s)
        if frames:
            check_fits(frames[0].pixels, self._expected)
        return frames

    def stop(self) -> None:
        with self._access.to("stop") as camera:
            camera.stop_acquisition()
            # Several makers' libraries refuse settings while they hold buffers.
            camera.clear_acquisition()

    def capture(self) -> NDArray[Any]:
        # A camera behind a frame grabber never pauses, so its first frame may have begun before this call.
        frame = self._grab(2 if hasattr(self._access.camera, "get_grabber_roi") else 1)
        check_fits(frame, self._dtype())
        return frame

    def _grab(self, count: int) -> NDArray[Any]:
        timeout_s = self.frame_timeout_s + 2 * max(self._timing.period_s(), self._timing.exposure_s())
        with self._access.to(f"give a frame within {timeout_s:.1f} s") as camera:
            camera.set_frame_format("list")
            frames = camera.grab(count, frame_timeout=timeout_s)
            camera.clear_acquisition()
        return np.asarray(frames[-1])

    def close(self) -> None:
        with self._access.to("close") as camera:
            camera.close()


def _model_of(camera: Any) -> str:
    info = camera.get_device_info() if hasattr(camera, "get_device_info") else None
    fields = ("camera_name", "model", "head_model", "product")
    return next((str(getattr(info, field)) for field in fields if getattr(info, field, None)), type(camera).__name__)


def _prepare_counting(camera: Any) -> int | None:
    """Has the camera show its losses. Returns where a frame's info has the camera's counter, if it does."""
    if hasattr(camera, "set_overflow_behavior"):
        # The other choices lose an unknown number of frames in silence.
        camera.set_overflow_behavior("error")
    if hasattr(camera, "set_frameskip_behavior"):
        # This class marks its own gaps, and takes 2 ms for each frame's info.
        camera.set_frameskip_behavior("skip")
        return None
    fields = list(camera.get_frame_info_fields())
    if "framestamp" not in fields:
        return None
    if hasattr(camera, "enable_metadata"):
        try:
            camera.enable_metadata(True)
        except camera.Error:
            return None
    return fields.index("framestamp")
