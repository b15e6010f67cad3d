"""Follows a recording to its verdict."""

import time
from collections.abc import Callable

from labrig.client import contract
from labrig.client.connection import Address, Connection, is_outage
from labrig.client.display import ProgressBar
from labrig.client.events import Subscription
from labrig.errors import LabrigError

PROGRESS_EVERY_S = 0.2
# A camera that was killed is back within seconds, and then knows the verdict.
PATIENCE_S = 60


def _check_complete(recording: contract.Recording) -> None:
    if recording.verdict == "complete":
        return
    message = f"{recording.path} is not complete ({recording.verdict}): {recording.saved} frames are saved"
    if recording.missed:
        ranges = [
            f"{gap.first}" if gap.first == gap.last else f"{gap.first}-{gap.last}" for gap in recording.missing[:10]
        ]
        more = ", …" if recording.missing_range_count > len(ranges) else ""
        message += f", and {recording.missed} are missing ({', '.join(ranges)}{more})"
    raise LabrigError("incomplete", f"{message}. {recording.error}".strip())


class RecordingWatcher:
    def __init__(self, connection: Connection, address: Address, recording_id: str) -> None:
        self._connection = connection
        self._address = address
        self._id = recording_id
        self._calls = connection.service(contract.CameraService, address)
        self._announced_end: contract.Recording | None = None

    def wait(self, on_progress: Callable[[contract.Recording], object] | None) -> contract.Recording:
        # A camera that is shutting down takes no more calls, but it still announces the verdict.
        with (
            Subscription(self._connection, self._address, self._on_event),
            ProgressBar(self._connection.shows_progress, "Recording", " frames") as bar,
        ):
            while True:
                recording = self._poll()
                bar.show(
                    recording.saved, recording.frame_limit, f"{recording.missed} missed" if recording.missed else ""
                )
                if on_progress:
                    on_progress(recording)
                if recording.state == "done":
                    _check_complete(recording)
                    return recording

    def _on_event(self, event: contract.Event) -> None:
        if event.recording and event.recording.id == self._id and event.recording.state == "done":
            self._announced_end = event.recording

    def _poll(self) -> contract.Recording:
        deadline_s = time.monotonic() + PATIENCE_S
        while True:
            try:
                recording = self._calls.get_recording(id=self._id, wait_s=PROGRESS_EVERY_S).recording
                break
            except LabrigError as error:
                if self._announced_end:
                    return self._announced_end
                if not is_outage(error) or self._connection.closed.is_set() or time.monotonic() > deadline_s:
                    raise
            time.sleep(PROGRESS_EVERY_S)
        if not recording.id:
            raise LabrigError("not_found", f"The {self._address} has not recorded anything.")
        self._id = recording.id
        return recording
