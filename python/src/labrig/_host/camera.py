"""Serves a camera."""

from __future__ import annotations

import numbers
from functools import partial

from ..driver import Camera, PixelType, Region
from ..driver.values import Datum
from .acquisition import Acquisition, Geometry
from .features import Features, dtype_of, outline_camera_limits, outline_pixel_type
from .session import Session, Setup, overrides, report
from .slots import Slots
from .wire import Failure, Message, faulty

LAST_READ_S = 0.5


class CameraSession(Session):
    CALLS = ("configure", "limits", "start", "trigger", "stop", "check", "get", "set", "describe", "requested_settings")

    device: Camera

    def __init__(self, camera: Camera, setup: Setup) -> None:
        super().__init__(camera, setup)
        self._features = Features(self.values, shows_listed=camera.shows_listed)
        self._acquisition: Acquisition | None = None
        self._slots: Slots | None = None
        self._is_streaming = False
        """Whether the driver's `start` or `arm` has been called, and not yet its `stop`."""
        self._pixel_type = PixelType(camera.dtype, camera.color, camera.bit_depth)
        self._region = Region(0, 0, 0, 0)
        self._trigger_mode = "internal"
        self._period_s = 0.0

    def outline(self) -> Message:
        camera = self.device
        self._check_members()
        info = {
            "model": self.model,
            "width": camera.width,
            "height": camera.height,
            **outline_pixel_type(PixelType(camera.dtype, camera.color, camera.bit_depth)),
            "minExposureS": camera.min_exposure_s,
            "maxExposureS": camera.max_exposure_s,
            "initialExposureS": min(max(camera.exposure_s, camera.min_exposure_s), camera.max_exposure_s),
            "maxBinning": camera.max_binning,
            "triggerModes": list(camera.trigger_modes),
            "features": self.call("get", self._features.outline),
            "listedValues": self._features.listed_values,
            "slowerWhenArmed": self._has("read") and not self._has("arm"),
            "lightsSample": camera.lights_sample,
            "requestsSettings": self._has("requested_settings"),
            "warnings": list(camera.warnings),
        }
        return {"info": info, "canArm": self._has("arm") or self._has("capture"), "listed": self._features.listed}

    def configure(self, settings: Message) -> Message:
        return self.call("configure", partial(self._configure, settings))

    def limits(self) -> Message:
        return self.poll("limits", self._limits)

    def start(self, is_armed: bool) -> None:
        camera = self.device
        slots, geometry = self._prepare_slots()
        acquisition = Acquisition(self, camera, slots, geometry, self._period_s)
        self._acquisition = acquisition
        if not self._has("arm" if is_armed else "read"):
            acquisition.begin_capturing(is_armed)
            return
        self.call("arm" if is_armed else "start", partial(self._start_streaming, is_armed))
        acquisition.begin_reading(may_be_silent=is_armed or self._trigger_mode != "internal")

    def trigger(self, count: int) -> None:
        if self._is_streaming:
            self.call("trigger", partial(self.device.trigger, count))
        elif self._acquisition:
            self._acquisition.trigger(count)

    def stop(self) -> None:
        if not self._end_acquisition(self.timeout_s / 2):
            raise Failure("timeout", f'read of "{self.name}" does not return. It has to heed its timeout_s.')
        if self._is_streaming:
            self.outcome(self.submit("stop", self._stop_streaming, is_urgent=True))
        else:
            self.interrupt()

    def check(self) -> None:
        if self._has("check"):
            self.known.setdefault("check", None)
            self.poll("check", self.device.check)

    def get(self, name: str) -> Datum | None:
        if name not in self._features.listed:
            # A reading that is not known yet is better than a camera that waits for a long exposure.
            self.known.setdefault(f"get {name}", None)
            return self.poll(f"get {name}", partial(self._features.get, name))
        return self.call(f"get {name}", partial(self._features.get, name))

    def set(self, name: str, datum: Datum) -> None:
        def work() -> None:
            self._features.set(name, datum)
            self.known[f"get {name}"] = self._features.get(name)

        self.call(f"set {name}", work)

    def describe(self, name: str) -> Message:
        work = partial(self._features.describe, name)
        if name not in self._features.listed_values:
            return self.call(f"get {name}", work)
        # Whoever looks at the camera's values asks for these, and must not wait for a long exposure.
        self.known.setdefault(f"describe {name}", self._features.listed_values[name])
        return self.poll(f"describe {name}", work)

    def requested_settings(self, failure: str | None) -> Message:
        return dict(self.device.requested_settings(failure))

    def notice(self, message: Message) -> None:
        if self._slots and message["of"] == self._slots.path:
            self._slots.free(message["freed"])

    def end(self) -> None:
        self._end_acquisition(LAST_READ_S)
        super().end()
        if self._slots:
            self._slots.unname()

    def make_safe(self) -> None:
        report(f'Stopping "{self.name}"', self._stop_streaming)

    def _has(self, method: str) -> bool:
        return overrides(self.device, Camera, method)

    def _check_members(self) -> None:
        camera = self.device
        for name in ("width", "height"):
            if not isinstance(getattr(camera, name, None), numbers.Integral):
                raise faulty(f"a camera needs its {name} in pixels, such as {name} = 512")
        if hasattr(camera, "colour"):
            raise faulty("a camera has color, and not colour")
        if not (self._has("capture") or self._has("read")):
            raise faulty("a camera needs a capture method, or start, read and stop")
        if self._has("arm") != self._has("trigger") or (self._has("arm") and not self._has("read")):
            raise faulty("a camera with arm or trigger needs both, and read")
        if camera.max_binning > 1 and not self._has("set_region"):
            raise faulty("a camera with a max_binning needs a set_region method")

    def _configure(self, settings: Message) -> Message:
        camera = self.device
        roi = settings["roi"]
        binning = settings["cameraBinning"]
        self._features.send_settings(settings["features"])
        camera.set_trigger_mode(settings["triggerMode"])
        self._trigger_mode = settings["triggerMode"]
        wanted = Region(roi["x0"], roi["y0"], roi["x1"], roi["y1"], binning["x"], binning["y"])
        region = Region(*map(int, camera.set_region(wanted) or wanted))
        self._region = region
        exposure_s = camera.set_exposure(float(settings["exposureS"]))
        camera.exposure_s = float(settings["exposureS"] if exposure_s is None else exposure_s)
        features = self._features.granted(settings["features"])
        self._pixel_type = self._features.pixel_type(features) or self._pixel_type
        self._period_s = float(camera.frame_period_s())
        self.known["limits"] = self._limits()
        granted = {
            "exposureS": camera.exposure_s,
            "roi": {"x0": region.x0, "x1": region.x1, "y0": region.y0, "y1": region.y1},
            "cameraBinning": {"x": region.bin_x, "y": region.bin_y},
            "triggerMode": self._trigger_mode,
            "features": features,
        }
        return {"settings": granted, "periodS": self._period_s}

    def _limits(self) -> Message:
        limits = self._features.limits()
        of_exposure = self.device.exposure_limits()
        if of_exposure:
            limits["exposure_s"] = outline_camera_limits(of_exposure)
        return limits

    def _prepare_slots(self) -> tuple[Slots, Geometry]:
        camera = self.device
        x0, y0, x1, y1, bin_x, bin_y = self._region
        if (x1 - x0) % bin_x or (y1 - y0) % bin_y or x1 <= x0 or y1 <= y0:
            raise faulty(f"set_region granted {self._region}, which is not whole binned pixels")
        channels = (3,) if self._pixel_type.color == "rgb" else ()
        shape = ((y1 - y0) // bin_y, (x1 - x0) // bin_x, *channels)
        dtype = dtype_of(self._pixel_type)
        if not self._slots or (self._slots.shape, self._slots.dtype) != (shape, dtype):
            self._slots = Slots(shape, dtype)
            self.wire.send({"slots": {"path": self._slots.path, "count": self._slots.count}})
        if self._has("set_region"):
            return self._slots, Geometry(shape, None)
        return self._slots, Geometry((camera.height, camera.width, *channels), (slice(y0, y1), slice(x0, x1)))

    def _end_acquisition(self, timeout_s: float) -> bool:
        acquisition = self._acquisition
        self._acquisition = None
        return not acquisition or acquisition.stop(timeout_s)

    def _start_streaming(self, is_armed: bool) -> None:
        # A start that fails half way needs its stop too.
        self._is_streaming = True
        if is_armed:
            self.device.arm()
        else:
            self.device.start()

    def _stop_streaming(self) -> None:
        if self._is_streaming:
            self._is_streaming = False
            self.device.stop()
