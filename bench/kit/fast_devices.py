"""Devices that take no time. Run as a program, it writes the camera's frames to a file, and prints the seconds."""

import sys
import time

import numpy as np
from labrig.driver import Axis, AxisState, Camera, Frame, Stage


class FastCamera(Camera):
    def __init__(self, side):
        self.width = side
        self.height = side
        self.image = np.random.default_rng(1).integers(0, 4096, (side, side), dtype="uint16")
        self.frames_at_once = 20 if side <= 64 else 1

    def read(self, timeout_s):
        # Makers' packages copy each frame out of their own buffer, and give all that have come.
        return [Frame(self.image.copy()) for _ in range(self.frames_at_once)]


class FastStage(Stage):
    def __init__(self):
        self.axes = {"z": Axis("µm", tolerance=0.01)}
        self.position = 0.0

    def read(self):
        return {"z": AxisState(self.position, moving=False)}

    def move(self, targets):
        self.position = targets["z"]

    def stop(self, axes, immediate):
        pass


if __name__ == "__main__":
    camera = FastCamera(int(sys.argv[1]))
    with open(sys.argv[3], "wb", buffering=0) as file:
        began_s = time.perf_counter()
        for _ in range(int(sys.argv[2]) // camera.frames_at_once):
            file.writelines(frame.pixels for frame in camera.read(0))
        print(time.perf_counter() - began_s)
