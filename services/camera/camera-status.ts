import { counter, gauge, type CameraStatus, type Metric } from "#contract";
import { frameBytes, numpyName } from "#frames";
import { pixelSettings } from "./acquisition/settings.js";
import type { Camera } from "./camera.js";

export function statusOf(camera: Camera): CameraStatus {
  const { name, connected, acquiring, acquisitionId, framePeriodS, frameInfo, error, canArm } = camera;
  const { info, settings, format, counts } = camera;
  return {
    name,
    model: info.model,
    connected,
    acquiring,
    acquisitionId,
    exposureS: settings.exposureS,
    framePeriodS,
    roi: settings.roi,
    binning: settings.cameraBinning,
    maxBinning: info.maxBinning,
    detectorWidth: info.width,
    detectorHeight: info.height,
    frameWidth: format.width,
    frameHeight: format.height,
    dtype: numpyName(format.dtype),
    color: format.color ?? "",
    bitDepth: format.bitDepth ?? 0,
    bufferFrames: Math.floor(camera.ring.capacityBytes / frameBytes(format)),
    framesAcquired: counts.acquired,
    framesLost: counts.lost,
    frameInfo,
    error,
    pixelSettings: pixelSettings(info, settings),
    warnings: info.warnings ?? [],
    canArm,
    armedFrames: camera.armed?.frames ?? 0,
    calibration: camera.calibration,
    whyUncalibrated: camera.calibrator?.whyUnknown ?? "",
    optics: camera.calibrator?.optics,
  };
}

export function cameraMetrics(camera: Camera): Metric[] {
  return [
    gauge("camera_connected", "Whether the camera is connected.", camera.connected),
    gauge("camera_acquiring", "Whether the camera is acquiring.", camera.acquiring),
    gauge("camera_exposure_seconds", "The exposure in force.", camera.settings.exposureS),
    counter("camera_frames", "Frames that the camera took.", camera.totals.acquired),
    counter("camera_frames_lost", "Frames that the camera took and failed to deliver.", camera.totals.lost),
    counter("camera_faults", "Times that the camera or its driver failed.", camera.faults.count),
  ];
}
