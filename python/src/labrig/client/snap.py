"""Takes a frame whose exposure begins after it is asked for, and leaves the camera as it was."""

import contextlib
import threading
import time
from collections.abc import Callable

from labrig.client import contract
from labrig.client.connection import Address, Connection
from labrig.client.frames import Frame, Frames, Mode, next_frame
from labrig.client.tasks import Task, checked_timeout_s
from labrig.errors import LabrigError

MAX_TRIGGER_TIMEOUT_S = 86_400


class Snapper:
    def __init__(self, connection: Connection, address: Address) -> None:
        self._connection = connection
        self._address = address
        self._calls = connection.service(contract.CameraService, address)
        self._images = connection.service(contract.ImagesService, address)
        self._one_at_a_time = threading.Lock()

    def take(self, color: bool, timeout_s: float) -> Frame:
        """`timeout_s` counts beyond three frame periods."""
        with self._one_at_a_time:
            status = self._calls.get_camera().status
            limit_s = checked_timeout_s(timeout_s) + 3 * max(status.frame_period_s, status.exposure_s)
            runs_freely = status.acquiring and not status.armed_frames
            mode: Mode = "newest" if runs_freely else "every"
            with Frames(self._connection, self._address, mode=mode, timeout_s=limit_s, color=color) as frames:
                if runs_freely:
                    return self._from_running(frames, limit_s)
                if status.armed_frames:
                    return self._from_armed(frames, limit_s)
                return self._from_stopped(frames, status, limit_s)

    def try_to_arm(self, status: contract.CameraStatus) -> bool:
        if not status.can_arm:
            return False
        arming = Task(self._calls.arm_camera)
        try:
            arming.start().result()
        except LabrigError as error:
            # A camera that waits for external triggers is not ready for ours.
            if error.code != "not_ready":
                raise
            return False
        except KeyboardInterrupt:
            with contextlib.suppress(LabrigError):
                arming.result()
                self._calls.disarm_camera()
            raise
        return True

    def _from_running(self, frames: Frames, limit_s: float) -> Frame:
        mark = self._images.get_fresh_mark()

        def is_fresh(frame: Frame) -> bool:
            if frame.acquisition_id != mark.acquisition_id:
                return frame.acquisition_id > mark.acquisition_id
            return frame.index >= mark.index and frame.timestamp_s >= mark.timestamp_s

        return self._first(frames, is_fresh, limit_s)

    def _from_armed(self, frames: Frames, limit_s: float) -> Frame:
        taken = self._calls.trigger_camera(timeout_s=min(limit_s, MAX_TRIGGER_TIMEOUT_S)).frames
        first = (taken.acquisition_id, taken.first_index)
        return self._first(frames, lambda frame: (frame.acquisition_id, frame.index) >= first, limit_s)

    def _from_stopped(self, frames: Frames, status: contract.CameraStatus, limit_s: float) -> Frame:
        # Arming gives the sample only the one exposure.
        if self.try_to_arm(status):
            try:
                return self._from_armed(frames, limit_s)
            finally:
                self._calls.disarm_camera()
        self._calls.start_acquisition()
        try:
            return self._first(frames, lambda frame: frame.acquisition_id > status.acquisition_id, limit_s)
        finally:
            self._calls.stop_acquisition()

    def _first(self, frames: Frames, is_fresh: Callable[[Frame], bool], limit_s: float) -> Frame:
        deadline_s = time.monotonic() + limit_s
        while time.monotonic() < deadline_s:
            frame = next_frame(frames)
            # A source that restarted did so after the stream was opened, and may count its acquisitions anew.
            if frame.source_restarted or is_fresh(frame):
                return frame
        raise LabrigError(
            "timeout", f"The {self._address} gave only older frames for {limit_s:g} s. Give a longer timeout_s."
        )
