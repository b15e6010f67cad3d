"""A labrig driver around Basler's pypylon, as a pattern for any maker's Python package.

It has run against Basler's emulator, and not against a camera.
"""

from typing import Any

from labrig.driver import Button, Camera, DeviceError, Disconnected, Frame, Limits, PixelType, Region, Value
from pypylon import pylon

PIXEL_TYPES = {
    "Mono8": PixelType("uint8"),
    "Mono10": PixelType("uint16", bit_depth=10),
    "Mono12": PixelType("uint16", bit_depth=12),
    "Mono16": PixelType("uint16"),
}
# Frames wait in these while the recorder is behind.
BUFFERS = 64
# GigE Vision numbers its frames from 1 to this, and then begins again.
LAST_GIGE_BLOCK = 65535
# What pylon gives for a frame whose number did not arrive.
NO_BLOCK = 2**64 - 1


def set_nearest(node: Any, wanted: int) -> int:
    """Sets a whole number that has to lie on the camera's grid, and returns it."""
    allowed = min(max(wanted, node.Min), node.Max)
    node.Value = allowed - (allowed - node.Min) % node.Inc
    return int(node.Value)


class BaslerCamera(Camera):
    def __init__(self, transport: str = "BaslerUsb", serial: str | None = None) -> None:
        # Only this transport layer is loaded, so that a USB camera's driver sends nothing to the network.
        self.layer = pylon.TlFactory.GetInstance().CreateTl(transport)
        found = [each for each in self.layer.EnumerateDevices() if serial in (None, each.GetSerialNumber())]
        if not found:
            raise Disconnected(f"pylon finds no such camera on {transport}. Check its cable, and args in the config.")
        camera = pylon.InstantCamera(self.layer.CreateDevice(found[0]))
        camera.Open()
        camera.MaxNumBuffer.Value = BUFFERS
        camera.TriggerMode.Value = "Off"
        self.camera = camera
        self.last_block: int | None = None

        self.model = found[0].GetModelName()
        camera.OffsetX.Value = 0
        camera.OffsetY.Value = 0
        self.width = camera.Width.Max
        self.height = camera.Height.Max
        self.exposure_s = camera.ExposureTime.Value / 1e6
        self.min_exposure_s = camera.ExposureTime.Min / 1e6
        self.max_exposure_s = camera.ExposureTime.Max / 1e6
        formats = {name: each for name, each in PIXEL_TYPES.items() if name in camera.PixelFormat.Symbolics}
        values: dict[str, Value | Button] = {
            "pixel_format": Value(
                str,
                set=camera.PixelFormat.SetValue,
                initial=next(iter(formats)),
                choices=list(formats),
                pixel_types=formats,
            ),
            "gain": Value(
                float,
                get=camera.Gain.GetValue,
                set=camera.Gain.SetValue,
                unit="dB",
                limits=lambda: Limits(camera.Gain.Min, camera.Gain.Max),
            ),
        }
        if transport == "BaslerCamEmu":
            camera.ForceFailedBufferCount.Value = 3
            values["spoil_frames"] = Button(camera.ForceFailedBuffer.Execute, label="Spoil three frames")
        self.values = values

    def set_exposure(self, exposure_s: float) -> float:
        self.camera.ExposureTime.Value = exposure_s * 1e6
        return float(self.camera.ExposureTime.Value) / 1e6

    def set_region(self, region: Region) -> Region:
        camera = self.camera
        # The offsets limit the size, so they go to 0 first.
        camera.OffsetX.Value = 0
        camera.OffsetY.Value = 0
        width = set_nearest(camera.Width, region.x1 - region.x0)
        height = set_nearest(camera.Height, region.y1 - region.y0)
        x0 = set_nearest(camera.OffsetX, region.x0)
        y0 = set_nearest(camera.OffsetY, region.y0)
        return Region(x0, y0, x0 + width, y0 + height)

    def start(self) -> None:
        self.last_block = None
        self.camera.StartGrabbing(pylon.GrabStrategy_OneByOne)

    def read(self, timeout_s: float) -> Frame | None:
        result = self.camera.RetrieveResult(int(timeout_s * 1000), pylon.TimeoutHandling_Return)
        if not result.IsValid():
            return None
        with result:
            self.count_skipped(result.BlockID)
            if not result.GrabSucceeded():
                self.tally("incomplete")
                return None
            # Array is a copy, so pylon can have its buffer back.
            return Frame(result.Array, counter=result.BlockID)

    def count_skipped(self, block: int) -> None:
        """A frame that found no free buffer shows only as a gap in the camera's own numbers."""
        if block == NO_BLOCK:
            # It still takes up a number, so the next frame must not count it again.
            self.last_block = None if self.last_block is None else self.last_block + 1
            return
        if self.last_block is not None:
            step = block - self.last_block
            skipped = (step if step > 0 else step + LAST_GIGE_BLOCK) - 1
            if skipped:
                self.tally("missed", skipped)
        self.last_block = block

    def stop(self) -> None:
        self.camera.StopGrabbing()

    def capture(self) -> Frame:
        """For scans: one exposure and no more."""
        with self.camera.GrabOne(int(self.exposure_s * 1000) + 5000) as result:
            if not result.GrabSucceeded():
                raise DeviceError(f"The frame came incomplete: {result.ErrorDescription}")
            return Frame(result.Array)

    def check(self) -> None:
        if self.camera.IsCameraDeviceRemoved():
            raise Disconnected("The camera has been unplugged.")

    def close(self) -> None:
        self.camera.DestroyDevice()
