"""Two filters in Python. Copy this file into the lab's plugins folder, and run: labrig filter load hot_pixels"""

import numpy as np
from labrig.filter import Button, Float, Indicator, StreamFilter, WindowFilter


class HotPixels(WindowFilter):
    """Marks the pixels that stay far brighter than the rest. Close the shutter first."""

    caption = "Hot pixels"
    sigmas = Float(6, min=0, label="Threshold", unit="σ")
    count = Indicator(label="Hot pixels", format="int")

    def process(self, frames):
        # A cosmic ray is in one frame only, so the median does not have it.
        steady = np.median(frames, axis=0)
        offset = steady - np.median(steady)
        noise = 1.4826 * np.median(np.abs(offset))
        is_hot = offset > self.sigmas * noise
        self.count = is_hot.sum()
        return is_hot


class RunningSum(StreamFilter):
    """Adds up every frame, like one long exposure."""

    id = "running_sum"
    caption = "Running sum"
    reset = Button(label="Start again")

    def __init__(self):
        self.total = None

    def process(self, frame):
        if self.reset or self.total is None or self.total.shape != frame.shape:
            self.total = np.zeros(frame.shape)
        self.total += frame
        return self.total
