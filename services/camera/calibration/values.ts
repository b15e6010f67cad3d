import type { Json } from "#contract";
import { boolean, float, list, text, type ValueTree, type ValueType } from "#values";
import type { Camera } from "../camera.js";
import type { Calibrator } from "./calibrator.js";

export function addCalibration(tree: ValueTree, camera: Camera, calibrator: Calibrator): void {
  const show = <T extends Json>(
    name: string,
    type: ValueType<T>,
    label: string,
    unit: string,
    get: () => T | undefined,
  ): void => tree.computed(`calibration/${name}`, type, () => get() ?? null, { label, unit });
  show("pixel_size_um", float(), "Size of an unbinned pixel", "µm", () => camera.calibration?.pixelSizeUm);
  show("frame_pixel_um", list(float(), ["width", "height"]), "Size of a frame's pixel", "µm", () => {
    const { calibration } = camera;
    return calibration && [calibration.pixelWidthUm, calibration.pixelHeightUm];
  });
  show("rotation_deg", float(), "Rotation against the stage", "°", () => calibrator.orientation?.rotationDeg);
  show("flipped", boolean(), "Flipped", "", () => calibrator.orientation?.flipped);
  show("objective", text(), "Objective", "", () => calibrator.objective ?? undefined);
  show(
    "residual_px",
    float({ format: ".2f" }),
    "Residual of the measurement",
    "px",
    () => camera.calibration?.measurement?.residualPx,
  );
  tree.button("calibration/forget", () => calibrator.forget(), { label: "Forget this objective's measurement" });
}
