"""Drains Micro-Manager's demo camera into a file, as a bare loop would. usage: FOLDER CONFIG FILE FRAMES EXPOSURE_MS"""

import json
import sys
import time

import pymmcore

folder, config, path, frames, exposure_ms = sys.argv[1:]
core = pymmcore.CMMCore()
core.setDeviceAdapterSearchPaths([folder])
core.loadSystemConfiguration(config)
core.setExposure(float(exposure_ms))

with open(path, "wb", buffering=0) as file:
    core.startContinuousSequenceAcquisition(0)
    began_s = time.perf_counter()
    for _ in range(int(frames)):
        while core.getRemainingImageCount() == 0:
            time.sleep(0.001)
        file.write(core.popNextImage().data)
    took_s = time.perf_counter() - began_s
core.stopSequenceAcquisition()
print(json.dumps({"framesPerS": int(frames) / took_s}))
