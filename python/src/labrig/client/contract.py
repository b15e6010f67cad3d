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
    new_frame: bool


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
    rescaling: Any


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
    kept: list[str]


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
    is_from_start: bool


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

    def start_recording(self, *, path: str | None = None, format: str | None = None, frames: int | None = None, frames_per_file: int | None = None, on_conflict: OnConflict | None = None, save_settings: bool | None = None, wait_for_acquisition: bool | None = None, source: str | None = None, add_camera_name: bool | None = None) -> StartRecordingResponse:
        return cast(StartRecordingResponse, self._call("CameraService/StartRecording", {"path": path, "format": format, "frames": frames, "frames_per_file": frames_per_file, "on_conflict": on_conflict, "save_settings": save_settings, "wait_for_acquisition": wait_for_acquisition, "source": source, "add_camera_name": add_camera_name}))

    def stop_recording(self, *, id: str | None = None, no_wait: bool | None = None) -> StopRecordingResponse:
        return cast(StopRecordingResponse, self._call("CameraService/StopRecording", {"id": id, "no_wait": no_wait}))

    def get_recording(self, *, id: str | None = None, wait_s: float | None = None) -> GetRecordingResponse:
        return cast(GetRecordingResponse, self._call("CameraService/GetRecording", {"id": id, "wait_s": wait_s}))

    def save_snapshot(self, *, path: str | None = None, format: str | None = None, source: str | None = None, on_conflict: OnConflict | None = None, save_settings: bool | None = None, new_frame: bool | None = None, add_camera_name: bool | None = None) -> SaveSnapshotResponse:
        return cast(SaveSnapshotResponse, self._call("CameraService/SaveSnapshot", {"path": path, "format": format, "source": source, "on_conflict": on_conflict, "save_settings": save_settings, "new_frame": new_frame, "add_camera_name": add_camera_name}))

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

    def load_preset(self, *, name: str | None = None, include_unsafe: bool | None = None, keep: Sequence[str] | None = None) -> LoadPresetResponse:
        return cast(LoadPresetResponse, self._call("PresetService/LoadPreset", {"name": name, "include_unsafe": include_unsafe, "keep": keep}))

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
QhUKE29wdGlvbmFsX2xhc3RfaW5kZXhCFwoVb3B0aW9uYWxfc3RvcHBlZF9hdF9zIuEDChVTdGFydFJlY29yZGluZ1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJ
UgZkZXZpY2USFAoEcGF0aBgCIAEoCUgAUgRwYXRoEhgKBmZvcm1hdBgDIAEoCUgBUgZmb3JtYXQSGAoGZnJhbWVzGAQgASgESAJSBmZyYW1lcxIoCg9mcmFt
ZXNfcGVyX2ZpbGUYBSABKARIA1INZnJhbWVzUGVyRmlsZRI2Cgtvbl9jb25mbGljdBgGIAEoDjIVLmxhYnJpZy52MS5PbkNvbmZsaWN0UgpvbkNvbmZsaWN0
EiUKDXNhdmVfc2V0dGluZ3MYByABKAhIBFIMc2F2ZVNldHRpbmdzEjAKFHdhaXRfZm9yX2FjcXVpc2l0aW9uGAggASgIUhJ3YWl0Rm9yQWNxdWlzaXRpb24S
FgoGc291cmNlGAkgASgJUgZzb3VyY2USJgoPYWRkX2NhbWVyYV9uYW1lGAogASgIUg1hZGRDYW1lcmFOYW1lQg8KDW9wdGlvbmFsX3BhdGhCEQoPb3B0aW9u
YWxfZm9ybWF0QhEKD29wdGlvbmFsX2ZyYW1lc0IaChhvcHRpb25hbF9mcmFtZXNfcGVyX2ZpbGVCGAoWb3B0aW9uYWxfc2F2ZV9zZXR0aW5ncyJMChZTdGFy
dFJlY29yZGluZ1Jlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIULmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZyJXChRTdG9wUmVjb3JkaW5nUmVx
dWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSFwoHbm9fd2FpdBgDIAEoCFIGbm9XYWl0IksKFVN0b3BSZWNvcmRpbmdSZXNw
b25zZRIyCglyZWNvcmRpbmcYASABKAsyFC5sYWJyaWcudjEuUmVjb3JkaW5nUglyZWNvcmRpbmciVAoTR2V0UmVjb3JkaW5nUmVxdWVzdBIWCgZkZXZpY2UY
ASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSFQoGd2FpdF9zGAMgASgBUgV3YWl0UyJKChRHZXRSZWNvcmRpbmdSZXNwb25zZRIyCglyZWNvcmRpbmcY
ASABKAsyFC5sYWJyaWcudjEuUmVjb3JkaW5nUglyZWNvcmRpbmci7AIKE1NhdmVTbmFwc2hvdFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USFAoE
cGF0aBgCIAEoCUgAUgRwYXRoEhgKBmZvcm1hdBgDIAEoCUgBUgZmb3JtYXQSGAoGc291cmNlGAQgASgJSAJSBnNvdXJjZRI2Cgtvbl9jb25mbGljdBgFIAEo
DjIVLmxhYnJpZy52MS5PbkNvbmZsaWN0UgpvbkNvbmZsaWN0EiUKDXNhdmVfc2V0dGluZ3MYBiABKAhIA1IMc2F2ZVNldHRpbmdzEhsKCW5ld19mcmFtZRgH
IAEoCFIIbmV3RnJhbWUSJgoPYWRkX2NhbWVyYV9uYW1lGAggASgIUg1hZGRDYW1lcmFOYW1lQg8KDW9wdGlvbmFsX3BhdGhCEQoPb3B0aW9uYWxfZm9ybWF0
QhEKD29wdGlvbmFsX3NvdXJjZUIYChZvcHRpb25hbF9zYXZlX3NldHRpbmdzImcKFFNhdmVTbmFwc2hvdFJlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIU
LmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZxIbCgluZXdfZnJhbWUYAiABKAhSCG5ld0ZyYW1lIkMKD0xvZ0V2ZW50UmVxdWVzdBIWCgZkZXZpY2UY
ASABKAlSBmRldmljZRIYCgdtZXNzYWdlGAIgASgJUgdtZXNzYWdlIhIKEExvZ0V2ZW50UmVzcG9uc2Ui6gMKDUNhbWVyYUZlYXR1cmUSEgoEbmFtZRgBIAEo
CVIEbmFtZRIqCgR0eXBlGAIgASgOMhYubGFicmlnLnYxLkZlYXR1cmVUeXBlUgR0eXBlEiwKBXZhbHVlGAMgASgLMhYuZ29vZ2xlLnByb3RvYnVmLlZhbHVl
UgV2YWx1ZRIUCgVsYWJlbBgEIAEoCVIFbGFiZWwSGgoIY2F0ZWdvcnkYBSABKAlSCGNhdGVnb3J5EiAKC2Rlc2NyaXB0aW9uGAYgASgJUgtkZXNjcmlwdGlv
bhISCgR1bml0GAcgASgJUgR1bml0EhIKA21pbhgIIAEoAUgAUgNtaW4SEgoDbWF4GAkgASgBSAFSA21heBIUCgRzdGVwGAogASgBSAJSBHN0ZXASGAoHY2hv
aWNlcxgLIAMoCVIHY2hvaWNlcxIbCglyZWFkX29ubHkYDCABKAhSCHJlYWRPbmx5EhYKBmxvY2tlZBgNIAEoCFIGbG9ja2VkEhIKBGxpdmUYDiABKAhSBGxp
dmUSHQoKbWFuYWdlZF9ieRgPIAEoCVIJbWFuYWdlZEJ5EhIKBHBhdGgYECABKAlSBHBhdGhCDgoMb3B0aW9uYWxfbWluQg4KDG9wdGlvbmFsX21heEIPCg1v
cHRpb25hbF9zdGVwIkUKE0xpc3RGZWF0dXJlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USFgoGb2Zmc2V0GAIgASgNUgZvZmZzZXQibQoUTGlz
dEZlYXR1cmVzUmVzcG9uc2USNAoIZmVhdHVyZXMYASADKAsyGC5sYWJyaWcudjEuQ2FtZXJhRmVhdHVyZVIIZmVhdHVyZXMSHwoLbmV4dF9vZmZzZXQYAiAB
KA1SCm5leHRPZmZzZXQiPwoRR2V0RmVhdHVyZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEbmFtZRgCIAEoCVIEbmFtZSIqChJHZXRGZWF0
dXJlUmVzcG9uc2USFAoFdmFsdWUYASABKAlSBXZhbHVlIlUKEVNldEZlYXR1cmVSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiAB
KAlSBG5hbWUSFAoFdmFsdWUYAyABKAlSBXZhbHVlIioKElNldEZlYXR1cmVSZXNwb25zZRIUCgV2YWx1ZRgBIAEoCVIFdmFsdWUiswEKFkNhbGlicmF0ZUNh
bWVyYVJlcXVlc3QSFgoGY2FtZXJhGAEgASgJUgZjYW1lcmESFAoFc3RhZ2UYAiABKAlSBXN0YWdlEhUKBnhfYXhpcxgDIAEoCVIFeEF4aXMSFQoGeV9heGlz
GAQgASgJUgV5QXhpcxIeCgttYXhfbW92ZV91bRgFIAEoAVIJbWF4TW92ZVVtEh0KCmNoZWNrX29ubHkYBiABKAhSCWNoZWNrT25seSKXAgoRQ2FsaWJyYXRp
b25SZXN1bHQSIgoNcGl4ZWxfc2l6ZV91bRgBIAEoAVILcGl4ZWxTaXplVW0SOAoLb3JpZW50YXRpb24YAiABKAsyFi5sYWJyaWcudjEuT3JpZW50YXRpb25S
C29yaWVudGF0aW9uEh8KC3Jlc2lkdWFsX3B4GAMgASgBUgpyZXNpZHVhbFB4EhkKCGRyaWZ0X3B4GAQgASgBUgdkcmlmdFB4EhwKCW9iamVjdGl2ZRgFIAEo
CVIJb2JqZWN0aXZlEi4KBmJlZm9yZRgGIAEoCzIWLmxhYnJpZy52MS5DYWxpYnJhdGlvblIGYmVmb3JlEhoKCHdhcm5pbmdzGAcgAygJUgh3YXJuaW5ncyJP
ChdDYWxpYnJhdGVDYW1lcmFSZXNwb25zZRI0CgZyZXN1bHQYASABKAsyHC5sYWJyaWcudjEuQ2FsaWJyYXRpb25SZXN1bHRSBnJlc3VsdCIxChdBYm9ydENh
bGlicmF0aW9uUmVxdWVzdBIWCgZjYW1lcmEYASABKAlSBmNhbWVyYSIaChhBYm9ydENhbGlicmF0aW9uUmVzcG9uc2Ui0AEKE1N0cmVhbUZyYW1lc1JlcXVl
c3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIWCgZzdHJlYW0YAyABKAlSBnN0cmVhbRIoCgRtb2RlGAQgASgOMhQubGFi
cmlnLnYxLkZyYW1lTW9kZVIEbW9kZRIdCgptYXhfZnJhbWVzGAUgASgEUgltYXhGcmFtZXMSFAoFY29sb3IYBiABKAhSBWNvbG9yEhYKBnN0YW1wcxgHIAEo
CFIGc3RhbXBzIogEChRTdHJlYW1GcmFtZXNSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgC
IAEoBFIKZmlyc3RJbmRleBIUCgVjb3VudBgDIAEoDVIFY291bnQSFgoGaGVpZ2h0GAQgASgNUgZoZWlnaHQSFAoFd2lkdGgYBSABKA1SBXdpZHRoEhQKBWR0
eXBlGAYgASgJUgVkdHlwZRIhCgxvZmZzZXRfYnl0ZXMYByABKARSC29mZnNldEJ5dGVzEhIKBGRhdGEYCCABKAxSBGRhdGESEgoEbGFzdBgJIAEoCFIEbGFz
dBIWCgZtaXNzZWQYCiABKARSBm1pc3NlZBIpChBzb3VyY2VfcmVzdGFydGVkGAsgASgIUg9zb3VyY2VSZXN0YXJ0ZWQSHwoLdGltZXN0YW1wX3MYDCABKAFS
CnRpbWVzdGFtcFMSGQoIcGVyaW9kX3MYDSABKAFSB3BlcmlvZFMSFAoFY29sb3IYDiABKAlSBWNvbG9yEhsKCWJpdF9kZXB0aBgPIAEoDVIIYml0RGVwdGgS
JwoPY2FtZXJhX2NvdW50ZXJzGBAgAygEUg5jYW1lcmFDb3VudGVycxIoChBjYW1lcmFfY2xvY2tzX25zGBEgAygGUg5jYW1lcmFDbG9ja3NOcyLpAgoRT3Bl
bkZyYW1lc1JlcXVlc3QSFgoGc3RyZWFtGAEgASgJUgZzdHJlYW0SKAoEbW9kZRgCIAEoDjIULmxhYnJpZy52MS5GcmFtZU1vZGVSBG1vZGUSFAoFaW5ib3gY
AyABKAlSBWluYm94EiEKDHdpbmRvd19ieXRlcxgEIAEoDVILd2luZG93Qnl0ZXMSKAoQcmVzdW1lX3NvdXJjZV9pZBgFIAEoCVIOcmVzdW1lU291cmNlSWQS
JwoPcmVzdW1lX3NlcXVlbmNlGAYgASgEUg5yZXN1bWVTZXF1ZW5jZRIWCgZsYWJlbHMYByABKAhSBmxhYmVscxIUCgVjb2xvchgIIAEoCFIFY29sb3ISFgoG
c3RhbXBzGAkgASgIUgZzdGFtcHMSGwoJYml0X2RlcHRoGAogASgIUghiaXREZXB0aBIjCg1zaGFyZWRfbWVtb3J5GAsgASgIUgxzaGFyZWRNZW1vcnki2gEK
Ek9wZW5GcmFtZXNSZXNwb25zZRIbCglzb3VyY2VfaWQYASABKAlSCHNvdXJjZUlkEiMKDW5leHRfc2VxdWVuY2UYAiABKARSDG5leHRTZXF1ZW5jZRIlCg5j
cmVkaXRfc3ViamVjdBgDIAEoCVINY3JlZGl0U3ViamVjdBIjCg1zaGFyZWRfbWVtb3J5GAQgASgJUgxzaGFyZWRNZW1vcnkSNgoJcHJvY2Vzc2VkGAUgASgL
MhgubGFicmlnLnYxLkZyYW1lUG9zaXRpb25SCXByb2Nlc3NlZCJVCg1GcmFtZVBvc2l0aW9uEiUKDmFjcXVpc2l0aW9uX2lkGAEgASgEUg1hY3F1aXNpdGlv
bklkEh0KCm5leHRfaW5kZXgYAiABKARSCW5leHRJbmRleCKqAQoLRnJhbWVDcmVkaXQSFAoFaW5ib3gYASABKAlSBWluYm94EiUKDmNvbnN1bWVkX2J5dGVz
GAIgASgEUg1jb25zdW1lZEJ5dGVzEiMKDXdhbnRlZF9mcmFtZXMYAyABKARSDHdhbnRlZEZyYW1lcxIUCgVjbG9zZRgEIAEoCFIFY2xvc2USIwoNc2hhcmVk
X21lbW9yeRgFIAEoCFIMc2hhcmVkTWVtb3J5InMKE1N0cmVhbUNodW5rc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIE
a2luZBIwCgRvcGVuGAMgASgLMhwubGFicmlnLnYxLk9wZW5GcmFtZXNSZXF1ZXN0UgRvcGVuInkKFFN0cmVhbUNodW5rc1Jlc3BvbnNlEjUKBm9wZW5lZBgB
IAEoCzIdLmxhYnJpZy52MS5PcGVuRnJhbWVzUmVzcG9uc2VSBm9wZW5lZBIUCgVpbmJveBgCIAEoCVIFaW5ib3gSFAoFY2h1bmsYAyABKAxSBWNodW5rIkQK
EkdyYW50Q3JlZGl0UmVxdWVzdBIuCgZjcmVkaXQYASABKAsyFi5sYWJyaWcudjEuRnJhbWVDcmVkaXRSBmNyZWRpdCIVChNHcmFudENyZWRpdFJlc3BvbnNl
IrcHCgpBeGlzU3RhdHVzEhIKBG5hbWUYASABKAlSBG5hbWUSHAoIcG9zaXRpb24YAiABKAFIAFIIcG9zaXRpb24SGAoGdGFyZ2V0GAMgASgBSAFSBnRhcmdl
dBISCgR1bml0GAQgASgJUgR1bml0EhYKBm1vdmluZxgFIAEoCFIGbW92aW5nEiIKDWF0X3BsdXNfbGltaXQYBiABKAhSC2F0UGx1c0xpbWl0EiQKDmF0X21p
bnVzX2xpbWl0GAcgASgIUgxhdE1pbnVzTGltaXQSFwoHYXRfaG9tZRgIIAEoCFIGYXRIb21lEhYKBmZhdWx0cxgJIAMoCVIGZmF1bHRzEh4KCnJlZmVyZW5j
ZWQYCiABKAhSCnJlZmVyZW5jZWQSFAoFcGhhc2UYCyABKAlSBXBoYXNlEikKD3Bvc2l0aW9uX3B1bHNlcxgMIAEoAUgCUg5wb3NpdGlvblB1bHNlcxISCgNt
aW4YDSABKAFIA1IDbWluEhIKA21heBgOIAEoAUgEUgNtYXgSJgoPcHVsc2VzX3Blcl91bml0GA8gASgBUg1wdWxzZXNQZXJVbml0EhQKBXJlYWNoGBAgASgB
UgVyZWFjaBIaCghtZWFzdXJlZBgRIAEoCFIIbWVhc3VyZWQSHAoJdG9sZXJhbmNlGBIgASgBUgl0b2xlcmFuY2USIQoMcmVmZXJlbmNlX2lkGBMgASgJUgty
ZWZlcmVuY2VJZBIaCghpbnZlcnRlZBgUIAEoCFIIaW52ZXJ0ZWQSFgoGb2Zmc2V0GBUgASgBUgZvZmZzZXQSGgoIYmFja2xhc2gYFiABKAFSCGJhY2tsYXNo
EiEKDG5lZWRzX2hvbWluZxgXIAEoCFILbmVlZHNIb21pbmcSJQoOaG9tZV9kaXJlY3Rpb24YGCABKAlSDWhvbWVEaXJlY3Rpb24SGwoJaG9tZV9tb2RlGBkg
ASgJUghob21lTW9kZRIlCg1ob21lX3Bvc2l0aW9uGBogASgBSAVSDGhvbWVQb3NpdGlvbhI2CgtzYWZlX2hlaWdodBgbIAEoCzIVLmxhYnJpZy52MS5TYWZl
SGVpZ2h0UgpzYWZlSGVpZ2h0QhMKEW9wdGlvbmFsX3Bvc2l0aW9uQhEKD29wdGlvbmFsX3RhcmdldEIaChhvcHRpb25hbF9wb3NpdGlvbl9wdWxzZXNCDgoM
b3B0aW9uYWxfbWluQg4KDG9wdGlvbmFsX21heEIYChZvcHRpb25hbF9ob21lX3Bvc2l0aW9uIlQKClNhZmVIZWlnaHQSGgoIcG9zaXRpb24YASABKAFSCHBv
c2l0aW9uEhIKBHNpZGUYAiABKAlSBHNpZGUSFgoGYmV5b25kGAMgASgBUgZiZXlvbmQi3wIKDU5hbWVkUG9zaXRpb24SEgoEbmFtZRgBIAEoCVIEbmFtZRI/
Cgd0YXJnZXRzGAIgAygLMiUubGFicmlnLnYxLk5hbWVkUG9zaXRpb24uVGFyZ2V0c0VudHJ5Ugd0YXJnZXRzEjkKBXVuaXRzGAMgAygLMiMubGFicmlnLnYx
Lk5hbWVkUG9zaXRpb24uVW5pdHNFbnRyeVIFdW5pdHMSHAoKc2F2ZWRfYXRfcxgEIAEoAVIIc2F2ZWRBdFMSFAoFZG91YnQYBSABKAlSBWRvdWJ0EhQKBXN0
YWxlGAYgASgIUgVzdGFsZRo6CgxUYXJnZXRzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAFSBXZhbHVlOgI4ARo4CgpVbml0c0VudHJ5
EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgJUgV2YWx1ZToCOAEiLgoUTGlzdFBvc2l0aW9uc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZp
Y2UiTwoVTGlzdFBvc2l0aW9uc1Jlc3BvbnNlEjYKCXBvc2l0aW9ucxgBIAMoCzIYLmxhYnJpZy52MS5OYW1lZFBvc2l0aW9uUglwb3NpdGlvbnMicwoTU2F2
ZVBvc2l0aW9uUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lEhIKBGF4ZXMYAyADKAlSBGF4ZXMSHAoJb3Zlcndy
aXRlGAQgASgIUglvdmVyd3JpdGUiTAoUU2F2ZVBvc2l0aW9uUmVzcG9uc2USNAoIcG9zaXRpb24YASABKAsyGC5sYWJyaWcudjEuTmFtZWRQb3NpdGlvblII
cG9zaXRpb24iQwoVRGVsZXRlUG9zaXRpb25SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiGAoWRGVsZXRlUG9z
aXRpb25SZXNwb25zZSKfAQoRU3RhZ2VDYXBhYmlsaXRpZXMSIQoMaG9taW5nX21vZGVzGAEgAygJUgtob21pbmdNb2RlcxIQCgNqb2cYAiABKAhSA2pvZxIj
Cg1zZXRfcmVmZXJlbmNlGAMgASgIUgxzZXRSZWZlcmVuY2USFAoFcXVlcnkYBCABKAhSBXF1ZXJ5EhoKCHByb2dyYW1zGAUgASgIUghwcm9ncmFtcyLYAQoL
U3RhZ2VTdGF0dXMSEgoEbmFtZRgBIAEoCVIEbmFtZRIUCgVtb2RlbBgCIAEoCVIFbW9kZWwSHAoJY29ubmVjdGVkGAMgASgIUgljb25uZWN0ZWQSKQoEYXhl
cxgEIAMoCzIVLmxhYnJpZy52MS5BeGlzU3RhdHVzUgRheGVzEhQKBWVycm9yGAUgASgJUgVlcnJvchJACgxjYXBhYmlsaXRpZXMYBiABKAsyHC5sYWJyaWcu
djEuU3RhZ2VDYXBhYmlsaXRpZXNSDGNhcGFiaWxpdGllcyIpCg9HZXRTdGFnZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiQgoQR2V0U3RhZ2VS
ZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyKuAgoLTW92ZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZk
ZXZpY2USPQoHdGFyZ2V0cxgCIAMoCzIjLmxhYnJpZy52MS5Nb3ZlUmVxdWVzdC5UYXJnZXRzRW50cnlSB3RhcmdldHMSGgoIcmVsYXRpdmUYAyABKAhSCHJl
bGF0aXZlEhcKB21vdmVfaWQYBCABKAlSBm1vdmVJZBIXCgdub193YWl0GAUgASgIUgZub1dhaXQSIwoNcG9zaXRpb25fbmFtZRgGIAEoCVIMcG9zaXRpb25O
YW1lEhkKCGFueV96ZXJvGAcgASgIUgdhbnlaZXJvGjoKDFRhcmdldHNFbnRyeRIQCgNrZXkYASABKAlSA2tleRIUCgV2YWx1ZRgCIAEoAVIFdmFsdWU6AjgB
Ij4KDE1vdmVSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyJXCgtTdG9wUmVxdWVzdBIWCgZkZXZpY2UY
ASABKAlSBmRldmljZRISCgRheGVzGAIgAygJUgRheGVzEhwKCWltbWVkaWF0ZRgDIAEoCFIJaW1tZWRpYXRlIj4KDFN0b3BSZXNwb25zZRIuCgZzdGF0dXMY
ASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyKhAQoLSG9tZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEYXhpcxgCIAEo
CVIEYXhpcxIcCglkaXJlY3Rpb24YAyABKAlSCWRpcmVjdGlvbhISCgRtb2RlGAQgASgJUgRtb2RlEhsKCXRpbWVvdXRfcxgFIAEoAVIIdGltZW91dFMSFwoH
bm9fd2FpdBgGIAEoCFIGbm9XYWl0Ij4KDEhvbWVSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyJtCgpK
b2dSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGF4aXMYAiABKAlSBGF4aXMSHAoJZGlyZWN0aW9uGAMgASgJUglkaXJlY3Rpb24SFQoGaG9s
ZF9zGAQgASgBUgVob2xkUyIkCgtKb2dSZXNwb25zZRIVCgZqb2dfaWQYASABKAlSBWpvZ0lkIkMKEktlZXBKb2dnaW5nUmVxdWVzdBIWCgZkZXZpY2UYASAB
KAlSBmRldmljZRIVCgZqb2dfaWQYAiABKAlSBWpvZ0lkIkUKE0tlZXBKb2dnaW5nUmVzcG9uc2USGAoHam9nZ2luZxgBIAEoCFIHam9nZ2luZxIUCgVlcnJv
chgCIAEoCVIFZXJyb3IiVgoLV2FpdFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEYXhlcxgCIAMoCVIEYXhlcxIbCgl0aW1lb3V0X3MYAyAB
KAFSCHRpbWVvdXRTIj4KDFdhaXRSZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyKkAQoTU2V0UmVmZXJl
bmNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRheGlzGAIgASgJUgRheGlzEhwKCHBvc2l0aW9uGAMgASgBSABSCHBvc2l0aW9uEhoKB2Vu
Y29kZXIYBCABKAVIAVIHZW5jb2RlckITChFvcHRpb25hbF9wb3NpdGlvbkISChBvcHRpb25hbF9lbmNvZGVyIkYKFFNldFJlZmVyZW5jZVJlc3BvbnNlEi4K
BnN0YXR1cxgBIAEoCzIWLmxhYnJpZy52MS5TdGFnZVN0YXR1c1IGc3RhdHVzIkAKDFF1ZXJ5UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIYCgdj
b21tYW5kGAIgASgJUgdjb21tYW5kIiUKDVF1ZXJ5UmVzcG9uc2USFAoFcmVwbHkYASABKAlSBXJlcGx5IpMBChNTdGFydFByb2dyYW1SZXF1ZXN0EhYKBmRl
dmljZRgBIAEoCVIGZGV2aWNlEhIKBHRleHQYAiABKAlSBHRleHQSEgoEbW9yZRgDIAEoCFIEbW9yZRIdCgpwcm9ncmFtX2lkGAQgASgJUglwcm9ncmFtSWQS
HQoKY2hlY2tfb25seRgFIAEoCFIJY2hlY2tPbmx5IlEKFFN0YXJ0UHJvZ3JhbVJlc3BvbnNlEh0KCnByb2dyYW1faWQYASABKAlSCXByb2dyYW1JZBIaCgh3
YXJuaW5ncxgCIAMoCVIId2FybmluZ3MiqQEKCkxpbmVSZXN1bHQSEgoEbGluZRgBIAEoDVIEbGluZRIYCgdjb21tYW5kGAIgASgJUgdjb21tYW5kEhoKCGV4
cGVjdGVkGAMgASgJUghleHBlY3RlZBIWCgZhY3R1YWwYBCABKAlSBmFjdHVhbBIYCgdmYWlsdXJlGAUgASgJUgdmYWlsdXJlEh8KC2R1cmF0aW9uX21zGAYg
ASgBUgpkdXJhdGlvbk1zItYBCg1Qcm9ncmFtUmVwb3J0EhIKBGRvbmUYASABKAhSBGRvbmUSFgoGcGFzc2VkGAIgASgIUgZwYXNzZWQSGgoIY29tbWFuZHMY
AyABKA1SCGNvbW1hbmRzEhoKCGZhaWx1cmVzGAQgASgNUghmYWlsdXJlcxIUCgVlcnJvchgFIAEoCVIFZXJyb3ISGgoId2FybmluZ3MYBiADKAlSCHdhcm5p
bmdzEi8KB3Jlc3VsdHMYByADKAsyFS5sYWJyaWcudjEuTGluZVJlc3VsdFIHcmVzdWx0cyJrChFHZXRQcm9ncmFtUmVxdWVzdBIWCgZkZXZpY2UYASABKAlS
BmRldmljZRIdCgpwcm9ncmFtX2lkGAIgASgJUglwcm9ncmFtSWQSHwoLZnJvbV9yZXN1bHQYAyABKA1SCmZyb21SZXN1bHQiRgoSR2V0UHJvZ3JhbVJlc3Bv
bnNlEjAKBnJlcG9ydBgBIAEoCzIYLmxhYnJpZy52MS5Qcm9ncmFtUmVwb3J0UgZyZXBvcnQipAEKCkRldmljZUluZm8SEgoEa2luZBgBIAEoCVIEa2luZBIS
CgRuYW1lGAIgASgJUgRuYW1lEhIKBGhvc3QYAyABKAlSBGhvc3QSEAoDcGlkGAQgASgNUgNwaWQSGAoHdmVyc2lvbhgFIAEoCVIHdmVyc2lvbhIWCgZzaWxl
bnQYBiABKAhSBnNpbGVudBIWCgZob2xkZXIYByABKAlSBmhvbGRlciIUChJMaXN0RGV2aWNlc1JlcXVlc3QiRgoTTGlzdERldmljZXNSZXNwb25zZRIvCgdk
ZXZpY2VzGAEgAygLMhUubGFicmlnLnYxLkRldmljZUluZm9SB2RldmljZXMivAUKClZhbHVlRW50cnkSEgoEcGF0aBgBIAEoCVIEcGF0aBIoCgRraW5kGAIg
ASgOMhQubGFicmlnLnYxLlZhbHVlS2luZFIEa2luZBIsCgV2YWx1ZRgDIAEoCzIWLmdvb2dsZS5wcm90b2J1Zi5WYWx1ZVIFdmFsdWUSMgoIcmVhZGJhY2sY
BCABKAsyFi5nb29nbGUucHJvdG9idWYuVmFsdWVSCHJlYWRiYWNrEhwKCWluZGljYXRvchgFIAEoCVIJaW5kaWNhdG9yEhsKCXJlYWRfb25seRgGIAEoCFII
cmVhZE9ubHkSFAoFbGFiZWwYByABKAlSBWxhYmVsEhIKBHVuaXQYCCABKAlSBHVuaXQSEgoDbWluGAkgASgBSABSA21pbhISCgNtYXgYCiABKAFIAVIDbWF4
EhgKB2Nob2ljZXMYCyADKAlSB2Nob2ljZXMSKQoQY3VzdG9tX2luZGljYXRvchgMIAEoCFIPY3VzdG9tSW5kaWNhdG9yEhgKBmZvcm1hdBgNIAEoCUgCUgZm
b3JtYXQSGgoHb3V0c2lkZRgOIAEoCUgDUgdvdXRzaWRlEhoKB2Rpc3BsYXkYDyABKAlIBFIHZGlzcGxheRIqCgRzYWZlGBQgASgLMhYuZ29vZ2xlLnByb3Rv
YnVmLlZhbHVlUgRzYWZlEhkKB2lzX3NhZmUYFSABKAhIBVIGaXNTYWZlEjQKCXJlc2NhbGluZxgWIAEoCzIWLmdvb2dsZS5wcm90b2J1Zi5WYWx1ZVIJcmVz
Y2FsaW5nQg4KDG9wdGlvbmFsX21pbkIOCgxvcHRpb25hbF9tYXhCEQoPb3B0aW9uYWxfZm9ybWF0QhIKEG9wdGlvbmFsX291dHNpZGVCEgoQb3B0aW9uYWxf
ZGlzcGxheUISChBvcHRpb25hbF9pc19zYWZlIlIKEEdldFZhbHVlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2lu
ZBISCgRwYXRoGAMgASgJUgRwYXRoIkQKEUdldFZhbHVlc1Jlc3BvbnNlEi8KB2VudHJpZXMYASADKAsyFS5sYWJyaWcudjEuVmFsdWVFbnRyeVIHZW50cmll
cyJvChBTZXRWYWx1ZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSLwoGdmFsdWVzGAMgASgLMhcuZ29vZ2xl
LnByb3RvYnVmLlN0cnVjdFIGdmFsdWVzIkQKEVNldFZhbHVlc1Jlc3BvbnNlEi8KB2VudHJpZXMYASADKAsyFS5sYWJyaWcudjEuVmFsdWVFbnRyeVIHZW50
cmllcyJpChNTZXRJbmRpY2F0b3JSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0
aBISCgR0ZXh0GAQgASgJUgR0ZXh0IkMKFFNldEluZGljYXRvclJlc3BvbnNlEisKBWVudHJ5GAEgASgLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSBWVudHJ5
IrgBCgZNZXRyaWMSEgoEbmFtZRgBIAEoCVIEbmFtZRISCgRoZWxwGAIgASgJUgRoZWxwEhQKBXZhbHVlGAMgASgBUgV2YWx1ZRI1CgZsYWJlbHMYBCADKAsy
HS5sYWJyaWcudjEuTWV0cmljLkxhYmVsc0VudHJ5UgZsYWJlbHMaOQoLTGFiZWxzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAlSBXZh
bHVlOgI4ASKLAgoJSGlzdG9ncmFtEhIKBG5hbWUYASABKAlSBG5hbWUSEgoEaGVscBgCIAEoCVIEaGVscBI4CgZsYWJlbHMYAyADKAsyIC5sYWJyaWcudjEu
SGlzdG9ncmFtLkxhYmVsc0VudHJ5UgZsYWJlbHMSIQoMdXBwZXJfYm91bmRzGAQgAygBUgt1cHBlckJvdW5kcxIWCgZjb3VudHMYBSADKARSBmNvdW50cxIU
CgVjb3VudBgGIAEoBFIFY291bnQSEAoDc3VtGAcgASgBUgNzdW0aOQoLTGFiZWxzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAlSBXZh
bHVlOgI4ASI/ChFHZXRNZXRyaWNzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kIncKEkdldE1ldHJpY3NSZXNw
b25zZRIrCgdtZXRyaWNzGAEgAygLMhEubGFicmlnLnYxLk1ldHJpY1IHbWV0cmljcxI0CgpoaXN0b2dyYW1zGAIgAygLMhQubGFicmlnLnYxLkhpc3RvZ3Jh
bVIKaGlzdG9ncmFtcyLJAQoFRXZlbnQSLQoGdmFsdWVzGAEgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSBnZhbHVlcxIvCgZjYW1lcmEYAiABKAsyFy5s
YWJyaWcudjEuQ2FtZXJhU3RhdHVzUgZjYW1lcmESMgoJcmVjb3JkaW5nGAMgASgLMhQubGFicmlnLnYxLlJlY29yZGluZ1IJcmVjb3JkaW5nEiwKBXN0YWdl
GAQgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgVzdGFnZSJAChJXYXRjaEV2ZW50c1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2lu
ZBgCIAEoCVIEa2luZCJVChNXYXRjaEV2ZW50c1Jlc3BvbnNlEiYKBWV2ZW50GAEgASgLMhAubGFicmlnLnYxLkV2ZW50UgVldmVudBIWCgZtaXNzZWQYAiAB
KARSBm1pc3NlZCJnCg9NYWtlU2FmZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIoChBzYWZlX3N0YXRlc19v
bmx5GAMgASgIUg5zYWZlU3RhdGVzT25seSJOChBNYWtlU2FmZVJlc3BvbnNlEhgKB2FjdGlvbnMYASADKAlSB2FjdGlvbnMSIAoLdW5jb25maXJtZWQYAiAD
KAlSC3VuY29uZmlybWVkInMKDVN0b3BwZWREZXZpY2USEgoEa2luZBgBIAEoCVIEa2luZBISCgRuYW1lGAIgASgJUgRuYW1lEhgKB2FjdGlvbnMYAyADKAlS
B2FjdGlvbnMSIAoLdW5jb25maXJtZWQYBCADKAlSC3VuY29uZmlybWVkIhAKDlN0b3BBbGxSZXF1ZXN0IkUKD1N0b3BBbGxSZXNwb25zZRIyCgdzdG9wcGVk
GAEgAygLMhgubGFicmlnLnYxLlN0b3BwZWREZXZpY2VSB3N0b3BwZWQiSwoFRXJyb3ISKAoEY29kZRgBIAEoDjIULmxhYnJpZy52MS5FcnJvckNvZGVSBGNv
ZGUSGAoHbWVzc2FnZRgCIAEoCVIHbWVzc2FnZSJ/CglGaWxlRW50cnkSEgoEbmFtZRgBIAEoCVIEbmFtZRIbCglpc19mb2xkZXIYAiABKAhSCGlzRm9sZGVy
Eh0KCnNpemVfYnl0ZXMYAyABKARSCXNpemVCeXRlcxIiCg1tb2RpZmllZF9hdF9zGAQgASgBUgttb2RpZmllZEF0UyJoChBMaXN0RmlsZXNSZXF1ZXN0EhYK
BmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0aBIUCgVhZnRlchgEIAEoCVIFYWZ0ZXIiuwEKEUxp
c3RGaWxlc1Jlc3BvbnNlEi4KB2VudHJpZXMYASADKAsyFC5sYWJyaWcudjEuRmlsZUVudHJ5UgdlbnRyaWVzEhIKBG1vcmUYAiABKAhSBG1vcmUSEgoEcGF0
aBgDIAEoCVIEcGF0aBIUCgVyb290cxgEIAMoCVIFcm9vdHMSHQoKZnJlZV9ieXRlcxgFIAEoBFIJZnJlZUJ5dGVzEhkKCGxlZnRfb3V0GAYgASgNUgdsZWZ0
T3V0InQKD1JlYWRGaWxlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBHBhdGgYAyABKAlSBHBhdGgSIQoM
b2Zmc2V0X2J5dGVzGAQgASgEUgtvZmZzZXRCeXRlcyJFChBSZWFkRmlsZVJlc3BvbnNlEhIKBGRhdGEYASABKAxSBGRhdGESHQoKc2l6ZV9ieXRlcxgCIAEo
BFIJc2l6ZUJ5dGVzIqMBCgpGaWx0ZXJJbmZvEg4KAmlkGAEgASgJUgJpZBIYCgdjYXB0aW9uGAIgASgJUgdjYXB0aW9uEiAKC2Rlc2NyaXB0aW9uGAMgASgJ
UgtkZXNjcmlwdGlvbhI1CgpwYXJhbWV0ZXJzGAQgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSCnBhcmFtZXRlcnMSEgoEZmlsZRgFIAEoCVIEZmlsZSIs
ChJMaXN0RmlsdGVyc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiegoTTGlzdEZpbHRlcnNSZXNwb25zZRIvCgdmaWx0ZXJzGAEgAygLMhUubGFi
cmlnLnYxLkZpbHRlckluZm9SB2ZpbHRlcnMSGgoIcHJvYmxlbXMYAiADKAlSCHByb2JsZW1zEhYKBmZvbGRlchgDIAEoCVIGZm9sZGVyInQKEUxvYWRGaWx0
ZXJSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZBI3CgpwYXJhbWV0ZXJzGAMgASgLMhcuZ29vZ2xlLnByb3RvYnVmLlN0
cnVjdFIKcGFyYW1ldGVycyJLChJMb2FkRmlsdGVyUmVzcG9uc2USNQoKcGFyYW1ldGVycxgBIAMoCzIVLmxhYnJpZy52MS5WYWx1ZUVudHJ5UgpwYXJhbWV0
ZXJzIi0KE1VubG9hZEZpbHRlclJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiFgoUVW5sb2FkRmlsdGVyUmVzcG9uc2UiVAoJQ2hhaW5TdGVwEg4K
AmlkGAEgASgJUgJpZBI3CgpwYXJhbWV0ZXJzGAIgASgLMhcuZ29vZ2xlLnByb3RvYnVmLlN0cnVjdFIKcGFyYW1ldGVycyKNAQoFQ2hhaW4SEgoEbmFtZRgB
IAEoCVIEbmFtZRIUCgVpbnB1dBgCIAEoCVIFaW5wdXQSKgoFc3RlcHMYAyADKAsyFC5sYWJyaWcudjEuQ2hhaW5TdGVwUgVzdGVwcxIUCgVlcnJvchgEIAEo
CVIFZXJyb3ISGAoHc2tpcHBlZBgFIAEoBFIHc2tpcHBlZCJRCg9TZXRDaGFpblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USJgoFY2hhaW4YAiAB
KAsyEC5sYWJyaWcudjEuQ2hhaW5SBWNoYWluIjoKEFNldENoYWluUmVzcG9uc2USJgoFY2hhaW4YASABKAsyEC5sYWJyaWcudjEuQ2hhaW5SBWNoYWluIkAK
ElJlbW92ZUNoYWluUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lIhUKE1JlbW92ZUNoYWluUmVzcG9uc2UiKwoR
TGlzdENoYWluc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UiPgoSTGlzdENoYWluc1Jlc3BvbnNlEigKBmNoYWlucxgBIAMoCzIQLmxhYnJpZy52
MS5DaGFpblIGY2hhaW5zIoUBCg9HZXRUcmFjZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USHQoKZnJvbV9wb2ludBgCIAEoBFIJZnJvbVBvaW50
EhwKCWluZGljYXRvchgDIAEoCVIJaW5kaWNhdG9yEh0KCm1heF9wb2ludHMYBCABKA1SCW1heFBvaW50cyLDAQoQR2V0VHJhY2VSZXNwb25zZRIjCg1mcmFt
ZV9pbmRpY2VzGAEgAygEUgxmcmFtZUluZGljZXMSIQoMdGltZXN0YW1wc19zGAIgAygBUgt0aW1lc3RhbXBzUxIWCgZ2YWx1ZXMYAyADKAFSBnZhbHVlcxId
CgpuZXh0X3BvaW50GAQgASgEUgluZXh0UG9pbnQSEgoEbW9yZRgFIAEoCFIEbW9yZRIcCglkZWNpbWF0ZWQYBiABKAhSCWRlY2ltYXRlZCKuAgoRT3Blbklt
YWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEhIKBHBhdGgYAyABKAlSBHBhdGgSFAoFc2hhcGUYBCADKARSBXNo
YXBlEhIKBHJvd3MYBSABKARSBHJvd3MSGAoHY29sdW1ucxgGIAEoDVIHY29sdW1ucxIdCgpjaGVja19vbmx5GAcgASgIUgljaGVja09ubHkSFgoGcmVzdW1l
GAggASgIUgZyZXN1bWUSEwoFaGFzX3oYCSABKAhSBGhhc1oSGQoIa2VlcF9yZ2IYCiABKAhSB2tlZXBSZ2ISFgoGaW1hZ2VzGBQgASgNUgZpbWFnZXMSGgoI
Y29tcHJlc3MYFSABKAhSCGNvbXByZXNzIs8BChJPcGVuSW1hZ2VzUmVzcG9uc2USEgoEcGF0aBgBIAEoCVIEcGF0aBIfCgtmcmFtZV9ieXRlcxgCIAEoBFIK
ZnJhbWVCeXRlcxIdCgpmcmVlX2J5dGVzGAMgASgEUglmcmVlQnl0ZXMSHgoLYm9vdGVkX2F0X3MYBCABKAFSCWJvb3RlZEF0UxIfCgtpbWFnZV9ieXRlcxgU
IAEoBFIKaW1hZ2VCeXRlcxIkCg5oYXNfcGl4ZWxfc2l6ZRgVIAEoCFIMaGFzUGl4ZWxTaXplIooBChVEZXNjcmliZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNl
GAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEhIKBGpzb24YAyABKAxSBGpzb24SIQoMb2Zmc2V0X2J5dGVzGAQgASgEUgtvZmZzZXRCeXRlcxISCgRs
YXN0GAUgASgIUgRsYXN0IhgKFkRlc2NyaWJlSW1hZ2VzUmVzcG9uc2Ui8wIKEVRha2VJbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4K
AmlkGAIgASgJUgJpZBIWCgZmcmFtZXMYAyABKA1SBmZyYW1lcxISCgRjZWxsGAQgAygEUgRjZWxsEhAKA3JvdxgFIAEoBFIDcm93EhwKCXBvc2l0aW9ucxgG
IAMoAVIJcG9zaXRpb25zEigKB3JlZ2lvbnMYByADKAsyDi5sYWJyaWcudjEuUm9pUgdyZWdpb25zEhsKCXRpbWVvdXRfcxgIIAEoAVIIdGltZW91dFMSIAoM
bWF4X2ppdHRlcl9zGAkgASgBUgptYXhKaXR0ZXJTEhcKB21heV9hcm0YCiABKAhSBm1heUFybRIoChBtYXlfYW5zd2VyX2Vhcmx5GAsgASgIUg5tYXlBbnN3
ZXJFYXJseRIuCgVpbWFnZRgUIAEoCzIYLmxhYnJpZy52MS5JbWFnZVBvc2l0aW9uUgVpbWFnZSI1CglJbWFnZVRpbGUSEAoDcm93GAEgASgNUgNyb3cSFgoG
Y29sdW1uGAIgASgNUgZjb2x1bW4iXwoJSW1hZ2VXZWxsEhIKBG5hbWUYASABKAlSBG5hbWUSEAoDcm93GAIgASgNUgNyb3cSFgoGY29sdW1uGAMgASgNUgZj
b2x1bW4SFAoFZmllbGQYBCABKA1SBWZpZWxkIp8CCg1JbWFnZVBvc2l0aW9uEhQKBWluZGV4GAEgASgNUgVpbmRleBISCgRuYW1lGAIgASgJUgRuYW1lEhIK
BHNpdGUYAyABKAlSBHNpdGUSKAoEdGlsZRgEIAEoCzIULmxhYnJpZy52MS5JbWFnZVRpbGVSBHRpbGUSKAoEd2VsbBgFIAEoCzIULmxhYnJpZy52MS5JbWFn
ZVdlbGxSBHdlbGwSQAoIc3RhZ2VfdW0YBiADKAsyJS5sYWJyaWcudjEuSW1hZ2VQb3NpdGlvbi5TdGFnZVVtRW50cnlSB3N0YWdlVW0aOgoMU3RhZ2VVbUVu
dHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgBUgV2YWx1ZToCOAEihAEKEFJlZ2lvblN0YXRpc3RpY3MSEgoEbWVhbhgBIAEoAVIEbWVhbhIQ
CgNzdGQYAiABKAFSA3N0ZBIQCgNtaW4YAyABKAFSA21pbhIQCgNtYXgYBCABKAFSA21heBIQCgNzdW0YBSABKAFSA3N1bRIUCgVmb2N1cxgGIAEoAVIFZm9j
dXMiiAIKElRha2VJbWFnZXNSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgCIAEoBFIKZmly
c3RJbmRleBIdCgpsYXN0X2luZGV4GAMgASgEUglsYXN0SW5kZXgSHwoLdGltZXN0YW1wX3MYBCABKAFSCnRpbWVzdGFtcFMSNQoHcmVnaW9ucxgFIAMoCzIb
LmxhYnJpZy52MS5SZWdpb25TdGF0aXN0aWNzUgdyZWdpb25zEhkKCHdhaXRlZF9zGAYgASgBUgd3YWl0ZWRTEhgKB3BlbmRpbmcYByABKAhSB3BlbmRpbmci
TwoTRmluaXNoSW1hZ2VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSEAoDcm93GAMgASgEUgNyb3ciSwoURmluaXNo
SW1hZ2VzUmVzcG9uc2USMwoFdGFrZW4YASABKAsyHS5sYWJyaWcudjEuVGFrZUltYWdlc1Jlc3BvbnNlUgV0YWtlbiJICgpUYWtlblBvaW50EhIKBGNlbGwY
ASADKARSBGNlbGwSEAoDcm93GAIgASgEUgNyb3cSFAoFaW1hZ2UYFCABKA1SBWltYWdlIoQBChFTeW5jSW1hZ2VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlS
BmRldmljZRIOCgJpZBgCIAEoCVICaWQSLwoHZWFybGllchgDIAMoCzIVLmxhYnJpZy52MS5UYWtlblBvaW50UgdlYXJsaWVyEhYKBmZyYW1lcxgEIAEoDVIG
ZnJhbWVzIhQKElN5bmNJbWFnZXNSZXNwb25zZSI8ChJDbG9zZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlk
IhUKE0Nsb3NlSW1hZ2VzUmVzcG9uc2UiZgoUUmVzdGF0ZUltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEhIK
BHBhdGgYAyABKAlSBHBhdGgSEgoEanNvbhgEIAEoDFIEanNvbiIXChVSZXN0YXRlSW1hZ2VzUmVzcG9uc2UiLQoTR2V0RnJlc2hNYXJrUmVxdWVzdBIWCgZk
ZXZpY2UYASABKAlSBmRldmljZSJ0ChRHZXRGcmVzaE1hcmtSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIUCgVpbmRl
eBgCIAEoBFIFaW5kZXgSHwoLdGltZXN0YW1wX3MYAyABKAFSCnRpbWVzdGFtcFMiTwoFTGVhc2USDgoCaWQYASABKAlSAmlkEhYKBmhvbGRlchgCIAEoCVIG
aG9sZGVyEh4KC2VuZF9vbl9zdG9wGAMgASgIUgllbmRPblN0b3AiaQoTQWNxdWlyZUxlYXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRr
aW5kGAIgASgJUgRraW5kEiYKBWxlYXNlGAMgASgLMhAubGFicmlnLnYxLkxlYXNlUgVsZWFzZSIWChRBY3F1aXJlTGVhc2VSZXNwb25zZSJnChFSZW5ld0xl
YXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEiYKBWxlYXNlGAMgASgLMhAubGFicmlnLnYxLkxlYXNlUgVs
ZWFzZSIUChJSZW5ld0xlYXNlUmVzcG9uc2UiXAoTUmVsZWFzZUxlYXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRr
aW5kEhkKCGxlYXNlX2lkGAMgASgJUgdsZWFzZUlkIhYKFFJlbGVhc2VMZWFzZVJlc3BvbnNlIj8KEUJyZWFrTGVhc2VSZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQiLAoSQnJlYWtMZWFzZVJlc3BvbnNlEhYKBmhvbGRlchgBIAEoCVIGaG9sZGVyIvIBChNFeHBvcnRNb3Nh
aWNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEh8KC2ltYWdlc19wYXRoGAIgASgJUgppbWFnZXNQYXRoEhIKBHBhdGgYAyABKAlSBHBhdGgSFAoF
c2l0ZXMYBCADKAlSBXNpdGVzEhoKCGNoYW5uZWxzGAUgAygJUghjaGFubmVscxIWCgZzbGljZXMYBiADKA1SBnNsaWNlcxIfCgt0aW1lX3BvaW50cxgHIAMo
DVIKdGltZVBvaW50cxIjCg1hbGxvd19taXNzaW5nGAggASgIUgxhbGxvd01pc3NpbmciugEKBk1vc2FpYxISCgRwYXRoGAEgASgJUgRwYXRoEhIKBHNpdGUY
AiABKAlSBHNpdGUSFAoFdGlsZXMYAyABKA1SBXRpbGVzEhQKBXdpZHRoGAQgASgNUgV3aWR0aBIWCgZoZWlnaHQYBSABKA1SBmhlaWdodBIdCgpzaXplX2J5
dGVzGAYgASgEUglzaXplQnl0ZXMSJQoObWlzc2luZ19mcmFtZXMYByABKARSDW1pc3NpbmdGcmFtZXMiXwoURXhwb3J0TW9zYWljUmVzcG9uc2USKwoHbW9z
YWljcxgBIAMoCzIRLmxhYnJpZy52MS5Nb3NhaWNSB21vc2FpY3MSGgoId2FybmluZ3MYAiADKAlSCHdhcm5pbmdzIiwKEkFib3J0TW9zYWljUmVxdWVzdBIW
CgZkZXZpY2UYASABKAlSBmRldmljZSIVChNBYm9ydE1vc2FpY1Jlc3BvbnNlIpMCCgtGb3JtQ29udHJvbBIOCgJpZBgBIAEoCVICaWQSEgoEdHlwZRgCIAEo
CVIEdHlwZRISCgR0ZXh0GAMgASgJUgR0ZXh0EhAKA3JvdxgEIAEoDVIDcm93EhYKBmNvbHVtbhgFIAEoDVIGY29sdW1uEhQKBXdpZHRoGAYgASgNUgV3aWR0
aBIWCgZoZWlnaHQYByABKA1SBmhlaWdodBIUCgVjb2xvchgIIAEoCVIFY29sb3ISHgoKYmFja2dyb3VuZBgJIAEoCVIKYmFja2dyb3VuZBISCgRib2xkGAog
ASgIUgRib2xkEhYKBml0YWxpYxgLIAEoCFIGaXRhbGljEhIKBHNpemUYDCABKAlSBHNpemUiYgoERm9ybRISCgRuYW1lGAEgASgJUgRuYW1lEhIKBGljb24Y
AiABKAlSBGljb24SMgoIY29udHJvbHMYAyADKAsyFi5sYWJyaWcudjEuRm9ybUNvbnRyb2xSCGNvbnRyb2xzIigKDkdldEZvcm1SZXF1ZXN0EhYKBmRldmlj
ZRgBIAEoCVIGZGV2aWNlIjYKD0dldEZvcm1SZXNwb25zZRIjCgRmb3JtGAEgASgLMg8ubGFicmlnLnYxLkZvcm1SBGZvcm0iOgoGUHJlc2V0EhIKBG5hbWUY
ASABKAlSBG5hbWUSHAoKc2F2ZWRfYXRfcxgCIAEoAVIIc2F2ZWRBdFMiQAoSTGlzdFByZXNldHNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIK
BGtpbmQYAiABKAlSBGtpbmQiQgoTTGlzdFByZXNldHNSZXNwb25zZRIrCgdwcmVzZXRzGAEgAygLMhEubGFicmlnLnYxLlByZXNldFIHcHJlc2V0cyJxChFT
YXZlUHJlc2V0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBG5hbWUYAyABKAlSBG5hbWUSHAoJb3Zlcndy
aXRlGAQgASgIUglvdmVyd3JpdGUiFAoSU2F2ZVByZXNldFJlc3BvbnNlIo4BChFMb2FkUHJlc2V0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIS
CgRraW5kGAIgASgJUgRraW5kEhIKBG5hbWUYAyABKAlSBG5hbWUSJQoOaW5jbHVkZV91bnNhZmUYBCABKAhSDWluY2x1ZGVVbnNhZmUSEgoEa2VlcBgFIAMo
CVIEa2VlcCJ0ChJMb2FkUHJlc2V0UmVzcG9uc2USGAoHY2hhbmdlZBgBIAMoCVIHY2hhbmdlZBIYCgdza2lwcGVkGAIgAygJUgdza2lwcGVkEhYKBnVuc2Fm
ZRgDIAMoCVIGdW5zYWZlEhIKBGtlcHQYBCADKAlSBGtlcHQiVQoTRGVsZXRlUHJlc2V0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5k
GAIgASgJUgRraW5kEhIKBG5hbWUYAyABKAlSBG5hbWUiFgoURGVsZXRlUHJlc2V0UmVzcG9uc2UioQEKBFBsYW4SEgoEdGV4dBgBIAEoCVIEdGV4dBIwCgVm
aWxlcxgCIAMoCzIaLmxhYnJpZy52MS5QbGFuLkZpbGVzRW50cnlSBWZpbGVzEhkKCGRyYWZ0X2lkGAMgASgJUgdkcmFmdElkGjgKCkZpbGVzRW50cnkSEAoD
a2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAlSBXZhbHVlOgI4ASJOCghTY2FuQXhpcxIWCgZjb2x1bW4YASABKAlSBmNvbHVtbhISCgR1bml0GAIgASgJ
UgR1bml0EhYKBnBvaW50cxgDIAEoBFIGcG9pbnRzIjgKClNjYW5JbWFnZXMSFgoGY2FtZXJhGAEgASgJUgZjYW1lcmESEgoEcGF0aBgCIAEoCVIEcGF0aCLX
AwoEU2NhbhISCgRuYW1lGAEgASgJUgRuYW1lEioKBXN0YXRlGAIgASgOMhQubGFicmlnLnYxLlNjYW5TdGF0ZVIFc3RhdGUSFgoGcG9pbnRzGAMgASgEUgZw
b2ludHMSEgoEZG9uZRgEIAEoBFIEZG9uZRIgCgxzdGFydGVkX2F0X3MYBSABKAFSCnN0YXJ0ZWRBdFMSHwoLcmVtYWluaW5nX3MYBiABKAFSCnJlbWFpbmlu
Z1MSGAoHd2FpdGluZxgHIAEoCVIHd2FpdGluZxIUCgVlcnJvchgIIAEoCVIFZXJyb3ISGgoId2FybmluZ3MYCSADKAlSCHdhcm5pbmdzEicKBGF4ZXMYCiAD
KAsyEy5sYWJyaWcudjEuU2NhbkF4aXNSBGF4ZXMSGAoHY29sdW1ucxgLIAMoCVIHY29sdW1ucxIpChBtZWFzdXJlZF9jb2x1bW5zGAwgAygJUg9tZWFzdXJl
ZENvbHVtbnMSFAoFZmlsZXMYDSADKAlSBWZpbGVzEi0KBmltYWdlcxgOIAMoCzIVLmxhYnJpZy52MS5TY2FuSW1hZ2VzUgZpbWFnZXMSIQoMdGV4dF9jb2x1
bW5zGA8gAygJUgt0ZXh0Q29sdW1ucyJkCghEaXNrTmVlZBIWCgZjYW1lcmEYASABKAlSBmNhbWVyYRIhCgxuZWVkZWRfYnl0ZXMYAiABKARSC25lZWRlZEJ5
dGVzEh0KCmZyZWVfYnl0ZXMYAyABKARSCWZyZWVCeXRlcyKlAQoJU2NhbkZpZWxkEhIKBG5hbWUYASABKAlSBG5hbWUSEwoEeF91bRgCIAEoAUgAUgN4VW0S
EwoEeV91bRgDIAEoAUgBUgN5VW0SEwoEel91bRgEIAEoAUgCUgN6VW0SEgoEd2VsbBgFIAEoCVIEd2VsbEIPCg1vcHRpb25hbF94X3VtQg8KDW9wdGlvbmFs
X3lfdW1CDwoNb3B0aW9uYWxfel91bSKrAQoKU2NhbkZpZWxkcxIUCgVjb3VudBgBIAEoBFIFY291bnQSLAoGbGlzdGVkGAIgAygLMhQubGFicmlnLnYxLlNj
YW5GaWVsZFIGbGlzdGVkEhkKCHdpZHRoX3VtGAMgASgBUgd3aWR0aFVtEhsKCWhlaWdodF91bRgEIAEoAVIIaGVpZ2h0VW0SIQoMcm90YXRpb25fZGVnGAUg
ASgBUgtyb3RhdGlvbkRlZyKWAgoMU2NhbkVzdGltYXRlEhYKBnBvaW50cxgBIAEoBFIGcG9pbnRzEhYKBmZyYW1lcxgCIAEoBFIGZnJhbWVzEh0KCmR1cmF0
aW9uX3MYAyABKAFSCWR1cmF0aW9uUxIpCgVkaXNrcxgEIAMoCzITLmxhYnJpZy52MS5EaXNrTmVlZFIFZGlza3MSJwoEYXhlcxgFIAMoCzITLmxhYnJpZy52
MS5TY2FuQXhpc1IEYXhlcxIYCgdjb2x1bW5zGAYgAygJUgdjb2x1bW5zEhoKCHdhcm5pbmdzGAcgAygJUgh3YXJuaW5ncxItCgZmaWVsZHMYCCABKAsyFS5s
YWJyaWcudjEuU2NhbkZpZWxkc1IGZmllbGRzIo8BChBDaGVja1NjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEiMKBHBsYW4YAiABKAsyDy5s
YWJyaWcudjEuUGxhblIEcGxhbhISCgRuYW1lGAMgASgJUgRuYW1lEioKEWlnbm9yZV9kaXNrX3NwYWNlGAQgASgIUg9pZ25vcmVEaXNrU3BhY2UiSAoRQ2hl
Y2tTY2FuUmVzcG9uc2USMwoIZXN0aW1hdGUYASABKAsyFy5sYWJyaWcudjEuU2NhbkVzdGltYXRlUghlc3RpbWF0ZSKlAQoQU3RhcnRTY2FuUmVxdWVzdBIW
CgZkZXZpY2UYASABKAlSBmRldmljZRIjCgRwbGFuGAIgASgLMg8ubGFicmlnLnYxLlBsYW5SBHBsYW4SEgoEbmFtZRgDIAEoCVIEbmFtZRIqChFpZ25vcmVf
ZGlza19zcGFjZRgEIAEoCFIPaWdub3JlRGlza1NwYWNlEhQKBWFycm93GAUgASgIUgVhcnJvdyI4ChFTdGFydFNjYW5SZXNwb25zZRIjCgRzY2FuGAEgASgL
Mg8ubGFicmlnLnYxLlNjYW5SBHNjYW4iUwoOR2V0U2NhblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEbmFtZRgCIAEoCVIEbmFtZRIVCgZ3
YWl0X3MYAyABKAFSBXdhaXRTIjYKD0dldFNjYW5SZXNwb25zZRIjCgRzY2FuGAEgASgLMg8ubGFicmlnLnYxLlNjYW5SBHNjYW4iKgoQTGlzdFNjYW5zUmVx
dWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZSI6ChFMaXN0U2NhbnNSZXNwb25zZRIlCgVzY2FucxgBIAMoCzIPLmxhYnJpZy52MS5TY2FuUgVzY2FucyI+
ChBQYXVzZVNjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiOAoRUGF1c2VTY2FuUmVzcG9uc2USIwoEc2Nh
bhgBIAEoCzIPLmxhYnJpZy52MS5TY2FuUgRzY2FuIj8KEVJlc3VtZVNjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlS
BG5hbWUiOQoSUmVzdW1lU2NhblJlc3BvbnNlEiMKBHNjYW4YASABKAsyDy5sYWJyaWcudjEuU2NhblIEc2NhbiI+ChBBYm9ydFNjYW5SZXF1ZXN0EhYKBmRl
dmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiOAoRQWJvcnRTY2FuUmVzcG9uc2USIwoEc2NhbhgBIAEoCzIPLmxhYnJpZy52MS5TY2Fu
UgRzY2FuIlgKEkdldFNjYW5Sb3dzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lEhYKBmN1cnNvchgDIAEoBFIG
Y3Vyc29yIl8KE0dldFNjYW5Sb3dzUmVzcG9uc2USGAoHY29sdW1ucxgBIAMoCVIHY29sdW1ucxIWCgZ2YWx1ZXMYAiADKAFSBnZhbHVlcxIWCgZjdXJzb3IY
AyABKARSBmN1cnNvciJuChFBZGRUb0RyYWZ0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIZCghkcmFmdF9pZBgCIAEoCVIHZHJhZnRJZBISCgRm
aWxlGAMgASgJUgRmaWxlEhIKBHRleHQYBCABKAlSBHRleHQiLwoSQWRkVG9EcmFmdFJlc3BvbnNlEhkKCGRyYWZ0X2lkGAEgASgJUgdkcmFmdElkIowCChBB
dXRvZm9jdXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhYKBmNhbWVyYRgCIAEoCVIGY2FtZXJhEhQKBXN0YWdlGAMgASgJUgVzdGFnZRISCgRh
eGlzGAQgASgJUgRheGlzEhIKBHNwYW4YBSABKAFSBHNwYW4SFgoGcG9pbnRzGAYgASgNUgZwb2ludHMSHAoJdG9sZXJhbmNlGAcgASgBUgl0b2xlcmFuY2US
DgoCeDAYCCABKA1SAngwEg4KAngxGAkgASgNUgJ4MRIOCgJ5MBgKIAEoDVICeTASDgoCeTEYCyABKA1SAnkxEhQKBXByZXNzGAwgASgJUgVwcmVzcyKUAQoR
QXV0b2ZvY3VzUmVzcG9uc2USFAoFc3RhZ2UYASABKAlSBXN0YWdlEhIKBGF4aXMYAiABKAlSBGF4aXMSEgoEdW5pdBgDIAEoCVIEdW5pdBIaCghwb3NpdGlv
bhgEIAEoAVIIcG9zaXRpb24SJQoOc3RhcnRfcG9zaXRpb24YBSABKAFSDXN0YXJ0UG9zaXRpb24iLwoVQWJvcnRBdXRvZm9jdXNSZXF1ZXN0EhYKBmRldmlj
ZRgBIAEoCVIGZGV2aWNlIhgKFkFib3J0QXV0b2ZvY3VzUmVzcG9uc2UiVwoVRGVzY3JpYmVTdG9yZWRSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNl
EhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0aCI5Cg1TdG9yZWRDaGFubmVsEhIKBG5hbWUYASABKAlSBG5hbWUSFAoFY29sb3IYAiAB
KAlSBWNvbG9yIncKDFN0b3JlZE1vc2FpYxISCgRuYW1lGAEgASgJUgRuYW1lEhQKBXdpZHRoGAIgASgNUgV3aWR0aBIWCgZoZWlnaHQYAyABKA1SBmhlaWdo
dBIlCg5maXJzdF9wb3NpdGlvbhgEIAEoDVINZmlyc3RQb3NpdGlvbiJVCglTdG9yZWRHYXASIQoMYmVmb3JlX2ZyYW1lGAEgASgEUgtiZWZvcmVGcmFtZRIl
Cg5taXNzaW5nX2ZyYW1lcxgCIAEoBFINbWlzc2luZ0ZyYW1lcyKZBAoWRGVzY3JpYmVTdG9yZWRSZXNwb25zZRIUCgV3aWR0aBgBIAEoDVIFd2lkdGgSFgoG
aGVpZ2h0GAIgASgNUgZoZWlnaHQSHwoLdGltZV9wb2ludHMYAyABKARSCnRpbWVQb2ludHMSFgoGc2xpY2VzGAQgASgNUgZzbGljZXMSNAoIY2hhbm5lbHMY
BSADKAsyGC5sYWJyaWcudjEuU3RvcmVkQ2hhbm5lbFIIY2hhbm5lbHMSHAoJcG9zaXRpb25zGAYgASgNUglwb3NpdGlvbnMSMQoHbW9zYWljcxgHIAMoCzIX
LmxhYnJpZy52MS5TdG9yZWRNb3NhaWNSB21vc2FpY3MSIgoNcGl4ZWxfc2l6ZV91bRgIIAEoAVILcGl4ZWxTaXplVW0SGgoJel9zdGVwX3VtGAkgASgBUgd6
U3RlcFVtEh4KC3RpbWVfc3RlcF9zGAogASgBUgl0aW1lU3RlcFMSKAoEZ2FwcxgLIAMoCzIULmxhYnJpZy52MS5TdG9yZWRHYXBSBGdhcHMSGwoJZ2FwX2Nv
dW50GAwgASgNUghnYXBDb3VudBIXCgdpc19zY2FuGA0gASgIUgZpc1NjYW4SFAoFc3RhdGUYDiABKAlSBXN0YXRlEh8KC2lzX2NvdW50aW5nGA8gASgIUgpp
c0NvdW50aW5nEhoKCHdhcm5pbmdzGBAgAygJUgh3YXJuaW5ncyJ4CgtTdG9yZWRGcmFtZRIaCghwb3NpdGlvbhgBIAEoDVIIcG9zaXRpb24SHQoKdGltZV9w
b2ludBgCIAEoBFIJdGltZVBvaW50EhgKB2NoYW5uZWwYAyABKA1SB2NoYW5uZWwSFAoFc2xpY2UYBCABKA1SBXNsaWNlIoQBChREZXNjcmliZUZyYW1lUmVx
dWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBHBhdGgYAyABKAlSBHBhdGgSLAoFZnJhbWUYBCABKAsyFi5sYWJy
aWcudjEuU3RvcmVkRnJhbWVSBWZyYW1lImsKCUZyYW1lRmFjdBISCgRuYW1lGAEgASgJUgRuYW1lEhIKBHRleHQYAiABKAlSBHRleHQSEgoEdW5pdBgDIAEo
CVIEdW5pdBIiCg1pc19mcm9tX3N0YXJ0GAQgASgIUgtpc0Zyb21TdGFydCJDChVEZXNjcmliZUZyYW1lUmVzcG9uc2USKgoFZmFjdHMYASADKAsyFC5sYWJy
aWcudjEuRnJhbWVGYWN0UgVmYWN0cyLqAgoSUmVhZFBpY3R1cmVSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQS
EgoEcGF0aBgDIAEoCVIEcGF0aBIsCgVmcmFtZRgEIAEoCzIWLmxhYnJpZy52MS5TdG9yZWRGcmFtZVIFZnJhbWUSFgoGbW9zYWljGAUgASgIUgZtb3NhaWMS
HgoKcHJvamVjdGlvbhgGIAEoCFIKcHJvamVjdGlvbhIUCgV3aWR0aBgHIAEoDVIFd2lkdGgSFgoGaGVpZ2h0GAggASgNUgZoZWlnaHQSDgoCeDAYCSABKA1S
AngwEg4KAnkwGAogASgNUgJ5MBIOCgJ4MRgLIAEoDVICeDESDgoCeTEYDCABKA1SAnkxEh0KCnBpY3R1cmVfaWQYDSABKAlSCXBpY3R1cmVJZBIhCgxvZmZz
ZXRfYnl0ZXMYDiABKA1SC29mZnNldEJ5dGVzImcKE1JlYWRQaWN0dXJlUmVzcG9uc2USEgoEZGF0YRgBIAEoDFIEZGF0YRIdCgpzaXplX2J5dGVzGAIgASgN
UglzaXplQnl0ZXMSHQoKcGljdHVyZV9pZBgDIAEoCVIJcGljdHVyZUlkKowBCgpPbkNvbmZsaWN0EhsKF09OX0NPTkZMSUNUX1VOU1BFQ0lGSUVEEAASFgoS
T05fQ09ORkxJQ1RfUkVGVVNFEAESFgoST05fQ09ORkxJQ1RfUkVOQU1FEAISFgoST05fQ09ORkxJQ1RfQVBQRU5EEAMSGQoVT05fQ09ORkxJQ1RfT1ZFUldS
SVRFEAQqiQEKDlJlY29yZGluZ1N0YXRlEh8KG1JFQ09SRElOR19TVEFURV9VTlNQRUNJRklFRBAAEh0KGVJFQ09SRElOR19TVEFURV9SRUNPUkRJTkcQARId
ChlSRUNPUkRJTkdfU1RBVEVfRklOSVNISU5HEAISGAoUUkVDT1JESU5HX1NUQVRFX0RPTkUQAyp2CgdWZXJkaWN0EhcKE1ZFUkRJQ1RfVU5TUEVDSUZJRUQQ
ABIUChBWRVJESUNUX0NPTVBMRVRFEAESEAoMVkVSRElDVF9HQVBTEAISEQoNVkVSRElDVF9FUlJPUhADEhcKE1ZFUkRJQ1RfSU5URVJSVVBURUQQBCrBAQoL
RmVhdHVyZVR5cGUSHAoYRkVBVFVSRV9UWVBFX1VOU1BFQ0lGSUVEEAASFgoSRkVBVFVSRV9UWVBFX0ZMT0FUEAESGAoURkVBVFVSRV9UWVBFX0lOVEVHRVIQ
AhIYChRGRUFUVVJFX1RZUEVfQk9PTEVBThADEhcKE0ZFQVRVUkVfVFlQRV9DSE9JQ0UQBBIVChFGRUFUVVJFX1RZUEVfVEVYVBAFEhgKFEZFQVRVUkVfVFlQ
RV9DT01NQU5EEAYqVAoJRnJhbWVNb2RlEhoKFkZSQU1FX01PREVfVU5TUEVDSUZJRUQQABIUChBGUkFNRV9NT0RFX0VWRVJZEAESFQoRRlJBTUVfTU9ERV9O
RVdFU1QQAirFAQoJVmFsdWVLaW5kEhoKFlZBTFVFX0tJTkRfVU5TUEVDSUZJRUQQABIUChBWQUxVRV9LSU5EX0ZMT0FUEAESFgoSVkFMVUVfS0lORF9JTlRF
R0VSEAISFgoSVkFMVUVfS0lORF9CT09MRUFOEAMSEwoPVkFMVUVfS0lORF9URVhUEAQSFQoRVkFMVUVfS0lORF9DSE9JQ0UQBRIVChFWQUxVRV9LSU5EX0JV
VFRPThAGEhMKD1ZBTFVFX0tJTkRfTElTVBAHKtoDCglFcnJvckNvZGUSGgoWRVJST1JfQ09ERV9VTlNQRUNJRklFRBAAEh8KG0VSUk9SX0NPREVfSU5WQUxJ
RF9BUkdVTUVOVBABEhkKFUVSUk9SX0NPREVfV1JPTkdfVFlQRRACEhsKF0VSUk9SX0NPREVfT1VUX09GX1JBTkdFEAMSGAoURVJST1JfQ09ERV9OT1RfRk9V
TkQQBBIdChlFUlJPUl9DT0RFX0FMUkVBRFlfRVhJU1RTEAUSGAoURVJST1JfQ09ERV9GT1JCSURERU4QBhITCg9FUlJPUl9DT0RFX0JVU1kQBxIYChRFUlJP
Ul9DT0RFX05PVF9SRUFEWRAIEhoKFkVSUk9SX0NPREVfVU5BVkFJTEFCTEUQCRIWChJFUlJPUl9DT0RFX1RJTUVPVVQQChIbChdFUlJPUl9DT0RFX0RFVklD
RV9FUlJPUhALEhkKFUVSUk9SX0NPREVfRklMRV9FUlJPUhAMEhYKEkVSUk9SX0NPREVfU1RPUFBFRBANEhcKE0VSUk9SX0NPREVfSU5URVJOQUwQDhIZChVF
UlJPUl9DT0RFX0lOQ09NUExFVEUQDxIeChpFUlJPUl9DT0RFX1VOQVVUSEVOVElDQVRFRBAQKroBCglTY2FuU3RhdGUSGgoWU0NBTl9TVEFURV9VTlNQRUNJ
RklFRBAAEhYKElNDQU5fU1RBVEVfUlVOTklORxABEhUKEVNDQU5fU1RBVEVfUEFVU0VEEAISFwoTU0NBTl9TVEFURV9DT01QTEVURRADEhYKElNDQU5fU1RB
VEVfQUJPUlRFRBAEEhUKEVNDQU5fU1RBVEVfRkFJTEVEEAUSGgoWU0NBTl9TVEFURV9JTlRFUlJVUFRFRBAGYgZwcm90bzM=
"""
