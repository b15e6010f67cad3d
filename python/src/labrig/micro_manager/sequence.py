"""Takes a running camera's frames from the core's buffer, and accounts for those that are not there."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import pymmcore
from numpy.typing import NDArray

from labrig.driver import DeviceError, Frame
from labrig.driver.camera import Loss

MAX_BATCH_BYTES = 1 << 20
IDLE_S = 0.001


class Sequence:
    """Make it just before the camera is started. `counter_tag` names the camera's own count among a frame's tags."""

    def __init__(
        self,
        mmc: pymmcore.CMMCore,
        label: str,
        *,
        counter_tag: str | None,
        to_pixels: Callable[[NDArray[Any]], NDArray[Any]],
        tally: Callable[[Loss, int], None],
    ) -> None:
        self._mmc = mmc
        self._label = label
        self._counter_tag = counter_tag
        self._to_pixels = to_pixels
        self._tally = tally
        self._tags = pymmcore.Metadata()
        self._started_unix_s = time.time()
        self._index = -1
        self._number = -1
        self._counter: int | None = None
        self._losses: list[tuple[Loss, int]] = []
        """Found, and not yet told."""
        self._after_gap: Frame | None = None

    def read(self, timeout_s: float) -> list[Frame]:
        """No gap lies between the frames that it returns, so that a loss is told after the frames before it."""
        frames = [] if self._after_gap is None else [self._after_gap]
        self._after_gap = None
        waiting = self._await_frames(0 if frames else timeout_s)
        if not frames and waiting == 0:
            self._check_running()
        self._tell_losses()
        for _ in range(waiting):
            frame = self._pop()
            if frame is None:
                break
            if frames and self._losses:
                self._after_gap = frame
                break
            self._tell_losses()
            frames.append(frame)
            if len(frames) * frame.pixels.nbytes >= MAX_BATCH_BYTES:
                break
        return frames

    def _await_frames(self, timeout_s: float) -> int:
        deadline_s = time.monotonic() + timeout_s
        while (waiting := self._mmc.getRemainingImageCount()) == 0 and time.monotonic() < deadline_s:
            time.sleep(IDLE_S)
        return waiting

    def _pop(self) -> Frame | None:
        try:
            image = self._mmc.popNextImageMD(self._tags)
        except IndexError:
            # The core has just emptied a full buffer. The next frame's number shows what was lost.
            return None
        return self._frame_of(image)

    def _tell_losses(self) -> None:
        while self._losses:
            self._tally(*self._losses.pop(0))

    def _check_running(self) -> None:
        # In this order, so that the last frames of a sequence that has ended are still delivered.
        if self._mmc.isSequenceRunning(self._label) or self._mmc.getRemainingImageCount() > 0:
            return
        cause = "its buffer was full" if self._mmc.isBufferOverflowed() else "it gave no reason"
        raise DeviceError(f"The camera's adapter has ended the acquisition: {cause}.")

    def _frame_of(self, image: NDArray[Any]) -> Frame:
        number = int(self._tags.GetSingleTag("ImageNumber").GetValue())
        if number <= self._number:
            # Older cores count from 0 again after they have emptied a full buffer.
            raise DeviceError(
                "Micro-Manager's buffer was full, and it cannot tell how many frames it threw away. "
                "Lower the frame rate, or raise buffer_mb."
            )
        overwritten = number - self._number - 1
        counter = self._camera_counter()
        lost = overwritten
        if counter is not None and self._counter is not None:
            lost = max(overwritten, counter - self._counter - 1)
        if overwritten > 0:
            self._losses.append(("overwritten", overwritten))
        if lost > overwritten:
            self._losses.append(("missed", lost - overwritten))
        self._number = number
        self._counter = counter
        self._index += lost + 1
        return Frame(self._to_pixels(image), index=self._index, timestamp_s=self._timestamp_s(), counter=counter)

    def _camera_counter(self) -> int | None:
        if self._counter_tag is None:
            return None
        try:
            return int(self._tags.GetSingleTag(self._counter_tag).GetValue())
        except ValueError:
            raise DeviceError(
                f'The frames have no whole number under the tag "{self._counter_tag}". Correct counter_tag in the '
                f"config. Their tags are: {', '.join(self._tags.GetKeys())}."
            ) from None

    def _timestamp_s(self) -> float:
        """When the core got the frame, which may since have waited in the buffer."""
        try:
            elapsed_s = float(self._tags.GetSingleTag("ElapsedTime-ms").GetValue()) / 1000
        except ValueError:
            return time.time()
        return min(self._started_unix_s + max(elapsed_s, 0), time.time())
