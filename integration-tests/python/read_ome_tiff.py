"""Prints what other people's readers make of each OME-TIFF. It fails unless the XML follows OME's schema."""

import json
import sys

import bioio_ome_tiff
import ome_types
import tifffile


def describe(path):
    with tifffile.TiffFile(path) as tiff:
        xml = tiff.ome_metadata
        means = [float(page.asarray().mean()) for page in tiff.pages]
        names = [page.aspage().tags["PageName"].value for page in tiff.pages]
    assert "&#" not in xml, "Bio-Formats takes a file with a numeric reference for a plain TIFF"
    ome_types.validate_xml(xml)
    ome = ome_types.from_xml(xml)
    pixels = ome.images[0].pixels
    reader = bioio_ome_tiff.Reader(path)
    assert [float(frame.mean()) for frame in reader.data] == means
    return {
        "sizes": dict(zip(reader.dims.order, reader.dims.shape)),
        "pixelUm": [reader.physical_pixel_sizes.X, reader.physical_pixel_sizes.Y],
        "intervalS": pixels.time_increment,
        "pageNames": names,
        "timesS": [plane.delta_t for plane in pixels.planes],
        "exposuresS": [plane.exposure_time for plane in pixels.planes],
        "positionsUm": [[plane.position_x, plane.position_y, plane.position_z] for plane in pixels.planes],
        "notes": [{m.k: m.value for m in note.value.ms} for note in ome.structured_annotations.map_annotations],
    }


print(json.dumps([describe(path) for path in sys.argv[1:]]))
