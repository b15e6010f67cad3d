"""Drivers for host.slow.test.ts. Each fails on request, and notes what it is told in events.txt."""

import ctypes
import os
import threading
import time

import numpy as np
from labrig.driver import (
    Axis,
    AxisState,
    Button,
    Camera,
    Frame,
    Group,
    Instrument,
    Limits,
    PixelType,
    Region,
    Stage,
    Value,
)


def note(event):
    with open("events.txt", "a", encoding="utf-8") as file:
        file.write(f"{event}\n")


def wait_for_file(name):
    while not os.path.exists(name):
        time.sleep(0.01)
    os.remove(name)


def segfault():
    ctypes.string_at(0)


def hold_the_interpreter():
    ctypes.PyDLL(None).sleep(1000)


def leak():
    kept = []
    while True:
        kept.append(bytearray(b"x") * (8 << 20))
        time.sleep(0.005)


class Laser(Instrument):
    def __init__(self, name="laser", max_mw=10):
        self.name = name
        self.power = 0.0
        self.woken = threading.Event()
        self.values = {
            "power": Value(float, get=lambda: self.power, set=self.set_power, max=max_mw, safe=0),
            "pid": Value(int, get=os.getpid),
            "reopened": Value(bool, get=lambda: self.reopened),
            "on": Value(bool, get=lambda: "0", poll_s=0),
            "raise": Button(lambda: 1 / 0),
            "print": Button(lambda: os.write(1, b'{"id": 1, "result": "from C"}\n')),
            "segfault": Button(segfault),
            "hang": Button(lambda: wait_for_file("never"), timeout_s=0.3),
            "hold": Button(hold_the_interpreter, timeout_s=0.3),
            "leak": Button(leak, timeout_s=100),
            "wait": Button(self.wait, timeout_s=100),
        }

    def set_power(self, power):
        self.power = power
        note(f"{self.name} power {power}")

    def wait(self):
        note(f"{self.name} waits")
        self.woken.wait()

    def interrupt(self):
        self.woken.set()

    def close(self):
        note(f"{self.name} closed")


class Streamer(Camera):
    """Each pixel holds its frame's index. It loses frames 3 and 4, and in the mode "crash" ends at frame 8."""

    width = 16
    height = 8
    max_binning = 2
    exposure_s = 0.005

    def __init__(self):
        self.settings = {"mode": "grey", "gain": 1}
        self.shape = (8, 16)
        types = {"grey": PixelType("uint16"), "crash": PixelType("uint16"), "rgb": PixelType("uint8", "rgb")}
        self.values = {
            "mode": self.setting("mode", str, choices=list(types), pixel_types=types),
            "gain": self.setting("gain", int, min=1, max=8, limits=self.gain_limits),
            "Serial number": Value(str, get=lambda: "A1", listed=True),
        }

    def setting(self, name, kind, **options):
        return Value(kind, get=lambda: self.settings[name], set=lambda to: self.settings.update({name: to}), **options)

    def gain_limits(self):
        return Limits(max=2 if self.settings["mode"] == "rgb" else 8)

    def set_region(self, region):
        granted = Region(0, 0, 16, 8, region.bin_x, region.bin_y)
        self.shape = (8 // region.bin_y, 16 // region.bin_x)
        return granted

    def start(self):
        self.index = 0
        self.allowed = float("inf")

    def arm(self):
        self.index = 5000
        self.allowed = self.index

    def trigger(self, count):
        self.allowed += count

    def read(self, timeout_s):
        if self.index >= self.allowed:
            return None
        time.sleep(self.exposure_s)
        if self.index == 3:
            self.tally("overwritten", 2)
            self.index = 5
        if self.index == 8 and self.settings["mode"] == "crash" and not self.reopened:
            segfault()
        self.index += 1
        if self.settings["mode"] == "rgb":
            return np.broadcast_to(np.array([1, 2, 3], "uint8"), (*self.shape, 3))
        return [Frame(np.full(self.shape, self.index - 1, ">u2"), counter=self.index - 1, clock_ns=2**63 + self.index)]


class Blocker(Stage):
    """Its move returns when the file "arrive" appears, and cannot be stopped."""

    blocking_s = 100

    def __init__(self):
        self.axes = {"z": Axis("µm", tolerance=0.1)}
        self.position = 0

    def read(self):
        return {"z": AxisState(self.position, moving=False)}

    def move(self, targets):
        note("move began")
        wait_for_file("arrive")
        self.position = targets["z"]


class Drifter(Stage):
    """Its move lasts until it is stopped."""

    def __init__(self):
        self.axes = {"x": Axis("µm", tolerance=0.1)}
        self.is_moving = False

    def read(self):
        return {"x": AxisState(0, self.is_moving)}

    def move(self, targets):
        self.is_moving = True
        note("drift began")

    def stop(self, axes, immediate):
        if self.is_moving:
            note("drift stopped")
        self.is_moving = False


class Microscope(Group):
    """The focus and the shutter share a lane."""

    def __init__(self):
        note(f"microscope opened, reopened={self.reopened}")

    def open(self, device):
        if device in ("focus", "shutter"):
            opened = Blocker() if device == "focus" else Laser(device)
            opened.lane = "hub"
            return opened
        if device == "lamp":
            return Laser(device)
        return Streamer() if device == "camera" else Drifter()

    def close(self):
        note("microscope closed")
