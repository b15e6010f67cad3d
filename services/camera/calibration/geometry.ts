import type { Calibration } from "#contract";
import type { CameraInfo } from "#devices";
import { binningInEffect, type CameraSettings } from "../acquisition/settings.js";

/** The part of a calibration that no region or binning changes. */
export type SensorCalibration = Pick<Calibration, "pixelSizeUm" | "orientation" | "objective" | "measurement">;

/** The calibration of the frames that these settings give. */
export function frameCalibration(sensor: SensorCalibration, info: CameraInfo, settings: CameraSettings): Calibration {
  const { roi, cameraBinning } = settings;
  const software = binningInEffect(info, settings);
  const binX = cameraBinning.x * software.x;
  const binY = cameraBinning.y * software.y;
  return {
    ...sensor,
    pixelWidthUm: sensor.pixelSizeUm * binX,
    pixelHeightUm: sensor.pixelSizeUm * binY,
    centerXPx: (info.width / 2 - roi.x0) / binX - 0.5,
    centerYPx: (info.height / 2 - roi.y0) / binY - 0.5,
  };
}
