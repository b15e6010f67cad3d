// The source text of new drivers in Python. Each works as it is, with a pretended device in place of the user's.
import type { KindName } from "#devices";

function cameraSource(className: string): string {
  return `import numpy as np
from labrig.driver import Camera, Value


class ${className}(Camera):
    width = 640
    height = 480
    dtype = "uint16"

    # It gets the args of the config. If it raises, the camera is offline with that error, and labrig tries again.
    def __init__(self):
        # Your device: connect to it here.
        self.gain = 1.0
        self.shift = 0

        # Each of these becomes a value: labrig camera set gain=2
        self.values = {"gain": Value(float, get=lambda: self.gain, set=self.set_gain, min=1, max=16)}

    def set_gain(self, gain):
        # Your device: send it the gain.
        self.gain = gain

    def capture(self):
        # Your device: expose for self.exposure_s, and return the image.
        self.shift += 1
        stripes = (np.arange(self.width) + self.shift) % 64 * 60 * self.gain
        return np.tile(stripes.astype("uint16"), (self.height, 1))

    def close(self):
        """Your device: let go of it."""
`;
}

function stageSource(className: string): string {
  return `import math
import time

from labrig.driver import Axis, AxisState, Stage

SPEED_MM_S = 10


class ${className}(Stage):
    # It gets the args of the config, and must move nothing.
    def __init__(self):
        # Your device: connect to it here.
        self.origin = 0.0
        self.target = 0.0
        self.started_s = 0.0

        self.axes = {"x": Axis("mm", min=-25, max=25, tolerance=0.001, speed=SPEED_MM_S)}

    def read(self):
        # Your device: ask whether it moves, and then where it is.
        travelled = (time.monotonic() - self.started_s) * SPEED_MM_S
        distance = self.target - self.origin
        if travelled >= abs(distance):
            return {"x": AxisState(self.target, moving=False)}
        return {"x": AxisState(self.origin + math.copysign(travelled, distance), moving=True)}

    def move(self, targets):
        # Your device: start the move, and return without waiting.
        self.origin = self.read()["x"].position
        self.target = targets["x"]
        self.started_s = time.monotonic()

    def stop(self, axes, immediate):
        # Your device: stop it.
        self.origin = self.read()["x"].position
        self.target = self.origin

    def close(self):
        """Your device: let go of it."""
`;
}

function instrumentSource(className: string): string {
  return `from labrig.driver import Instrument, Value


class ${className}(Instrument):
    # It gets the args of the config, and must change nothing on the device.
    def __init__(self):
        # Your device: connect to it here.
        self.power_mw = 0.0

        # labrig instrument set power=5. Stop all, a shutdown and a failed scan leave the safe state.
        self.values = {
            "power": Value(float, get=self.get_power, set=self.set_power, unit="mW", min=0, max=100, safe=0),
            "temperature": Value(float, get=self.get_temperature, unit="°C"),
        }

    def get_power(self):
        # Your device: ask it. labrig reads back all that it sets.
        return self.power_mw

    def set_power(self, power_mw):
        # Your device: send it the power.
        self.power_mw = power_mw

    def get_temperature(self):
        return 21 + self.power_mw / 10

    def close(self):
        """Your device: let go of it."""
`;
}

export const PYTHON_DRIVER_SOURCES: Record<KindName, (className: string) => string> = {
  camera: cameraSource,
  stage: stageSource,
  instrument: instrumentSource,
};

/** "my-camera" gives my_camera and MyCamera. */
export function pythonNames(name: string, kind: KindName): { module: string; className: string } {
  const module = name.replace(/\W/g, "_");
  const words = module.replace(/(?:^|_+)(.?)/g, (_, first: string) => first.toUpperCase());
  // The class must not hide what the file imports.
  const isTaken =
    !/^[A-Z]/.test(words) || /^(Camera|Stage|Instrument|Value|Axis|AxisState|None|True|False)$/.test(words);
  return { module, className: isTaken ? `My${kind[0]!.toUpperCase()}${kind.slice(1)}` : words };
}
