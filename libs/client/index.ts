// The package's public face. What is exported here has to keep working.
export type {
  AutofocusResult,
  AxisStatus,
  Calibration,
  CalibrationResult,
  CameraFeature,
  CameraStatus,
  TriggeredFrames,
  ChainInfo,
  DeviceEvent,
  DeviceInfo,
  DeviceKind,
  ErrorCode,
  FilterInfo,
  FormInfo,
  Json,
  LineResult,
  Mosaic,
  NamedPosition,
  ProgramReport,
  Recording,
  Roi,
  ScanEstimate,
  ScanStatus,
  StageStatus,
  StoppedDevice,
  ValueEntry,
} from "#contract";
export { LabrigError } from "#base";
export { pixelToStage, stageToPixel } from "#frames";
export type { CalibrateOptions, Camera, CameraSettings, RecordingOptions, SnapshotOptions } from "./camera.js";
export type { Device, Hold } from "./device.js";
export type { Filters, Trace } from "./filters.js";
export type { Frame, FrameBlock, FrameDetails, FrameOptions, Frames } from "./frames.js";
export type { Instrument, InstrumentStatus } from "./instrument.js";
export { connect, type Lab } from "./lab.js";
export { formatNumber, parseNumber } from "./numbers.js";
export type { PluginDevice } from "./plugin.js";
export type { PlanSource } from "./plan-source.js";
export type { AutofocusOptions, MosaicOptions, ScanOptions, Scans } from "./scans.js";
export type { Direction, GoToOptions, HomeOptions, Jog, MoveOptions, Stage } from "./stage.js";
