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
    optics_id: str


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


@dataclass(frozen=True)
class DescribeImagesResponse:
    pass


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


@dataclass(frozen=True)
class TakenPoint:
    cell: list[int]
    row: int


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
class ScanEstimate:
    points: int
    frames: int
    duration_s: float
    disks: list[DiskNeed]
    axes: list[ScanAxis]
    columns: list[str]
    warnings: list[str]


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
    def open_images(self, *, id: str | None = None, path: str | None = None, shape: Sequence[int] | None = None, rows: int | None = None, columns: int | None = None, check_only: bool | None = None, resume: bool | None = None, has_z: bool | None = None, keep_rgb: bool | None = None) -> OpenImagesResponse:
        return cast(OpenImagesResponse, self._call("ImagesService/OpenImages", {"id": id, "path": path, "shape": shape, "rows": rows, "columns": columns, "check_only": check_only, "resume": resume, "has_z": has_z, "keep_rgb": keep_rgb}))

    def describe_images(self, *, id: str | None = None, json: bytes | None = None, offset_bytes: int | None = None, last: bool | None = None) -> DescribeImagesResponse:
        return cast(DescribeImagesResponse, self._call("ImagesService/DescribeImages", {"id": id, "json": json, "offset_bytes": offset_bytes, "last": last}))

    def take_images(self, *, id: str | None = None, frames: int | None = None, cell: Sequence[int] | None = None, row: int | None = None, positions: Sequence[float] | None = None, regions: Sequence[Roi | Fields] | None = None, timeout_s: float | None = None, max_jitter_s: float | None = None, may_arm: bool | None = None) -> TakeImagesResponse:
        return cast(TakeImagesResponse, self._call("ImagesService/TakeImages", {"id": id, "frames": frames, "cell": cell, "row": row, "positions": positions, "regions": regions, "timeout_s": timeout_s, "max_jitter_s": max_jitter_s, "may_arm": may_arm}))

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
ZWFzdXJlbWVudFILbWVhc3VyZW1lbnQi8QEKF1N0b3JlQ2FsaWJyYXRpb25SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhsKCW9wdGljc19pZBgC
IAEoCVIIb3B0aWNzSWQSIgoNcGl4ZWxfc2l6ZV91bRgDIAEoAVILcGl4ZWxTaXplVW0SOAoLb3JpZW50YXRpb24YBCABKAsyFi5sYWJyaWcudjEuT3JpZW50
YXRpb25SC29yaWVudGF0aW9uEkMKC21lYXN1cmVtZW50GAUgASgLMiEubGFicmlnLnYxLkNhbGlicmF0aW9uTWVhc3VyZW1lbnRSC21lYXN1cmVtZW50IksK
GFN0b3JlQ2FsaWJyYXRpb25SZXNwb25zZRIvCgZzdGF0dXMYASABKAsyFy5sYWJyaWcudjEuQ2FtZXJhU3RhdHVzUgZzdGF0dXMi7AcKDENhbWVyYVN0YXR1
cxISCgRuYW1lGAEgASgJUgRuYW1lEhQKBW1vZGVsGAIgASgJUgVtb2RlbBIcCgljb25uZWN0ZWQYAyABKAhSCWNvbm5lY3RlZBIcCglhY3F1aXJpbmcYBCAB
KAhSCWFjcXVpcmluZxIlCg5hY3F1aXNpdGlvbl9pZBgFIAEoBFINYWNxdWlzaXRpb25JZBIdCgpleHBvc3VyZV9zGAYgASgBUglleHBvc3VyZVMSJAoOZnJh
bWVfcGVyaW9kX3MYByABKAFSDGZyYW1lUGVyaW9kUxIgCgNyb2kYCCABKAsyDi5sYWJyaWcudjEuUm9pUgNyb2kSLAoHYmlubmluZxgJIAEoCzISLmxhYnJp
Zy52MS5CaW5uaW5nUgdiaW5uaW5nEh8KC21heF9iaW5uaW5nGAogASgNUgptYXhCaW5uaW5nEiUKDmRldGVjdG9yX3dpZHRoGAsgASgNUg1kZXRlY3Rvcldp
ZHRoEicKD2RldGVjdG9yX2hlaWdodBgMIAEoDVIOZGV0ZWN0b3JIZWlnaHQSHwoLZnJhbWVfd2lkdGgYDSABKA1SCmZyYW1lV2lkdGgSIQoMZnJhbWVfaGVp
Z2h0GA4gASgNUgtmcmFtZUhlaWdodBIUCgVkdHlwZRgPIAEoCVIFZHR5cGUSFAoFY29sb3IYHiABKAlSBWNvbG9yEhsKCWJpdF9kZXB0aBgfIAEoDVIIYml0
RGVwdGgSIwoNYnVmZmVyX2ZyYW1lcxgQIAEoBFIMYnVmZmVyRnJhbWVzEicKD2ZyYW1lc19hY3F1aXJlZBgRIAEoBFIOZnJhbWVzQWNxdWlyZWQSHwoLZnJh
bWVzX2xvc3QYEiABKARSCmZyYW1lc0xvc3QSHQoKZnJhbWVfaW5mbxgTIAEoCFIJZnJhbWVJbmZvEhQKBWVycm9yGBQgASgJUgVlcnJvchI+Cg5waXhlbF9z
ZXR0aW5ncxgVIAEoCzIXLmdvb2dsZS5wcm90b2J1Zi5TdHJ1Y3RSDXBpeGVsU2V0dGluZ3MSGgoId2FybmluZ3MYFiADKAlSCHdhcm5pbmdzEhcKB2Nhbl9h
cm0YFyABKAhSBmNhbkFybRIhCgxhcm1lZF9mcmFtZXMYGCABKA1SC2FybWVkRnJhbWVzEjgKC2NhbGlicmF0aW9uGCggASgLMhYubGFicmlnLnYxLkNhbGli
cmF0aW9uUgtjYWxpYnJhdGlvbhIpChB3aHlfdW5jYWxpYnJhdGVkGCkgASgJUg93aHlVbmNhbGlicmF0ZWQSGwoJb3B0aWNzX2lkGCogASgJUghvcHRpY3NJ
ZCIqChBHZXRDYW1lcmFSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlIkQKEUdldENhbWVyYVJlc3BvbnNlEi8KBnN0YXR1cxgBIAEoCzIXLmxhYnJp
Zy52MS5DYW1lcmFTdGF0dXNSBnN0YXR1cyLwAQoWQ29uZmlndXJlQ2FtZXJhUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIfCgpleHBvc3VyZV9z
GAIgASgBSABSCWV4cG9zdXJlUxIgCgNyb2kYAyABKAsyDi5sYWJyaWcudjEuUm9pUgNyb2kSLAoHYmlubmluZxgEIAEoCzISLmxhYnJpZy52MS5CaW5uaW5n
UgdiaW5uaW5nEh8KCmZyYW1lX2luZm8YBSABKAhIAVIJZnJhbWVJbmZvQhUKE29wdGlvbmFsX2V4cG9zdXJlX3NCFQoTb3B0aW9uYWxfZnJhbWVfaW5mbyJK
ChdDb25maWd1cmVDYW1lcmFSZXNwb25zZRIvCgZzdGF0dXMYASABKAsyFy5sYWJyaWcudjEuQ2FtZXJhU3RhdHVzUgZzdGF0dXMiUgoXU3RhcnRBY3F1aXNp
dGlvblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USHwoLc2Nhbl9mcmFtZXMYAiABKA1SCnNjYW5GcmFtZXMiSwoYU3RhcnRBY3F1aXNpdGlvblJl
c3BvbnNlEi8KBnN0YXR1cxgBIAEoCzIXLmxhYnJpZy52MS5DYW1lcmFTdGF0dXNSBnN0YXR1cyIwChZTdG9wQWNxdWlzaXRpb25SZXF1ZXN0EhYKBmRldmlj
ZRgBIAEoCVIGZGV2aWNlIkoKF1N0b3BBY3F1aXNpdGlvblJlc3BvbnNlEi8KBnN0YXR1cxgBIAEoCzIXLmxhYnJpZy52MS5DYW1lcmFTdGF0dXNSBnN0YXR1
cyJCChBBcm1DYW1lcmFSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhYKBmZyYW1lcxgCIAEoDVIGZnJhbWVzIkQKEUFybUNhbWVyYVJlc3BvbnNl
Ei8KBnN0YXR1cxgBIAEoCzIXLmxhYnJpZy52MS5DYW1lcmFTdGF0dXNSBnN0YXR1cyJLChRUcmlnZ2VyQ2FtZXJhUmVxdWVzdBIWCgZkZXZpY2UYASABKAlS
BmRldmljZRIbCgl0aW1lb3V0X3MYAiABKAFSCHRpbWVvdXRTIowBCg9UcmlnZ2VyZWRGcmFtZXMSJQoOYWNxdWlzaXRpb25faWQYASABKARSDWFjcXVpc2l0
aW9uSWQSHwoLZmlyc3RfaW5kZXgYAiABKARSCmZpcnN0SW5kZXgSHQoKbGFzdF9pbmRleBgDIAEoBFIJbGFzdEluZGV4EhIKBGxvc3QYBCABKARSBGxvc3Qi
SwoVVHJpZ2dlckNhbWVyYVJlc3BvbnNlEjIKBmZyYW1lcxgBIAEoCzIaLmxhYnJpZy52MS5UcmlnZ2VyZWRGcmFtZXNSBmZyYW1lcyItChNEaXNhcm1DYW1l
cmFSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlIkcKFERpc2FybUNhbWVyYVJlc3BvbnNlEi8KBnN0YXR1cxgBIAEoCzIXLmxhYnJpZy52MS5DYW1l
cmFTdGF0dXNSBnN0YXR1cyJdCgpGcmFtZVJhbmdlEiUKDmFjcXVpc2l0aW9uX2lkGAEgASgEUg1hY3F1aXNpdGlvbklkEhQKBWZpcnN0GAIgASgEUgVmaXJz
dBISCgRsYXN0GAMgASgEUgRsYXN0IpwGCglSZWNvcmRpbmcSDgoCaWQYASABKAlSAmlkEi8KBXN0YXRlGAIgASgOMhkubGFicmlnLnYxLlJlY29yZGluZ1N0
YXRlUgVzdGF0ZRIsCgd2ZXJkaWN0GAMgASgOMhIubGFicmlnLnYxLlZlcmRpY3RSB3ZlcmRpY3QSEgoEcGF0aBgEIAEoCVIEcGF0aBIjCg1zZXR0aW5nc19w
YXRoGAUgASgJUgxzZXR0aW5nc1BhdGgSFgoGZm9ybWF0GAYgASgJUgZmb3JtYXQSFgoGaGVpZ2h0GAcgASgNUgZoZWlnaHQSFAoFd2lkdGgYCCABKA1SBXdp
ZHRoEhQKBWR0eXBlGAkgASgJUgVkdHlwZRIfCgtmcmFtZV9saW1pdBgKIAEoBFIKZnJhbWVMaW1pdBIaCghyZWNlaXZlZBgLIAEoBFIIcmVjZWl2ZWQSHAoJ
c2NoZWR1bGVkGAwgASgEUglzY2hlZHVsZWQSFAoFc2F2ZWQYDSABKARSBXNhdmVkEhYKBm1pc3NlZBgOIAEoBFIGbWlzc2VkEi8KB21pc3NpbmcYDyADKAsy
FS5sYWJyaWcudjEuRnJhbWVSYW5nZVIHbWlzc2luZxIuChNtaXNzaW5nX3JhbmdlX2NvdW50GBAgASgEUhFtaXNzaW5nUmFuZ2VDb3VudBIhCgtmaXJzdF9p
bmRleBgRIAEoBEgAUgpmaXJzdEluZGV4Eh8KCmxhc3RfaW5kZXgYEiABKARIAVIJbGFzdEluZGV4Eh0KCmZpbGVfY291bnQYEyABKA1SCWZpbGVDb3VudBIg
CgxzdGFydGVkX2F0X3MYFCABKAFSCnN0YXJ0ZWRBdFMSIgoMc3RvcHBlZF9hdF9zGBUgASgBSAJSCnN0b3BwZWRBdFMSFAoFZXJyb3IYFiABKAlSBWVycm9y
EhoKCHdhcm5pbmdzGBcgAygJUgh3YXJuaW5nc0IWChRvcHRpb25hbF9maXJzdF9pbmRleEIVChNvcHRpb25hbF9sYXN0X2luZGV4QhcKFW9wdGlvbmFsX3N0
b3BwZWRfYXRfcyK5AwoVU3RhcnRSZWNvcmRpbmdSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhQKBHBhdGgYAiABKAlIAFIEcGF0aBIYCgZmb3Jt
YXQYAyABKAlIAVIGZm9ybWF0EhgKBmZyYW1lcxgEIAEoBEgCUgZmcmFtZXMSKAoPZnJhbWVzX3Blcl9maWxlGAUgASgESANSDWZyYW1lc1BlckZpbGUSNgoL
b25fY29uZmxpY3QYBiABKA4yFS5sYWJyaWcudjEuT25Db25mbGljdFIKb25Db25mbGljdBIlCg1zYXZlX3NldHRpbmdzGAcgASgISARSDHNhdmVTZXR0aW5n
cxIwChR3YWl0X2Zvcl9hY3F1aXNpdGlvbhgIIAEoCFISd2FpdEZvckFjcXVpc2l0aW9uEhYKBnNvdXJjZRgJIAEoCVIGc291cmNlQg8KDW9wdGlvbmFsX3Bh
dGhCEQoPb3B0aW9uYWxfZm9ybWF0QhEKD29wdGlvbmFsX2ZyYW1lc0IaChhvcHRpb25hbF9mcmFtZXNfcGVyX2ZpbGVCGAoWb3B0aW9uYWxfc2F2ZV9zZXR0
aW5ncyJMChZTdGFydFJlY29yZGluZ1Jlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIULmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZyJXChRTdG9w
UmVjb3JkaW5nUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSFwoHbm9fd2FpdBgDIAEoCFIGbm9XYWl0IksKFVN0b3BS
ZWNvcmRpbmdSZXNwb25zZRIyCglyZWNvcmRpbmcYASABKAsyFC5sYWJyaWcudjEuUmVjb3JkaW5nUglyZWNvcmRpbmciVAoTR2V0UmVjb3JkaW5nUmVxdWVz
dBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSFQoGd2FpdF9zGAMgASgBUgV3YWl0UyJKChRHZXRSZWNvcmRpbmdSZXNwb25zZRIy
CglyZWNvcmRpbmcYASABKAsyFC5sYWJyaWcudjEuUmVjb3JkaW5nUglyZWNvcmRpbmcipwIKE1NhdmVTbmFwc2hvdFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJ
UgZkZXZpY2USFAoEcGF0aBgCIAEoCUgAUgRwYXRoEhgKBmZvcm1hdBgDIAEoCUgBUgZmb3JtYXQSGAoGc291cmNlGAQgASgJSAJSBnNvdXJjZRI2Cgtvbl9j
b25mbGljdBgFIAEoDjIVLmxhYnJpZy52MS5PbkNvbmZsaWN0UgpvbkNvbmZsaWN0EiUKDXNhdmVfc2V0dGluZ3MYBiABKAhIA1IMc2F2ZVNldHRpbmdzQg8K
DW9wdGlvbmFsX3BhdGhCEQoPb3B0aW9uYWxfZm9ybWF0QhEKD29wdGlvbmFsX3NvdXJjZUIYChZvcHRpb25hbF9zYXZlX3NldHRpbmdzIkoKFFNhdmVTbmFw
c2hvdFJlc3BvbnNlEjIKCXJlY29yZGluZxgBIAEoCzIULmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZyJDCg9Mb2dFdmVudFJlcXVlc3QSFgoGZGV2
aWNlGAEgASgJUgZkZXZpY2USGAoHbWVzc2FnZRgCIAEoCVIHbWVzc2FnZSISChBMb2dFdmVudFJlc3BvbnNlIuoDCg1DYW1lcmFGZWF0dXJlEhIKBG5hbWUY
ASABKAlSBG5hbWUSKgoEdHlwZRgCIAEoDjIWLmxhYnJpZy52MS5GZWF0dXJlVHlwZVIEdHlwZRIsCgV2YWx1ZRgDIAEoCzIWLmdvb2dsZS5wcm90b2J1Zi5W
YWx1ZVIFdmFsdWUSFAoFbGFiZWwYBCABKAlSBWxhYmVsEhoKCGNhdGVnb3J5GAUgASgJUghjYXRlZ29yeRIgCgtkZXNjcmlwdGlvbhgGIAEoCVILZGVzY3Jp
cHRpb24SEgoEdW5pdBgHIAEoCVIEdW5pdBISCgNtaW4YCCABKAFIAFIDbWluEhIKA21heBgJIAEoAUgBUgNtYXgSFAoEc3RlcBgKIAEoAUgCUgRzdGVwEhgK
B2Nob2ljZXMYCyADKAlSB2Nob2ljZXMSGwoJcmVhZF9vbmx5GAwgASgIUghyZWFkT25seRIWCgZsb2NrZWQYDSABKAhSBmxvY2tlZBISCgRsaXZlGA4gASgI
UgRsaXZlEh0KCm1hbmFnZWRfYnkYDyABKAlSCW1hbmFnZWRCeRISCgRwYXRoGBAgASgJUgRwYXRoQg4KDG9wdGlvbmFsX21pbkIOCgxvcHRpb25hbF9tYXhC
DwoNb3B0aW9uYWxfc3RlcCJFChNMaXN0RmVhdHVyZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhYKBm9mZnNldBgCIAEoDVIGb2Zmc2V0Im0K
FExpc3RGZWF0dXJlc1Jlc3BvbnNlEjQKCGZlYXR1cmVzGAEgAygLMhgubGFicmlnLnYxLkNhbWVyYUZlYXR1cmVSCGZlYXR1cmVzEh8KC25leHRfb2Zmc2V0
GAIgASgNUgpuZXh0T2Zmc2V0Ij8KEUdldEZlYXR1cmVSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiKgoSR2V0
RmVhdHVyZVJlc3BvbnNlEhQKBXZhbHVlGAEgASgJUgV2YWx1ZSJVChFTZXRGZWF0dXJlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1l
GAIgASgJUgRuYW1lEhQKBXZhbHVlGAMgASgJUgV2YWx1ZSIqChJTZXRGZWF0dXJlUmVzcG9uc2USFAoFdmFsdWUYASABKAlSBXZhbHVlItABChNTdHJlYW1G
cmFtZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSFgoGc3RyZWFtGAMgASgJUgZzdHJlYW0SKAoEbW9kZRgE
IAEoDjIULmxhYnJpZy52MS5GcmFtZU1vZGVSBG1vZGUSHQoKbWF4X2ZyYW1lcxgFIAEoBFIJbWF4RnJhbWVzEhQKBWNvbG9yGAYgASgIUgVjb2xvchIWCgZz
dGFtcHMYByABKAhSBnN0YW1wcyKIBAoUU3RyZWFtRnJhbWVzUmVzcG9uc2USJQoOYWNxdWlzaXRpb25faWQYASABKARSDWFjcXVpc2l0aW9uSWQSHwoLZmly
c3RfaW5kZXgYAiABKARSCmZpcnN0SW5kZXgSFAoFY291bnQYAyABKA1SBWNvdW50EhYKBmhlaWdodBgEIAEoDVIGaGVpZ2h0EhQKBXdpZHRoGAUgASgNUgV3
aWR0aBIUCgVkdHlwZRgGIAEoCVIFZHR5cGUSIQoMb2Zmc2V0X2J5dGVzGAcgASgEUgtvZmZzZXRCeXRlcxISCgRkYXRhGAggASgMUgRkYXRhEhIKBGxhc3QY
CSABKAhSBGxhc3QSFgoGbWlzc2VkGAogASgEUgZtaXNzZWQSKQoQc291cmNlX3Jlc3RhcnRlZBgLIAEoCFIPc291cmNlUmVzdGFydGVkEh8KC3RpbWVzdGFt
cF9zGAwgASgBUgp0aW1lc3RhbXBTEhkKCHBlcmlvZF9zGA0gASgBUgdwZXJpb2RTEhQKBWNvbG9yGA4gASgJUgVjb2xvchIbCgliaXRfZGVwdGgYDyABKA1S
CGJpdERlcHRoEicKD2NhbWVyYV9jb3VudGVycxgQIAMoBFIOY2FtZXJhQ291bnRlcnMSKAoQY2FtZXJhX2Nsb2Nrc19ucxgRIAMoBlIOY2FtZXJhQ2xvY2tz
TnMi6QIKEU9wZW5GcmFtZXNSZXF1ZXN0EhYKBnN0cmVhbRgBIAEoCVIGc3RyZWFtEigKBG1vZGUYAiABKA4yFC5sYWJyaWcudjEuRnJhbWVNb2RlUgRtb2Rl
EhQKBWluYm94GAMgASgJUgVpbmJveBIhCgx3aW5kb3dfYnl0ZXMYBCABKA1SC3dpbmRvd0J5dGVzEigKEHJlc3VtZV9zb3VyY2VfaWQYBSABKAlSDnJlc3Vt
ZVNvdXJjZUlkEicKD3Jlc3VtZV9zZXF1ZW5jZRgGIAEoBFIOcmVzdW1lU2VxdWVuY2USFgoGbGFiZWxzGAcgASgIUgZsYWJlbHMSFAoFY29sb3IYCCABKAhS
BWNvbG9yEhYKBnN0YW1wcxgJIAEoCFIGc3RhbXBzEhsKCWJpdF9kZXB0aBgKIAEoCFIIYml0RGVwdGgSIwoNc2hhcmVkX21lbW9yeRgLIAEoCFIMc2hhcmVk
TWVtb3J5ItoBChJPcGVuRnJhbWVzUmVzcG9uc2USGwoJc291cmNlX2lkGAEgASgJUghzb3VyY2VJZBIjCg1uZXh0X3NlcXVlbmNlGAIgASgEUgxuZXh0U2Vx
dWVuY2USJQoOY3JlZGl0X3N1YmplY3QYAyABKAlSDWNyZWRpdFN1YmplY3QSIwoNc2hhcmVkX21lbW9yeRgEIAEoCVIMc2hhcmVkTWVtb3J5EjYKCXByb2Nl
c3NlZBgFIAEoCzIYLmxhYnJpZy52MS5GcmFtZVBvc2l0aW9uUglwcm9jZXNzZWQiVQoNRnJhbWVQb3NpdGlvbhIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFIN
YWNxdWlzaXRpb25JZBIdCgpuZXh0X2luZGV4GAIgASgEUgluZXh0SW5kZXgiqgEKC0ZyYW1lQ3JlZGl0EhQKBWluYm94GAEgASgJUgVpbmJveBIlCg5jb25z
dW1lZF9ieXRlcxgCIAEoBFINY29uc3VtZWRCeXRlcxIjCg13YW50ZWRfZnJhbWVzGAMgASgEUgx3YW50ZWRGcmFtZXMSFAoFY2xvc2UYBCABKAhSBWNsb3Nl
EiMKDXNoYXJlZF9tZW1vcnkYBSABKAhSDHNoYXJlZE1lbW9yeSJzChNTdHJlYW1DaHVua3NSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtp
bmQYAiABKAlSBGtpbmQSMAoEb3BlbhgDIAEoCzIcLmxhYnJpZy52MS5PcGVuRnJhbWVzUmVxdWVzdFIEb3BlbiJ5ChRTdHJlYW1DaHVua3NSZXNwb25zZRI1
CgZvcGVuZWQYASABKAsyHS5sYWJyaWcudjEuT3BlbkZyYW1lc1Jlc3BvbnNlUgZvcGVuZWQSFAoFaW5ib3gYAiABKAlSBWluYm94EhQKBWNodW5rGAMgASgM
UgVjaHVuayJEChJHcmFudENyZWRpdFJlcXVlc3QSLgoGY3JlZGl0GAEgASgLMhYubGFicmlnLnYxLkZyYW1lQ3JlZGl0UgZjcmVkaXQiFQoTR3JhbnRDcmVk
aXRSZXNwb25zZSK3BwoKQXhpc1N0YXR1cxISCgRuYW1lGAEgASgJUgRuYW1lEhwKCHBvc2l0aW9uGAIgASgBSABSCHBvc2l0aW9uEhgKBnRhcmdldBgDIAEo
AUgBUgZ0YXJnZXQSEgoEdW5pdBgEIAEoCVIEdW5pdBIWCgZtb3ZpbmcYBSABKAhSBm1vdmluZxIiCg1hdF9wbHVzX2xpbWl0GAYgASgIUgthdFBsdXNMaW1p
dBIkCg5hdF9taW51c19saW1pdBgHIAEoCFIMYXRNaW51c0xpbWl0EhcKB2F0X2hvbWUYCCABKAhSBmF0SG9tZRIWCgZmYXVsdHMYCSADKAlSBmZhdWx0cxIe
CgpyZWZlcmVuY2VkGAogASgIUgpyZWZlcmVuY2VkEhQKBXBoYXNlGAsgASgJUgVwaGFzZRIpCg9wb3NpdGlvbl9wdWxzZXMYDCABKAFIAlIOcG9zaXRpb25Q
dWxzZXMSEgoDbWluGA0gASgBSANSA21pbhISCgNtYXgYDiABKAFIBFIDbWF4EiYKD3B1bHNlc19wZXJfdW5pdBgPIAEoAVINcHVsc2VzUGVyVW5pdBIUCgVy
ZWFjaBgQIAEoAVIFcmVhY2gSGgoIbWVhc3VyZWQYESABKAhSCG1lYXN1cmVkEhwKCXRvbGVyYW5jZRgSIAEoAVIJdG9sZXJhbmNlEiEKDHJlZmVyZW5jZV9p
ZBgTIAEoCVILcmVmZXJlbmNlSWQSGgoIaW52ZXJ0ZWQYFCABKAhSCGludmVydGVkEhYKBm9mZnNldBgVIAEoAVIGb2Zmc2V0EhoKCGJhY2tsYXNoGBYgASgB
UghiYWNrbGFzaBIhCgxuZWVkc19ob21pbmcYFyABKAhSC25lZWRzSG9taW5nEiUKDmhvbWVfZGlyZWN0aW9uGBggASgJUg1ob21lRGlyZWN0aW9uEhsKCWhv
bWVfbW9kZRgZIAEoCVIIaG9tZU1vZGUSJQoNaG9tZV9wb3NpdGlvbhgaIAEoAUgFUgxob21lUG9zaXRpb24SNgoLc2FmZV9oZWlnaHQYGyABKAsyFS5sYWJy
aWcudjEuU2FmZUhlaWdodFIKc2FmZUhlaWdodEITChFvcHRpb25hbF9wb3NpdGlvbkIRCg9vcHRpb25hbF90YXJnZXRCGgoYb3B0aW9uYWxfcG9zaXRpb25f
cHVsc2VzQg4KDG9wdGlvbmFsX21pbkIOCgxvcHRpb25hbF9tYXhCGAoWb3B0aW9uYWxfaG9tZV9wb3NpdGlvbiJUCgpTYWZlSGVpZ2h0EhoKCHBvc2l0aW9u
GAEgASgBUghwb3NpdGlvbhISCgRzaWRlGAIgASgJUgRzaWRlEhYKBmJleW9uZBgDIAEoAVIGYmV5b25kIt8CCg1OYW1lZFBvc2l0aW9uEhIKBG5hbWUYASAB
KAlSBG5hbWUSPwoHdGFyZ2V0cxgCIAMoCzIlLmxhYnJpZy52MS5OYW1lZFBvc2l0aW9uLlRhcmdldHNFbnRyeVIHdGFyZ2V0cxI5CgV1bml0cxgDIAMoCzIj
LmxhYnJpZy52MS5OYW1lZFBvc2l0aW9uLlVuaXRzRW50cnlSBXVuaXRzEhwKCnNhdmVkX2F0X3MYBCABKAFSCHNhdmVkQXRTEhQKBWRvdWJ0GAUgASgJUgVk
b3VidBIUCgVzdGFsZRgGIAEoCFIFc3RhbGUaOgoMVGFyZ2V0c0VudHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgBUgV2YWx1ZToCOAEaOAoK
VW5pdHNFbnRyeRIQCgNrZXkYASABKAlSA2tleRIUCgV2YWx1ZRgCIAEoCVIFdmFsdWU6AjgBIi4KFExpc3RQb3NpdGlvbnNSZXF1ZXN0EhYKBmRldmljZRgB
IAEoCVIGZGV2aWNlIk8KFUxpc3RQb3NpdGlvbnNSZXNwb25zZRI2Cglwb3NpdGlvbnMYASADKAsyGC5sYWJyaWcudjEuTmFtZWRQb3NpdGlvblIJcG9zaXRp
b25zInMKE1NhdmVQb3NpdGlvblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEbmFtZRgCIAEoCVIEbmFtZRISCgRheGVzGAMgAygJUgRheGVz
EhwKCW92ZXJ3cml0ZRgEIAEoCFIJb3ZlcndyaXRlIkwKFFNhdmVQb3NpdGlvblJlc3BvbnNlEjQKCHBvc2l0aW9uGAEgASgLMhgubGFicmlnLnYxLk5hbWVk
UG9zaXRpb25SCHBvc2l0aW9uIkMKFURlbGV0ZVBvc2l0aW9uUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRuYW1lIhgK
FkRlbGV0ZVBvc2l0aW9uUmVzcG9uc2UinwEKEVN0YWdlQ2FwYWJpbGl0aWVzEiEKDGhvbWluZ19tb2RlcxgBIAMoCVILaG9taW5nTW9kZXMSEAoDam9nGAIg
ASgIUgNqb2cSIwoNc2V0X3JlZmVyZW5jZRgDIAEoCFIMc2V0UmVmZXJlbmNlEhQKBXF1ZXJ5GAQgASgIUgVxdWVyeRIaCghwcm9ncmFtcxgFIAEoCFIIcHJv
Z3JhbXMi2AEKC1N0YWdlU3RhdHVzEhIKBG5hbWUYASABKAlSBG5hbWUSFAoFbW9kZWwYAiABKAlSBW1vZGVsEhwKCWNvbm5lY3RlZBgDIAEoCFIJY29ubmVj
dGVkEikKBGF4ZXMYBCADKAsyFS5sYWJyaWcudjEuQXhpc1N0YXR1c1IEYXhlcxIUCgVlcnJvchgFIAEoCVIFZXJyb3ISQAoMY2FwYWJpbGl0aWVzGAYgASgL
MhwubGFicmlnLnYxLlN0YWdlQ2FwYWJpbGl0aWVzUgxjYXBhYmlsaXRpZXMiKQoPR2V0U3RhZ2VSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlIkIK
EEdldFN0YWdlUmVzcG9uc2USLgoGc3RhdHVzGAEgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgZzdGF0dXMirgIKC01vdmVSZXF1ZXN0EhYKBmRldmlj
ZRgBIAEoCVIGZGV2aWNlEj0KB3RhcmdldHMYAiADKAsyIy5sYWJyaWcudjEuTW92ZVJlcXVlc3QuVGFyZ2V0c0VudHJ5Ugd0YXJnZXRzEhoKCHJlbGF0aXZl
GAMgASgIUghyZWxhdGl2ZRIXCgdtb3ZlX2lkGAQgASgJUgZtb3ZlSWQSFwoHbm9fd2FpdBgFIAEoCFIGbm9XYWl0EiMKDXBvc2l0aW9uX25hbWUYBiABKAlS
DHBvc2l0aW9uTmFtZRIZCghhbnlfemVybxgHIAEoCFIHYW55WmVybxo6CgxUYXJnZXRzRW50cnkSEAoDa2V5GAEgASgJUgNrZXkSFAoFdmFsdWUYAiABKAFS
BXZhbHVlOgI4ASI+CgxNb3ZlUmVzcG9uc2USLgoGc3RhdHVzGAEgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgZzdGF0dXMiVwoLU3RvcFJlcXVlc3QS
FgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEYXhlcxgCIAMoCVIEYXhlcxIcCglpbW1lZGlhdGUYAyABKAhSCWltbWVkaWF0ZSI+CgxTdG9wUmVzcG9uc2US
LgoGc3RhdHVzGAEgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgZzdGF0dXMioQEKC0hvbWVSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIK
BGF4aXMYAiABKAlSBGF4aXMSHAoJZGlyZWN0aW9uGAMgASgJUglkaXJlY3Rpb24SEgoEbW9kZRgEIAEoCVIEbW9kZRIbCgl0aW1lb3V0X3MYBSABKAFSCHRp
bWVvdXRTEhcKB25vX3dhaXQYBiABKAhSBm5vV2FpdCI+CgxIb21lUmVzcG9uc2USLgoGc3RhdHVzGAEgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgZz
dGF0dXMibQoKSm9nUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRheGlzGAIgASgJUgRheGlzEhwKCWRpcmVjdGlvbhgDIAEoCVIJZGlyZWN0
aW9uEhUKBmhvbGRfcxgEIAEoAVIFaG9sZFMiJAoLSm9nUmVzcG9uc2USFQoGam9nX2lkGAEgASgJUgVqb2dJZCJDChJLZWVwSm9nZ2luZ1JlcXVlc3QSFgoG
ZGV2aWNlGAEgASgJUgZkZXZpY2USFQoGam9nX2lkGAIgASgJUgVqb2dJZCJFChNLZWVwSm9nZ2luZ1Jlc3BvbnNlEhgKB2pvZ2dpbmcYASABKAhSB2pvZ2dp
bmcSFAoFZXJyb3IYAiABKAlSBWVycm9yIlYKC1dhaXRSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGF4ZXMYAiADKAlSBGF4ZXMSGwoJdGlt
ZW91dF9zGAMgASgBUgh0aW1lb3V0UyI+CgxXYWl0UmVzcG9uc2USLgoGc3RhdHVzGAEgASgLMhYubGFicmlnLnYxLlN0YWdlU3RhdHVzUgZzdGF0dXMipAEK
E1NldFJlZmVyZW5jZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEYXhpcxgCIAEoCVIEYXhpcxIcCghwb3NpdGlvbhgDIAEoAUgAUghwb3Np
dGlvbhIaCgdlbmNvZGVyGAQgASgFSAFSB2VuY29kZXJCEwoRb3B0aW9uYWxfcG9zaXRpb25CEgoQb3B0aW9uYWxfZW5jb2RlciJGChRTZXRSZWZlcmVuY2VS
ZXNwb25zZRIuCgZzdGF0dXMYASABKAsyFi5sYWJyaWcudjEuU3RhZ2VTdGF0dXNSBnN0YXR1cyJACgxRdWVyeVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZk
ZXZpY2USGAoHY29tbWFuZBgCIAEoCVIHY29tbWFuZCIlCg1RdWVyeVJlc3BvbnNlEhQKBXJlcGx5GAEgASgJUgVyZXBseSKTAQoTU3RhcnRQcm9ncmFtUmVx
dWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgR0ZXh0GAIgASgJUgR0ZXh0EhIKBG1vcmUYAyABKAhSBG1vcmUSHQoKcHJvZ3JhbV9pZBgEIAEoCVIJ
cHJvZ3JhbUlkEh0KCmNoZWNrX29ubHkYBSABKAhSCWNoZWNrT25seSJRChRTdGFydFByb2dyYW1SZXNwb25zZRIdCgpwcm9ncmFtX2lkGAEgASgJUglwcm9n
cmFtSWQSGgoId2FybmluZ3MYAiADKAlSCHdhcm5pbmdzIqkBCgpMaW5lUmVzdWx0EhIKBGxpbmUYASABKA1SBGxpbmUSGAoHY29tbWFuZBgCIAEoCVIHY29t
bWFuZBIaCghleHBlY3RlZBgDIAEoCVIIZXhwZWN0ZWQSFgoGYWN0dWFsGAQgASgJUgZhY3R1YWwSGAoHZmFpbHVyZRgFIAEoCVIHZmFpbHVyZRIfCgtkdXJh
dGlvbl9tcxgGIAEoAVIKZHVyYXRpb25NcyLWAQoNUHJvZ3JhbVJlcG9ydBISCgRkb25lGAEgASgIUgRkb25lEhYKBnBhc3NlZBgCIAEoCFIGcGFzc2VkEhoK
CGNvbW1hbmRzGAMgASgNUghjb21tYW5kcxIaCghmYWlsdXJlcxgEIAEoDVIIZmFpbHVyZXMSFAoFZXJyb3IYBSABKAlSBWVycm9yEhoKCHdhcm5pbmdzGAYg
AygJUgh3YXJuaW5ncxIvCgdyZXN1bHRzGAcgAygLMhUubGFicmlnLnYxLkxpbmVSZXN1bHRSB3Jlc3VsdHMiawoRR2V0UHJvZ3JhbVJlcXVlc3QSFgoGZGV2
aWNlGAEgASgJUgZkZXZpY2USHQoKcHJvZ3JhbV9pZBgCIAEoCVIJcHJvZ3JhbUlkEh8KC2Zyb21fcmVzdWx0GAMgASgNUgpmcm9tUmVzdWx0IkYKEkdldFBy
b2dyYW1SZXNwb25zZRIwCgZyZXBvcnQYASABKAsyGC5sYWJyaWcudjEuUHJvZ3JhbVJlcG9ydFIGcmVwb3J0IqQBCgpEZXZpY2VJbmZvEhIKBGtpbmQYASAB
KAlSBGtpbmQSEgoEbmFtZRgCIAEoCVIEbmFtZRISCgRob3N0GAMgASgJUgRob3N0EhAKA3BpZBgEIAEoDVIDcGlkEhgKB3ZlcnNpb24YBSABKAlSB3ZlcnNp
b24SFgoGc2lsZW50GAYgASgIUgZzaWxlbnQSFgoGaG9sZGVyGAcgASgJUgZob2xkZXIiFAoSTGlzdERldmljZXNSZXF1ZXN0IkYKE0xpc3REZXZpY2VzUmVz
cG9uc2USLwoHZGV2aWNlcxgBIAMoCzIVLmxhYnJpZy52MS5EZXZpY2VJbmZvUgdkZXZpY2VzIoYFCgpWYWx1ZUVudHJ5EhIKBHBhdGgYASABKAlSBHBhdGgS
KAoEa2luZBgCIAEoDjIULmxhYnJpZy52MS5WYWx1ZUtpbmRSBGtpbmQSLAoFdmFsdWUYAyABKAsyFi5nb29nbGUucHJvdG9idWYuVmFsdWVSBXZhbHVlEjIK
CHJlYWRiYWNrGAQgASgLMhYuZ29vZ2xlLnByb3RvYnVmLlZhbHVlUghyZWFkYmFjaxIcCglpbmRpY2F0b3IYBSABKAlSCWluZGljYXRvchIbCglyZWFkX29u
bHkYBiABKAhSCHJlYWRPbmx5EhQKBWxhYmVsGAcgASgJUgVsYWJlbBISCgR1bml0GAggASgJUgR1bml0EhIKA21pbhgJIAEoAUgAUgNtaW4SEgoDbWF4GAog
ASgBSAFSA21heBIYCgdjaG9pY2VzGAsgAygJUgdjaG9pY2VzEikKEGN1c3RvbV9pbmRpY2F0b3IYDCABKAhSD2N1c3RvbUluZGljYXRvchIYCgZmb3JtYXQY
DSABKAlIAlIGZm9ybWF0EhoKB291dHNpZGUYDiABKAlIA1IHb3V0c2lkZRIaCgdkaXNwbGF5GA8gASgJSARSB2Rpc3BsYXkSKgoEc2FmZRgUIAEoCzIWLmdv
b2dsZS5wcm90b2J1Zi5WYWx1ZVIEc2FmZRIZCgdpc19zYWZlGBUgASgISAVSBmlzU2FmZUIOCgxvcHRpb25hbF9taW5CDgoMb3B0aW9uYWxfbWF4QhEKD29w
dGlvbmFsX2Zvcm1hdEISChBvcHRpb25hbF9vdXRzaWRlQhIKEG9wdGlvbmFsX2Rpc3BsYXlCEgoQb3B0aW9uYWxfaXNfc2FmZSJSChBHZXRWYWx1ZXNSZXF1
ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEcGF0aBgDIAEoCVIEcGF0aCJEChFHZXRWYWx1ZXNSZXNwb25zZRIv
CgdlbnRyaWVzGAEgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSB2VudHJpZXMibwoQU2V0VmFsdWVzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmlj
ZRISCgRraW5kGAIgASgJUgRraW5kEi8KBnZhbHVlcxgDIAEoCzIXLmdvb2dsZS5wcm90b2J1Zi5TdHJ1Y3RSBnZhbHVlcyJEChFTZXRWYWx1ZXNSZXNwb25z
ZRIvCgdlbnRyaWVzGAEgAygLMhUubGFicmlnLnYxLlZhbHVlRW50cnlSB2VudHJpZXMiaQoTU2V0SW5kaWNhdG9yUmVxdWVzdBIWCgZkZXZpY2UYASABKAlS
BmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIKBHBhdGgYAyABKAlSBHBhdGgSEgoEdGV4dBgEIAEoCVIEdGV4dCJDChRTZXRJbmRpY2F0b3JSZXNwb25z
ZRIrCgVlbnRyeRgBIAEoCzIVLmxhYnJpZy52MS5WYWx1ZUVudHJ5UgVlbnRyeSK4AQoGTWV0cmljEhIKBG5hbWUYASABKAlSBG5hbWUSEgoEaGVscBgCIAEo
CVIEaGVscBIUCgV2YWx1ZRgDIAEoAVIFdmFsdWUSNQoGbGFiZWxzGAQgAygLMh0ubGFicmlnLnYxLk1ldHJpYy5MYWJlbHNFbnRyeVIGbGFiZWxzGjkKC0xh
YmVsc0VudHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgJUgV2YWx1ZToCOAEiiwIKCUhpc3RvZ3JhbRISCgRuYW1lGAEgASgJUgRuYW1lEhIK
BGhlbHAYAiABKAlSBGhlbHASOAoGbGFiZWxzGAMgAygLMiAubGFicmlnLnYxLkhpc3RvZ3JhbS5MYWJlbHNFbnRyeVIGbGFiZWxzEiEKDHVwcGVyX2JvdW5k
cxgEIAMoAVILdXBwZXJCb3VuZHMSFgoGY291bnRzGAUgAygEUgZjb3VudHMSFAoFY291bnQYBiABKARSBWNvdW50EhAKA3N1bRgHIAEoAVIDc3VtGjkKC0xh
YmVsc0VudHJ5EhAKA2tleRgBIAEoCVIDa2V5EhQKBXZhbHVlGAIgASgJUgV2YWx1ZToCOAEiPwoRR2V0TWV0cmljc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJ
UgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZCJ3ChJHZXRNZXRyaWNzUmVzcG9uc2USKwoHbWV0cmljcxgBIAMoCzIRLmxhYnJpZy52MS5NZXRyaWNSB21l
dHJpY3MSNAoKaGlzdG9ncmFtcxgCIAMoCzIULmxhYnJpZy52MS5IaXN0b2dyYW1SCmhpc3RvZ3JhbXMiyQEKBUV2ZW50Ei0KBnZhbHVlcxgBIAMoCzIVLmxh
YnJpZy52MS5WYWx1ZUVudHJ5UgZ2YWx1ZXMSLwoGY2FtZXJhGAIgASgLMhcubGFicmlnLnYxLkNhbWVyYVN0YXR1c1IGY2FtZXJhEjIKCXJlY29yZGluZxgD
IAEoCzIULmxhYnJpZy52MS5SZWNvcmRpbmdSCXJlY29yZGluZxIsCgVzdGFnZRgEIAEoCzIWLmxhYnJpZy52MS5TdGFnZVN0YXR1c1IFc3RhZ2UiQAoSV2F0
Y2hFdmVudHNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQiVQoTV2F0Y2hFdmVudHNSZXNwb25zZRImCgVldmVu
dBgBIAEoCzIQLmxhYnJpZy52MS5FdmVudFIFZXZlbnQSFgoGbWlzc2VkGAIgASgEUgZtaXNzZWQiZwoPTWFrZVNhZmVSZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSKAoQc2FmZV9zdGF0ZXNfb25seRgDIAEoCFIOc2FmZVN0YXRlc09ubHkiTgoQTWFrZVNhZmVSZXNwb25z
ZRIYCgdhY3Rpb25zGAEgAygJUgdhY3Rpb25zEiAKC3VuY29uZmlybWVkGAIgAygJUgt1bmNvbmZpcm1lZCJzCg1TdG9wcGVkRGV2aWNlEhIKBGtpbmQYASAB
KAlSBGtpbmQSEgoEbmFtZRgCIAEoCVIEbmFtZRIYCgdhY3Rpb25zGAMgAygJUgdhY3Rpb25zEiAKC3VuY29uZmlybWVkGAQgAygJUgt1bmNvbmZpcm1lZCIQ
Cg5TdG9wQWxsUmVxdWVzdCJFCg9TdG9wQWxsUmVzcG9uc2USMgoHc3RvcHBlZBgBIAMoCzIYLmxhYnJpZy52MS5TdG9wcGVkRGV2aWNlUgdzdG9wcGVkIksK
BUVycm9yEigKBGNvZGUYASABKA4yFC5sYWJyaWcudjEuRXJyb3JDb2RlUgRjb2RlEhgKB21lc3NhZ2UYAiABKAlSB21lc3NhZ2UifwoJRmlsZUVudHJ5EhIK
BG5hbWUYASABKAlSBG5hbWUSGwoJaXNfZm9sZGVyGAIgASgIUghpc0ZvbGRlchIdCgpzaXplX2J5dGVzGAMgASgEUglzaXplQnl0ZXMSIgoNbW9kaWZpZWRf
YXRfcxgEIAEoAVILbW9kaWZpZWRBdFMiaAoQTGlzdEZpbGVzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5kEhIK
BHBhdGgYAyABKAlSBHBhdGgSFAoFYWZ0ZXIYBCABKAlSBWFmdGVyIrsBChFMaXN0RmlsZXNSZXNwb25zZRIuCgdlbnRyaWVzGAEgAygLMhQubGFicmlnLnYx
LkZpbGVFbnRyeVIHZW50cmllcxISCgRtb3JlGAIgASgIUgRtb3JlEhIKBHBhdGgYAyABKAlSBHBhdGgSFAoFcm9vdHMYBCADKAlSBXJvb3RzEh0KCmZyZWVf
Ynl0ZXMYBSABKARSCWZyZWVCeXRlcxIZCghsZWZ0X291dBgGIAEoDVIHbGVmdE91dCJ0Cg9SZWFkRmlsZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZp
Y2USEgoEa2luZBgCIAEoCVIEa2luZBISCgRwYXRoGAMgASgJUgRwYXRoEiEKDG9mZnNldF9ieXRlcxgEIAEoBFILb2Zmc2V0Qnl0ZXMiRQoQUmVhZEZpbGVS
ZXNwb25zZRISCgRkYXRhGAEgASgMUgRkYXRhEh0KCnNpemVfYnl0ZXMYAiABKARSCXNpemVCeXRlcyKjAQoKRmlsdGVySW5mbxIOCgJpZBgBIAEoCVICaWQS
GAoHY2FwdGlvbhgCIAEoCVIHY2FwdGlvbhIgCgtkZXNjcmlwdGlvbhgDIAEoCVILZGVzY3JpcHRpb24SNQoKcGFyYW1ldGVycxgEIAMoCzIVLmxhYnJpZy52
MS5WYWx1ZUVudHJ5UgpwYXJhbWV0ZXJzEhIKBGZpbGUYBSABKAlSBGZpbGUiLAoSTGlzdEZpbHRlcnNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNl
ImIKE0xpc3RGaWx0ZXJzUmVzcG9uc2USLwoHZmlsdGVycxgBIAMoCzIVLmxhYnJpZy52MS5GaWx0ZXJJbmZvUgdmaWx0ZXJzEhoKCHByb2JsZW1zGAIgAygJ
Ughwcm9ibGVtcyJ0ChFMb2FkRmlsdGVyUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVICaWQSNwoKcGFyYW1ldGVycxgDIAEo
CzIXLmdvb2dsZS5wcm90b2J1Zi5TdHJ1Y3RSCnBhcmFtZXRlcnMiSwoSTG9hZEZpbHRlclJlc3BvbnNlEjUKCnBhcmFtZXRlcnMYASADKAsyFS5sYWJyaWcu
djEuVmFsdWVFbnRyeVIKcGFyYW1ldGVycyItChNVbmxvYWRGaWx0ZXJSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlIhYKFFVubG9hZEZpbHRlclJl
c3BvbnNlIlQKCUNoYWluU3RlcBIOCgJpZBgBIAEoCVICaWQSNwoKcGFyYW1ldGVycxgCIAEoCzIXLmdvb2dsZS5wcm90b2J1Zi5TdHJ1Y3RSCnBhcmFtZXRl
cnMijQEKBUNoYWluEhIKBG5hbWUYASABKAlSBG5hbWUSFAoFaW5wdXQYAiABKAlSBWlucHV0EioKBXN0ZXBzGAMgAygLMhQubGFicmlnLnYxLkNoYWluU3Rl
cFIFc3RlcHMSFAoFZXJyb3IYBCABKAlSBWVycm9yEhgKB3NraXBwZWQYBSABKARSB3NraXBwZWQiUQoPU2V0Q2hhaW5SZXF1ZXN0EhYKBmRldmljZRgBIAEo
CVIGZGV2aWNlEiYKBWNoYWluGAIgASgLMhAubGFicmlnLnYxLkNoYWluUgVjaGFpbiI6ChBTZXRDaGFpblJlc3BvbnNlEiYKBWNoYWluGAEgASgLMhAubGFi
cmlnLnYxLkNoYWluUgVjaGFpbiJAChJSZW1vdmVDaGFpblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEbmFtZRgCIAEoCVIEbmFtZSIVChNS
ZW1vdmVDaGFpblJlc3BvbnNlIisKEUxpc3RDaGFpbnNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlIj4KEkxpc3RDaGFpbnNSZXNwb25zZRIoCgZj
aGFpbnMYASADKAsyEC5sYWJyaWcudjEuQ2hhaW5SBmNoYWlucyKFAQoPR2V0VHJhY2VSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEh0KCmZyb21f
cG9pbnQYAiABKARSCWZyb21Qb2ludBIcCglpbmRpY2F0b3IYAyABKAlSCWluZGljYXRvchIdCgptYXhfcG9pbnRzGAQgASgNUgltYXhQb2ludHMiwwEKEEdl
dFRyYWNlUmVzcG9uc2USIwoNZnJhbWVfaW5kaWNlcxgBIAMoBFIMZnJhbWVJbmRpY2VzEiEKDHRpbWVzdGFtcHNfcxgCIAMoAVILdGltZXN0YW1wc1MSFgoG
dmFsdWVzGAMgAygBUgZ2YWx1ZXMSHQoKbmV4dF9wb2ludBgEIAEoBFIJbmV4dFBvaW50EhIKBG1vcmUYBSABKAhSBG1vcmUSHAoJZGVjaW1hdGVkGAYgASgI
UglkZWNpbWF0ZWQi+gEKEU9wZW5JbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZBISCgRwYXRoGAMgASgJUgRw
YXRoEhQKBXNoYXBlGAQgAygEUgVzaGFwZRISCgRyb3dzGAUgASgEUgRyb3dzEhgKB2NvbHVtbnMYBiABKA1SB2NvbHVtbnMSHQoKY2hlY2tfb25seRgHIAEo
CFIJY2hlY2tPbmx5EhYKBnJlc3VtZRgIIAEoCFIGcmVzdW1lEhMKBWhhc196GAkgASgIUgRoYXNaEhkKCGtlZXBfcmdiGAogASgIUgdrZWVwUmdiIogBChJP
cGVuSW1hZ2VzUmVzcG9uc2USEgoEcGF0aBgBIAEoCVIEcGF0aBIfCgtmcmFtZV9ieXRlcxgCIAEoBFIKZnJhbWVCeXRlcxIdCgpmcmVlX2J5dGVzGAMgASgE
UglmcmVlQnl0ZXMSHgoLYm9vdGVkX2F0X3MYBCABKAFSCWJvb3RlZEF0UyKKAQoVRGVzY3JpYmVJbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2
aWNlEg4KAmlkGAIgASgJUgJpZBISCgRqc29uGAMgASgMUgRqc29uEiEKDG9mZnNldF9ieXRlcxgEIAEoBFILb2Zmc2V0Qnl0ZXMSEgoEbGFzdBgFIAEoCFIE
bGFzdCIYChZEZXNjcmliZUltYWdlc1Jlc3BvbnNlIpkCChFUYWtlSW1hZ2VzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIOCgJpZBgCIAEoCVIC
aWQSFgoGZnJhbWVzGAMgASgNUgZmcmFtZXMSEgoEY2VsbBgEIAMoBFIEY2VsbBIQCgNyb3cYBSABKARSA3JvdxIcCglwb3NpdGlvbnMYBiADKAFSCXBvc2l0
aW9ucxIoCgdyZWdpb25zGAcgAygLMg4ubGFicmlnLnYxLlJvaVIHcmVnaW9ucxIbCgl0aW1lb3V0X3MYCCABKAFSCHRpbWVvdXRTEiAKDG1heF9qaXR0ZXJf
cxgJIAEoAVIKbWF4Sml0dGVyUxIXCgdtYXlfYXJtGAogASgIUgZtYXlBcm0ihAEKEFJlZ2lvblN0YXRpc3RpY3MSEgoEbWVhbhgBIAEoAVIEbWVhbhIQCgNz
dGQYAiABKAFSA3N0ZBIQCgNtaW4YAyABKAFSA21pbhIQCgNtYXgYBCABKAFSA21heBIQCgNzdW0YBSABKAFSA3N1bRIUCgVmb2N1cxgGIAEoAVIFZm9jdXMi
7gEKElRha2VJbWFnZXNSZXNwb25zZRIlCg5hY3F1aXNpdGlvbl9pZBgBIAEoBFINYWNxdWlzaXRpb25JZBIfCgtmaXJzdF9pbmRleBgCIAEoBFIKZmlyc3RJ
bmRleBIdCgpsYXN0X2luZGV4GAMgASgEUglsYXN0SW5kZXgSHwoLdGltZXN0YW1wX3MYBCABKAFSCnRpbWVzdGFtcFMSNQoHcmVnaW9ucxgFIAMoCzIbLmxh
YnJpZy52MS5SZWdpb25TdGF0aXN0aWNzUgdyZWdpb25zEhkKCHdhaXRlZF9zGAYgASgBUgd3YWl0ZWRTIjIKClRha2VuUG9pbnQSEgoEY2VsbBgBIAMoBFIE
Y2VsbBIQCgNyb3cYAiABKARSA3JvdyKEAQoRU3luY0ltYWdlc1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USDgoCaWQYAiABKAlSAmlkEi8KB2Vh
cmxpZXIYAyADKAsyFS5sYWJyaWcudjEuVGFrZW5Qb2ludFIHZWFybGllchIWCgZmcmFtZXMYBCABKA1SBmZyYW1lcyIUChJTeW5jSW1hZ2VzUmVzcG9uc2Ui
PAoSQ2xvc2VJbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZCIVChNDbG9zZUltYWdlc1Jlc3BvbnNlImYKFFJl
c3RhdGVJbWFnZXNSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEg4KAmlkGAIgASgJUgJpZBISCgRwYXRoGAMgASgJUgRwYXRoEhIKBGpzb24YBCAB
KAxSBGpzb24iFwoVUmVzdGF0ZUltYWdlc1Jlc3BvbnNlIi0KE0dldEZyZXNoTWFya1JlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2UidAoUR2V0RnJl
c2hNYXJrUmVzcG9uc2USJQoOYWNxdWlzaXRpb25faWQYASABKARSDWFjcXVpc2l0aW9uSWQSFAoFaW5kZXgYAiABKARSBWluZGV4Eh8KC3RpbWVzdGFtcF9z
GAMgASgBUgp0aW1lc3RhbXBTIk8KBUxlYXNlEg4KAmlkGAEgASgJUgJpZBIWCgZob2xkZXIYAiABKAlSBmhvbGRlchIeCgtlbmRfb25fc3RvcBgDIAEoCFIJ
ZW5kT25TdG9wImkKE0FjcXVpcmVMZWFzZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBImCgVsZWFzZRgDIAEo
CzIQLmxhYnJpZy52MS5MZWFzZVIFbGVhc2UiFgoUQWNxdWlyZUxlYXNlUmVzcG9uc2UiZwoRUmVuZXdMZWFzZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZk
ZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBImCgVsZWFzZRgDIAEoCzIQLmxhYnJpZy52MS5MZWFzZVIFbGVhc2UiFAoSUmVuZXdMZWFzZVJlc3BvbnNlIlwK
E1JlbGVhc2VMZWFzZVJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBIZCghsZWFzZV9pZBgDIAEoCVIHbGVhc2VJ
ZCIWChRSZWxlYXNlTGVhc2VSZXNwb25zZSI/ChFCcmVha0xlYXNlUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRraW5kGAIgASgJUgRraW5k
IiwKEkJyZWFrTGVhc2VSZXNwb25zZRIWCgZob2xkZXIYASABKAlSBmhvbGRlciKTAgoLRm9ybUNvbnRyb2wSDgoCaWQYASABKAlSAmlkEhIKBHR5cGUYAiAB
KAlSBHR5cGUSEgoEdGV4dBgDIAEoCVIEdGV4dBIQCgNyb3cYBCABKA1SA3JvdxIWCgZjb2x1bW4YBSABKA1SBmNvbHVtbhIUCgV3aWR0aBgGIAEoDVIFd2lk
dGgSFgoGaGVpZ2h0GAcgASgNUgZoZWlnaHQSFAoFY29sb3IYCCABKAlSBWNvbG9yEh4KCmJhY2tncm91bmQYCSABKAlSCmJhY2tncm91bmQSEgoEYm9sZBgK
IAEoCFIEYm9sZBIWCgZpdGFsaWMYCyABKAhSBml0YWxpYxISCgRzaXplGAwgASgJUgRzaXplImIKBEZvcm0SEgoEbmFtZRgBIAEoCVIEbmFtZRISCgRpY29u
GAIgASgJUgRpY29uEjIKCGNvbnRyb2xzGAMgAygLMhYubGFicmlnLnYxLkZvcm1Db250cm9sUghjb250cm9scyIoCg5HZXRGb3JtUmVxdWVzdBIWCgZkZXZp
Y2UYASABKAlSBmRldmljZSI2Cg9HZXRGb3JtUmVzcG9uc2USIwoEZm9ybRgBIAEoCzIPLmxhYnJpZy52MS5Gb3JtUgRmb3JtIjoKBlByZXNldBISCgRuYW1l
GAEgASgJUgRuYW1lEhwKCnNhdmVkX2F0X3MYAiABKAFSCHNhdmVkQXRTIkAKEkxpc3RQcmVzZXRzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIS
CgRraW5kGAIgASgJUgRraW5kIkIKE0xpc3RQcmVzZXRzUmVzcG9uc2USKwoHcHJlc2V0cxgBIAMoCzIRLmxhYnJpZy52MS5QcmVzZXRSB3ByZXNldHMicQoR
U2F2ZVByZXNldFJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoEa2luZBgCIAEoCVIEa2luZBISCgRuYW1lGAMgASgJUgRuYW1lEhwKCW92ZXJ3
cml0ZRgEIAEoCFIJb3ZlcndyaXRlIhQKElNhdmVQcmVzZXRSZXNwb25zZSJ6ChFMb2FkUHJlc2V0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIS
CgRraW5kGAIgASgJUgRraW5kEhIKBG5hbWUYAyABKAlSBG5hbWUSJQoOaW5jbHVkZV91bnNhZmUYBCABKAhSDWluY2x1ZGVVbnNhZmUiYAoSTG9hZFByZXNl
dFJlc3BvbnNlEhgKB2NoYW5nZWQYASADKAlSB2NoYW5nZWQSGAoHc2tpcHBlZBgCIAMoCVIHc2tpcHBlZBIWCgZ1bnNhZmUYAyADKAlSBnVuc2FmZSJVChNE
ZWxldGVQcmVzZXRSZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBGtpbmQYAiABKAlSBGtpbmQSEgoEbmFtZRgDIAEoCVIEbmFtZSIWChREZWxl
dGVQcmVzZXRSZXNwb25zZSKhAQoEUGxhbhISCgR0ZXh0GAEgASgJUgR0ZXh0EjAKBWZpbGVzGAIgAygLMhoubGFicmlnLnYxLlBsYW4uRmlsZXNFbnRyeVIF
ZmlsZXMSGQoIZHJhZnRfaWQYAyABKAlSB2RyYWZ0SWQaOAoKRmlsZXNFbnRyeRIQCgNrZXkYASABKAlSA2tleRIUCgV2YWx1ZRgCIAEoCVIFdmFsdWU6AjgB
Ik4KCFNjYW5BeGlzEhYKBmNvbHVtbhgBIAEoCVIGY29sdW1uEhIKBHVuaXQYAiABKAlSBHVuaXQSFgoGcG9pbnRzGAMgASgEUgZwb2ludHMiOAoKU2Nhbklt
YWdlcxIWCgZjYW1lcmEYASABKAlSBmNhbWVyYRISCgRwYXRoGAIgASgJUgRwYXRoItcDCgRTY2FuEhIKBG5hbWUYASABKAlSBG5hbWUSKgoFc3RhdGUYAiAB
KA4yFC5sYWJyaWcudjEuU2NhblN0YXRlUgVzdGF0ZRIWCgZwb2ludHMYAyABKARSBnBvaW50cxISCgRkb25lGAQgASgEUgRkb25lEiAKDHN0YXJ0ZWRfYXRf
cxgFIAEoAVIKc3RhcnRlZEF0UxIfCgtyZW1haW5pbmdfcxgGIAEoAVIKcmVtYWluaW5nUxIYCgd3YWl0aW5nGAcgASgJUgd3YWl0aW5nEhQKBWVycm9yGAgg
ASgJUgVlcnJvchIaCgh3YXJuaW5ncxgJIAMoCVIId2FybmluZ3MSJwoEYXhlcxgKIAMoCzITLmxhYnJpZy52MS5TY2FuQXhpc1IEYXhlcxIYCgdjb2x1bW5z
GAsgAygJUgdjb2x1bW5zEikKEG1lYXN1cmVkX2NvbHVtbnMYDCADKAlSD21lYXN1cmVkQ29sdW1ucxIUCgVmaWxlcxgNIAMoCVIFZmlsZXMSLQoGaW1hZ2Vz
GA4gAygLMhUubGFicmlnLnYxLlNjYW5JbWFnZXNSBmltYWdlcxIhCgx0ZXh0X2NvbHVtbnMYDyADKAlSC3RleHRDb2x1bW5zImQKCERpc2tOZWVkEhYKBmNh
bWVyYRgBIAEoCVIGY2FtZXJhEiEKDG5lZWRlZF9ieXRlcxgCIAEoBFILbmVlZGVkQnl0ZXMSHQoKZnJlZV9ieXRlcxgDIAEoBFIJZnJlZUJ5dGVzIucBCgxT
Y2FuRXN0aW1hdGUSFgoGcG9pbnRzGAEgASgEUgZwb2ludHMSFgoGZnJhbWVzGAIgASgEUgZmcmFtZXMSHQoKZHVyYXRpb25fcxgDIAEoAVIJZHVyYXRpb25T
EikKBWRpc2tzGAQgAygLMhMubGFicmlnLnYxLkRpc2tOZWVkUgVkaXNrcxInCgRheGVzGAUgAygLMhMubGFicmlnLnYxLlNjYW5BeGlzUgRheGVzEhgKB2Nv
bHVtbnMYBiADKAlSB2NvbHVtbnMSGgoId2FybmluZ3MYByADKAlSCHdhcm5pbmdzIo8BChBDaGVja1NjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2
aWNlEiMKBHBsYW4YAiABKAsyDy5sYWJyaWcudjEuUGxhblIEcGxhbhISCgRuYW1lGAMgASgJUgRuYW1lEioKEWlnbm9yZV9kaXNrX3NwYWNlGAQgASgIUg9p
Z25vcmVEaXNrU3BhY2UiSAoRQ2hlY2tTY2FuUmVzcG9uc2USMwoIZXN0aW1hdGUYASABKAsyFy5sYWJyaWcudjEuU2NhbkVzdGltYXRlUghlc3RpbWF0ZSKl
AQoQU3RhcnRTY2FuUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIjCgRwbGFuGAIgASgLMg8ubGFicmlnLnYxLlBsYW5SBHBsYW4SEgoEbmFtZRgD
IAEoCVIEbmFtZRIqChFpZ25vcmVfZGlza19zcGFjZRgEIAEoCFIPaWdub3JlRGlza1NwYWNlEhQKBWFycm93GAUgASgIUgVhcnJvdyI4ChFTdGFydFNjYW5S
ZXNwb25zZRIjCgRzY2FuGAEgASgLMg8ubGFicmlnLnYxLlNjYW5SBHNjYW4iUwoOR2V0U2NhblJlcXVlc3QSFgoGZGV2aWNlGAEgASgJUgZkZXZpY2USEgoE
bmFtZRgCIAEoCVIEbmFtZRIVCgZ3YWl0X3MYAyABKAFSBXdhaXRTIjYKD0dldFNjYW5SZXNwb25zZRIjCgRzY2FuGAEgASgLMg8ubGFicmlnLnYxLlNjYW5S
BHNjYW4iKgoQTGlzdFNjYW5zUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZSI6ChFMaXN0U2NhbnNSZXNwb25zZRIlCgVzY2FucxgBIAMoCzIPLmxh
YnJpZy52MS5TY2FuUgVzY2FucyI+ChBQYXVzZVNjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiOAoRUGF1
c2VTY2FuUmVzcG9uc2USIwoEc2NhbhgBIAEoCzIPLmxhYnJpZy52MS5TY2FuUgRzY2FuIj8KEVJlc3VtZVNjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIG
ZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiOQoSUmVzdW1lU2NhblJlc3BvbnNlEiMKBHNjYW4YASABKAsyDy5sYWJyaWcudjEuU2NhblIEc2NhbiI+ChBB
Ym9ydFNjYW5SZXF1ZXN0EhYKBmRldmljZRgBIAEoCVIGZGV2aWNlEhIKBG5hbWUYAiABKAlSBG5hbWUiOAoRQWJvcnRTY2FuUmVzcG9uc2USIwoEc2NhbhgB
IAEoCzIPLmxhYnJpZy52MS5TY2FuUgRzY2FuIlgKEkdldFNjYW5Sb3dzUmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRISCgRuYW1lGAIgASgJUgRu
YW1lEhYKBmN1cnNvchgDIAEoBFIGY3Vyc29yIl8KE0dldFNjYW5Sb3dzUmVzcG9uc2USGAoHY29sdW1ucxgBIAMoCVIHY29sdW1ucxIWCgZ2YWx1ZXMYAiAD
KAFSBnZhbHVlcxIWCgZjdXJzb3IYAyABKARSBmN1cnNvciJuChFBZGRUb0RyYWZ0UmVxdWVzdBIWCgZkZXZpY2UYASABKAlSBmRldmljZRIZCghkcmFmdF9p
ZBgCIAEoCVIHZHJhZnRJZBISCgRmaWxlGAMgASgJUgRmaWxlEhIKBHRleHQYBCABKAlSBHRleHQiLwoSQWRkVG9EcmFmdFJlc3BvbnNlEhkKCGRyYWZ0X2lk
GAEgASgJUgdkcmFmdElkKowBCgpPbkNvbmZsaWN0EhsKF09OX0NPTkZMSUNUX1VOU1BFQ0lGSUVEEAASFgoST05fQ09ORkxJQ1RfUkVGVVNFEAESFgoST05f
Q09ORkxJQ1RfUkVOQU1FEAISFgoST05fQ09ORkxJQ1RfQVBQRU5EEAMSGQoVT05fQ09ORkxJQ1RfT1ZFUldSSVRFEAQqiQEKDlJlY29yZGluZ1N0YXRlEh8K
G1JFQ09SRElOR19TVEFURV9VTlNQRUNJRklFRBAAEh0KGVJFQ09SRElOR19TVEFURV9SRUNPUkRJTkcQARIdChlSRUNPUkRJTkdfU1RBVEVfRklOSVNISU5H
EAISGAoUUkVDT1JESU5HX1NUQVRFX0RPTkUQAyp2CgdWZXJkaWN0EhcKE1ZFUkRJQ1RfVU5TUEVDSUZJRUQQABIUChBWRVJESUNUX0NPTVBMRVRFEAESEAoM
VkVSRElDVF9HQVBTEAISEQoNVkVSRElDVF9FUlJPUhADEhcKE1ZFUkRJQ1RfSU5URVJSVVBURUQQBCrBAQoLRmVhdHVyZVR5cGUSHAoYRkVBVFVSRV9UWVBF
X1VOU1BFQ0lGSUVEEAASFgoSRkVBVFVSRV9UWVBFX0ZMT0FUEAESGAoURkVBVFVSRV9UWVBFX0lOVEVHRVIQAhIYChRGRUFUVVJFX1RZUEVfQk9PTEVBThAD
EhcKE0ZFQVRVUkVfVFlQRV9DSE9JQ0UQBBIVChFGRUFUVVJFX1RZUEVfVEVYVBAFEhgKFEZFQVRVUkVfVFlQRV9DT01NQU5EEAYqVAoJRnJhbWVNb2RlEhoK
FkZSQU1FX01PREVfVU5TUEVDSUZJRUQQABIUChBGUkFNRV9NT0RFX0VWRVJZEAESFQoRRlJBTUVfTU9ERV9ORVdFU1QQAirFAQoJVmFsdWVLaW5kEhoKFlZB
TFVFX0tJTkRfVU5TUEVDSUZJRUQQABIUChBWQUxVRV9LSU5EX0ZMT0FUEAESFgoSVkFMVUVfS0lORF9JTlRFR0VSEAISFgoSVkFMVUVfS0lORF9CT09MRUFO
EAMSEwoPVkFMVUVfS0lORF9URVhUEAQSFQoRVkFMVUVfS0lORF9DSE9JQ0UQBRIVChFWQUxVRV9LSU5EX0JVVFRPThAGEhMKD1ZBTFVFX0tJTkRfTElTVBAH
KtoDCglFcnJvckNvZGUSGgoWRVJST1JfQ09ERV9VTlNQRUNJRklFRBAAEh8KG0VSUk9SX0NPREVfSU5WQUxJRF9BUkdVTUVOVBABEhkKFUVSUk9SX0NPREVf
V1JPTkdfVFlQRRACEhsKF0VSUk9SX0NPREVfT1VUX09GX1JBTkdFEAMSGAoURVJST1JfQ09ERV9OT1RfRk9VTkQQBBIdChlFUlJPUl9DT0RFX0FMUkVBRFlf
RVhJU1RTEAUSGAoURVJST1JfQ09ERV9GT1JCSURERU4QBhITCg9FUlJPUl9DT0RFX0JVU1kQBxIYChRFUlJPUl9DT0RFX05PVF9SRUFEWRAIEhoKFkVSUk9S
X0NPREVfVU5BVkFJTEFCTEUQCRIWChJFUlJPUl9DT0RFX1RJTUVPVVQQChIbChdFUlJPUl9DT0RFX0RFVklDRV9FUlJPUhALEhkKFUVSUk9SX0NPREVfRklM
RV9FUlJPUhAMEhYKEkVSUk9SX0NPREVfU1RPUFBFRBANEhcKE0VSUk9SX0NPREVfSU5URVJOQUwQDhIZChVFUlJPUl9DT0RFX0lOQ09NUExFVEUQDxIeChpF
UlJPUl9DT0RFX1VOQVVUSEVOVElDQVRFRBAQKroBCglTY2FuU3RhdGUSGgoWU0NBTl9TVEFURV9VTlNQRUNJRklFRBAAEhYKElNDQU5fU1RBVEVfUlVOTklO
RxABEhUKEVNDQU5fU1RBVEVfUEFVU0VEEAISFwoTU0NBTl9TVEFURV9DT01QTEVURRADEhYKElNDQU5fU1RBVEVfQUJPUlRFRBAEEhUKEVNDQU5fU1RBVEVf
RkFJTEVEEAUSGgoWU0NBTl9TVEFURV9JTlRFUlJVUFRFRBAGYgZwcm90bzM=
"""
