"""The lab's scan service."""

import dataclasses
import functools
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from labrig.client import contract, wire
from labrig.client.connection import SCAN_SERVICE, Address, Connection, after_effect, is_outage
from labrig.client.display import ProgressBar, Table
from labrig.client.download import Remote, download, read_file
from labrig.client.files import FilePath, text_pieces
from labrig.client.operation import Operation
from labrig.client.plans import Plan, read_plan
from labrig.client.scan_table import parse_table
from labrig.client.tasks import Task, stopping_on_interrupt
from labrig.errors import LabrigError

if TYPE_CHECKING:
    import pandas as pd

PROGRESS_EVERY_S = 0.2
# As long as the scan itself waits for the broker.
PATIENCE_S = 600

OnProgress = Callable[[contract.Scan], object]
Paths = list[Path]


class Scans:
    """A plan is the path of a file, or the same structure as a dict, or an `MDASequence` of useq-schema.

    A scan's name may be left out: that means the running scan, or else the latest.
    """

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._calls = connection.service(contract.ScanService, SCAN_SERVICE)
        self._own_scans: set[str] = set()

    def check(self, plan: Plan, name: str = "", *, ignore_disk_space: bool = False) -> contract.ScanEstimate:
        """Checks a plan against the devices and the disks, and estimates it. Nothing moves."""
        return self._calls.check_scan(plan=self._upload(plan), name=name, ignore_disk_space=ignore_disk_space).estimate

    def start(
        self, plan: Plan, name: str = "", *, arrow: bool = False, ignore_disk_space: bool = False
    ) -> contract.Scan:
        """The scan goes on whatever becomes of this program. Its results are NAME.csv and NAME.ome.zarr."""
        draft = self._upload(plan)
        return self._own(
            self._calls.start_scan(plan=draft, name=name, arrow=arrow, ignore_disk_space=ignore_disk_space).scan
        )

    def run(self, plan: Plan, name: str = "", *, arrow: bool = False, ignore_disk_space: bool = False) -> contract.Scan:
        """Starts a scan and waits for it. Ctrl-C aborts it, and `resume` can then take it up again."""
        return self._run(lambda: self.start(plan, name, arrow=arrow, ignore_disk_space=ignore_disk_space))

    def wait(self, name: str = "", on_progress: OnProgress | None = None) -> contract.Scan:
        """Waits through pauses and outages until the scan has ended, and fails as "incomplete" unless it is complete.

        Ctrl-C aborts a scan that this connection started or resumed, and leaves anybody else's running.
        """
        scan = self.status(name)
        if scan.name not in self._own_scans:
            return self._follow(scan, on_progress)
        with stopping_on_interrupt("The scan", lambda: self._abort_if_unfinished(scan.name)):
            return self._follow(scan, on_progress)

    def status(self, name: str = "") -> contract.Scan:
        return self._calls.get_scan(name=name).scan

    def list(self) -> Table[contract.Scan]:
        """The latest 50, newest first, without their columns and files."""
        return Table(self._calls.list_scans().scans)

    def pause(self, name: str = "") -> contract.Scan:
        """Returns once the present point is finished and the devices are free."""
        return self._calls.pause_scan(name=name).scan

    def resume(self, name: str = "") -> contract.Scan:
        """Goes on from the first point that is not in the table."""
        return self._own(self._calls.resume_scan(name=name).scan)

    def abort(self, name: str = "") -> contract.Scan:
        scan = self._calls.abort_scan(name=name).scan
        self._own_scans.discard(scan.name)
        return scan

    def table(self, name: str = "") -> "pd.DataFrame":
        """The scan's table so far, with a row for each point."""
        scan = self.status(name)
        if not scan.files:
            raise LabrigError("not_found", f"Scan {scan.name!r} has no table.")
        csv = b"".join(read_file(self._connection.service(contract.FileService, SCAN_SERVICE), scan.files[0]))
        return parse_table(scan, csv)

    def fetch(self, name: str = "", folder: FilePath = ".") -> Paths:
        """Copies the results into a folder of this PC, and returns their paths there. Nothing is overwritten."""
        scan = self.status(name)
        written = scan.files[:2] if scan.state in ("running", "interrupted") else scan.files
        remotes = [Remote(SCAN_SERVICE, path, is_folder=False) for path in written]
        remotes += [Remote(Address("camera", images.camera), images.path, is_folder=True) for images in scan.images]
        return download(self._connection, remotes, Path(folder).absolute())

    def mosaic(
        self,
        name: str = "",
        path: FilePath | None = None,
        *,
        camera: str | None = None,
        sites: Sequence[str] | None = None,
        channels: Sequence[str] | None = None,
        slices: Sequence[int] | None = None,
        time_points: Sequence[int] | None = None,
        allow_missing: bool = False,
    ) -> contract.ExportMosaicResponse:
        """Joins a finished scan's tiles into one OME-TIFF for each site or well, on the camera's PC. Ctrl-C stops it.

        A list that is left out is all. `allow_missing` leaves black the frames that the scan did not take.
        """
        scan = self.status(name)
        images = next((each for each in scan.images if camera in (None, each.camera)), None)
        if not images:
            whose = f" of camera {camera!r}" if camera else ""
            raise LabrigError("not_found", f"Scan {scan.name!r} has no images{whose}.")
        calls = self._connection.service(contract.MosaicService, Address("camera", images.camera))
        export = functools.partial(
            calls.export_mosaic,
            images_path=images.path,
            path=wire.plain(path),
            sites=sites,
            channels=channels,
            slices=slices,
            time_points=time_points,
            allow_missing=allow_missing,
        )
        return Operation("The export", export, calls.abort_mosaic).run(self._connection.shows_progress)

    def autofocus(
        self,
        *,
        span: float | None = None,
        press: str | None = None,
        camera: str | None = None,
        stage: str | None = None,
        axis: str | None = None,
        points: int | None = None,
        tolerance: float | None = None,
        region: Sequence[int] | None = None,
    ) -> contract.AutofocusResponse:
        """Moves to the focus. If there is none, it moves back and fails. Switch the light on first. Ctrl-C stops it.

        Give the `span` to search around where the axis stands, or the button to `press` on an instrument that focuses
        by itself. The axis is by default z. `region` is the part of the frame to make sharp, as (x0, x1, y0, y1).
        """
        focus = functools.partial(
            self._calls.autofocus,
            span=span,
            press=press,
            camera=camera,
            stage=stage,
            axis=axis,
            points=points,
            tolerance=tolerance,
            **wire.named_numbers("region", region, ["x0", "x1", "y0", "y1"]) or {},
        )
        operation = Operation("The autofocus", focus, lambda: self._stop_axis(stage, axis or "z"))
        return operation.run(self._connection.shows_progress)

    def _stop_axis(self, stage: str | None, axis: str) -> None:
        """With no `stage`, on the one that has the axis."""
        names = [stage] if stage else self._stage_names()
        for name in names:
            calls = self._connection.service(contract.StageService, Address("stage", name))
            if any(each.name == axis for each in calls.get_stage().status.axes):
                calls.stop(axes=[axis])

    def _stage_names(self) -> Sequence[str]:
        devices = self._connection.service(contract.DeviceService).list_devices().devices
        return [device.name for device in devices if device.kind == "stage" and not device.silent]

    def _upload(self, plan: Plan) -> contract.Fields:
        draft_id = ""
        for file, whole in read_plan(plan).items():
            for text in text_pieces(whole):
                draft_id = self._calls.add_to_draft(draft_id=draft_id, file=file, text=text).draft_id
        return {"draft_id": draft_id}

    def _own(self, scan: contract.Scan) -> contract.Scan:
        self._own_scans.add(scan.name)
        return scan

    def _run(self, start: Callable[[], contract.Scan]) -> contract.Scan:
        # In a thread, so that Ctrl-C during the start does not lose the name of the scan that has to be aborted.
        starting = Task(start)
        with stopping_on_interrupt("The scan", lambda: self._abort_if_unfinished(starting.result().name)):
            scan = starting.start().result()
            try:
                return self._follow(scan, None)
            except LabrigError as error:
                raise after_effect(error, f"Scan {scan.name!r} was started, and may be going on.") from None

    def _abort_if_unfinished(self, name: str) -> None:
        try:
            self.abort(name)
        except LabrigError:
            if self.status(name).state in ("running", "paused"):
                raise

    def _follow(self, scan: contract.Scan, on_progress: OnProgress | None) -> contract.Scan:
        heard_at_s = time.monotonic()
        with ProgressBar(self._connection.shows_progress, f"Scan {scan.name}", " points", scan.done) as bar:
            while True:
                bar.show(scan.done, scan.points, f"waiting for {scan.waiting}" if scan.waiting else scan.state)
                if on_progress:
                    on_progress(scan)
                if scan.state == "complete":
                    return scan
                if scan.state not in ("running", "paused"):
                    self._own_scans.discard(scan.name)
                    message = f"Scan {scan.name!r} is {scan.state}, at {scan.done} of {scan.points} points."
                    raise LabrigError("incomplete", f"{message} {scan.error}")
                if scan.state == "paused":
                    time.sleep(PROGRESS_EVERY_S)
                try:
                    scan = self._calls.get_scan(name=scan.name, wait_s=PROGRESS_EVERY_S).scan
                    heard_at_s = time.monotonic()
                except LabrigError as error:
                    is_lost = self._connection.closed.is_set() or time.monotonic() - heard_at_s > PATIENCE_S
                    if not is_outage(error) or is_lost:
                        raise
                    scan = dataclasses.replace(scan, waiting="the scan service, which is out of reach")
                    time.sleep(PROGRESS_EVERY_S)
