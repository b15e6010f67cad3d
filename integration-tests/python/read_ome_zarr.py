"""Validates OME-Zarr stores, and reads each of their images with four readers that must agree. Prints what they saw."""

import hashlib
import json
import sys
import warnings
from pathlib import Path

import bioio_ome_zarr
import ngff_zarr
import numpy as np
import ome_types
import ome_zarr_models
import yaozarrs
import zarr
from bioio import BioImage
from ome_zarr.io import parse_url
from ome_zarr.reader import Reader
from ome_zarr_models.exceptions import ValidationWarning
from ome_zarr_models.v05.bioformats2raw import BioFormats2Raw

warnings.simplefilter("error", ValidationWarning)


def image_paths(store):
    root = zarr.open_group(store, mode="r")
    ome = root.attrs["ome"]
    if "multiscales" in ome:
        return [""]
    if "plate" in ome:
        wells = [well["path"] for well in ome["plate"]["wells"]]
        assert next(Reader(parse_url(store))()).data[-1].compute().any(), "napari's reader shows an empty plate"
        return [f"{well}/{image['path']}" for well in wells for image in root[well].attrs["ome"]["well"]["images"]]
    series = root["OME"].attrs["ome"]["series"]
    described = ome_types.from_xml(Path(store, "OME/METADATA.ome.xml").read_text(encoding="utf-8"), validate=True)
    # The XML is written first, so in a running scan it can be ahead.
    assert len(described.images) >= len(series)
    return series


def halved(pixels):
    height, width = (side // 2 for side in pixels.shape[-2:])
    blocks = pixels[..., : 2 * height, : 2 * width].astype(float).reshape(*pixels.shape[:-2], height, 2, width, 2)
    means = blocks.mean(axis=(-3, -1))
    return (means if pixels.dtype.kind == "f" else np.floor(means + 0.5)).astype(pixels.dtype)


def read_image(store, path):
    folder = str(Path(store, path))
    group = zarr.open_group(folder, mode="r")
    ome_zarr_models.open_ome_zarr(group)
    pixels = group["0"][:]
    multiscales = ngff_zarr.from_ngff_zarr(folder)
    largest = multiscales.images[0]
    node = next(Reader(parse_url(folder))())
    bio = BioImage(folder, reader=bioio_ome_zarr.Reader)
    for seen in (largest.data, node.data[0], bio.data):
        np.testing.assert_array_equal(np.asarray(seen), pixels)
    # This is reported and not asserted, since a kill can come between the levels of the last frame.
    is_pyramid_true = all(
        np.array_equal(halved(group[str(level - 1)][:]), group[str(level)][:]) for level in range(1, len(node.data))
    )
    return {
        "path": path,
        "name": group.attrs["ome"]["multiscales"][0]["name"],
        "axes": bio.dims.order,
        "shape": pixels.shape,
        "levels": len(node.data),
        "isPyramidTrue": is_pyramid_true,
        "channels": [str(name) for name in bio.channel_names],
        "colors": [colormap[1] for colormap in node.metadata["colormap"]],
        "pixelSizeUm": bio.physical_pixel_sizes.X,
        "units": largest.axes_units,
        "scale": largest.scale,
        "translation": largest.translation,
        "sha1": hashlib.sha1(pixels.tobytes()).hexdigest(),
        "means": pixels.mean(axis=(-2, -1)).tolist(),
        "frames": np.nan_to_num(group["frames"][:]).tolist() if "frames" in group else None,
    }


def read_store(store):
    yaozarrs.validate_zarr_store(store)
    root = zarr.open_group(store, mode="r")
    # open_ome_zarr does not try the package's own model of a 0.5 series.
    is_series = "bioformats2raw.layout" in root.attrs["ome"]
    (BioFormats2Raw.from_zarr if is_series else ome_zarr_models.open_ome_zarr)(root)
    return [read_image(store, path) for path in image_paths(store)]


print(json.dumps([read_store(store) for store in sys.argv[1:]]))
