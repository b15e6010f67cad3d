"""Reads frames with stubs from protoc, as a script that does not use the package would."""

import sys

import grpc
import numpy as np
from labrig.v1 import camera_pb2, camera_pb2_grpc, frames_pb2, frames_pb2_grpc


def read_frames(address, count):
    """Yields (index, frame) for the next frames."""
    with grpc.insecure_channel(address) as channel:
        request = frames_pb2.StreamFramesRequest(max_frames=count)
        stream = frames_pb2_grpc.FramesServiceStub(channel).StreamFrames(request, timeout=60)
        stream.initial_metadata()  # The stream is open now, so it gets the very first frame.
        camera_pb2_grpc.CameraServiceStub(channel).StartAcquisition(camera_pb2.StartAcquisitionRequest(), timeout=60)
        pieces = []
        for piece in stream:
            pieces.append(piece.data)
            if not piece.last:
                continue
            if piece.missed:
                print(f"{piece.missed} frames were missed", file=sys.stderr)
            frames = np.frombuffer(b"".join(pieces), piece.dtype).reshape(piece.count, piece.height, piece.width)
            yield from enumerate(frames, piece.first_index)
            pieces = []
