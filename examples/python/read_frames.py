"""Reads ten frames into NumPy. usage: read_frames.py [HOST:PORT]"""

import itertools
import sys

import labrig

try:
    with labrig.connect(*sys.argv[1:2]) as lab:
        for frame in itertools.islice(lab.camera().frames(), 10):
            if frame.missed:
                print(f"{frame.missed} frames were missed", file=sys.stderr)
            print(frame.index, frame.pixels.shape, frame.pixels.mean())
except labrig.LabrigError as error:
    sys.exit(f"{error.code}: {error}")
