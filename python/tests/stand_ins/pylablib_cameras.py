"""Cameras without hardware, on pyLabLib's real interface classes: its counting, waiting and reading run as they are.

A frame's first pixel is the number of exposures before it, so a test can tell which frames it was given.
"""

import time
from collections import namedtuple

import numpy as np
from pylablib.devices.interface import camera

WIDTH = 64
HEIGHT = 48
GRID = 4

DeviceInfo = namedtuple("DeviceInfo", "model serial_number")
FrameInfo = namedtuple("FrameInfo", "frame_index framestamp")


class _Clocked(camera.ICamera):
    """Takes a frame every period. `drop` are exposures that never reach the PC, and it stalls after `stall_after`."""

    def __init__(self, serial="1", drop=(), stall_after=None):
        super().__init__()
        self.serial = serial
        self.drop = sorted(drop)
        self.stall_after = stall_after
        self.roi = (0, WIDTH, 0, HEIGHT, 1, 1)
        self.dtype = "<u2"
        self.exposure = 0.01
        self.period = 0.01
        self.trigger_mode = "int"
        self.started_at = None
        self.acquired = 0

    def get_device_info(self):
        return DeviceInfo("Stand-in", self.serial)

    def get_detector_size(self):
        return WIDTH, HEIGHT

    def _place(self, hstart, hend, vstart, vend, binning):
        """Regions lie on a grid, and one factor holds for both sides."""
        edges = []
        for start, end, size in ((hstart, hend, WIDTH), (vstart, vend, HEIGHT)):
            first = min(start // GRID * GRID, size - GRID)
            edges += [first, max(first + GRID, (end or size) // GRID * GRID)]
        self.roi = (*edges, binning, binning)
        return self.get_roi()

    def _get_data_dimensions_rc(self):
        x0, x1, y0, y1, hbin, vbin = self.roi
        return (y1 - y0) // vbin, (x1 - x0) // hbin

    def setup_acquisition(self, mode="sequence", nframes=100):
        super().setup_acquisition(mode=mode, nframes=nframes)

    def start_acquisition(self, *args, **kwargs):
        self.stop_acquisition()
        super().start_acquisition(*args, **kwargs)
        self._frame_counter.reset(self.get_acquisition_parameters()["nframes"])
        self.acquired = 0
        self.started_at = time.monotonic()

    def stop_acquisition(self):
        self.acquired = self._get_acquired_frames()
        self.started_at = None

    def acquisition_in_progress(self):
        return self.started_at is not None

    def _get_acquired_frames(self):
        if self.started_at is None:
            return self.acquired
        exposed = int((time.monotonic() - self.started_at) / self.period) if self.trigger_mode == "int" else 0
        exposed = min(exposed, self.stall_after or exposed)
        return exposed - sum(each < exposed for each in self.drop)

    def _exposure_of(self, index):
        for dropped in self.drop:
            index += dropped <= index
        return index

    def _frame(self, index):
        frame = np.full(self._get_data_dimensions_rc(), 7, self.dtype)
        frame[0, 0] = self._exposure_of(index) % np.iinfo(self.dtype).max
        return frame

    def _read_frames(self, rng, return_info=False):
        return [self._frame(index) for index in range(*rng)], None


class CooledCamera(_Clocked, camera.IBinROICamera, camera.IExposureCamera):
    """As the scientific cameras: it bins, cools, takes triggers, and stamps its frames."""

    _TFrameInfo = FrameInfo
    _frameinfo_fields = FrameInfo._fields

    def __init__(self, first_stamp=500, **options):
        super().__init__(**options)
        self.first_stamp = first_stamp
        self.state = {"temperature": -20, "cooler": False, "fan_mode": "off", "vsspeed": 1, "EMCCD_gain": (0, False)}
        for name in self.state:
            self._add_settings_variable(name, self._getter(name), self._setter(name))
        self._add_settings_variable("trigger_mode", self.get_trigger_mode, self.set_trigger_mode)
        self._add_status_variable("temperature_monitor", self.get_temperature)

    def _getter(self, name):
        return lambda: self.state[name]

    def _setter(self, name):
        def set_value(*parts):
            if name == "vsspeed" and parts[0] > 4:
                raise ValueError("vsspeed goes up to 4")
            self.state[name] = parts if len(parts) > 1 else parts[0]
            # As on Andor's cameras, a target switches the cooler on.
            self.state["cooler"] |= name == "temperature"

        return set_value

    def get_temperature(self):
        return float(self.state["temperature"]) if self.state["cooler"] else 21.5

    def get_trigger_mode(self):
        return self.trigger_mode

    def get_all_trigger_modes(self):
        return ["int", "ext", "ext_start", "software"]

    def set_trigger_mode(self, mode):
        self.trigger_mode = mode

    def get_roi(self):
        return self.roi

    def set_roi(self, hstart=0, hend=None, vstart=0, vend=None, hbin=1, vbin=1):
        return self._place(hstart, hend, vstart, vend, 2 if hbin == 3 else hbin)

    def get_roi_limits(self, hbin=1, vbin=1):
        return tuple(camera.TAxisROILimit(GRID, size, GRID, GRID, 4) for size in (WIDTH, HEIGHT))

    def set_exposure(self, exposure):
        """As on IDS's cameras, the period in force limits it."""
        self.exposure = min(max(round(exposure, 4), 1e-4), self.period)
        return self.exposure

    def set_frame_period(self, frame_period):
        self.period = min(max(round(frame_period, 4), 1e-4), 10)
        self.exposure = min(self.exposure, self.period)

    def get_frame_timings(self):
        return camera.TAcqTimings(self.exposure, self.period)

    def _read_frames(self, rng, return_info=False):
        frames, _ = super()._read_frames(rng)
        infos = [FrameInfo(index, (self.first_stamp + self._exposure_of(index)) % 65536) for index in range(*rng)]
        return frames, infos


class Attribute:
    """Has the members that pyLabLib documents for the attributes of its cameras."""

    readable = True

    def __init__(self, name, kind, value, writable=True, **members):
        self.name = name
        self.kind = kind
        self.value = value
        self.writable = writable
        self.__dict__.update(members)

    def update_limits(self):
        pass

    def get_value(self, enum_as_str=False):
        return self.ilabels[self.value] if self.kind == "enum" and enum_as_str else self.value

    def set_value(self, value):
        if self.kind == "enum" and value not in self.ilabels:
            raise ValueError(f"{value!r} is not the number of a choice")
        self.value = value

    def call_command(self):
        self.value += 1


class GenicamCamera(_Clocked, camera.IROICamera, camera.IAttributeCamera):
    """As the GenICam cameras: no binning and no calls for the exposure, but attributes. Its frames come in blocks."""

    _support_chunks = True

    def __init__(self, **options):
        super().__init__(**options)
        self._update_attributes()

    def _list_attributes(self):
        formats = {"labels": {"Mono8": 1, "Mono16": 2}, "ilabels": {1: "Mono8", 2: "Mono16"}}
        return [
            Attribute("Acquisition/ExposureTime", "float", 10_000.0, min=100.0, max=1e6, units="us"),
            Attribute("Acquisition/TriggerMode", "enum", 0, labels={"Off": 0, "On": 1}, ilabels={0: "Off", 1: "On"}),
            Attribute("Analog/Black Level", "int", 4, min=0, max=255, inc=1),
            Attribute("Image/PixelFormat", "enum", 1, **formats),
            Attribute("Image/ReverseX", "bool", False),
            Attribute("Device/Temperature", "float", 40.5, writable=False, units="C"),
            Attribute("Device/Reset", "command", 0),
        ]

    def start_acquisition(self, *args, **kwargs):
        self.period = self.get_attribute_value("Acquisition/ExposureTime") / 1e6
        self.trigger_mode = "ext" if self.get_attribute_value("Acquisition/TriggerMode") else "int"
        self.dtype = f"<u{self.get_attribute_value('Image/PixelFormat')}"
        super().start_acquisition(*args, **kwargs)

    def get_roi(self):
        return self.roi[:4]

    def set_roi(self, hstart=0, hend=None, vstart=0, vend=None):
        return self._place(hstart, hend, vstart, vend, 1)

    def get_roi_limits(self, hbin=1, vbin=1):
        return tuple(camera.TAxisROILimit(GRID, size, GRID, GRID, 1) for size in (WIDTH, HEIGHT))

    def _read_frames(self, rng, return_info=False):
        frames, _ = super()._read_frames(rng)
        return [np.stack(frames[at : at + 3]) for at in range(0, len(frames), 3)], None


class UC480Camera(CooledCamera):
    """Has the name and the arguments of the class that cam-control finds by its serial number."""

    def __init__(self, cam_id=0, dev_id=None, backend="uc480"):
        super().__init__()
        self.dev_id = dev_id
