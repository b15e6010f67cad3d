# Generated from proto/ by python/scripts/generate_contract.py. Do not edit.
# fmt: off
"""The contract's messages as dataclasses, and its calls as methods. The comments in proto/ are their reference."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

Fields = Mapping[str, Any]


class Service:
    def __init__(self, call: Callable[[str, Fields], object]) -> None:
        self._call = call


OnConflict = Literal["unspecified", "refuse", "rename", "append", "overwrite"]
RecordingState = Literal["unspecified", "recording", "finishing", "done"]
Verdict = Literal["unspecified", "complete", "gaps", "error", "interrupted"]
FeatureType = Literal["unspecified", "float", "integer", "boolean", "choice", "text", "command"]
FrameMode = Literal["unspecified", "every", "newest"]
ValueKind = Literal["unspecified", "float", "integer", "boolean", "text", "choice", "button", "list"]
ErrorCode = Literal["unspecified", "invalid_argument", "wrong_type", "out_of_range", "not_found", "already_exists", "forbidden", "busy", "not_ready", "unavailable", "timeout", "device_error", "file_error", "stopped", "internal", "incomplete", "unauthenticated"]
ScanState = Literal["unspecified", "running", "paused", "complete", "aborted", "failed", "interrupted"]


@dataclass(frozen=True)
class Roi:
    x0: int
    x1: int
    y0: int
    y1: int


@dataclass(frozen=True)
class Binning:
    x: int
    y: int


@dataclass(frozen=True)
class Orientation:
    stage: str
    x_axis: str
    y_axis: str
    rotation_deg: float
    flipped: bool


@dataclass(frozen=True)
class CalibrationMeasurement:
    residual_px: float
    time_s: float


@dataclass(frozen=True)
class Calibration:
    pixel_size_um: float
    pixel_width_um: float
    pixel_height_um: float
    center_x_px: float
    center_y_px: float
    orientation: Orientation | None
    objective: str
    measurement: CalibrationMeasurement | None


@dataclass(frozen=True)
class Optics:
    id: str
    objective: str
    orientation: Orientation | None


@dataclass(frozen=True)
class StoreCalibrationResponse:
    status: CameraStatus


@dataclass(frozen=True)
class CameraStatus:
    name: str
    model: str
    connected: bool
    acquiring: bool
    acquisition_id: int
    exposure_s: float
    frame_period_s: float
    roi: Roi | None
    binning: Binning | None
    max_binning: int
    detector_width: int
    detector_height: int
    frame_width: int
    frame_height: int
    dtype: str
    color: str
    bit_depth: int
    buffer_frames: int
    frames_acquired: int
    frames_lost: int
    frame_info: bool
    error: str
    pixel_settings: dict[str, Any] | None
    warnings: list[str]
    can_arm: bool
    armed_frames: int
    calibration: Calibration | None
    why_uncalibrated: str
    optics: Optics | None


@dataclass(frozen=True)
class GetCameraResponse:
    status: CameraStatus


@dataclass(frozen=True)
class ConfigureCameraResponse:
    status: CameraStatus


@dataclass(frozen=True)
class StartAcquisitionResponse:
    status: CameraStatus


@dataclass(frozen=True)
class StopAcquisitionResponse:
    status: CameraStatus


@dataclass(frozen=True)
class ArmCameraResponse:
    status: CameraStatus


@dataclass(frozen=True)
class TriggeredFrames:
    acquisition_id: int
    first_index: int
    last_index: int
    lost: int


@dataclass(frozen=True)
class TriggerCameraResponse:
    frames: TriggeredFrames


@dataclass(frozen=True)
class DisarmCameraResponse:
    status: CameraStatus


@dataclass(frozen=True)
class FrameRange:
    acquisition_id: int
    first: int
    last: int


@dataclass(frozen=True)
class Recording:
    id: str
    state: RecordingState
    verdict: Verdict
    path: str
    settings_path: str
    format: str
    height: int
    width: int
    dtype: str
    frame_limit: int
    received: int
    scheduled: int
    saved: int
    missed: int
    missing: list[FrameRange]
    missing_range_count: int
    first_index: int | None
    last_index: int | None
    file_count: int
    started_at_s: float
    stopped_at_s: float | None
    error: str
    warnings: list[str]


@dataclass(frozen=True)
class StartRecordingResponse:
    recording: Recording


@dataclass(frozen=True)
class StopRecordingResponse:
    recording: Recording


@dataclass(frozen=True)
class GetRecordingResponse:
    recording: Recording


@dataclass(frozen=True)
class SaveSnapshotResponse:
    recording: Recording


@dataclass(frozen=True)
class LogEventResponse:
    pass


@dataclass(frozen=True)
class CameraFeature:
    name: str
    type: FeatureType
    value: Any
    label: str
    category: str
    description: str
    unit: str
    min: float | None
    max: float | None
    step: float | None
    choices: list[str]
    read_only: bool
    locked: bool
    live: bool
    managed_by: str
    path: str


@dataclass(frozen=True)
class ListFeaturesResponse:
    features: list[CameraFeature]
    next_offset: int


@dataclass(frozen=True)
class GetFeatureResponse:
    value: str


@dataclass(frozen=True)
class SetFeatureResponse:
    value: str


@dataclass(frozen=True)
class CalibrationResult:
    pixel_size_um: float
    orientation: Orientation | None
    residual_px: float
    drift_px: float
    objective: str
    before: Calibration | None
    warnings: list[str]


@dataclass(frozen=True)
class CalibrateCameraResponse:
    result: CalibrationResult


@dataclass(frozen=True)
class AbortCalibrationResponse:
    pass


@dataclass(frozen=True)
class StreamFramesResponse:
    acquisition_id: int
    first_index: int
    count: int
    height: int
    width: int
    dtype: str
    offset_bytes: int
    data: bytes
    last: bool
    missed: int
    source_restarted: bool
    timestamp_s: float
    period_s: float
    color: str
    bit_depth: int
    camera_counters: list[int]
    camera_clocks_ns: list[int]


@dataclass(frozen=True)
class OpenFramesResponse:
    source_id: str
    next_sequence: int
    credit_subject: str
    shared_memory: str
    processed: FramePosition


@dataclass(frozen=True)
class FramePosition:
    acquisition_id: int
    next_index: int


@dataclass(frozen=True)
class FrameCredit:
    inbox: str
    consumed_bytes: int
    wanted_frames: int
    close: bool
    shared_memory: bool


@dataclass(frozen=True)
class StreamChunksResponse:
    opened: OpenFramesResponse
    inbox: str
    chunk: bytes


@dataclass(frozen=True)
class GrantCreditResponse:
    pass


@dataclass(frozen=True)
class AxisStatus:
    name: str
    position: float | None
    target: float | None
    unit: str
    moving: bool
    at_plus_limit: bool
    at_minus_limit: bool
    at_home: bool
    faults: list[str]
    referenced: bool
    phase: str
    position_pulses: float | None
    min: float | None
    max: float | None
    pulses_per_unit: float
    reach: float
    measured: bool
    tolerance: float
    reference_id: str
    inverted: bool
    offset: float
    backlash: float
    needs_homing: bool
    home_direction: str
    home_mode: str
    home_position: float | None
    safe_height: SafeHeight | None


@dataclass(frozen=True)
class SafeHeight:
    position: float
    side: str
    beyond: float


@dataclass(frozen=True)
class NamedPosition:
    name: str
    targets: dict[str, float]
    units: dict[str, str]
    saved_at_s: float
    doubt: str
    stale: bool


@dataclass(frozen=True)
class ListPositionsResponse:
    positions: list[NamedPosition]


@dataclass(frozen=True)
class SavePositionResponse:
    position: NamedPosition


@dataclass(frozen=True)
class DeletePositionResponse:
    pass


@dataclass(frozen=True)
class StageCapabilities:
    homing_modes: list[str]
    jog: bool
    set_reference: bool
    query: bool
    programs: bool


@dataclass(frozen=True)
class StageStatus:
    name: str
    model: str
    connected: bool
    axes: list[AxisStatus]
    error: str
    capabilities: StageCapabilities | None


@dataclass(frozen=True)
class GetStageResponse:
    status: StageStatus


@dataclass(frozen=True)
class MoveResponse:
    status: StageStatus


@dataclass(frozen=True)
class StopResponse:
    status: StageStatus


@dataclass(frozen=True)
class HomeResponse:
    status: StageStatus


@dataclass(frozen=True)
class JogResponse:
    jog_id: str


@dataclass(frozen=True)
class KeepJoggingResponse:
    jogging: bool
    error: str


@dataclass(frozen=True)
class WaitResponse:
    status: StageStatus


@dataclass(frozen=True)
class SetReferenceResponse:
    status: StageStatus


@dataclass(frozen=True)
class QueryResponse:
    reply: str


@dataclass(frozen=True)
class StartProgramResponse:
    program_id: str
    warnings: list[str]


@dataclass(frozen=True)
class LineResult:
    line: int
    command: str
    expected: str
    actual: str
    failure: str
    duration_ms: float


@dataclass(frozen=True)
class ProgramReport:
    done: bool
    passed: bool
    commands: int
    failures: int
    error: str
    warnings: list[str]
    results: list[LineResult]


@dataclass(frozen=True)
class GetProgramResponse:
    report: ProgramReport


@dataclass(frozen=True)
class DeviceInfo:
    kind: str
    name: str
    host: str
    pid: int
    version: str
    silent: bool
    holder: str


@dataclass(frozen=True)
class ListDevicesResponse:
    devices: list[DeviceInfo]


@dataclass(frozen=True)
class ValueEntry:
    path: str
    kind: ValueKind
    value: Any
    readback: Any
    indicator: str
    read_only: bool
    label: str
    unit: str
    min: float | None
    max: float | None
    choices: list[str]
    custom_indicator: bool
    format: str | None
    outside: str | None
    display: str | None
    safe: Any
    is_safe: bool | None


@dataclass(frozen=True)
class GetValuesResponse:
    entries: list[ValueEntry]


@dataclass(frozen=True)
class SetValuesResponse:
    entries: list[ValueEntry]


@dataclass(frozen=True)
class SetIndicatorResponse:
    entry: ValueEntry


@dataclass(frozen=True)
class Metric:
    name: str
    help: str
    value: float
    labels: dict[str, str]


@dataclass(frozen=True)
class Histogram:
    name: str
    help: str
    labels: dict[str, str]
    upper_bounds: list[float]
    counts: list[int]
    count: int
    sum: float


@dataclass(frozen=True)
class GetMetricsResponse:
    metrics: list[Metric]
    histograms: list[Histogram]


@dataclass(frozen=True)
class Event:
    values: list[ValueEntry]
    camera: CameraStatus | None
    recording: Recording | None
    stage: StageStatus | None


@dataclass(frozen=True)
class WatchEventsResponse:
    event: Event
    missed: int


@dataclass(frozen=True)
class MakeSafeResponse:
    actions: list[str]
    unconfirmed: list[str]


@dataclass(frozen=True)
class StoppedDevice:
    kind: str
    name: str
    actions: list[str]
    unconfirmed: list[str]


@dataclass(frozen=True)
class StopAllResponse:
    stopped: list[StoppedDevice]


@dataclass(frozen=True)
class Error:
    code: ErrorCode
    message: str


@dataclass(frozen=True)
class FileEntry:
    name: str
    is_folder: bool
    size_bytes: int
    modified_at_s: float


@dataclass(frozen=True)
class ListFilesResponse:
    entries: list[FileEntry]
    more: bool
    path: str
    roots: list[str]
    free_bytes: int
    left_out: int


@dataclass(frozen=True)
class ReadFileResponse:
    data: bytes
    size_bytes: int


@dataclass(frozen=True)
class FilterInfo:
    id: str
    caption: str
    description: str
    parameters: list[ValueEntry]
    file: str


@dataclass(frozen=True)
class ListFiltersResponse:
    filters: list[FilterInfo]
    problems: list[str]
    folder: str


@dataclass(frozen=True)
class LoadFilterResponse:
    parameters: list[ValueEntry]


@dataclass(frozen=True)
class UnloadFilterResponse:
    pass


@dataclass(frozen=True)
class ChainStep:
    id: str
    parameters: dict[str, Any] | None


@dataclass(frozen=True)
class Chain:
    name: str
    input: str
    steps: list[ChainStep]
    error: str
    skipped: int


@dataclass(frozen=True)
class SetChainResponse:
    chain: Chain


@dataclass(frozen=True)
class RemoveChainResponse:
    pass


@dataclass(frozen=True)
class ListChainsResponse:
    chains: list[Chain]


@dataclass(frozen=True)
class GetTraceResponse:
    frame_indices: list[int]
    timestamps_s: list[float]
    values: list[float]
    next_point: int
    more: bool
    decimated: bool


@dataclass(frozen=True)
class OpenImagesResponse:
    path: str
    frame_bytes: int
    free_bytes: int
    booted_at_s: float
    image_bytes: int
    has_pixel_size: bool


@dataclass(frozen=True)
class DescribeImagesResponse:
    pass


@dataclass(frozen=True)
class ImageTile:
    row: int
    column: int


@dataclass(frozen=True)
class ImageWell:
    name: str
    row: int
    column: int
    field: int


@dataclass(frozen=True)
class ImagePosition:
    index: int
    name: str
    site: str
    tile: ImageTile | None
    well: ImageWell | None
    stage_um: dict[str, float]


@dataclass(frozen=True)
class RegionStatistics:
    mean: float
    std: float
    min: float
    max: float
    sum: float
    focus: float


@dataclass(frozen=True)
class TakeImagesResponse:
    acquisition_id: int
    first_index: int
    last_index: int
    timestamp_s: float
    regions: list[RegionStatistics]
    waited_s: float
    pending: bool


@dataclass(frozen=True)
class FinishImagesResponse:
    taken: TakeImagesResponse


@dataclass(frozen=True)
class TakenPoint:
    cell: list[int]
    row: int
    image: int


@dataclass(frozen=True)
class SyncImagesResponse:
    pass


@dataclass(frozen=True)
class CloseImagesResponse:
    pass


@dataclass(frozen=True)
class RestateImagesResponse:
    pass


@dataclass(frozen=True)
class GetFreshMarkResponse:
    acquisition_id: int
    index: int
    timestamp_s: float


@dataclass(frozen=True)
class Lease:
    id: str
    holder: str
    end_on_stop: bool


@dataclass(frozen=True)
class AcquireLeaseResponse:
    pass


@dataclass(frozen=True)
class RenewLeaseResponse:
    pass


@dataclass(frozen=True)
class ReleaseLeaseResponse:
    pass


@dataclass(frozen=True)
class BreakLeaseResponse:
    holder: str


@dataclass(frozen=True)
class Mosaic:
    path: str
    site: str
    tiles: int
    width: int
    height: int
    size_bytes: int
    missing_frames: int


@dataclass(frozen=True)
class ExportMosaicResponse:
    mosaics: list[Mosaic]
    warnings: list[str]


@dataclass(frozen=True)
class AbortMosaicResponse:
    pass


@dataclass(frozen=True)
class FormControl:
    id: str
    type: str
    text: str
    row: int
    column: int
    width: int
    height: int
    color: str
    background: str
    bold: bool
    italic: bool
    size: str


@dataclass(frozen=True)
class Form:
    name: str
    icon: str
    controls: list[FormControl]


@dataclass(frozen=True)
class GetFormResponse:
    form: Form


@dataclass(frozen=True)
class Preset:
    name: str
    saved_at_s: float


@dataclass(frozen=True)
class ListPresetsResponse:
    presets: list[Preset]


@dataclass(frozen=True)
class SavePresetResponse:
    pass


@dataclass(frozen=True)
class LoadPresetResponse:
    changed: list[str]
    skipped: list[str]
    unsafe: list[str]


@dataclass(frozen=True)
class DeletePresetResponse:
    pass


@dataclass(frozen=True)
class Plan:
    text: str
    files: dict[str, str]
    draft_id: str


@dataclass(frozen=True)
class ScanAxis:
    column: str
    unit: str
    points: int


@dataclass(frozen=True)
class ScanImages:
    camera: str
    path: str


@dataclass(frozen=True)
class Scan:
    name: str
    state: ScanState
    points: int
    done: int
    started_at_s: float
    remaining_s: float
    waiting: str
    error: str
    warnings: list[str]
    axes: list[ScanAxis]
    columns: list[str]
    measured_columns: list[str]
    files: list[str]
    images: list[ScanImages]
    text_columns: list[str]


@dataclass(frozen=True)
class DiskNeed:
    camera: str
    needed_bytes: int
    free_bytes: int


@dataclass(frozen=True)
class ScanField:
    name: str
    x_um: float | None
    y_um: float | None
    z_um: float | None
    well: str


@dataclass(frozen=True)
class ScanFields:
    count: int
    listed: list[ScanField]
    width_um: float
    height_um: float
    rotation_deg: float


@dataclass(frozen=True)
class ScanEstimate:
    points: int
    frames: int
    duration_s: float
    disks: list[DiskNeed]
    axes: list[ScanAxis]
    columns: list[str]
    warnings: list[str]
    fields: ScanFields | None


@dataclass(frozen=True)
class CheckScanResponse:
    estimate: ScanEstimate


@dataclass(frozen=True)
class StartScanResponse:
    scan: Scan


@dataclass(frozen=True)
class GetScanResponse:
    scan: Scan


@dataclass(frozen=True)
class ListScansResponse:
    scans: list[Scan]


@dataclass(frozen=True)
class PauseScanResponse:
    scan: Scan


@dataclass(frozen=True)
class ResumeScanResponse:
    scan: Scan


@dataclass(frozen=True)
class AbortScanResponse:
    scan: Scan


@dataclass(frozen=True)
class GetScanRowsResponse:
    columns: list[str]
    values: list[float]
    cursor: int


@dataclass(frozen=True)
class AddToDraftResponse:
    draft_id: str


@dataclass(frozen=True)
class AutofocusResponse:
    stage: str
    axis: str
    unit: str
    position: float
    start_position: float


@dataclass(frozen=True)
class AbortAutofocusResponse:
    pass


@dataclass(frozen=True)
class StoredChannel:
    name: str
    color: str


@dataclass(frozen=True)
class StoredMosaic:
    name: str
    width: int
    height: int
    first_position: int


@dataclass(frozen=True)
class StoredGap:
    before_frame: int
    missing_frames: int


@dataclass(frozen=True)
class DescribeStoredResponse:
    width: int
    height: int
    time_points: int
    slices: int
    channels: list[StoredChannel]
    positions: int
    mosaics: list[StoredMosaic]
    pixel_size_um: float
    z_step_um: float
    time_step_s: float
    gaps: list[StoredGap]
    gap_count: int
    is_scan: bool
    state: str
    is_counting: bool
    warnings: list[str]


@dataclass(frozen=True)
class StoredFrame:
    position: int
    time_point: int
    channel: int
    slice: int


@dataclass(frozen=True)
class FrameFact:
    name: str
    text: str
    unit: str


@dataclass(frozen=True)
class DescribeFrameResponse:
    facts: list[FrameFact]


@dataclass(frozen=True)
class ReadPictureResponse:
    data: bytes
    size_bytes: int
    picture_id: str


class CameraService(Service):
    def get_camera(self) -> GetCameraResponse:
        return cast(GetCameraResponse, self._call("CameraService/GetCamera", {}))

    def configure_camera(self, *, exposure_s: float | None = None, roi: Roi | Fields | None = None, binning: Binning | Fields | None = None, frame_info: bool | None = None) -> ConfigureCameraResponse:
        return cast(ConfigureCameraResponse, self._call("CameraService/ConfigureCamera", {"exposure_s": exposure_s, "roi": roi, "binning": binning, "frame_info": frame_info}))

    def start_acquisition(self, *, scan_frames: int | None = None) -> StartAcquisitionResponse:
        return cast(StartAcquisitionResponse, self._call("CameraService/StartAcquisition", {"scan_frames": scan_frames}))

    def stop_acquisition(self) -> StopAcquisitionResponse:
        return cast(StopAcquisitionResponse, self._call("CameraService/StopAcquisition", {}))

    def arm_camera(self, *, frames: int | None = None) -> ArmCameraResponse:
        return cast(ArmCameraResponse, self._call("CameraService/ArmCamera", {"frames": frames}))

    def trigger_camera(self, *, timeout_s: float | None = None) -> TriggerCameraResponse:
        return cast(TriggerCameraResponse, self._call("CameraService/TriggerCamera", {"timeout_s": timeout_s}))

    def disarm_camera(self) -> DisarmCameraResponse:
        return cast(DisarmCameraResponse, self._call("CameraService/DisarmCamera", {}))

    def start_recording(self, *, path: str | None = None, format: str | None = None, frames: int | None = None, frames_per_file: int | None = None, on_conflict: OnConflict | None = None, save_settings: bool | None = None, wait_for_acquisition: bool | None = None, source: str | None = None) -> StartRecordingResponse:
        return cast(StartRecordingResponse, self._call("CameraService/StartRecording", {"path": path, "format": format, "frames": frames, "frames_per_file": frames_per_file, "on_conflict": on_conflict, "save_settings": save_settings, "wait_for_acquisition": wait_for_acquisition, "source": source}))

    def stop_recording(self, *, id: str | None = None, no_wait: bool | None = None) -> StopRecordingResponse:
        return cast(StopRecordingResponse, self._call("CameraService/StopRecording", {"id": id, "no_wait": no_wait}))

    def get_recording(self, *, id: str | None = None, wait_s: float | None = None) -> GetRecordingResponse:
        return cast(GetRecordingResponse, self._call("CameraService/GetRecording", {"id": id, "wait_s": wait_s}))

    def save_snapshot(self, *, path: str | None = None, format: str | None = None, source: str | None = None, on_conflict: OnConflict | None = None, save_settings: bool | None = None) -> SaveSnapshotResponse:
        return cast(SaveSnapshotResponse, self._call("CameraService/SaveSnapshot", {"path": path, "format": format, "source": source, "on_conflict": on_conflict, "save_settings": save_settings}))

    def log_event(self, *, message: str | None = None) -> LogEventResponse:
        return cast(LogEventResponse, self._call("CameraService/LogEvent", {"message": message}))

    def list_features(self, *, offset: int | None = None) -> ListFeaturesResponse:
        return cast(ListFeaturesResponse, self._call("CameraService/ListFeatures", {"offset": offset}))

    def get_feature(self, *, name: str | None = None) -> GetFeatureResponse:
        return cast(GetFeatureResponse, self._call("CameraService/GetFeature", {"name": name}))

    def set_feature(self, *, name: str | None = None, value: str | None = None) -> SetFeatureResponse:
        return cast(SetFeatureResponse, self._call("CameraService/SetFeature", {"name": name, "value": value}))

    def store_calibration(self, *, optics_id: str | None = None, pixel_size_um: float | None = None, orientation: Orientation | Fields | None = None, measurement: CalibrationMeasurement | Fields | None = None) -> StoreCalibrationResponse:
        return cast(StoreCalibrationResponse, self._call("CameraService/StoreCalibration", {"optics_id": optics_id, "pixel_size_um": pixel_size_um, "orientation": orientation, "measurement": measurement}))


class CalibrationService(Service):
    def calibrate_camera(self, *, camera: str | None = None, stage: str | None = None, x_axis: str | None = None, y_axis: str | None = None, max_move_um: float | None = None, check_only: bool | None = None) -> CalibrateCameraResponse:
        return cast(CalibrateCameraResponse, self._call("CalibrationService/CalibrateCamera", {"camera": camera, "stage": stage, "x_axis": x_axis, "y_axis": y_axis, "max_move_um": max_move_um, "check_only": check_only}))

    def abort_calibration(self, *, camera: str | None = None) -> AbortCalibrationResponse:
        return cast(AbortCalibrationResponse, self._call("CalibrationService/AbortCalibration", {"camera": camera}))


class FramesService(Service):
    pass


class ChunkService(Service):
    def grant_credit(self, *, credit: FrameCredit | Fields | None = None) -> GrantCreditResponse:
        return cast(GrantCreditResponse, self._call("ChunkService/GrantCredit", {"credit": credit}))


class StageService(Service):
    def get_stage(self) -> GetStageResponse:
        return cast(GetStageResponse, self._call("StageService/GetStage", {}))

    def move(self, *, targets: Mapping[str, float] | None = None, relative: bool | None = None, move_id: str | None = None, no_wait: bool | None = None, position_name: str | None = None, any_zero: bool | None = None) -> MoveResponse:
        return cast(MoveResponse, self._call("StageService/Move", {"targets": targets, "relative": relative, "move_id": move_id, "no_wait": no_wait, "position_name": position_name, "any_zero": any_zero}))

    def stop(self, *, axes: Sequence[str] | None = None, immediate: bool | None = None) -> StopResponse:
        return cast(StopResponse, self._call("StageService/Stop", {"axes": axes, "immediate": immediate}))

    def home(self, *, axis: str | None = None, direction: str | None = None, mode: str | None = None, timeout_s: float | None = None, no_wait: bool | None = None) -> HomeResponse:
        return cast(HomeResponse, self._call("StageService/Home", {"axis": axis, "direction": direction, "mode": mode, "timeout_s": timeout_s, "no_wait": no_wait}))

    def jog(self, *, axis: str | None = None, direction: str | None = None, hold_s: float | None = None) -> JogResponse:
        return cast(JogResponse, self._call("StageService/Jog", {"axis": axis, "direction": direction, "hold_s": hold_s}))

    def keep_jogging(self, *, jog_id: str | None = None) -> KeepJoggingResponse:
        return cast(KeepJoggingResponse, self._call("StageService/KeepJogging", {"jog_id": jog_id}))

    def wait(self, *, axes: Sequence[str] | None = None, timeout_s: float | None = None) -> WaitResponse:
        return cast(WaitResponse, self._call("StageService/Wait", {"axes": axes, "timeout_s": timeout_s}))

    def set_reference(self, *, axis: str | None = None, position: float | None = None, encoder: int | None = None) -> SetReferenceResponse:
        return cast(SetReferenceResponse, self._call("StageService/SetReference", {"axis": axis, "position": position, "encoder": encoder}))

    def list_positions(self) -> ListPositionsResponse:
        return cast(ListPositionsResponse, self._call("StageService/ListPositions", {}))

    def save_position(self, *, name: str | None = None, axes: Sequence[str] | None = None, overwrite: bool | None = None) -> SavePositionResponse:
        return cast(SavePositionResponse, self._call("StageService/SavePosition", {"name": name, "axes": axes, "overwrite": overwrite}))

    def delete_position(self, *, name: str | None = None) -> DeletePositionResponse:
        return cast(DeletePositionResponse, self._call("StageService/DeletePosition", {"name": name}))

    def query(self, *, command: str | None = None) -> QueryResponse:
        return cast(QueryResponse, self._call("StageService/Query", {"command": command}))

    def start_program(self, *, text: str | None = None, more: bool | None = None, program_id: str | None = None, check_only: bool | None = None) -> StartProgramResponse:
        return cast(StartProgramResponse, self._call("StageService/StartProgram", {"text": text, "more": more, "program_id": program_id, "check_only": check_only}))

    def get_program(self, *, program_id: str | None = None, from_result: int | None = None) -> GetProgramResponse:
        return cast(GetProgramResponse, self._call("StageService/GetProgram", {"program_id": program_id, "from_result": from_result}))


class DeviceService(Service):
    def list_devices(self) -> ListDevicesResponse:
        return cast(ListDevicesResponse, self._call("DeviceService/ListDevices", {}))

    def get_values(self, *, path: str | None = None) -> GetValuesResponse:
        return cast(GetValuesResponse, self._call("DeviceService/GetValues", {"path": path}))

    def set_values(self, *, values: Fields | None = None) -> SetValuesResponse:
        return cast(SetValuesResponse, self._call("DeviceService/SetValues", {"values": values}))

    def set_indicator(self, *, path: str | None = None, text: str | None = None) -> SetIndicatorResponse:
        return cast(SetIndicatorResponse, self._call("DeviceService/SetIndicator", {"path": path, "text": text}))

    def get_metrics(self) -> GetMetricsResponse:
        return cast(GetMetricsResponse, self._call("DeviceService/GetMetrics", {}))

    def make_safe(self, *, safe_states_only: bool | None = None) -> MakeSafeResponse:
        return cast(MakeSafeResponse, self._call("DeviceService/MakeSafe", {"safe_states_only": safe_states_only}))

    def stop_all(self) -> StopAllResponse:
        return cast(StopAllResponse, self._call("DeviceService/StopAll", {}))


class FileService(Service):
    def list_files(self, *, path: str | None = None, after: str | None = None) -> ListFilesResponse:
        return cast(ListFilesResponse, self._call("FileService/ListFiles", {"path": path, "after": after}))

    def read_file(self, *, path: str | None = None, offset_bytes: int | None = None) -> ReadFileResponse:
        return cast(ReadFileResponse, self._call("FileService/ReadFile", {"path": path, "offset_bytes": offset_bytes}))


class FiltersService(Service):
    def list_filters(self) -> ListFiltersResponse:
        return cast(ListFiltersResponse, self._call("FiltersService/ListFilters", {}))

    def load_filter(self, *, id: str | None = None, parameters: Fields | None = None) -> LoadFilterResponse:
        return cast(LoadFilterResponse, self._call("FiltersService/LoadFilter", {"id": id, "parameters": parameters}))

    def unload_filter(self) -> UnloadFilterResponse:
        return cast(UnloadFilterResponse, self._call("FiltersService/UnloadFilter", {}))

    def set_chain(self, *, chain: Chain | Fields | None = None) -> SetChainResponse:
        return cast(SetChainResponse, self._call("FiltersService/SetChain", {"chain": chain}))

    def remove_chain(self, *, name: str | None = None) -> RemoveChainResponse:
        return cast(RemoveChainResponse, self._call("FiltersService/RemoveChain", {"name": name}))

    def list_chains(self) -> ListChainsResponse:
        return cast(ListChainsResponse, self._call("FiltersService/ListChains", {}))

    def get_trace(self, *, from_point: int | None = None, indicator: str | None = None, max_points: int | None = None) -> GetTraceResponse:
        return cast(GetTraceResponse, self._call("FiltersService/GetTrace", {"from_point": from_point, "indicator": indicator, "max_points": max_points}))


class ImagesService(Service):
    def open_images(self, *, id: str | None = None, path: str | None = None, shape: Sequence[int] | None = None, rows: int | None = None, columns: int | None = None, check_only: bool | None = None, resume: bool | None = None, has_z: bool | None = None, keep_rgb: bool | None = None, images: int | None = None, compress: bool | None = None) -> OpenImagesResponse:
        return cast(OpenImagesResponse, self._call("ImagesService/OpenImages", {"id": id, "path": path, "shape": shape, "rows": rows, "columns": columns, "check_only": check_only, "resume": resume, "has_z": has_z, "keep_rgb": keep_rgb, "images": images, "compress": compress}))

    def describe_images(self, *, id: str | None = None, json: bytes | None = None, offset_bytes: int | None = None, last: bool | None = None) -> DescribeImagesResponse:
        return cast(DescribeImagesResponse, self._call("ImagesService/DescribeImages", {"id": id, "json": json, "offset_bytes": offset_bytes, "last": last}))

    def take_images(self, *, id: str | None = None, frames: int | None = None, cell: Sequence[int] | None = None, row: int | None = None, positions: Sequence[float] | None = None, regions: Sequence[Roi | Fields] | None = None, timeout_s: float | None = None, max_jitter_s: float | None = None, may_arm: bool | None = None, may_answer_early: bool | None = None, image: ImagePosition | Fields | None = None) -> TakeImagesResponse:
        return cast(TakeImagesResponse, self._call("ImagesService/TakeImages", {"id": id, "frames": frames, "cell": cell, "row": row, "positions": positions, "regions": regions, "timeout_s": timeout_s, "max_jitter_s": max_jitter_s, "may_arm": may_arm, "may_answer_early": may_answer_early, "image": image}))

    def finish_images(self, *, id: str | None = None, row: int | None = None) -> FinishImagesResponse:
        return cast(FinishImagesResponse, self._call("ImagesService/FinishImages", {"id": id, "row": row}))

    def sync_images(self, *, id: str | None = None, earlier: Sequence[TakenPoint | Fields] | None = None, frames: int | None = None) -> SyncImagesResponse:
        return cast(SyncImagesResponse, self._call("ImagesService/SyncImages", {"id": id, "earlier": earlier, "frames": frames}))

    def close_images(self, *, id: str | None = None) -> CloseImagesResponse:
        return cast(CloseImagesResponse, self._call("ImagesService/CloseImages", {"id": id}))

    def restate_images(self, *, id: str | None = None, path: str | None = None, json: bytes | None = None) -> RestateImagesResponse:
        return cast(RestateImagesResponse, self._call("ImagesService/RestateImages", {"id": id, "path": path, "json": json}))

    def get_fresh_mark(self) -> GetFreshMarkResponse:
        return cast(GetFreshMarkResponse, self._call("ImagesService/GetFreshMark", {}))


class LeaseService(Service):
    def acquire_lease(self, *, lease: Lease | Fields | None = None) -> AcquireLeaseResponse:
        return cast(AcquireLeaseResponse, self._call("LeaseService/AcquireLease", {"lease": lease}))

    def renew_lease(self, *, lease: Lease | Fields | None = None) -> RenewLeaseResponse:
        return cast(RenewLeaseResponse, self._call("LeaseService/RenewLease", {"lease": lease}))

    def release_lease(self, *, lease_id: str | None = None) -> ReleaseLeaseResponse:
        return cast(ReleaseLeaseResponse, self._call("LeaseService/ReleaseLease", {"lease_id": lease_id}))

    def break_lease(self) -> BreakLeaseResponse:
        return cast(BreakLeaseResponse, self._call("LeaseService/BreakLease", {}))


class MosaicService(Service):
    def export_mosaic(self, *, images_path: str | None = None, path: str | None = None, sites: Sequence[str] | None = None, channels: Sequence[str] | None = None, slices: Sequence[int] | None = None, time_points: Sequence[int] | None = None, allow_missing: bool | None = None) -> ExportMosaicResponse:
        return cast(ExportMosaicResponse, self._call("MosaicService/ExportMosaic", {"images_path": images_path, "path": path, "sites": sites, "channels": channels, "slices": slices, "time_points": time_points, "allow_missing": allow_missing}))

    def abort_mosaic(self) -> AbortMosaicResponse:
        return cast(AbortMosaicResponse, self._call("MosaicService/AbortMosaic", {}))


class PluginService(Service):
    def get_form(self) -> GetFormResponse:
        return cast(GetFormResponse, self._call("PluginService/GetForm", {}))


class PresetService(Service):
    def list_presets(self) -> ListPresetsResponse:
        return cast(ListPresetsResponse, self._call("PresetService/ListPresets", {}))

    def save_preset(self, *, name: str | None = None, overwrite: bool | None = None) -> SavePresetResponse:
        return cast(SavePresetResponse, self._call("PresetService/SavePreset", {"name": name, "overwrite": overwrite}))

    def load_preset(self, *, name: str | None = None, include_unsafe: bool | None = None) -> LoadPresetResponse:
        return cast(LoadPresetResponse, self._call("PresetService/LoadPreset", {"name": name, "include_unsafe": include_unsafe}))

    def delete_preset(self, *, name: str | None = None) -> DeletePresetResponse:
        return cast(DeletePresetResponse, self._call("PresetService/DeletePreset", {"name": name}))


class ScanService(Service):
    def check_scan(self, *, plan: Plan | Fields | None = None, name: str | None = None, ignore_disk_space: bool | None = None) -> CheckScanResponse:
        return cast(CheckScanResponse, self._call("ScanService/CheckScan", {"plan": plan, "name": name, "ignore_disk_space": ignore_disk_space}))

    def start_scan(self, *, plan: Plan | Fields | None = None, name: str | None = None, ignore_disk_space: bool | None = None, arrow: bool | None = None) -> StartScanResponse:
        return cast(StartScanResponse, self._call("ScanService/StartScan", {"plan": plan, "name": name, "ignore_disk_space": ignore_disk_space, "arrow": arrow}))

    def get_scan(self, *, name: str | None = None, wait_s: float | None = None) -> GetScanResponse:
        return cast(GetScanResponse, self._call("ScanService/GetScan", {"name": name, "wait_s": wait_s}))

    def list_scans(self) -> ListScansResponse:
        return cast(ListScansResponse, self._call("ScanService/ListScans", {}))

    def pause_scan(self, *, name: str | None = None) -> PauseScanResponse:
        return cast(PauseScanResponse, self._call("ScanService/PauseScan", {"name": name}))

    def resume_scan(self, *, name: str | None = None) -> ResumeScanResponse:
        return cast(ResumeScanResponse, self._call("ScanService/ResumeScan", {"name": name}))

    def abort_scan(self, *, name: str | None = None) -> AbortScanResponse:
        return cast(AbortScanResponse, self._call("ScanService/AbortScan", {"name": name}))

    def get_scan_rows(self, *, name: str | None = None, cursor: int | None = None) -> GetScanRowsResponse:
        return cast(GetScanRowsResponse, self._call("ScanService/GetScanRows", {"name": name, "cursor": cursor}))

    def add_to_draft(self, *, draft_id: str | None = None, file: str | None = None, text: str | None = None) -> AddToDraftResponse:
        return cast(AddToDraftResponse, self._call("ScanService/AddToDraft", {"draft_id": draft_id, "file": file, "text": text}))

    def autofocus(self, *, camera: str | None = None, stage: str | None = None, axis: str | None = None, span: float | None = None, points: int | None = None, tolerance: float | None = None, x0: int | None = None, x1: int | None = None, y0: int | None = None, y1: int | None = None, press: str | None = None) -> AutofocusResponse:
        return cast(AutofocusResponse, self._call("ScanService/Autofocus", {"camera": camera, "stage": stage, "axis": axis, "span": span, "points": points, "tolerance": tolerance, "x0": x0, "x1": x1, "y0": y0, "y1": y1, "press": press}))

    def abort_autofocus(self) -> AbortAutofocusResponse:
        return cast(AbortAutofocusResponse, self._call("ScanService/AbortAutofocus", {}))


class ViewingService(Service):
    def describe_stored(self, *, path: str | None = None) -> DescribeStoredResponse:
        return cast(DescribeStoredResponse, self._call("ViewingService/DescribeStored", {"path": path}))

    def describe_frame(self, *, path: str | None = None, frame: StoredFrame | Fields | None = None) -> DescribeFrameResponse:
        return cast(DescribeFrameResponse, self._call("ViewingService/DescribeFrame", {"path": path, "frame": frame}))

    def read_picture(self, *, path: str | None = None, frame: StoredFrame | Fields | None = None, mosaic: bool | None = None, projection: bool | None = None, width: int | None = None, height: int | None = None, x0: int | None = None, y0: int | None = None, x1: int | None = None, y1: int | None = None, picture_id: str | None = None, offset_bytes: int | None = None) -> ReadPictureResponse:
        return cast(ReadPictureResponse, self._call("ViewingService/ReadPicture", {"path": path, "frame": frame, "mosaic": mosaic, "projection": projection, "width": width, "height": height, "x0": x0, "y0": y0, "x1": x1, "y1": y1, "picture_id": picture_id, "offset_bytes": offset_bytes}))


# A FileDescriptorProto with all the messages, in Base64.
DESCRIPTOR = """
CgxsYWJyaWcucHJvdG8SCWxhYnJpZy52MRocZ29vZ2xlL3Byb3RvYnVmL3N0cnVjdC5wcm90byJFCgNSb2kSDgoCeDAYASABKAVSAngwEg4KAngxGAIgASgF
UgJ4MRIOCgJ5MBgDIAEoBVICeTASDgoCeTEYBCABKAVSAnkxIiUKB0Jpbm5pbmcSDAoBeBgBIAEoBVIBeBIMCgF5GAIgASgFUgF5Io4BCgtPcmllbnRhdGlv
bhIUCgVzdGFnZRgBIAEoCVIFc3RhZ2USFQoGeF9heGlzGAIgASgJUgV4QXhpcxIVCgZ5X2F4aXMYAyABKAlSBXlBeGlzEiEKDHJvdGF0aW9uX2RlZxgEIAEo
AVILcm90YXRpb25EZWcSGAoHZmxpcHBlZBgFIAEoCFIHZmxpcHBlZCJQChZDYWxpYnJhdGlvbk1lYXN1cmVtZW50Eh8KC3Jlc2lkdWFsX3B4GAEgASgBUgpy
ZXNpZHVhbFB4EhUKBnRpbWVfcxgCIAEoAVIFdGltZVMi3AIKC0NhbGlicmF0aW9uEiIKDXBpeGVsX3NpemVfdW0YASABKAFSC3BpeGVsU2l6ZVVtEiQKDnBp
eGVsX3dpZHRoX3VtGAIgASgBUgxwaXhlbFdpZHRoVW0SJgoPcGl4ZWxfaGVpZ2h0X3VtGAMgASgBUg1waXhlbEhlaWdodFVtEh4KC2NlbnRlcl94X3B4GAQg
ASgBUgljZW50ZXJYUHgSHgoLY2VudGVyX3lfcHgYBSABKAFSCWNlbnRlcllQeBI4CgtvcmllbnRhdGlvbhgGIAEoCzIWLmxhYnJpZy52MS5PcmllbnRhdGlv
blILb3JpZW50YXRpb24SHAoJb2JqZWN0aXZlGAcgASgJUglvYmplY3RpdmUSQwoLbWVhc3VyZW1lbnQYCCABKAsyIS5sYWJyaWcudjEuQ2FsaWJyYXRpb25N
ZWFzdXJlbWVudFILbWVhc3VyZW1lbnQicAoGT3B0aWNzEg4KAmlkGAEgASgJUgJpZBIcCglvYmplY3RpdmUYAiABKAlSCW9iamVjdGl2ZRI4CgtvcmllbnRh
dGlvbhgDIAEoCzIWLmxhYnJpZy52MS5PcmllbnRhdGlvblILb3JpZW50YXRpb24i8QEKF1N0b3JlQ2FsaWJyYXRpb25SZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEhsKCW9wdGljc19pZBgCIAEoCVIIb3B0aWNzSWQSIgoNcGl4ZWxfc2l6ZV91bRgDIAEoAVILcGl4ZWxTaXplVW0SOAoLb3JpZW50YXRpb24Y
BCABKAsyFi5sYWJyaWcudjEuT3JpZW50YXRpb25SC29yaWVudGF0aW9uEkMKC21lYXN1cmVtZW50GAUgASgLMiEubGFicmlnLnYxLkNhbGlicmF0aW9uTWVh
c3VyZW1lbnRSC21lYXN1cmVtZW50IksKGFN0b3JlQ2FsaWJyYXRpb25SZXNwb25zZRIvCgZzdGF0dXMYASABKAsyFy5sYWJyaWcudjEuQ2FtZXJhU3RhdHVz
UgZzdGF0dXMi+gcKDENhbWVyYVN0YXR1cxISCgRuYW1lGAEgASgJUgRuYW1lEhQKBW1vZGVsGAIgASgJUgVtb2RlbBIcCgljb25uZWN0ZWQYAyABKAhSCWNv
bm5lY3RlZBIcCglhY3F1aXJpbmcYBCABKAhSCWFjcXVpcmluZxIlCg5hY3F1aXNpdGlvbl9pZBgFIAEoBFINYWNxdWlzaXRpb25JZBIdCgpleHBvc3VyZV9z
GAYgASgBUglleHBvc3VyZVMSJAoOZnJhbWVfcGVyaW9kX3MYByABKAFSDGZyYW1lUGVyaW9kUxIgCgNyb2kYCCABKAsyDi5sYWJyaWcudjEuUm9pUgNyb2kS
LAoHYmlubmluZxgJIAEoCzISLmxhYnJpZy52MS5CaW5uaW5nUgdiaW5uaW5nEh8KC21heF9iaW5uaW5nGAogASgNUgptYXhCaW5uaW5nEiUKDmRldGVjdG9y
X3dpZHRoGAsgASgNUg1kZXRlY3RvcldpZHRoEicKD2RldGVjdG9yX2hlaWdodBgMIAEoDVIOZGV0ZWN0b3JIZWlnaHQSHwoLZnJhbWVfd2lkdGgYDSABKA1S
CmZyYW1lV2lkdGgSIQoMZnJhbWVfaGVpZ2h0GA4gASgNUgtmcmFtZUhlaWdodBIUCgVkdHlwZRgPIAEoCVIFZHR5cGUSFAoFY29sb3IYHiABKAlSBWNvbG9y
EhsKCWJpdF9kZXB0aBgfIAEoDVIIYml0RGVwdGgSIwoNYnVmZmVyX2ZyYW1lcxgQIAEoBFIMYnVmZmVyRnJhbWVzEicKD2ZyYW1lc19hY3F1aXJlZBgRIAEo
BFIOZnJhbWVzQWNxdWlyZWQSHwoLZnJhbWVzX2xvc3QYEiABKARSCmZyYW1lc0xvc3QSHQoKZnJhbWVfaW5mbxgTIAEoCFIJZnJhbWVJbmZvEhQKBWVycm9y
GBQgASgJUgVlcnJvchI+Cg5waXhlbF9zZXR0aW5ncxgVIAEoCzIXLmdvb2dsZS5wcm90b2J1Zi5TdHJ1Y3RSDXBpeGVsU2V0dGluZ3MSGgoId2FybmluZ3MY
FiADKAlSCHdhcm5pbmdzEhcKB2Nhbl9hcm0YFyABKAhSBmNhbkFybRIhCgxhcm1lZF9mcmFtZXMYGCABKA1SC2FybWVkRnJhbWVzEjgKC2NhbGlicmF0aW9u
GCggASgLMhYubGFicmlnLnYxLkNhbGlicmF0aW9uUgtjYWxpYnJhdGlvbhIpChB3aHlfdW5jYWxpYnJhdGVkGCkgASgJUg93aHlVbmNhbGlicmF0ZWQSKQoG
b3B0aWNzGCogASgLMhEubGFicmlnLnYxLk9wdGljc1IGb3B0aWNzIioKEEdldENhbWVyYVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiRAoRR2V0
Q2FtZXJhUmVzcG9uc2USLwoGc3RhdHVzGAEgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGc3RhdHVzIvABChZDb25maWd1cmVDYW1lcmFSZXF1ZXN0
EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEh8KCmV4cG9zdXJlX3MYAiABKAFIAFIJZXhwb3N1cmVTEiAKA3JvaRgDIAEoCzIOLmxhYnJpZy52MS5Sb2lSA3Jv
aRIsCgdiaW5uaW5nGAQgASgLMhIubGFicmlnLnYxLkJpbm5pbmdSB2Jpbm5pbmcSHwoKZnJhbWVfaW5mbxgFIAEoCEgBUglmcmFtZUluZm9CFQoTb3B0aW9u
YWxfZXhwb3N1cmVfc0IVChNvcHRpb25hbF9mcmFtZV9pbmZvIkoKF0NvbmZpZ3VyZUNhbWVyYVJlc3BvbnNlEi8KBnN0YXR1cxgBIAEoCzIXLmxhYnJpZy52
MS5DYW1lcmFTdGF0dXNSBnN0YXR1cyJSChdTdGFydEFjcXVpc2l0aW9uUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIfCgtzY2FuX2ZyYW1lcxgC
IAEoDVIKc2NhbkZyYW1lcyJLChhTdGFydEFjcXVpc2l0aW9uUmVzcG9uc2USLwoGc3RhdHVzGAEgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGc3Rh
dHVzIjAKFlN0b3BBY3F1aXNpdGlvblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiSgoXU3RvcEFjcXVpc2l0aW9uUmVzcG9uc2USLwoGc3RhdHVz
GAEgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGc3RhdHVzIkIKEEFybUNhbWVyYVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USFgoGZnJh
bWVzGAIgASgNUgZmcmFtZXMiRAoRQXJtQ2FtZXJhUmVzcG9uc2USLwoGc3RhdHVzGAEgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGc3RhdHVzIksK
FFRyaWdnZXJDYW1lcmFSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhsKCXRpbWVvdXRfcxgCIAEoAVIIdGltZW91dFMijAEKD1RyaWdnZXJlZEZy
YW1lcxIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgCIAEoBFIKZmlyc3RJbmRleBIdCgpsYXN0X2luZGV4
GAMgASgEUglsYXN0SW5kZXgSEgoEbG9zdBgEIAEoBFIEbG9zdCJLChVUcmlnZ2VyQ2FtZXJhUmVzcG9uc2USMgoGZnJhbWVzGAEgASgLMhoubGFicmlnLnYx
LlRyaWdnZXJlZEZyYW1lc1IGZnJhbWVzIi0KE0Rpc2FybUNhbWVyYVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiRwoURGlzYXJtQ2FtZXJhUmVz
cG9uc2USLwoGc3RhdHVzGAEgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGc3RhdHVzIl0KCkZyYW1lUmFuZ2USJQoOYWNxdWlzaXRpb25faWQYASAB
KARSDWFjcXVpc2l0aW9uSWQSFAoFZmlyc3QYAiABKARSBWZpcnN0EhIKBGxhc3QYAyABKARSBGxhc3QinAYKCVJlY29yZGluZxIOCgJpZBgBIAEoCVICaWQS
LwoFc3RhdGUYAiABKA4yGS5sYWJyaWcudjEuUmVjb3JkaW5nU3RhdGVSBXN0YXRlEiwKB3ZlcmRpY3QYAyABKA4yEi5sYWJyaWcudjEuVmVyZGljdFIHdmVy
ZGljdBISCgRwYXRoGAQgASgJUgRwYXRoEiMKDXNldHRpbmdzX3BhdGgYBSABKAlSDHNldHRpbmdzUGF0aBIWCgZmb3JtYXQYBiABKAlSBmZvcm1hdBIWCgZo
ZWlnaHQYByABKA1SBmhlaWdodBIUCgV3aWR0aBgIIAEoDVIFd2lkdGgSFAoFZHR5cGUYCSABKAlSBWR0eXBlEh8KC2ZyYW1lX2xpbWl0GAogASgEUgpmcmFt
ZUxpbWl0EhoKCHJlY2VpdmVkGAsgASgEUghyZWNlaXZlZBIcCglzY2hlZHVsZWQYDCABKARSCXNjaGVkdWxlZBIUCgVzYXZlZBgNIAEoBFIFc2F2ZWQSFgoG
bWlzc2VkGA4gASgEUgZtaXNzZWQSLwoHbWlzc2luZxgPIAMoCzIVLmxhYnJpZy52MS5GcmFtZVJhbmdlUgdtaXNzaW5nEi4KE21pc3NpbmdfcmFuZ2VfY291
bnQYECABKARSEW1pc3NpbmdSYW5nZUNvdW50EiEKC2ZpcnN0X2luZGV4GBEgASgESABSCmZpcnN0SW5kZXgSHwoKbGFzdF9pbmRleBgSIAEoBEgBUglsYXN0
SW5kZXgSHQoKZmlsZV9jb3VudBgTIAEoDVIJZmlsZUNvdW50EiAKDHN0YXJ0ZWRfYXRfcxgUIAEoAVIKc3RhcnRlZEF0UxIiCgxzdG9wcGVkX2F0X3MYFSAB
KAFIAlIKc3RvcHBlZEF0UxIUCgVlcnJvchgWIAEoCVIFZXJyb3ISGgoId2FybmluZ3MYFyADKAlSCHdhcm5pbmdzQhYKFG9wdGlvbmFsX2ZpcnN0X2luZGV4
QhUKE29wdGlvbmFsX2xhc3RfaW5kZXhCFwoVb3B0aW9uYWxfc3RvcHBlZF9hdF9zIrkDChVTdGFydFJlY29yZGluZ1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJ
UgZkZXZpY2USFAoEcGF0aBgCIAEoCUgAUgRwYXRoEhgKBmZvcm1hdBgDIAEoCUgBUgZmb3JtYXQSGAoGZnJhbWVzGAQgASgESAJSBmZyYW1lcxIoCg9mcmFt
ZXNfcGVyX2ZpbGUYBSABKARIA1INZnJhbWVzUGVyRmlsZRI2Cgtvbl9jb25mbGljdBgGIAEoDjIVLmxhYnJpZy52MS5PbkNvbmZsaWN0UgpvbkNvbmZsaWN0
EiUKDXNhdmVfc2V0dGluZ3MYByABKAhIBFIMc2F2ZVNldHRpbmdzEjAKFHdhaXRfZm9yX2FjcXVpc2l0aW9uGAggASgIUhJ3YWl0Rm9yQWNxdWlzaXRpb24S
FgoGc291cmNlGAkgASgJUgZzb3VyY2VCDwoNb3B0aW9uYWxfcGF0aEIRCg9vcHRpb25hbF9mb3JtYXRCEQoPb3B0aW9uYWxfZnJhbWVzQhoKGG9wdGlvbmFs
X2ZyYW1lc19wZXJfZmlsZUIYChZvcHRpb25hbF9zYXZlX3NldHRpbmdzIkwKFlN0YXJ0UmVjb3JkaW5nUmVzcG9uc2USMgoJcmVjb3JkaW5nGAEgASgLMhQu
bGFicmlnLnYxLlJlY29yZGluZ1IJcmVjb3JkaW5nIlcKFFN0b3BSZWNvcmRpbmdSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJ
UgJpZBIXCgdub193YWl0GAMgASgIUgZub1dhaXQiSwoVU3RvcFJlY29yZGluZ1Jlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIULmxhYnJpZy52MS5SZWNv
cmRpbmdSCXJlY29yZGluZyJUChNHZXRSZWNvcmRpbmdSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZBIVCgZ3YWl0X3MY
AyABKAFSBXdhaXRTIkoKFEdldFJlY29yZGluZ1Jlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIULmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZyKn
AgoTU2F2ZVNuYXBzaG90UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIUCgRwYXRoGAIgASgJSABSBHBhdGgSGAoGZm9ybWF0GAMgASgJSAFSBmZv
cm1hdBIYCgZzb3VyY2UYBCABKAlIAlIGc291cmNlEjYKC29uX2NvbmZsaWN0GAUgASgOMhUubGFicmlnLnYxLk9uQ29uZmxpY3RSCm9uQ29uZmxpY3QSJQoN
c2F2ZV9zZXR0aW5ncxgGIAEoCEgDUgxzYXZlU2V0dGluZ3NCDwoNb3B0aW9uYWxfcGF0aEIRCg9vcHRpb25hbF9mb3JtYXRCEQoPb3B0aW9uYWxfc291cmNl
QhgKFm9wdGlvbmFsX3NhdmVfc2V0dGluZ3MiSgoUU2F2ZVNuYXBzaG90UmVzcG9uc2USMgoJcmVjb3JkaW5nGAEgASgLMhQubGFicmlnLnYxLlJlY29yZGlu
Z1IJcmVjb3JkaW5nIkMKD0xvZ0V2ZW50UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIYCgdtZXNzYWdlGAIgASgJUgdtZXNzYWdlIhIKEExvZ0V2
ZW50UmVzcG9uc2Ui6gMKDUNhbWVyYUZlYXR1cmUSEgoEbmFtZRgBIAEoCVIEbmFtZRIqCgR0eXBlGAIgASgOMhYubGFicmlnLnYxLkZlYXR1cmVUeXBlUgR0
eXBlEiwKBXZhbHVlGAMgASgLMhYuZ29vZ2xlLnByb3RvYnVmLlZhbHVlUgV2YWx1ZRIUCgVsYWJlbBgEIAEoCVIFbGFiZWwSGgoIY2F0ZWdvcnkYBSABKAlS
CGNhdGVnb3J5EiAKC2Rlc2NyaXB0aW9uGAYgASgJUgtkZXNjcmlwdGlvbhISCgR1bml0GAcgASgJUgR1bml0EhIKA21pbhgIIAEoAUgAUgNtaW4SEgoDbWF4
GAkgASgBSAFSA21heBIUCgRzdGVwGAogASgBSAJSBHN0ZXASGAoHY2hvaWNlcxgLIAMoCVIHY2hvaWNlcxIbCglyZWFkX29ubHkYDCABKAhSCHJlYWRPbmx5
EhYKBmxvY2tlZBgNIAEoCFIGbG9ja2VkEhIKBGxpdmUYDiABKAhSBGxpdmUSHQoKbWFuYWdlZF9ieRgPIAEoCVIJbWFuYWdlZEJ5EhIKBHBhdGgYECABKAlS
BHBhdGhCDgoMb3B0aW9uYWxfbWluQg4KDG9wdGlvbmFsX21heEIPCg1vcHRpb25hbF9zdGVwIkUKE0xpc3RGZWF0dXJlc1JlcXVlc3QSFgoGZGV2aWNlGAEg
ASgJUgZkZXZpY2USFgoGb2Zmc2V0GAIgASgNUgZvZmZzZXQibQoUTGlzdEZlYXR1cmVzUmVzcG9uc2USNAoIZmVhdHVyZXMYASADKAsyGC5sYWJyaWcudjEu
Q2FtZXJhRmVhdHVyZVIIZmVhdHVyZXMSHwoLbmV4dF9vZmZzZXQYAiABKA1SCm5leHRPZmZzZXQiPwoRR2V0RmVhdHVyZVJlcXVlc3QSFgoGZGV2aWNlGAEg
ASgJUgZkZXZpY2USEgoEbmFtZRgCIAEoCVIEbmFtZSIqChJHZXRGZWF0dXJlUmVzcG9uc2USFAoFdmFsdWUYASABKAlSBXZhbHVlIlUKEVNldEZlYXR1cmVS
ZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUSFAoFdmFsdWUYAyABKAlSBXZhbHVlIioKElNldEZlYXR1cmVSZXNw
b25zZRIUCgV2YWx1ZRgBIAEoCVIFdmFsdWUiswEKFkNhbGlicmF0ZUNhbWVyYVJlcXVlc3QSFgoGY2FtZXJhGAEgASgJUgZjYW1lcmESFAoFc3RhZ2UYAiAB
KAlSBXN0YWdlEhUKBnhfYXhpcxgDIAEoCVIFeEF4aXMSFQoGeV9heGlzGAQgASgJUgV5QXhpcxIeCgttYXhfbW92ZV91bRgFIAEoAVIJbWF4TW92ZVVtEh0K
CmNoZWNrX29ubHkYBiABKAhSCWNoZWNrT25seSKXAgoRQ2FsaWJyYXRpb25SZXN1bHQSIgoNcGl4ZWxfc2l6ZV91bRgBIAEoAVILcGl4ZWxTaXplVW0SOAoL
b3JpZW50YXRpb24YAiABKAsyFi5sYWJyaWcudjEuT3JpZW50YXRpb25SC29yaWVudGF0aW9uEh8KC3Jlc2lkdWFsX3B4GAMgASgBUgpyZXNpZHVhbFB4EhkK
CGRyaWZ0X3B4GAQgASgBUgdkcmlmdFB4EhwKCW9iamVjdGl2ZRgFIAEoCVIJb2JqZWN0aXZlEi4KBmJlZm9yZRgGIAEoCzIWLmxhYnJpZy52MS5DYWxpYnJh
dGlvblIGYmVmb3JlEhoKCHdhcm5pbmdzGAcgAygJUgh3YXJuaW5ncyJPChdDYWxpYnJhdGVDYW1lcmFSZXNwb25zZRI0CgZyZXN1bHQYASABKAsyHC5sYWJy
aWcudjEuQ2FsaWJyYXRpb25SZXN1bHRSBnJlc3VsdCIxChdBYm9ydENhbGlicmF0aW9uUmVxdWVzdBIWCgZjYW1lcmEYASABKAlSBmNhbWVyYSIaChhBYm9y
dENhbGlicmF0aW9uUmVzcG9uc2Ui0AEKE1N0cmVhbUZyYW1lc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIW
CgZzdHJlYW0YAyABKAlSBnN0cmVhbRIoCgRtb2RlGAQgASgOMhQubGFicmlnLnYxLkZyYW1lTW9kZVIEbW9kZRIdCgptYXhfZnJhbWVzGAUgASgEUgltYXhG
cmFtZXMSFAoFY29sb3IYBiABKAhSBWNvbG9yEhYKBnN0YW1wcxgHIAEoCFIGc3RhbXBzIogEChRTdHJlYW1GcmFtZXNSZXNwb25zZRIlCg5hY3F1aXNpdGlv
bl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgCIAEoBFIKZmlyc3RJbmRleBIUCgVjb3VudBgDIAEoDVIFY291bnQSFgoGaGVpZ2h0
GAQgASgNUgZoZWlnaHQSFAoFd2lkdGgYBSABKA1SBXdpZHRoEhQKBWR0eXBlGAYgASgJUgVkdHlwZRIhCgxvZmZzZXRfYnl0ZXMYByABKARSC29mZnNldEJ5
dGVzEhIKBGRhdGEYCCABKAxSBGRhdGESEgoEbGFzdBgJIAEoCFIEbGFzdBIWCgZtaXNzZWQYCiABKARSBm1pc3NlZBIpChBzb3VyY2VfcmVzdGFydGVkGAsg
ASgIUg9zb3VyY2VSZXN0YXJ0ZWQSHwoLdGltZXN0YW1wX3MYDCABKAFSCnRpbWVzdGFtcFMSGQoIcGVyaW9kX3MYDSABKAFSB3BlcmlvZFMSFAoFY29sb3IY
DiABKAlSBWNvbG9yEhsKCWJpdF9kZXB0aBgPIAEoDVIIYml0RGVwdGgSJwoPY2FtZXJhX2NvdW50ZXJzGBAgAygEUg5jYW1lcmFDb3VudGVycxIoChBjYW1l
cmFfY2xvY2tzX25zGBEgAygGUg5jYW1lcmFDbG9ja3NOcyLpAgoRT3BlbkZyYW1lc1JlcXVlc3QSFgoGc3RyZWFtGAEgASgJUgZzdHJlYW0SKAoEbW9kZRgC
IAEoDjIULmxhYnJpZy52MS5GcmFtZU1vZGVSBG1vZGUSFAoFaW5ib3gYAyABKAlSBWluYm94EiEKDHdpbmRvd19ieXRlcxgEIAEoDVILd2luZG93Qnl0ZXMS
KAoQcmVzdW1lX3NvdXJjZV9pZBgFIAEoCVIOcmVzdW1lU291cmNlSWQSJwoPcmVzdW1lX3NlcXVlbmNlGAYgASgEUg5yZXN1bWVTZXF1ZW5jZRIWCgZsYWJl
bHMYByABKAhSBmxhYmVscxIUCgVjb2xvchgIIAEoCFIFY29sb3ISFgoGc3RhbXBzGAkgASgIUgZzdGFtcHMSGwoJYml0X2RlcHRoGAogASgIUghiaXREZXB0
aBIjCg1zaGFyZWRfbWVtb3J5GAsgASgIUgxzaGFyZWRNZW1vcnki2gEKEk9wZW5GcmFtZXNSZXNwb25zZRIbCglzb3VyY2VfaWQYASABKAlSCHNvdXJjZUlk
EiMKDW5leHRfc2VxdWVuY2UYAiABKARSDG5leHRTZXF1ZW5jZRIlCg5jcmVkaXRfc3ViamVjdBgDIAEoCVINY3JlZGl0U3ViamVjdBIjCg1zaGFyZWRfbWVt
b3J5GAQgASgJUgxzaGFyZWRNZW1vcnkSNgoJcHJvY2Vzc2VkGAUgASgLMhgubGFicmlnLnYxLkZyYW1lUG9zaXRpb25SCXByb2Nlc3NlZCJVCg1GcmFtZVBv
c2l0aW9uEiUKDmFjcXVpc2l0aW9uX2lkGAEgASgEUg1hY3F1aXNpdGlvbklkEh0KCm5leHRfaW5kZXgYAiABKARSCW5leHRJbmRleCKqAQoLRnJhbWVDcmVk
aXQSFAoFaW5ib3gYASABKAlSBWluYm94EiUKDmNvbnN1bWVkX2J5dGVzGAIgASgEUg1jb25zdW1lZEJ5dGVzEiMKDXdhbnRlZF9mcmFtZXMYAyABKARSDHdh
bnRlZEZyYW1lcxIUCgVjbG9zZRgEIAEoCFIFY2xvc2USIwoNc2hhcmVkX21lbW9yeRgFIAEoCFIMc2hhcmVkTWVtb3J5InMKE1N0cmVhbUNodW5rc1JlcXVl
c3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIwCgRvcGVuGAMgASgLMhwubGFicmlnLnYxLk9wZW5GcmFtZXNSZXF1ZXN0
UgRvcGVuInkKFFN0cmVhbUNodW5rc1Jlc3BvbnNlEjUKBm9wZW5lZBgBIAEoCzIdLmxhYnJpZy52MS5PcGVuRnJhbWVzUmVzcG9uc2VSBm9wZW5lZBIUCgVp
bmJveBgCIAEoCVIFaW5ib3gSFAoFY2h1bmsYAyABKAxSBWNodW5rIkQKEkdyYW50Q3JlZGl0UmVxdWVzdBIuCgZjcmVkaXQYASABKAsyFi5sYWJyaWcudjEu
RnJhbWVDcmVkaXRSBmNyZWRpdCIVChNHcmFudENyZWRpdFJlc3BvbnNlIrcHCgpBeGlzU3RhdHVzEhIKBG5hbWUYASABKAlSBG5hbWUSHAoIcG9zaXRpb24Y
AiABKAFIAFIIcG9zaXRpb24SGAoGdGFyZ2V0GAMgASgBSAFSBnRhcmdldBISCgR1bml0GAQgASgJUgR1bml0EhYKBm1vdmluZxgFIAEoCFIGbW92aW5nEiIK
DWF0X3BsdXNfbGltaXQYBiABKAhSC2F0UGx1c0xpbWl0EiQKDmF0X21pbnVzX2xpbWl0GAcgASgIUgxhdE1pbnVzTGltaXQSFwoHYXRfaG9tZRgIIAEoCFIG
YXRIb21lEhYKBmZhdWx0cxgJIAMoCVIGZmF1bHRzEh4KCnJlZmVyZW5jZWQYCiABKAhSCnJlZmVyZW5jZWQSFAoFcGhhc2UYCyABKAlSBXBoYXNlEikKD3Bv
c2l0aW9uX3B1bHNlcxgMIAEoAUgCUg5wb3NpdGlvblB1bHNlcxISCgNtaW4YDSABKAFIA1IDbWluEhIKA21heBgOIAEoAUgEUgNtYXgSJgoPcHVsc2VzX3Bl
cl91bml0GA8gASgBUg1wdWxzZXNQZXJVbml0EhQKBXJlYWNoGBAgASgBUgVyZWFjaBIaCghtZWFzdXJlZBgRIAEoCFIIbWVhc3VyZWQSHAoJdG9sZXJhbmNl
GBIgASgBUgl0b2xlcmFuY2USIQoMcmVmZXJlbmNlX2lkGBMgASgJUgtyZWZlcmVuY2VJZBIaCghpbnZlcnRlZBgUIAEoCFIIaW52ZXJ0ZWQSFgoGb2Zmc2V0
GBUgASgBUgZvZmZzZXQSGgoIYmFja2xhc2gYFiABKAFSCGJhY2tsYXNoEiEKDG5lZWRzX2hvbWluZxgXIAEoCFILbmVlZHNIb21pbmcSJQoOaG9tZV9kaXJl
Y3Rpb24YGCABKAlSDWhvbWVEaXJlY3Rpb24SGwoJaG9tZV9tb2RlGBkgASgJUghob21lTW9kZRIlCg1ob21lX3Bvc2l0aW9uGBogASgBSAVSDGhvbWVQb3Np
dGlvbhI2CgtzYWZlX2hlaWdodBgbIAEoCzIVLmxhYnJpZy52MS5TYWZlSGVpZ2h0UgpzYWZlSGVpZ2h0QhMKEW9wdGlvbmFsX3Bvc2l0aW9uQhEKD29wdGlv
bmFsX3RhcmdldEIaChhvcHRpb25hbF9wb3NpdGlvbl9wdWxzZXNCDgoMb3B0aW9uYWxfbWluQg4KDG9wdGlvbmFsX21heEIYChZvcHRpb25hbF9ob21lX3Bv
c2l0aW9uIlQKClNhZmVIZWlnaHQSGgoIcG9zaXRpb24YASABKAFSCHBvc2l0aW9uEhIKBHNpZGUYAiABKAlSBHNpZGUSFgoGYmV5b25kGAMgASgBUgZiZXlv
bmQi3wIKDU5hbWVkUG9zaXRpb24SEgoEbmFtZRgBIAEoCVIEbmFtZRI/Cgd0YXJnZXRzGAIgAygLMiUubGFicmlnLnYxLk5hbWVkUG9zaXRpb24uVGFyZ2V0
c0VudHJ5Ugd0YXJnZXRzEjkKBXVuaXRzGAMgAygLMiMubGFicmlnLnYxLk5hbWVkUG9zaXRpb24uVW5pdHNFbnRyeVIFdW5pdHMSHAoKc2F2ZWRfYXRfcxgE
IAEoAVIIc2F2ZWRBdFMSFAoFZG91YnQYBSABKAlSBWRvdWJ0EhQKBXN0YWxlGAYgASgIUgVzdGFsZRo6CgxUYXJnZXRzRW50cnkSEAoDa2V5GAEgASgJUgNr
ZXkSFAoFdmFsdWUYAiABKAFSBXZhbHVlOgI4ARo4CgpVbml0c0VudHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgJUgV2YWx1ZToCOAEiLgoU
TGlzdFBvc2l0aW9uc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiTwoVTGlzdFBvc2l0aW9uc1Jlc3BvbnNlEjYKCXBvc2l0aW9ucxgBIAMoCzIY
LmxhYnJpZy52MS5OYW1lZFBvc2l0aW9uUglwb3NpdGlvbnMicwoTU2F2ZVBvc2l0aW9uUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1l
GAIgASgJUgRuYW1lEhIKBGF4ZXMYAyADKAlSBGF4ZXMSHAoJb3ZlcndyaXRlGAQgASgIUglvdmVyd3JpdGUiTAoUU2F2ZVBvc2l0aW9uUmVzcG9uc2USNAoI
cG9zaXRpb24YASABKAsyGC5sYWJyaWcudjEuTmFtZWRQb3NpdGlvblIIcG9zaXRpb24iQwoVRGVsZXRlUG9zaXRpb25SZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiGAoWRGVsZXRlUG9zaXRpb25SZXNwb25zZSKfAQoRU3RhZ2VDYXBhYmlsaXRpZXMSIQoMaG9taW5nX21v
ZGVzGAEgAygJUgtob21pbmdNb2RlcxIQCgNqb2cYAiABKAhSA2pvZxIjCg1zZXRfcmVmZXJlbmNlGAMgASgIUgxzZXRSZWZlcmVuY2USFAoFcXVlcnkYBCAB
KAhSBXF1ZXJ5EhoKCHByb2dyYW1zGAUgASgIUghwcm9ncmFtcyLYAQoLU3RhZ2VTdGF0dXMSEgoEbmFtZRgBIAEoCVIEbmFtZRIUCgVtb2RlbBgCIAEoCVIF
bW9kZWwSHAoJY29ubmVjdGVkGAMgASgIUgljb25uZWN0ZWQSKQoEYXhlcxgEIAMoCzIVLmxhYnJpZy52MS5BeGlzU3RhdHVzUgRheGVzEhQKBWVycm9yGAUg
ASgJUgVlcnJvchJACgxjYXBhYmlsaXRpZXMYBiABKAsyHC5sYWJyaWcudjEuU3RhZ2VDYXBhYmlsaXRpZXNSDGNhcGFiaWxpdGllcyIpCg9HZXRTdGFnZVJl
cXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiQgoQR2V0U3RhZ2VSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNS
BnN0YXR1cyKuAgoLTW92ZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USPQoHdGFyZ2V0cxgCIAMoCzIjLmxhYnJpZy52MS5Nb3ZlUmVxdWVzdC5U
YXJnZXRzRW50cnlSB3RhcmdldHMSGgoIcmVsYXRpdmUYAyABKAhSCHJlbGF0aXZlEhcKB21vdmVfaWQYBCABKAlSBm1vdmVJZBIXCgdub193YWl0GAUgASgI
UgZub1dhaXQSIwoNcG9zaXRpb25fbmFtZRgGIAEoCVIMcG9zaXRpb25OYW1lEhkKCGFueV96ZXJvGAcgASgIUgdhbnlaZXJvGjoKDFRhcmdldHNFbnRyeRIQ
CgNrZXkYASABKAlSA2tleRIUCgV2YWx1ZRgCIAEoAVIFdmFsdWU6AjgBIj4KDE1vdmVSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3Rh
Z2VTdGF0dXNSBnN0YXR1cyJXCgtTdG9wUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRheGVzGAIgAygJUgRheGVzEhwKCWltbWVkaWF0ZRgD
IAEoCFIJaW1tZWRpYXRlIj4KDFN0b3BSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyKhAQoLSG9tZVJl
cXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEYXhpcxgCIAEoCVIEYXhpcxIcCglkaXJlY3Rpb24YAyABKAlSCWRpcmVjdGlvbhISCgRtb2RlGAQg
ASgJUgRtb2RlEhsKCXRpbWVvdXRfcxgFIAEoAVIIdGltZW91dFMSFwoHbm9fd2FpdBgGIAEoCFIGbm9XYWl0Ij4KDEhvbWVSZXNwb25zZRIuCgZzdGF0dXMY
ASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyJtCgpKb2dSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGF4aXMYAiABKAlS
BGF4aXMSHAoJZGlyZWN0aW9uGAMgASgJUglkaXJlY3Rpb24SFQoGaG9sZF9zGAQgASgBUgVob2xkUyIkCgtKb2dSZXNwb25zZRIVCgZqb2dfaWQYASABKAlS
BWpvZ0lkIkMKEktlZXBKb2dnaW5nUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIVCgZqb2dfaWQYAiABKAlSBWpvZ0lkIkUKE0tlZXBKb2dnaW5n
UmVzcG9uc2USGAoHam9nZ2luZxgBIAEoCFIHam9nZ2luZxIUCgVlcnJvchgCIAEoCVIFZXJyb3IiVgoLV2FpdFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZk
ZXZpY2USEgoEYXhlcxgCIAMoCVIEYXhlcxIbCgl0aW1lb3V0X3MYAyABKAFSCHRpbWVvdXRTIj4KDFdhaXRSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5s
YWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyKkAQoTU2V0UmVmZXJlbmNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRheGlzGAIgASgJ
UgRheGlzEhwKCHBvc2l0aW9uGAMgASgBSABSCHBvc2l0aW9uEhoKB2VuY29kZXIYBCABKAVIAVIHZW5jb2RlckITChFvcHRpb25hbF9wb3NpdGlvbkISChBv
cHRpb25hbF9lbmNvZGVyIkYKFFNldFJlZmVyZW5jZVJlc3BvbnNlEi4KBnN0YXR1cxgBIAEoCzIWLmxhYnJpZy52MS5TdGFnZVN0YXR1c1IGc3RhdHVzIkAK
DFF1ZXJ5UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIYCgdjb21tYW5kGAIgASgJUgdjb21tYW5kIiUKDVF1ZXJ5UmVzcG9uc2USFAoFcmVwbHkY
ASABKAlSBXJlcGx5IpMBChNTdGFydFByb2dyYW1SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBHRleHQYAiABKAlSBHRleHQSEgoEbW9yZRgD
IAEoCFIEbW9yZRIdCgpwcm9ncmFtX2lkGAQgASgJUglwcm9ncmFtSWQSHQoKY2hlY2tfb25seRgFIAEoCFIJY2hlY2tPbmx5IlEKFFN0YXJ0UHJvZ3JhbVJl
c3BvbnNlEh0KCnByb2dyYW1faWQYASABKAlSCXByb2dyYW1JZBIaCgh3YXJuaW5ncxgCIAMoCVIId2FybmluZ3MiqQEKCkxpbmVSZXN1bHQSEgoEbGluZRgB
IAEoDVIEbGluZRIYCgdjb21tYW5kGAIgASgJUgdjb21tYW5kEhoKCGV4cGVjdGVkGAMgASgJUghleHBlY3RlZBIWCgZhY3R1YWwYBCABKAlSBmFjdHVhbBIY
CgdmYWlsdXJlGAUgASgJUgdmYWlsdXJlEh8KC2R1cmF0aW9uX21zGAYgASgBUgpkdXJhdGlvbk1zItYBCg1Qcm9ncmFtUmVwb3J0EhIKBGRvbmUYASABKAhS
BGRvbmUSFgoGcGFzc2VkGAIgASgIUgZwYXNzZWQSGgoIY29tbWFuZHMYAyABKA1SCGNvbW1hbmRzEhoKCGZhaWx1cmVzGAQgASgNUghmYWlsdXJlcxIUCgVl
cnJvchgFIAEoCVIFZXJyb3ISGgoId2FybmluZ3MYBiADKAlSCHdhcm5pbmdzEi8KB3Jlc3VsdHMYByADKAsyFS5sYWJyaWcudjEuTGluZVJlc3VsdFIHcmVz
dWx0cyJrChFHZXRQcm9ncmFtUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIdCgpwcm9ncmFtX2lkGAIgASgJUglwcm9ncmFtSWQSHwoLZnJvbV9y
ZXN1bHQYAyABKA1SCmZyb21SZXN1bHQiRgoSR2V0UHJvZ3JhbVJlc3BvbnNlEjAKBnJlcG9ydBgBIAEoCzIYLmxhYnJpZy52MS5Qcm9ncmFtUmVwb3J0UgZy
ZXBvcnQipAEKCkRldmljZUluZm8SEgoEa2luZBgBIAEoCVIEa2luZBISCgRuYW1lGAIgASgJUgRuYW1lEhIKBGhvc3QYAyABKAlSBGhvc3QSEAoDcGlkGAQg
ASgNUgNwaWQSGAoHdmVyc2lvbhgFIAEoCVIHdmVyc2lvbhIWCgZzaWxlbnQYBiABKAhSBnNpbGVudBIWCgZob2xkZXIYByABKAlSBmhvbGRlciIUChJMaXN0
RGV2aWNlc1JlcXVlc3QiRgoTTGlzdERldmljZXNSZXNwb25zZRIvCgdkZXZpY2VzGAEgAygLMhUubGFicmlnLnYxLkRldmljZUluZm9SB2RldmljZXMihgUK
ClZhbHVlRW50cnkSEgoEcGF0aBgBIAEoCVIEcGF0aBIoCgRraW5kGAIgASgOMhQubGFicmlnLnYxLlZhbHVlS2luZFIEa2luZBIsCgV2YWx1ZRgDIAEoCzIW
Lmdvb2dsZS5wcm90b2J1Zi5WYWx1ZVIFdmFsdWUSMgoIcmVhZGJhY2sYBCABKAsyFi5nb29nbGUucHJvdG9idWYuVmFsdWVSCHJlYWRiYWNrEhwKCWluZGlj
YXRvchgFIAEoCVIJaW5kaWNhdG9yEhsKCXJlYWRfb25seRgGIAEoCFIIcmVhZE9ubHkSFAoFbGFiZWwYByABKAlSBWxhYmVsEhIKBHVuaXQYCCABKAlSBHVu
aXQSEgoDbWluGAkgASgBSABSA21pbhISCgNtYXgYCiABKAFIAVIDbWF4EhgKB2Nob2ljZXMYCyADKAlSB2Nob2ljZXMSKQoQY3VzdG9tX2luZGljYXRvchgM
IAEoCFIPY3VzdG9tSW5kaWNhdG9yEhgKBmZvcm1hdBgNIAEoCUgCUgZmb3JtYXQSGgoHb3V0c2lkZRgOIAEoCUgDUgdvdXRzaWRlEhoKB2Rpc3BsYXkYDyAB
KAlIBFIHZGlzcGxheRIqCgRzYWZlGBQgASgLMhYuZ29vZ2xlLnByb3RvYnVmLlZhbHVlUgRzYWZlEhkKB2lzX3NhZmUYFSABKAhIBVIGaXNTYWZlQg4KDG9w
dGlvbmFsX21pbkIOCgxvcHRpb25hbF9tYXhCEQoPb3B0aW9uYWxfZm9ybWF0QhIKEG9wdGlvbmFsX291dHNpZGVCEgoQb3B0aW9uYWxfZGlzcGxheUISChBv
cHRpb25hbF9pc19zYWZlIlIKEEdldFZhbHVlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBISCgRwYXRoGAMg
ASgJUgRwYXRoIkQKEUdldFZhbHVlc1Jlc3BvbnNlEi8KB2VudHJpZXMYASADKAsyFS5sYWJyaWcudjEuVmFsdWVFbnRyeVIHZW50cmllcyJvChBTZXRWYWx1
ZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSLwoGdmFsdWVzGAMgASgLMhcuZ29vZ2xlLnByb3RvYnVmLlN0
cnVjdFIGdmFsdWVzIkQKEVNldFZhbHVlc1Jlc3BvbnNlEi8KB2VudHJpZXMYASADKAsyFS5sYWJyaWcudjEuVmFsdWVFbnRyeVIHZW50cmllcyJpChNTZXRJ
bmRpY2F0b3JSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0aBISCgR0ZXh0GAQg
ASgJUgR0ZXh0IkMKFFNldEluZGljYXRvclJlc3BvbnNlEisKBWVudHJ5GAEgASgLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSBWVudHJ5IrgBCgZNZXRyaWMS
EgoEbmFtZRgBIAEoCVIEbmFtZRISCgRoZWxwGAIgASgJUgRoZWxwEhQKBXZhbHVlGAMgASgBUgV2YWx1ZRI1CgZsYWJlbHMYBCADKAsyHS5sYWJyaWcudjEu
TWV0cmljLkxhYmVsc0VudHJ5UgZsYWJlbHMaOQoLTGFiZWxzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAlSBXZhbHVlOgI4ASKLAgoJ
SGlzdG9ncmFtEhIKBG5hbWUYASABKAlSBG5hbWUSEgoEaGVscBgCIAEoCVIEaGVscBI4CgZsYWJlbHMYAyADKAsyIC5sYWJyaWcudjEuSGlzdG9ncmFtLkxh
YmVsc0VudHJ5UgZsYWJlbHMSIQoMdXBwZXJfYm91bmRzGAQgAygBUgt1cHBlckJvdW5kcxIWCgZjb3VudHMYBSADKARSBmNvdW50cxIUCgVjb3VudBgGIAEo
BFIFY291bnQSEAoDc3VtGAcgASgBUgNzdW0aOQoLTGFiZWxzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAlSBXZhbHVlOgI4ASI/ChFH
ZXRNZXRyaWNzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kIncKEkdldE1ldHJpY3NSZXNwb25zZRIrCgdtZXRy
aWNzGAEgAygLMhEubGFicmlnLnYxLk1ldHJpY1IHbWV0cmljcxI0CgpoaXN0b2dyYW1zGAIgAygLMhQubGFicmlnLnYxLkhpc3RvZ3JhbVIKaGlzdG9ncmFt
cyLJAQoFRXZlbnQSLQoGdmFsdWVzGAEgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSBnZhbHVlcxIvCgZjYW1lcmEYAiABKAsyFy5sYWJyaWcudjEuQ2Ft
ZXJhU3RhdHVzUgZjYW1lcmESMgoJcmVjb3JkaW5nGAMgASgLMhQubGFicmlnLnYxLlJlY29yZGluZ1IJcmVjb3JkaW5nEiwKBXN0YWdlGAQgASgLMhYubGFi
cmlnLnYxLlN0YWdlU3RhdHVzUgVzdGFnZSJAChJXYXRjaEV2ZW50c1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2lu
ZCJVChNXYXRjaEV2ZW50c1Jlc3BvbnNlEiYKBWV2ZW50GAEgASgLMhAubGFicmlnLnYxLkV2ZW50UgVldmVudBIWCgZtaXNzZWQYAiABKARSBm1pc3NlZCJn
Cg9NYWtlU2FmZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIoChBzYWZlX3N0YXRlc19vbmx5GAMgASgIUg5z
YWZlU3RhdGVzT25seSJOChBNYWtlU2FmZVJlc3BvbnNlEhgKB2FjdGlvbnMYASADKAlSB2FjdGlvbnMSIAoLdW5jb25maXJtZWQYAiADKAlSC3VuY29uZmly
bWVkInMKDVN0b3BwZWREZXZpY2USEgoEa2luZBgBIAEoCVIEa2luZBISCgRuYW1lGAIgASgJUgRuYW1lEhgKB2FjdGlvbnMYAyADKAlSB2FjdGlvbnMSIAoL
dW5jb25maXJtZWQYBCADKAlSC3VuY29uZmlybWVkIhAKDlN0b3BBbGxSZXF1ZXN0IkUKD1N0b3BBbGxSZXNwb25zZRIyCgdzdG9wcGVkGAEgAygLMhgubGFi
cmlnLnYxLlN0b3BwZWREZXZpY2VSB3N0b3BwZWQiSwoFRXJyb3ISKAoEY29kZRgBIAEoDjIULmxhYnJpZy52MS5FcnJvckNvZGVSBGNvZGUSGAoHbWVzc2Fn
ZRgCIAEoCVIHbWVzc2FnZSJ/CglGaWxlRW50cnkSEgoEbmFtZRgBIAEoCVIEbmFtZRIbCglpc19mb2xkZXIYAiABKAhSCGlzRm9sZGVyEh0KCnNpemVfYnl0
ZXMYAyABKARSCXNpemVCeXRlcxIiCg1tb2RpZmllZF9hdF9zGAQgASgBUgttb2RpZmllZEF0UyJoChBMaXN0RmlsZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0aBIUCgVhZnRlchgEIAEoCVIFYWZ0ZXIiuwEKEUxpc3RGaWxlc1Jlc3Bv
bnNlEi4KB2VudHJpZXMYASADKAsyFC5sYWJyaWcudjEuRmlsZUVudHJ5UgdlbnRyaWVzEhIKBG1vcmUYAiABKAhSBG1vcmUSEgoEcGF0aBgDIAEoCVIEcGF0
aBIUCgVyb290cxgEIAMoCVIFcm9vdHMSHQoKZnJlZV9ieXRlcxgFIAEoBFIJZnJlZUJ5dGVzEhkKCGxlZnRfb3V0GAYgASgNUgdsZWZ0T3V0InQKD1JlYWRG
aWxlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBHBhdGgYAyABKAlSBHBhdGgSIQoMb2Zmc2V0X2J5dGVz
GAQgASgEUgtvZmZzZXRCeXRlcyJFChBSZWFkRmlsZVJlc3BvbnNlEhIKBGRhdGEYASABKAxSBGRhdGESHQoKc2l6ZV9ieXRlcxgCIAEoBFIJc2l6ZUJ5dGVz
IqMBCgpGaWx0ZXJJbmZvEg4KAmlkGAEgASgJUgJpZBIYCgdjYXB0aW9uGAIgASgJUgdjYXB0aW9uEiAKC2Rlc2NyaXB0aW9uGAMgASgJUgtkZXNjcmlwdGlv
bhI1CgpwYXJhbWV0ZXJzGAQgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSCnBhcmFtZXRlcnMSEgoEZmlsZRgFIAEoCVIEZmlsZSIsChJMaXN0RmlsdGVy
c1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiegoTTGlzdEZpbHRlcnNSZXNwb25zZRIvCgdmaWx0ZXJzGAEgAygLMhUubGFicmlnLnYxLkZpbHRl
ckluZm9SB2ZpbHRlcnMSGgoIcHJvYmxlbXMYAiADKAlSCHByb2JsZW1zEhYKBmZvbGRlchgDIAEoCVIGZm9sZGVyInQKEUxvYWRGaWx0ZXJSZXF1ZXN0EhYK
BmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZBI3CgpwYXJhbWV0ZXJzGAMgASgLMhcuZ29vZ2xlLnByb3RvYnVmLlN0cnVjdFIKcGFyYW1l
dGVycyJLChJMb2FkRmlsdGVyUmVzcG9uc2USNQoKcGFyYW1ldGVycxgBIAMoCzIVLmxhYnJpZy52MS5WYWx1ZUVudHJ5UgpwYXJhbWV0ZXJzIi0KE1VubG9h
ZEZpbHRlclJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiFgoUVW5sb2FkRmlsdGVyUmVzcG9uc2UiVAoJQ2hhaW5TdGVwEg4KAmlkGAEgASgJUgJp
ZBI3CgpwYXJhbWV0ZXJzGAIgASgLMhcuZ29vZ2xlLnByb3RvYnVmLlN0cnVjdFIKcGFyYW1ldGVycyKNAQoFQ2hhaW4SEgoEbmFtZRgBIAEoCVIEbmFtZRIU
CgVpbnB1dBgCIAEoCVIFaW5wdXQSKgoFc3RlcHMYAyADKAsyFC5sYWJyaWcudjEuQ2hhaW5TdGVwUgVzdGVwcxIUCgVlcnJvchgEIAEoCVIFZXJyb3ISGAoH
c2tpcHBlZBgFIAEoBFIHc2tpcHBlZCJRCg9TZXRDaGFpblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USJgoFY2hhaW4YAiABKAsyEC5sYWJyaWcu
djEuQ2hhaW5SBWNoYWluIjoKEFNldENoYWluUmVzcG9uc2USJgoFY2hhaW4YASABKAsyEC5sYWJyaWcudjEuQ2hhaW5SBWNoYWluIkAKElJlbW92ZUNoYWlu
UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lIhUKE1JlbW92ZUNoYWluUmVzcG9uc2UiKwoRTGlzdENoYWluc1Jl
cXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiPgoSTGlzdENoYWluc1Jlc3BvbnNlEigKBmNoYWlucxgBIAMoCzIQLmxhYnJpZy52MS5DaGFpblIGY2hh
aW5zIoUBCg9HZXRUcmFjZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USHQoKZnJvbV9wb2ludBgCIAEoBFIJZnJvbVBvaW50EhwKCWluZGljYXRv
chgDIAEoCVIJaW5kaWNhdG9yEh0KCm1heF9wb2ludHMYBCABKA1SCW1heFBvaW50cyLDAQoQR2V0VHJhY2VSZXNwb25zZRIjCg1mcmFtZV9pbmRpY2VzGAEg
AygEUgxmcmFtZUluZGljZXMSIQoMdGltZXN0YW1wc19zGAIgAygBUgt0aW1lc3RhbXBzUxIWCgZ2YWx1ZXMYAyADKAFSBnZhbHVlcxIdCgpuZXh0X3BvaW50
GAQgASgEUgluZXh0UG9pbnQSEgoEbW9yZRgFIAEoCFIEbW9yZRIcCglkZWNpbWF0ZWQYBiABKAhSCWRlY2ltYXRlZCKuAgoRT3BlbkltYWdlc1JlcXVlc3QS
FgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEhIKBHBhdGgYAyABKAlSBHBhdGgSFAoFc2hhcGUYBCADKARSBXNoYXBlEhIKBHJvd3MY
BSABKARSBHJvd3MSGAoHY29sdW1ucxgGIAEoDVIHY29sdW1ucxIdCgpjaGVja19vbmx5GAcgASgIUgljaGVja09ubHkSFgoGcmVzdW1lGAggASgIUgZyZXN1
bWUSEwoFaGFzX3oYCSABKAhSBGhhc1oSGQoIa2VlcF9yZ2IYCiABKAhSB2tlZXBSZ2ISFgoGaW1hZ2VzGBQgASgNUgZpbWFnZXMSGgoIY29tcHJlc3MYFSAB
KAhSCGNvbXByZXNzIs8BChJPcGVuSW1hZ2VzUmVzcG9uc2USEgoEcGF0aBgBIAEoCVIEcGF0aBIfCgtmcmFtZV9ieXRlcxgCIAEoBFIKZnJhbWVCeXRlcxId
CgpmcmVlX2J5dGVzGAMgASgEUglmcmVlQnl0ZXMSHgoLYm9vdGVkX2F0X3MYBCABKAFSCWJvb3RlZEF0UxIfCgtpbWFnZV9ieXRlcxgUIAEoBFIKaW1hZ2VC
eXRlcxIkCg5oYXNfcGl4ZWxfc2l6ZRgVIAEoCFIMaGFzUGl4ZWxTaXplIooBChVEZXNjcmliZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZp
Y2USDgoCaWQYAiABKAlSAmlkEhIKBGpzb24YAyABKAxSBGpzb24SIQoMb2Zmc2V0X2J5dGVzGAQgASgEUgtvZmZzZXRCeXRlcxISCgRsYXN0GAUgASgIUgRs
YXN0IhgKFkRlc2NyaWJlSW1hZ2VzUmVzcG9uc2Ui8wIKEVRha2VJbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJp
ZBIWCgZmcmFtZXMYAyABKA1SBmZyYW1lcxISCgRjZWxsGAQgAygEUgRjZWxsEhAKA3JvdxgFIAEoBFIDcm93EhwKCXBvc2l0aW9ucxgGIAMoAVIJcG9zaXRp
b25zEigKB3JlZ2lvbnMYByADKAsyDi5sYWJyaWcudjEuUm9pUgdyZWdpb25zEhsKCXRpbWVvdXRfcxgIIAEoAVIIdGltZW91dFMSIAoMbWF4X2ppdHRlcl9z
GAkgASgBUgptYXhKaXR0ZXJTEhcKB21heV9hcm0YCiABKAhSBm1heUFybRIoChBtYXlfYW5zd2VyX2Vhcmx5GAsgASgIUg5tYXlBbnN3ZXJFYXJseRIuCgVp
bWFnZRgUIAEoCzIYLmxhYnJpZy52MS5JbWFnZVBvc2l0aW9uUgVpbWFnZSI1CglJbWFnZVRpbGUSEAoDcm93GAEgASgNUgNyb3cSFgoGY29sdW1uGAIgASgN
UgZjb2x1bW4iXwoJSW1hZ2VXZWxsEhIKBG5hbWUYASABKAlSBG5hbWUSEAoDcm93GAIgASgNUgNyb3cSFgoGY29sdW1uGAMgASgNUgZjb2x1bW4SFAoFZmll
bGQYBCABKA1SBWZpZWxkIp8CCg1JbWFnZVBvc2l0aW9uEhQKBWluZGV4GAEgASgNUgVpbmRleBISCgRuYW1lGAIgASgJUgRuYW1lEhIKBHNpdGUYAyABKAlS
BHNpdGUSKAoEdGlsZRgEIAEoCzIULmxhYnJpZy52MS5JbWFnZVRpbGVSBHRpbGUSKAoEd2VsbBgFIAEoCzIULmxhYnJpZy52MS5JbWFnZVdlbGxSBHdlbGwS
QAoIc3RhZ2VfdW0YBiADKAsyJS5sYWJyaWcudjEuSW1hZ2VQb3NpdGlvbi5TdGFnZVVtRW50cnlSB3N0YWdlVW0aOgoMU3RhZ2VVbUVudHJ5EhAKA2tleRgB
IAEoCVIDa2V5EhQKBXZhbHVlGAIgASgBUgV2YWx1ZToCOAEihAEKEFJlZ2lvblN0YXRpc3RpY3MSEgoEbWVhbhgBIAEoAVIEbWVhbhIQCgNzdGQYAiABKAFS
A3N0ZBIQCgNtaW4YAyABKAFSA21pbhIQCgNtYXgYBCABKAFSA21heBIQCgNzdW0YBSABKAFSA3N1bRIUCgVmb2N1cxgGIAEoAVIFZm9jdXMiiAIKElRha2VJ
bWFnZXNSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgCIAEoBFIKZmlyc3RJbmRleBIdCgps
YXN0X2luZGV4GAMgASgEUglsYXN0SW5kZXgSHwoLdGltZXN0YW1wX3MYBCABKAFSCnRpbWVzdGFtcFMSNQoHcmVnaW9ucxgFIAMoCzIbLmxhYnJpZy52MS5S
ZWdpb25TdGF0aXN0aWNzUgdyZWdpb25zEhkKCHdhaXRlZF9zGAYgASgBUgd3YWl0ZWRTEhgKB3BlbmRpbmcYByABKAhSB3BlbmRpbmciTwoTRmluaXNoSW1h
Z2VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSEAoDcm93GAMgASgEUgNyb3ciSwoURmluaXNoSW1hZ2VzUmVzcG9u
c2USMwoFdGFrZW4YASABKAsyHS5sYWJyaWcudjEuVGFrZUltYWdlc1Jlc3BvbnNlUgV0YWtlbiJICgpUYWtlblBvaW50EhIKBGNlbGwYASADKARSBGNlbGwS
EAoDcm93GAIgASgEUgNyb3cSFAoFaW1hZ2UYFCABKA1SBWltYWdlIoQBChFTeW5jSW1hZ2VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJp
ZBgCIAEoCVICaWQSLwoHZWFybGllchgDIAMoCzIVLmxhYnJpZy52MS5UYWtlblBvaW50UgdlYXJsaWVyEhYKBmZyYW1lcxgEIAEoDVIGZnJhbWVzIhQKElN5
bmNJbWFnZXNSZXNwb25zZSI8ChJDbG9zZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkIhUKE0Nsb3NlSW1h
Z2VzUmVzcG9uc2UiZgoUUmVzdGF0ZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEhIKBHBhdGgYAyABKAlS
BHBhdGgSEgoEanNvbhgEIAEoDFIEanNvbiIXChVSZXN0YXRlSW1hZ2VzUmVzcG9uc2UiLQoTR2V0RnJlc2hNYXJrUmVxdWVzdBIWCgZkZXZpY2UYASABKAlS
BmRldmljZSJ0ChRHZXRGcmVzaE1hcmtSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIUCgVpbmRleBgCIAEoBFIFaW5k
ZXgSHwoLdGltZXN0YW1wX3MYAyABKAFSCnRpbWVzdGFtcFMiTwoFTGVhc2USDgoCaWQYASABKAlSAmlkEhYKBmhvbGRlchgCIAEoCVIGaG9sZGVyEh4KC2Vu
ZF9vbl9zdG9wGAMgASgIUgllbmRPblN0b3AiaQoTQWNxdWlyZUxlYXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRr
aW5kEiYKBWxlYXNlGAMgASgLMhAubGFicmlnLnYxLkxlYXNlUgVsZWFzZSIWChRBY3F1aXJlTGVhc2VSZXNwb25zZSJnChFSZW5ld0xlYXNlUmVxdWVzdBIW
CgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEiYKBWxlYXNlGAMgASgLMhAubGFicmlnLnYxLkxlYXNlUgVsZWFzZSIUChJSZW5l
d0xlYXNlUmVzcG9uc2UiXAoTUmVsZWFzZUxlYXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhkKCGxlYXNl
X2lkGAMgASgJUgdsZWFzZUlkIhYKFFJlbGVhc2VMZWFzZVJlc3BvbnNlIj8KEUJyZWFrTGVhc2VSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIK
BGtpbmQYAiABKAlSBGtpbmQiLAoSQnJlYWtMZWFzZVJlc3BvbnNlEhYKBmhvbGRlchgBIAEoCVIGaG9sZGVyIvIBChNFeHBvcnRNb3NhaWNSZXF1ZXN0EhYK
BmRldmljZRgBIAEoCVIGZGV2aWNlEh8KC2ltYWdlc19wYXRoGAIgASgJUgppbWFnZXNQYXRoEhIKBHBhdGgYAyABKAlSBHBhdGgSFAoFc2l0ZXMYBCADKAlS
BXNpdGVzEhoKCGNoYW5uZWxzGAUgAygJUghjaGFubmVscxIWCgZzbGljZXMYBiADKA1SBnNsaWNlcxIfCgt0aW1lX3BvaW50cxgHIAMoDVIKdGltZVBvaW50
cxIjCg1hbGxvd19taXNzaW5nGAggASgIUgxhbGxvd01pc3NpbmciugEKBk1vc2FpYxISCgRwYXRoGAEgASgJUgRwYXRoEhIKBHNpdGUYAiABKAlSBHNpdGUS
FAoFdGlsZXMYAyABKA1SBXRpbGVzEhQKBXdpZHRoGAQgASgNUgV3aWR0aBIWCgZoZWlnaHQYBSABKA1SBmhlaWdodBIdCgpzaXplX2J5dGVzGAYgASgEUglz
aXplQnl0ZXMSJQoObWlzc2luZ19mcmFtZXMYByABKARSDW1pc3NpbmdGcmFtZXMiXwoURXhwb3J0TW9zYWljUmVzcG9uc2USKwoHbW9zYWljcxgBIAMoCzIR
LmxhYnJpZy52MS5Nb3NhaWNSB21vc2FpY3MSGgoId2FybmluZ3MYAiADKAlSCHdhcm5pbmdzIiwKEkFib3J0TW9zYWljUmVxdWVzdBIWCgZkZXZpY2UYASAB
KAlSBmRldmljZSIVChNBYm9ydE1vc2FpY1Jlc3BvbnNlIpMCCgtGb3JtQ29udHJvbBIOCgJpZBgBIAEoCVICaWQSEgoEdHlwZRgCIAEoCVIEdHlwZRISCgR0
ZXh0GAMgASgJUgR0ZXh0EhAKA3JvdxgEIAEoDVIDcm93EhYKBmNvbHVtbhgFIAEoDVIGY29sdW1uEhQKBXdpZHRoGAYgASgNUgV3aWR0aBIWCgZoZWlnaHQY
ByABKA1SBmhlaWdodBIUCgVjb2xvchgIIAEoCVIFY29sb3ISHgoKYmFja2dyb3VuZBgJIAEoCVIKYmFja2dyb3VuZBISCgRib2xkGAogASgIUgRib2xkEhYK
Bml0YWxpYxgLIAEoCFIGaXRhbGljEhIKBHNpemUYDCABKAlSBHNpemUiYgoERm9ybRISCgRuYW1lGAEgASgJUgRuYW1lEhIKBGljb24YAiABKAlSBGljb24S
MgoIY29udHJvbHMYAyADKAsyFi5sYWJyaWcudjEuRm9ybUNvbnRyb2xSCGNvbnRyb2xzIigKDkdldEZvcm1SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2
aWNlIjYKD0dldEZvcm1SZXNwb25zZRIjCgRmb3JtGAEgASgLMg8ubGFicmlnLnYxLkZvcm1SBGZvcm0iOgoGUHJlc2V0EhIKBG5hbWUYASABKAlSBG5hbWUS
HAoKc2F2ZWRfYXRfcxgCIAEoAVIIc2F2ZWRBdFMiQAoSTGlzdFByZXNldHNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlS
BGtpbmQiQgoTTGlzdFByZXNldHNSZXNwb25zZRIrCgdwcmVzZXRzGAEgAygLMhEubGFicmlnLnYxLlByZXNldFIHcHJlc2V0cyJxChFTYXZlUHJlc2V0UmVx
dWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBG5hbWUYAyABKAlSBG5hbWUSHAoJb3ZlcndyaXRlGAQgASgIUglv
dmVyd3JpdGUiFAoSU2F2ZVByZXNldFJlc3BvbnNlInoKEUxvYWRQcmVzZXRSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlS
BGtpbmQSEgoEbmFtZRgDIAEoCVIEbmFtZRIlCg5pbmNsdWRlX3Vuc2FmZRgEIAEoCFINaW5jbHVkZVVuc2FmZSJgChJMb2FkUHJlc2V0UmVzcG9uc2USGAoH
Y2hhbmdlZBgBIAMoCVIHY2hhbmdlZBIYCgdza2lwcGVkGAIgAygJUgdza2lwcGVkEhYKBnVuc2FmZRgDIAMoCVIGdW5zYWZlIlUKE0RlbGV0ZVByZXNldFJl
cXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBISCgRuYW1lGAMgASgJUgRuYW1lIhYKFERlbGV0ZVByZXNldFJlc3Bv
bnNlIqEBCgRQbGFuEhIKBHRleHQYASABKAlSBHRleHQSMAoFZmlsZXMYAiADKAsyGi5sYWJyaWcudjEuUGxhbi5GaWxlc0VudHJ5UgVmaWxlcxIZCghkcmFm
dF9pZBgDIAEoCVIHZHJhZnRJZBo4CgpGaWxlc0VudHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgJUgV2YWx1ZToCOAEiTgoIU2NhbkF4aXMS
FgoGY29sdW1uGAEgASgJUgZjb2x1bW4SEgoEdW5pdBgCIAEoCVIEdW5pdBIWCgZwb2ludHMYAyABKARSBnBvaW50cyI4CgpTY2FuSW1hZ2VzEhYKBmNhbWVy
YRgBIAEoCVIGY2FtZXJhEhIKBHBhdGgYAiABKAlSBHBhdGgi1wMKBFNjYW4SEgoEbmFtZRgBIAEoCVIEbmFtZRIqCgVzdGF0ZRgCIAEoDjIULmxhYnJpZy52
MS5TY2FuU3RhdGVSBXN0YXRlEhYKBnBvaW50cxgDIAEoBFIGcG9pbnRzEhIKBGRvbmUYBCABKARSBGRvbmUSIAoMc3RhcnRlZF9hdF9zGAUgASgBUgpzdGFy
dGVkQXRTEh8KC3JlbWFpbmluZ19zGAYgASgBUgpyZW1haW5pbmdTEhgKB3dhaXRpbmcYByABKAlSB3dhaXRpbmcSFAoFZXJyb3IYCCABKAlSBWVycm9yEhoK
CHdhcm5pbmdzGAkgAygJUgh3YXJuaW5ncxInCgRheGVzGAogAygLMhMubGFicmlnLnYxLlNjYW5BeGlzUgRheGVzEhgKB2NvbHVtbnMYCyADKAlSB2NvbHVt
bnMSKQoQbWVhc3VyZWRfY29sdW1ucxgMIAMoCVIPbWVhc3VyZWRDb2x1bW5zEhQKBWZpbGVzGA0gAygJUgVmaWxlcxItCgZpbWFnZXMYDiADKAsyFS5sYWJy
aWcudjEuU2NhbkltYWdlc1IGaW1hZ2VzEiEKDHRleHRfY29sdW1ucxgPIAMoCVILdGV4dENvbHVtbnMiZAoIRGlza05lZWQSFgoGY2FtZXJhGAEgASgJUgZj
YW1lcmESIQoMbmVlZGVkX2J5dGVzGAIgASgEUgtuZWVkZWRCeXRlcxIdCgpmcmVlX2J5dGVzGAMgASgEUglmcmVlQnl0ZXMipQEKCVNjYW5GaWVsZBISCgRu
YW1lGAEgASgJUgRuYW1lEhMKBHhfdW0YAiABKAFIAFIDeFVtEhMKBHlfdW0YAyABKAFIAVIDeVVtEhMKBHpfdW0YBCABKAFIAlIDelVtEhIKBHdlbGwYBSAB
KAlSBHdlbGxCDwoNb3B0aW9uYWxfeF91bUIPCg1vcHRpb25hbF95X3VtQg8KDW9wdGlvbmFsX3pfdW0iqwEKClNjYW5GaWVsZHMSFAoFY291bnQYASABKARS
BWNvdW50EiwKBmxpc3RlZBgCIAMoCzIULmxhYnJpZy52MS5TY2FuRmllbGRSBmxpc3RlZBIZCgh3aWR0aF91bRgDIAEoAVIHd2lkdGhVbRIbCgloZWlnaHRf
dW0YBCABKAFSCGhlaWdodFVtEiEKDHJvdGF0aW9uX2RlZxgFIAEoAVILcm90YXRpb25EZWcilgIKDFNjYW5Fc3RpbWF0ZRIWCgZwb2ludHMYASABKARSBnBv
aW50cxIWCgZmcmFtZXMYAiABKARSBmZyYW1lcxIdCgpkdXJhdGlvbl9zGAMgASgBUglkdXJhdGlvblMSKQoFZGlza3MYBCADKAsyEy5sYWJyaWcudjEuRGlz
a05lZWRSBWRpc2tzEicKBGF4ZXMYBSADKAsyEy5sYWJyaWcudjEuU2NhbkF4aXNSBGF4ZXMSGAoHY29sdW1ucxgGIAMoCVIHY29sdW1ucxIaCgh3YXJuaW5n
cxgHIAMoCVIId2FybmluZ3MSLQoGZmllbGRzGAggASgLMhUubGFicmlnLnYxLlNjYW5GaWVsZHNSBmZpZWxkcyKPAQoQQ2hlY2tTY2FuUmVxdWVzdBIWCgZk
ZXZpY2UYASABKAlSBmRldmljZRIjCgRwbGFuGAIgASgLMg8ubGFicmlnLnYxLlBsYW5SBHBsYW4SEgoEbmFtZRgDIAEoCVIEbmFtZRIqChFpZ25vcmVfZGlz
a19zcGFjZRgEIAEoCFIPaWdub3JlRGlza1NwYWNlIkgKEUNoZWNrU2NhblJlc3BvbnNlEjMKCGVzdGltYXRlGAEgASgLMhcubGFicmlnLnYxLlNjYW5Fc3Rp
bWF0ZVIIZXN0aW1hdGUipQEKEFN0YXJ0U2NhblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USIwoEcGxhbhgCIAEoCzIPLmxhYnJpZy52MS5QbGFu
UgRwbGFuEhIKBG5hbWUYAyABKAlSBG5hbWUSKgoRaWdub3JlX2Rpc2tfc3BhY2UYBCABKAhSD2lnbm9yZURpc2tTcGFjZRIUCgVhcnJvdxgFIAEoCFIFYXJy
b3ciOAoRU3RhcnRTY2FuUmVzcG9uc2USIwoEc2NhbhgBIAEoCzIPLmxhYnJpZy52MS5TY2FuUgRzY2FuIlMKDkdldFNjYW5SZXF1ZXN0EhYKBmRldmljZRgB
IAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUSFQoGd2FpdF9zGAMgASgBUgV3YWl0UyI2Cg9HZXRTY2FuUmVzcG9uc2USIwoEc2NhbhgBIAEoCzIP
LmxhYnJpZy52MS5TY2FuUgRzY2FuIioKEExpc3RTY2Fuc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiOgoRTGlzdFNjYW5zUmVzcG9uc2USJQoF
c2NhbnMYASADKAsyDy5sYWJyaWcudjEuU2NhblIFc2NhbnMiPgoQUGF1c2VTY2FuUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIg
ASgJUgRuYW1lIjgKEVBhdXNlU2NhblJlc3BvbnNlEiMKBHNjYW4YASABKAsyDy5sYWJyaWcudjEuU2NhblIEc2NhbiI/ChFSZXN1bWVTY2FuUmVxdWVzdBIW
CgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lIjkKElJlc3VtZVNjYW5SZXNwb25zZRIjCgRzY2FuGAEgASgLMg8ubGFicmlnLnYx
LlNjYW5SBHNjYW4iPgoQQWJvcnRTY2FuUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lIjgKEUFib3J0U2NhblJl
c3BvbnNlEiMKBHNjYW4YASABKAsyDy5sYWJyaWcudjEuU2NhblIEc2NhbiJYChJHZXRTY2FuUm93c1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2US
EgoEbmFtZRgCIAEoCVIEbmFtZRIWCgZjdXJzb3IYAyABKARSBmN1cnNvciJfChNHZXRTY2FuUm93c1Jlc3BvbnNlEhgKB2NvbHVtbnMYASADKAlSB2NvbHVt
bnMSFgoGdmFsdWVzGAIgAygBUgZ2YWx1ZXMSFgoGY3Vyc29yGAMgASgEUgZjdXJzb3IibgoRQWRkVG9EcmFmdFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZk
ZXZpY2USGQoIZHJhZnRfaWQYAiABKAlSB2RyYWZ0SWQSEgoEZmlsZRgDIAEoCVIEZmlsZRISCgR0ZXh0GAQgASgJUgR0ZXh0Ii8KEkFkZFRvRHJhZnRSZXNw
b25zZRIZCghkcmFmdF9pZBgBIAEoCVIHZHJhZnRJZCKMAgoQQXV0b2ZvY3VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIWCgZjYW1lcmEYAiAB
KAlSBmNhbWVyYRIUCgVzdGFnZRgDIAEoCVIFc3RhZ2USEgoEYXhpcxgEIAEoCVIEYXhpcxISCgRzcGFuGAUgASgBUgRzcGFuEhYKBnBvaW50cxgGIAEoDVIG
cG9pbnRzEhwKCXRvbGVyYW5jZRgHIAEoAVIJdG9sZXJhbmNlEg4KAngwGAggASgNUgJ4MBIOCgJ4MRgJIAEoDVICeDESDgoCeTAYCiABKA1SAnkwEg4KAnkx
GAsgASgNUgJ5MRIUCgVwcmVzcxgMIAEoCVIFcHJlc3MilAEKEUF1dG9mb2N1c1Jlc3BvbnNlEhQKBXN0YWdlGAEgASgJUgVzdGFnZRISCgRheGlzGAIgASgJ
UgRheGlzEhIKBHVuaXQYAyABKAlSBHVuaXQSGgoIcG9zaXRpb24YBCABKAFSCHBvc2l0aW9uEiUKDnN0YXJ0X3Bvc2l0aW9uGAUgASgBUg1zdGFydFBvc2l0
aW9uIi8KFUFib3J0QXV0b2ZvY3VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZSIYChZBYm9ydEF1dG9mb2N1c1Jlc3BvbnNlIlcKFURlc2NyaWJl
U3RvcmVkUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBHBhdGgYAyABKAlSBHBhdGgiOQoNU3RvcmVkQ2hh
bm5lbBISCgRuYW1lGAEgASgJUgRuYW1lEhQKBWNvbG9yGAIgASgJUgVjb2xvciJ3CgxTdG9yZWRNb3NhaWMSEgoEbmFtZRgBIAEoCVIEbmFtZRIUCgV3aWR0
aBgCIAEoDVIFd2lkdGgSFgoGaGVpZ2h0GAMgASgNUgZoZWlnaHQSJQoOZmlyc3RfcG9zaXRpb24YBCABKA1SDWZpcnN0UG9zaXRpb24iVQoJU3RvcmVkR2Fw
EiEKDGJlZm9yZV9mcmFtZRgBIAEoBFILYmVmb3JlRnJhbWUSJQoObWlzc2luZ19mcmFtZXMYAiABKARSDW1pc3NpbmdGcmFtZXMimQQKFkRlc2NyaWJlU3Rv
cmVkUmVzcG9uc2USFAoFd2lkdGgYASABKA1SBXdpZHRoEhYKBmhlaWdodBgCIAEoDVIGaGVpZ2h0Eh8KC3RpbWVfcG9pbnRzGAMgASgEUgp0aW1lUG9pbnRz
EhYKBnNsaWNlcxgEIAEoDVIGc2xpY2VzEjQKCGNoYW5uZWxzGAUgAygLMhgubGFicmlnLnYxLlN0b3JlZENoYW5uZWxSCGNoYW5uZWxzEhwKCXBvc2l0aW9u
cxgGIAEoDVIJcG9zaXRpb25zEjEKB21vc2FpY3MYByADKAsyFy5sYWJyaWcudjEuU3RvcmVkTW9zYWljUgdtb3NhaWNzEiIKDXBpeGVsX3NpemVfdW0YCCAB
KAFSC3BpeGVsU2l6ZVVtEhoKCXpfc3RlcF91bRgJIAEoAVIHelN0ZXBVbRIeCgt0aW1lX3N0ZXBfcxgKIAEoAVIJdGltZVN0ZXBTEigKBGdhcHMYCyADKAsy
FC5sYWJyaWcudjEuU3RvcmVkR2FwUgRnYXBzEhsKCWdhcF9jb3VudBgMIAEoDVIIZ2FwQ291bnQSFwoHaXNfc2NhbhgNIAEoCFIGaXNTY2FuEhQKBXN0YXRl
GA4gASgJUgVzdGF0ZRIfCgtpc19jb3VudGluZxgPIAEoCFIKaXNDb3VudGluZxIaCgh3YXJuaW5ncxgQIAMoCVIId2FybmluZ3MieAoLU3RvcmVkRnJhbWUS
GgoIcG9zaXRpb24YASABKA1SCHBvc2l0aW9uEh0KCnRpbWVfcG9pbnQYAiABKARSCXRpbWVQb2ludBIYCgdjaGFubmVsGAMgASgNUgdjaGFubmVsEhQKBXNs
aWNlGAQgASgNUgVzbGljZSKEAQoURGVzY3JpYmVGcmFtZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBISCgRw
YXRoGAMgASgJUgRwYXRoEiwKBWZyYW1lGAQgASgLMhYubGFicmlnLnYxLlN0b3JlZEZyYW1lUgVmcmFtZSJHCglGcmFtZUZhY3QSEgoEbmFtZRgBIAEoCVIE
bmFtZRISCgR0ZXh0GAIgASgJUgR0ZXh0EhIKBHVuaXQYAyABKAlSBHVuaXQiQwoVRGVzY3JpYmVGcmFtZVJlc3BvbnNlEioKBWZhY3RzGAEgAygLMhQubGFi
cmlnLnYxLkZyYW1lRmFjdFIFZmFjdHMi6gIKElJlYWRQaWN0dXJlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5k
EhIKBHBhdGgYAyABKAlSBHBhdGgSLAoFZnJhbWUYBCABKAsyFi5sYWJyaWcudjEuU3RvcmVkRnJhbWVSBWZyYW1lEhYKBm1vc2FpYxgFIAEoCFIGbW9zYWlj
Eh4KCnByb2plY3Rpb24YBiABKAhSCnByb2plY3Rpb24SFAoFd2lkdGgYByABKA1SBXdpZHRoEhYKBmhlaWdodBgIIAEoDVIGaGVpZ2h0Eg4KAngwGAkgASgN
UgJ4MBIOCgJ5MBgKIAEoDVICeTASDgoCeDEYCyABKA1SAngxEg4KAnkxGAwgASgNUgJ5MRIdCgpwaWN0dXJlX2lkGA0gASgJUglwaWN0dXJlSWQSIQoMb2Zm
c2V0X2J5dGVzGA4gASgNUgtvZmZzZXRCeXRlcyJnChNSZWFkUGljdHVyZVJlc3BvbnNlEhIKBGRhdGEYASABKAxSBGRhdGESHQoKc2l6ZV9ieXRlcxgCIAEo
DVIJc2l6ZUJ5dGVzEh0KCnBpY3R1cmVfaWQYAyABKAlSCXBpY3R1cmVJZCqMAQoKT25Db25mbGljdBIbChdPTl9DT05GTElDVF9VTlNQRUNJRklFRBAAEhYK
Ek9OX0NPTkZMSUNUX1JFRlVTRRABEhYKEk9OX0NPTkZMSUNUX1JFTkFNRRACEhYKEk9OX0NPTkZMSUNUX0FQUEVORBADEhkKFU9OX0NPTkZMSUNUX09WRVJX
UklURRAEKokBCg5SZWNvcmRpbmdTdGF0ZRIfChtSRUNPUkRJTkdfU1RBVEVfVU5TUEVDSUZJRUQQABIdChlSRUNPUkRJTkdfU1RBVEVfUkVDT1JESU5HEAES
HQoZUkVDT1JESU5HX1NUQVRFX0ZJTklTSElORxACEhgKFFJFQ09SRElOR19TVEFURV9ET05FEAMqdgoHVmVyZGljdBIXChNWRVJESUNUX1VOU1BFQ0lGSUVE
EAASFAoQVkVSRElDVF9DT01QTEVURRABEhAKDFZFUkRJQ1RfR0FQUxACEhEKDVZFUkRJQ1RfRVJST1IQAxIXChNWRVJESUNUX0lOVEVSUlVQVEVEEAQqwQEK
C0ZlYXR1cmVUeXBlEhwKGEZFQVRVUkVfVFlQRV9VTlNQRUNJRklFRBAAEhYKEkZFQVRVUkVfVFlQRV9GTE9BVBABEhgKFEZFQVRVUkVfVFlQRV9JTlRFR0VS
EAISGAoURkVBVFVSRV9UWVBFX0JPT0xFQU4QAxIXChNGRUFUVVJFX1RZUEVfQ0hPSUNFEAQSFQoRRkVBVFVSRV9UWVBFX1RFWFQQBRIYChRGRUFUVVJFX1RZ
UEVfQ09NTUFORBAGKlQKCUZyYW1lTW9kZRIaChZGUkFNRV9NT0RFX1VOU1BFQ0lGSUVEEAASFAoQRlJBTUVfTU9ERV9FVkVSWRABEhUKEUZSQU1FX01PREVf
TkVXRVNUEAIqxQEKCVZhbHVlS2luZBIaChZWQUxVRV9LSU5EX1VOU1BFQ0lGSUVEEAASFAoQVkFMVUVfS0lORF9GTE9BVBABEhYKElZBTFVFX0tJTkRfSU5U
RUdFUhACEhYKElZBTFVFX0tJTkRfQk9PTEVBThADEhMKD1ZBTFVFX0tJTkRfVEVYVBAEEhUKEVZBTFVFX0tJTkRfQ0hPSUNFEAUSFQoRVkFMVUVfS0lORF9C
VVRUT04QBhITCg9WQUxVRV9LSU5EX0xJU1QQByraAwoJRXJyb3JDb2RlEhoKFkVSUk9SX0NPREVfVU5TUEVDSUZJRUQQABIfChtFUlJPUl9DT0RFX0lOVkFM
SURfQVJHVU1FTlQQARIZChVFUlJPUl9DT0RFX1dST05HX1RZUEUQAhIbChdFUlJPUl9DT0RFX09VVF9PRl9SQU5HRRADEhgKFEVSUk9SX0NPREVfTk9UX0ZP
VU5EEAQSHQoZRVJST1JfQ09ERV9BTFJFQURZX0VYSVNUUxAFEhgKFEVSUk9SX0NPREVfRk9SQklEREVOEAYSEwoPRVJST1JfQ09ERV9CVVNZEAcSGAoURVJS
T1JfQ09ERV9OT1RfUkVBRFkQCBIaChZFUlJPUl9DT0RFX1VOQVZBSUxBQkxFEAkSFgoSRVJST1JfQ09ERV9USU1FT1VUEAoSGwoXRVJST1JfQ09ERV9ERVZJ
Q0VfRVJST1IQCxIZChVFUlJPUl9DT0RFX0ZJTEVfRVJST1IQDBIWChJFUlJPUl9DT0RFX1NUT1BQRUQQDRIXChNFUlJPUl9DT0RFX0lOVEVSTkFMEA4SGQoV
RVJST1JfQ09ERV9JTkNPTVBMRVRFEA8SHgoaRVJST1JfQ09ERV9VTkFVVEhFTlRJQ0FURUQQECq6AQoJU2NhblN0YXRlEhoKFlNDQU5fU1RBVEVfVU5TUEVD
SUZJRUQQABIWChJTQ0FOX1NUQVRFX1JVTk5JTkcQARIVChFTQ0FOX1NUQVRFX1BBVVNFRBACEhcKE1NDQU5fU1RBVEVfQ09NUExFVEUQAxIWChJTQ0FOX1NU
QVRFX0FCT1JURUQQBBIVChFTQ0FOX1NUQVRFX0ZBSUxFRBAFEhoKFlNDQU5fU1RBVEVfSU5URVJSVVBURUQQBmIGcHJvdG8z
"""
