"""A camera: its settings, its frames and its recordings."""

import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from labrig.client import contract, wire
from labrig.client.connection import SCAN_SERVICE, Address, Connection, after_effect
from labrig.client.device import Device
from labrig.client.display import Table, html_table
from labrig.client.files import FilePath
from labrig.client.frames import DEFAULT_TIMEOUT_S, Frame, Frames, Mode, next_frame
from labrig.client.operation import Operation
from labrig.client.readings import Readings, description, key_of, reading
from labrig.client.recording import RecordingWatcher
from labrig.client.snap import Snapper
from labrig.client.tasks import Task, stopping_on_interrupt
from labrig.errors import LabrigError


class Camera(Device):
    """It is also a detector for Bluesky, which gets each image and its mean."""

    def __init__(self, connection: Connection, address: Address) -> None:
        super().__init__(connection, address)
        self._calls = connection.service(contract.CameraService, address)
        self._snapper = Snapper(connection, address)
        self._staging: Literal["unstaged", "staged", "staged and armed"] = "unstaged"
        self._unread_frame: Frame | None = None

    def status(self) -> contract.CameraStatus:
        return self._calls.get_camera().status

    def configure(
        self,
        *,
        exposure_s: float | None = None,
        roi: Sequence[int] | Mapping[str, int] | contract.Roi | None = None,
        binning: int | Sequence[int] | Mapping[str, int] | contract.Binning | None = None,
        frame_info: bool | None = None,
    ) -> contract.CameraStatus:
        """`roi` is (x0, x1, y0, y1), and `binning` one number or (x, y).

        Values out of range are clipped: the result has what is in force. A change restarts a running acquisition.
        """
        both_ways = (binning, binning) if isinstance(wire.plain(binning), int) else binning
        return self._calls.configure_camera(
            exposure_s=exposure_s,
            roi=wire.named_numbers("roi", roi, ["x0", "x1", "y0", "y1"]),
            binning=wire.named_numbers("binning", both_ways, ["x", "y"]),
            frame_info=frame_info,
        ).status

    def features(self) -> Table[contract.CameraFeature]:
        """All of the camera's own settings, readings and commands, as they are now."""
        page = self._calls.list_features()
        features = Table(page.features)
        while page.next_offset:
            page = self._calls.list_features(offset=page.next_offset)
            features.extend(page.features)
        return features

    def feature(self, name: str) -> str:
        """Reads a feature, as text."""
        return self._calls.get_feature(name=name).value

    def set_feature(self, name: str, value: str | float | bool) -> str:
        """Sets a feature and keeps it, or runs a command. Returns what the camera made of it."""
        text = str(value).lower() if isinstance(wire.plain(value), bool) else str(value)
        return self._calls.set_feature(name=name, value=text).value

    def start(self) -> contract.CameraStatus:
        return self._calls.start_acquisition().status

    def stop(self) -> contract.CameraStatus:
        return self._calls.stop_acquisition().status

    def arm(self, frames: int = 1) -> contract.CameraStatus:
        """From now on the camera exposes only when it is triggered, and takes this many frames each time."""
        if frames == 0:
            raise LabrigError("out_of_range", "A trigger takes at least 1 frame.")
        return self._calls.arm_camera(frames=frames).status

    def trigger(self, *, timeout_s: float | None = None) -> Task[contract.TriggeredFrames]:
        """Takes the frames that the camera is armed for, or else one. All are exposed after this call began.

        It returns once they have come, and `.result()` says which they are. Only while Bluesky has staged the camera
        does it return at once.
        """

        def take() -> contract.TriggeredFrames:
            self._unread_frame = None
            if self._staging == "unstaged" and self.status().armed_frames:
                return self._calls.trigger_camera(timeout_s=timeout_s).frames
            frame = self._snapper.take(False, timeout_s or DEFAULT_TIMEOUT_S)
            self._unread_frame = frame
            return contract.TriggeredFrames(frame.acquisition_id, frame.index, frame.index, lost=0)

        task = Task(take).start()
        if self._staging == "unstaged":
            task.result()
        return task

    def disarm(self) -> contract.CameraStatus:
        """Puts an armed camera back as it was: running freely, or stopped."""
        return self._calls.disarm_camera().status

    def calibrate(
        self,
        *,
        stage: str | None = None,
        x_axis: str | None = None,
        y_axis: str | None = None,
        max_move_um: float | None = None,
        check_only: bool = False,
    ) -> contract.CalibrationResult:
        """Measures the pixel size and the orientation by moving the stage, and stores them unless `check_only`.

        Each axis goes up to `max_move_um`, by default 500, from where it stands. Ctrl-C stops it.
        """
        if max_move_um == 0:
            raise LabrigError("out_of_range", "The longest move must be above 0 µm.")
        measure = functools.partial(
            self._connection.service(contract.CalibrationService, SCAN_SERVICE).calibrate_camera,
            camera=self.name,
            stage=stage,
            x_axis=x_axis,
            y_axis=y_axis,
            max_move_um=max_move_um,
            check_only=check_only,
        )
        return Operation("The calibration", measure, self.abort_calibration).run(self._connection.shows_progress).result

    def abort_calibration(self) -> None:
        """Stops the stage where it is."""
        self._connection.service(contract.CalibrationService, SCAN_SERVICE).abort_calibration(camera=self.name)

    def snap(self, *, color: bool = False, timeout_s: float = DEFAULT_TIMEOUT_S) -> NDArray[Any]:
        """An image whose exposure began after this call did. The camera is left running, armed or stopped, as it was."""
        return self._snapper.take(color, timeout_s).pixels

    def frames(
        self,
        *,
        mode: Mode = "every",
        start: bool = True,
        color: bool = False,
        stamps: bool = False,
        timeout_s: float = DEFAULT_TIMEOUT_S,
    ) -> Frames:
        """The frames that come after this returns. Reading fails if none comes for `timeout_s`.

        The mode "every" counts any frame that it cannot deliver, and "newest" skips to the latest each time. A stopped
        camera is started, unless `start` is false. Without `color`, a colour camera gives its luminance. `stamps` adds
        the camera's own counter and clock.
        """
        frames = Frames(self._connection, self._address, mode=mode, timeout_s=timeout_s, color=color, stamps=stamps)
        try:
            if start and not self.status().acquiring:
                self.start()
        except LabrigError as error:
            # Somebody who may only watch waits until another starts the camera.
            if error.code not in ("forbidden", "busy"):
                frames.close()
                raise
        return frames

    def latest_frame(self, *, color: bool = False, stamps: bool = False, timeout_s: float = DEFAULT_TIMEOUT_S) -> Frame:
        """The last frame that the camera took, which may be older than this call."""
        with self.frames(mode="newest", start=False, color=color, stamps=stamps, timeout_s=timeout_s) as frames:
            return next_frame(frames)

    def record(
        self,
        path: FilePath | None = None,
        *,
        frames: int,
        format: str | None = None,
        on_conflict: contract.OnConflict | None = None,
        frames_per_file: int | None = None,
        save_settings: bool | None = None,
        wait_for_acquisition: bool = False,
        source: str | None = None,
    ) -> contract.Recording:
        """Records a number of frames, and fails as "incomplete" unless every one is on disk. Ctrl-C stops it."""
        if not frames:
            raise LabrigError(
                "invalid_argument", "record() needs a number of frames. For no limit, use start_recording()."
            )
        starting = Task(
            lambda: self.start_recording(
                path,
                frames=frames,
                format=format,
                on_conflict=on_conflict,
                frames_per_file=frames_per_file,
                save_settings=save_settings,
                wait_for_acquisition=wait_for_acquisition,
                source=source,
            )
        )
        with stopping_on_interrupt("The recording", lambda: self._calls.stop_recording(id=starting.result().id)):
            recording = self.wait_for_recording(starting.start().result().id)
        if recording.saved < frames:
            raise LabrigError(
                "incomplete", f"{recording.path} was stopped after {recording.saved} of its {frames} frames."
            )
        return recording

    def start_recording(
        self,
        path: FilePath | None = None,
        *,
        frames: int | None = None,
        format: str | None = None,
        on_conflict: contract.OnConflict | None = None,
        frames_per_file: int | None = None,
        save_settings: bool | None = None,
        wait_for_acquisition: bool = False,
        source: str | None = None,
    ) -> contract.Recording:
        """Returns once the file is open. The recording goes on if this program ends.

        `path` is on the camera's PC, within the data folder if it is relative. `source` records "standard", "filtered"
        or a chain in place of the camera's own frames. What is left out follows the camera's values.
        """
        return self._calls.start_recording(
            path=wire.plain(path),
            frames=frames,
            format=format,
            on_conflict=on_conflict,
            frames_per_file=frames_per_file,
            save_settings=save_settings,
            wait_for_acquisition=wait_for_acquisition,
            source=source,
        ).recording

    def stop_recording(self, id: str = "") -> contract.Recording:
        """Stops a recording, by default the latest, and then does as `wait_for_recording`."""
        return self.wait_for_recording(self._calls.stop_recording(id=id, no_wait=True).recording.id)

    def recording(self, id: str = "") -> contract.Recording | None:
        """How a recording, by default the latest, stands. None if the camera has never recorded."""
        recording = self._calls.get_recording(id=id).recording
        return recording if recording.id else None

    def wait_for_recording(
        self, id: str = "", on_progress: Callable[[contract.Recording], object] | None = None
    ) -> contract.Recording:
        """Waits until a recording has ended and is on disk. Fails as "incomplete" unless it is complete."""
        try:
            return RecordingWatcher(self._connection, self._address, id).wait(on_progress)
        except LabrigError as error:
            raise after_effect(error, "The recording has begun, and its outcome is not known.") from None

    def snapshot(
        self,
        path: FilePath | None = None,
        *,
        format: str | None = None,
        on_conflict: contract.OnConflict | None = None,
        save_settings: bool | None = None,
        source: str | None = None,
        new_frame: bool = False,
    ) -> contract.Recording:
        """Saves the displayed image in a file on the camera's PC. With `new_frame`, even a stopped camera takes one."""
        saved = self._calls.save_snapshot(
            path=wire.plain(path),
            format=format,
            on_conflict=on_conflict,
            save_settings=save_settings,
            source=source,
            new_frame=new_frame,
        )
        if new_frame and not saved.new_frame:
            outcome = f"{saved.recording.path} has the displayed image"
            raise LabrigError(
                "incomplete", f"The camera's labrig is too old to take a new frame, so {outcome}. Upgrade it."
            )
        return saved.recording

    def log_event(self, message: str) -> None:
        """Adds a line to the event log of the recording in progress."""
        self._calls.log_event(message=message)

    # Bluesky's Stageable, Readable and Configurable.

    @property
    def hints(self) -> dict[str, list[str]]:
        return {"fields": [key_of(self._address, "mean")]}

    def stage(self) -> list[object]:
        status = self.status()
        is_armed_here = not status.acquiring and self._snapper.try_to_arm(status)
        self._staging = "staged and armed" if is_armed_here or self._staging == "staged and armed" else "staged"
        return [self]

    def unstage(self) -> list[object]:
        was_armed_here = self._staging == "staged and armed"
        self._staging = "unstaged"
        self._unread_frame = None
        if was_armed_here:
            self.disarm()
        return [self]

    def read(self) -> Readings:
        """The image of the last trigger, or a new one if that has been read."""
        frame = self._unread_frame or self._snapper.take(False, DEFAULT_TIMEOUT_S)
        self._unread_frame = None
        return {
            key_of(self._address, "image"): reading(frame.pixels, frame.timestamp_s),
            key_of(self._address, "mean"): reading(float(frame.pixels.mean()), frame.timestamp_s),
        }

    def describe(self) -> Readings:
        status = self.status()
        image = {"shape": [status.frame_height, status.frame_width], "dtype_numpy": np.dtype(status.dtype).str}
        return {
            key_of(self._address, "image"): description(self._address, "image", "array", **image),
            key_of(self._address, "mean"): description(self._address, "mean", "number"),
        }

    def read_configuration(self) -> Readings:
        return {key_of(self._address, "exposure_s"): reading(self.status().exposure_s)}

    def describe_configuration(self) -> Readings:
        return {key_of(self._address, "exposure_s"): description(self._address, "exposure_s", "number", units="s")}

    def _summary_html(self) -> str:
        status = self.status()
        state = "armed" if status.armed_frames else "running"
        if not status.acquiring:
            state = "stopped" if status.connected else "offline"
        frame = f"{status.frame_width} × {status.frame_height}"
        row = [status.model, state, frame, status.exposure_s, status.error]
        return html_table(["model", "state", "frame", "exposure (s)", "error"], [row])
