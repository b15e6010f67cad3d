"""The thread that takes a camera's frames, and hands them to its service."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import get_args

import numpy as np

from ..driver import Camera, Frame
from ..driver.camera import Loss
from .session import Session, in_thread
from .slots import Slots
from .wire import Failure, error_of, faulty

# The longest that a stop has to wait for `read`, or for room.
READ_TIMEOUT_S = 0.05
POLL_S = 0.001
LAST_DRAIN_S = 0.25


@dataclass(frozen=True)
class Geometry:
    """What the driver delivers, and which part of that is wanted."""

    shape: tuple[int, ...]
    crop: tuple[slice, slice] | None


class Acquisition:
    def __init__(self, session: Session, camera: Camera, slots: Slots, geometry: Geometry, period_s: float) -> None:
        self._session = session
        self._camera = camera
        self._slots = slots
        self._geometry = geometry
        self._frame_timeout_s = min(camera.frame_timeout_s, session.timeout_s) + 2 * max(period_s, camera.exposure_s)
        self._silence_s = camera.frame_timeout_s + 2 * max(period_s, camera.exposure_s)
        self._next_index = 0
        self._stopping = threading.Event()
        self._triggers = threading.Semaphore(0)
        self._delivering = threading.Lock()
        self._reader: threading.Thread | None = None
        camera._on_tally = self._tally

    def begin_capturing(self, is_armed: bool) -> None:
        self._begin(partial(self._capture_frames, is_armed))

    def begin_reading(self, may_be_silent: bool) -> None:
        self._reader = self._begin(partial(self._read_frames, may_be_silent))

    def trigger(self, count: int) -> None:
        self._triggers.release(count)

    def stop(self, timeout_s: float) -> bool:
        """Whether `read` has returned. A capture under way is not waited for, and its frame is thrown away."""
        with self._delivering:
            self._stopping.set()
        self._triggers.release()
        if not self._reader:
            return True
        self._reader.join(timeout_s)
        return not self._reader.is_alive()

    def _begin(self, loop: Callable[[], None]) -> threading.Thread:
        def run() -> None:
            try:
                loop()
            except BaseException as error:  # The service has to hear of a driver's sys.exit too.
                with self._delivering:
                    if not self._stopping.is_set():
                        self._session.wire.send({"failed": error_of(error)})

        return in_thread(run)

    def _await_room(self, frames: int = 1) -> bool:
        while not self._slots.await_room(frames, READ_TIMEOUT_S):
            if self._stopping.is_set():
                return False
        return True

    def _capture_frames(self, is_armed: bool) -> None:
        while True:
            if is_armed:
                self._triggers.acquire()
            if not self._await_room() or self._stopping.is_set():
                return
            job = self._session.submit("capture", self._capture, self._frame_timeout_s)
            job.ended.wait()
            if job.state == "withdrawn" or self._stopping.is_set():
                return
            frame, ends_at_s = job.result()
            # A pretended camera returns at once.
            if time.perf_counter() < ends_at_s:
                self._stopping.wait(ends_at_s - time.perf_counter())
            with self._delivering:
                if not self._stopping.is_set():
                    self._deliver(frame)

    def _capture(self) -> tuple[object, float] | None:
        if self._stopping.is_set():
            return None
        ends_at_s = time.perf_counter() + self._camera.exposure_s
        return self._camera.capture(), ends_at_s

    def _read_frames(self, may_be_silent: bool) -> None:
        heard_at_s = time.monotonic()
        while self._await_room() and not self._stopping.is_set():
            began_s = time.perf_counter()
            if self._read_once(READ_TIMEOUT_S):
                heard_at_s = time.monotonic()
            elif not may_be_silent and time.monotonic() - heard_at_s > self._silence_s:
                raise Failure("timeout", f"No frame has come for {self._silence_s:.3g} s. Check the camera.")
            elif time.perf_counter() - began_s < POLL_S:
                # A read that never waits would take a whole core.
                time.sleep(POLL_S)
        self._read_backlog()

    def _read_backlog(self) -> None:
        """Frames that have already come are delivered before a stop. One that had to be waited for is the last."""
        due_s = time.monotonic() + LAST_DRAIN_S
        while self._await_room() and time.monotonic() < due_s:
            began_s = time.perf_counter()
            if not self._read_once(0) or time.perf_counter() - began_s > self._camera.exposure_s / 2:
                return

    def _read_once(self, timeout_s: float) -> bool:
        session = self._session
        read = partial(self._camera.read, timeout_s)
        frames = session.watchdog.run(f'read of "{session.name}"', self._frame_timeout_s, read)
        if frames is None:
            return False
        if not isinstance(frames, Sequence):
            self._deliver(frames)
            return True
        # One message for each small frame would cost more than its pixels do.
        batch_size = max(1, self._slots.count // 4)
        for first in range(0, len(frames), batch_size):
            batch = frames[first : first + batch_size]
            if not self._await_room(len(batch)):
                break
            self._deliver(*batch)
        return len(frames) > 0

    def _tally(self, why: Loss, frames: int) -> None:
        if why not in get_args(Loss) or frames < 0:
            raise faulty(f"tally takes one of {', '.join(get_args(Loss))}, and a count of frames")
        if why not in ("repeated", "out_of_order"):
            self._next_index += int(frames)
        if not self._stopping.is_set() or self._reader:
            self._session.wire.send({"tally": [why, int(frames)]})

    def _deliver(self, *frames: object) -> None:
        notes: list[str] = []
        try:
            for frame in frames:
                notes.append(self._store(frame))
        finally:
            if notes:
                self._session.wire.send_line("\n".join(notes))

    def _store(self, delivered: object) -> str:
        """Copies a frame to its slot, and returns the line that tells the service of it."""
        now_s = time.time()
        frame = delivered if isinstance(delivered, Frame) else Frame(np.asarray(delivered))
        self._check_pixels(frame, delivered)
        index = self._next_index if frame.index is None else int(frame.index)
        crop = self._geometry.crop
        slot = self._slots.fill(frame.pixels[crop] if crop else frame.pixels)
        self._next_index = index + 1
        timestamp_s = now_s if frame.timestamp_s is None else max(0, min(now_s, float(frame.timestamp_s)))
        counter = "null" if frame.counter is None else int(frame.counter)
        # As text, since the clock may need all of 64 bits.
        clock_ns = "null" if frame.clock_ns is None else f'"{int(frame.clock_ns)}"'
        return f'{{"frame":[{slot},{index},{timestamp_s:.6f},{counter},{clock_ns}]}}'

    def _check_pixels(self, frame: Frame, delivered: object) -> None:
        pixels = frame.pixels
        wanted = self._slots.dtype
        if not isinstance(pixels, np.ndarray) or pixels.ndim == 0:
            raise faulty(f"a frame must be a NumPy array, not {type(delivered).__name__}")
        if pixels.shape != self._geometry.shape:
            raise faulty(
                f"a frame has the shape {pixels.shape}, and its height, width, region and color "
                f"call for {self._geometry.shape}"
            )
        if pixels.dtype != wanted and not np.can_cast(pixels.dtype, wanted):
            raise faulty(
                f"a frame has the dtype {pixels.dtype}, and the camera's is {wanted}. "
                f'Give the class the right dtype, or return pixels.astype("{wanted}")'
            )
