"""Reads frames the plain way when its parent says so, checks them as tally.js does, and reports how far it has got."""

import json
import os
import sys
import threading
import time

import labrig
import numpy as np
from labrig.client.shared_memory import SharedReader

REPORT_EVERY_S = 0.05
SAMPLE_BYTES = 4093

address, pages_path, route = sys.argv[1:]
known = np.fromfile(pages_path, np.uint8)
if route == "network":
    SharedReader.open = lambda name: None


def report(**state):
    print(json.dumps(state), flush=True)


def read(frames):
    gap = False
    reported_s = 0
    for expected, frame in enumerate(frames):
        gap = gap or frame.index != expected
        pixels = frame.pixels.reshape(-1).view(np.uint8)
        page = known.reshape(-1, pixels.size)[frame.index % (known.size // pixels.size)]
        sample = slice(frame.index % SAMPLE_BYTES, None, SAMPLE_BYTES)
        if not np.array_equal(pixels[sample], page[sample]):
            print(f"Frame {frame.index} has wrong pixels.", file=sys.stderr, flush=True)
            os._exit(1)
        if time.monotonic() - reported_s > REPORT_EVERY_S:
            reported_s = time.monotonic()
            report(position=(frame.index + 1) * pixels.size, gap=gap)


with labrig.connect(address) as lab:
    report()
    while sys.stdin.readline():
        with lab.camera().frames(start=False) as frames:
            reader = threading.Thread(target=read, args=[frames])
            report()
            reader.start()
            sys.stdin.readline()
        reader.join()
        report(closed=True)
