"""Writes frames as sharded Zarr 3 with another library, and prints the seconds that it took. zarr.js runs it."""

import sys
import time

import numpy as np

peer, work, frames_path, store, side, count = sys.argv[1:5] + [int(number) for number in sys.argv[5:]]
frames = np.fromfile(frames_path, "<u2").reshape(-1, side, side)


def with_tensorstore():
    import tensorstore

    codecs = [{"name": "bytes"}]
    if work == "compressed":
        codecs.append({"name": "blosc", "configuration": {"cname": "lz4", "clevel": 1, "shuffle": "bitshuffle"}})
    # It rewrites a shard for each write, so a shard is one write.
    metadata = {
        "shape": [count, side, side],
        "data_type": "uint16",
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": frames.shape}},
        "codecs": [{"name": "sharding_indexed", "configuration": {"chunk_shape": [1, side, side], "codecs": codecs}}],
    }
    spec = {"driver": "zarr3", "kvstore": {"driver": "file", "path": store}, "metadata": metadata}
    start_s = time.perf_counter()
    array = tensorstore.open(spec, create=True).result()
    writes = [
        array[first : first + len(frames)].write(frames, can_reference_source_data_indefinitely=True)
        for first in range(0, count, len(frames))
    ]
    for write in writes:
        write.result()
    return time.perf_counter() - start_s


def with_acquire_zarr():
    import acquire_zarr as az

    def dimension(name, kind, size, chunk, shard):
        return az.Dimension(name=name, kind=kind, array_size_px=size, chunk_size_px=chunk, shard_size_chunks=shard)

    # Its pyramid ends at the size of a chunk.
    chunk = 256 if work == "pyramid" else side
    sides = [dimension(name, az.DimensionType.SPACE, side, chunk, side // chunk) for name in "yx"]
    array = az.ArraySettings(dimensions=[dimension("t", az.DimensionType.TIME, 0, 1, 100), *sides], data_type=np.uint16)
    if work == "pyramid":
        array.downsampling_method = az.DownsamplingMethod.MEAN
    if work == "compressed":
        array.compression = az.CompressionSettings(
            compressor=az.Compressor.BLOSC1, codec=az.CompressionCodec.BLOSC_LZ4, level=1, shuffle=2
        )
    start_s = time.perf_counter()
    stream = az.ZarrStream(az.StreamSettings(store_path=store, arrays=[array]))
    for _ in range(count // len(frames)):
        stream.append(frames)
    stream.close()
    return time.perf_counter() - start_s


print({"tensorstore": with_tensorstore, "acquire-zarr": with_acquire_zarr}[peer]())
