import { isDeepStrictEqual } from "node:util";
import { LabrigError } from "#base";
import type { CameraStatus } from "#contract";
import { cleaned } from "../range.js";
import { refusal } from "../sequence.js";
import type { ExperimentFile, Field } from "./schema.js";

/** Undefined if neither the plan nor the camera knows the size of a pixel. */
export function fieldOf({ pixel_size_um: sizeUm }: ExperimentFile, camera: CameraStatus): Field | undefined {
  const { calibration, frameWidth, frameHeight, roi } = camera;
  let pixel = calibration && { width: calibration.pixelWidthUm, height: calibration.pixelHeightUm };
  if (sizeUm !== undefined) {
    const { x0 = 0, x1 = frameWidth, y0 = 0, y1 = frameHeight } = roi ?? {};
    const binned = (unbinnedPx: number, framePx: number): number => cleaned(sizeUm * Math.floor(unbinnedPx / framePx));
    pixel = { width: binned(x1 - x0, frameWidth), height: binned(y1 - y0, frameHeight) };
  }
  if (!pixel) return undefined;
  return {
    width_px: frameWidth,
    height_px: frameHeight,
    pixel_width_um: pixel.width,
    pixel_height_um: pixel.height,
    rotation_deg: calibration?.orientation?.rotationDeg ?? 0,
    flipped: calibration?.orientation?.flipped ?? false,
  };
}

export const widthUmOf = (field: Field): number => cleaned(field.width_px * field.pixel_width_um);
export const heightUmOf = (field: Field): number => cleaned(field.height_px * field.pixel_height_um);

const describe = (field: Field): string =>
  `${widthUmOf(field)} by ${heightUmOf(field)} µm at ${field.rotation_deg}°${field.flipped ? ", flipped" : ""}`;

/** The field that tiles are laid out by. It is written into `file`, and must be the same when the scan is resumed. */
export function tiledField(file: ExperimentFile, camera: CameraStatus): Field {
  const field = fieldOf(file, camera);
  if (!field)
    throw refusal(
      "tiles",
      `they need the size of a pixel. ${camera.whyUncalibrated} Or put pixel_size_um at the top of the plan.`,
    );
  if (file.field && !isDeepStrictEqual(file.field, field))
    throw new LabrigError(
      "not_ready",
      `The scan's tiles are laid out for a field of ${describe(file.field)}, and camera "${camera.name}" now has ${describe(field)}. Put its objective, region and calibration back.`,
    );
  file.field = field;
  return field;
}
