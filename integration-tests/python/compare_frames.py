"""Reads frames with a plain client, and says which equal the page that tifffile reads."""

import importlib
import json
import sys

import numpy as np
import stubs
import tifffile

protocol, port, path, count = sys.argv[1:]
if protocol == "grpc":
    stubs.generate()
pages = [page.asarray() for page in tifffile.TiffFile(path).pages]
frames = importlib.import_module(f"read_frames_{protocol}").read_frames(f"127.0.0.1:{port}", int(count))
print(
    json.dumps(
        [[index, frame.dtype.str, bool(np.array_equal(frame, pages[index % len(pages)]))] for index, frame in frames]
    )
)
