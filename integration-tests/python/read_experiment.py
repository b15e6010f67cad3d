"""Prints what other people's readers find in a scan of version 2 with several positions."""

import csv
import json
import sys
from pathlib import Path

import ngff_zarr
import numpy as np
import yaozarrs
import zarr


def read_image(path):
    image = ngff_zarr.from_ngff_zarr(str(path)).images[0]
    attributes = zarr.open_group(path, mode="r").attrs["ome"]
    pixels = np.asarray(image.data)[0].astype(float)
    return {
        "axes": list(image.dims),
        "shape": list(image.data.shape),
        "units": dict(image.axes_units),
        "scale": dict(image.scale),
        "translation": dict(image.translation),
        "channels": [channel["label"] for channel in attributes["omero"]["channels"]],
    }, pixels


def read_scan(name):
    store = Path(f"{name}.ome.zarr")
    yaozarrs.validate_zarr_store(str(store))
    with open(f"{name}.csv", encoding="utf-8") as table:
        rows = list(csv.DictReader(table))
    images, pixels = zip(
        *(read_image(store / index) for index in sorted({row["position"] for row in rows})), strict=True
    )
    files = sorted(path.relative_to(store).as_posix() for path in store.rglob("*") if path.is_file())
    return {"rows": rows, "images": images, "files": files}, np.stack(pixels)


def frames_of(pixels):
    """Each frame as one row, in bins of 8 by 8 pixels, with a mean of 0 and a length of 1."""
    height, width = pixels.shape[-2:]
    frames = pixels.reshape(-1, height // 8, 8, width // 8, 8).mean(axis=(2, 4)).reshape(-1, height * width // 64)
    frames -= frames.mean(axis=1, keepdims=True)
    return frames / np.maximum(np.linalg.norm(frames, axis=1, keepdims=True), 1e-9)


scans = [read_scan(name) for name in sys.argv[1:]]
for scan, pixels in scans:
    scan["likeness"] = (frames_of(pixels) * frames_of(scans[0][1])).sum(axis=1).tolist()
    scan["means"] = pixels.mean(axis=(-2, -1)).tolist()
    scan["sharpness"] = (np.diff(pixels) ** 2).mean(axis=(-2, -1)).tolist()
print(json.dumps([scan for scan, _ in scans]))
