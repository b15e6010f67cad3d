"""Measures how far the sample jumps at each seam of a mosaic, and uses none of labrig's positions for it.

Each tile is found in the mosaic by its own pixels. Beyond a seam the mosaic shows the neighbour, so there the tile's
edge and the mosaic are two pictures of the same place, and the shift between them is the jump.

Usage: mosaic_seams.py MOSAIC STORE CHANNEL SLICE STRIP_PX
"""

import json
import re
import sys

import numpy as np
import ome_types
import tifffile
import zarr
from scipy import ndimage

REACH = 6


def locate(tile, mosaic):
    """The row and column of the tile's first pixel. None if the tile is not in this mosaic."""
    above, before = (side // 3 for side in tile.shape)
    middle = tile[above:-above, before:-before]
    row = int(middle.std(axis=1).argmax())
    for match in re.finditer(re.escape(middle[row].tobytes()), mosaic.tobytes()):
        y, x = divmod(match.start() // mosaic.itemsize, mosaic.shape[1])
        if np.array_equal(mosaic[y - row :, x:][: middle.shape[0], : middle.shape[1]], middle):
            return y - row - above, x - before
    return None


def detail(image):
    """Without the noise, and without the background."""
    return ndimage.gaussian_laplace(image.astype(float), 2)


def jump(edge, pasted):
    """In pixels. None where the two have too little in common."""
    edge, pasted = detail(edge), detail(pasted)
    height, width = (side - 2 * REACH for side in edge.shape)
    inner = edge[REACH:-REACH, REACH:-REACH].ravel()
    shifts = range(2 * REACH + 1)
    scores = [[np.corrcoef(inner, pasted[y : y + height, x : x + width].ravel())[0, 1] for x in shifts] for y in shifts]
    fine = ndimage.zoom(np.nan_to_num(scores), (20 * REACH + 1) / len(shifts), order=3)
    if fine.max() < 0.6:
        return None
    return float(np.hypot(*(np.array(np.unravel_index(fine.argmax(), fine.shape)) / 10 - REACH)))


def jumps_around(tile, pasted, strip):
    along = [slice(2 * strip, -2 * strip), slice(2 * strip, -2 * strip)]
    ends = [slice(0, strip), slice(-strip, None)]
    for part in [(end, along[1]) for end in ends] + [(along[0], end) for end in ends]:
        if not np.array_equal(tile[part], pasted[part]):
            yield jump(tile[part], pasted[part])


def main(path, store, channel, depth, strip):
    with tifffile.TiffFile(path) as tiff:
        pixels = ome_types.from_xml(tiff.ome_metadata, validate=True).images[0].pixels
        stack = tiff.series[0].asarray().reshape(pixels.size_t, pixels.size_z, pixels.size_c, pixels.size_y, -1)
    mosaic = np.ascontiguousarray(stack[0, depth, channel])
    members = zarr.open_group(store, mode="r").members(max_depth=None)
    tiles = [array[0, channel, depth] for name, array in members if isinstance(array, zarr.Array) and name[-1] == "0"]
    found = [(tile, place) for tile in tiles if (place := locate(tile, mosaic))]
    jumps = []
    for tile, (top, left) in found:
        jumps += jumps_around(tile, mosaic[top : top + tile.shape[0], left : left + tile.shape[1]], strip)
    measured = [each for each in jumps if each is not None]
    return {
        "tiles": len(found),
        "edges": len(measured),
        "worstPx": max(measured, default=None),
        "sizes": {"t": pixels.size_t, "z": pixels.size_z, "c": pixels.size_c},
        "channels": [each.name for each in pixels.channels],
        "pixelUm": pixels.physical_size_x,
        "zStepUm": pixels.physical_size_z,
    }


print(json.dumps(main(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))))
