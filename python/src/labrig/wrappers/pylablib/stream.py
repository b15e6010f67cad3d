"""Reads one acquisition, and accounts for every frame."""

from __future__ import annotations

import time
from typing import Any

from labrig.driver import Camera, DeviceError, Frame

from .access import Access

# Commands wait for the camera while frames are waited for.
MAX_WAIT_S = 0.02
COUNTER_16_BITS = 1 << 16
ENDED = "The camera ended its acquisition by itself."


class Stream:
    """pyLabLib numbers the frames that reach the PC. Only the camera's own stamp shows those that did not."""

    def __init__(
        self,
        access: Access,
        owner: Camera,
        *,
        stamp_column: int | None,
        batch_frames: int,
        period_s: float,
    ) -> None:
        self._access = access
        self._owner = owner
        self._stamp_column = stamp_column
        self._batch_frames = batch_frames
        self._period_s = period_s
        self._in_blocks = access.camera.get_frame_format() == "chunks"
        self._next = 0
        """pyLabLib's index of the next frame to read."""
        self._dropped = 0
        """The frames so far that never reached the PC."""
        self._last_stamp: tuple[int, int] | None = None
        """pyLabLib's index of the last stamped frame, and its stamp."""
        self._last_timestamp_s = time.time()

    def read(self, timeout_s: float) -> list[Frame]:
        """The oldest frames that wait."""
        with self._access.to("deliver frames") as camera:
            is_running = self._wait(camera, min(timeout_s, MAX_WAIT_S))
            read_at_s = time.time()
            first, end = camera.get_new_images_range() or (self._next, self._next)
            if first < self._next or (first == end and is_running and camera.get_frames_status()[0] < self._next):
                raise DeviceError("The camera began its acquisition anew by itself, and lost frames uncounted.")
            if first == end and not is_running:
                raise DeviceError(ENDED)
            if first == end:
                return []
            wanted = (first, min(end, first + self._batch_frames))
            has_stamps = self._stamp_column is not None
            result = camera.read_multiple_images(wanted, missing_frame="skip", return_info=has_stamps, return_rng=True)
        if result is None or result[0] is None:
            raise DeviceError(ENDED)
        images = self._singly(result[0])
        infos = self._singly(result[1]) if has_stamps else [None] * len(images)
        first, last = result[-1]
        if not images:
            return []
        if len(images) != last - first:
            raise DeviceError(f"pyLabLib gave {len(images)} frames for the indices {first} to {last}.")
        if first > self._next:
            self._owner.tally("overwritten", first - self._next)
        self._next = last
        return [
            self._frame(image, info, index, read_at_s - (end - 1 - index) * self._period_s)
            for index, (image, info) in enumerate(zip(images, infos, strict=True), first)
        ]

    def _wait(self, camera: Any, timeout_s: float) -> bool:
        """False if the camera has stopped. Some classes notice an overflow only while they wait."""
        try:
            return camera.wait_for_frame(timeout=timeout_s) is not False
        except camera.FrameTransferError:
            raise
        except camera.TimeoutError:
            return True

    def _singly(self, items: list[Any]) -> list[Any]:
        return [item for block in items for item in block] if self._in_blocks else items

    def _frame(self, image: Any, info: Any, index: int, timestamp_s: float) -> Frame:
        stamp = None if info is None else info[self._stamp_column]
        # A class gives None or -1 for a field that its camera does not fill.
        counter = None if stamp is None or stamp < 0 else int(stamp)
        if counter is not None:
            self._count_dropped(index, counter)
        self._last_timestamp_s = max(self._last_timestamp_s, timestamp_s)
        return Frame(image, index=index + self._dropped, timestamp_s=self._last_timestamp_s, counter=counter)

    def _count_dropped(self, index: int, stamp: int) -> None:
        if self._last_stamp is not None:
            last_index, last_stamp = self._last_stamp
            step = stamp - last_stamp
            has_wrapped = last_stamp < COUNTER_16_BITS and step < -COUNTER_16_BITS // 2
            if has_wrapped:
                step += COUNTER_16_BITS
            self._dropped += max(0, step - (index - last_index))
        self._last_stamp = (index, stamp)
