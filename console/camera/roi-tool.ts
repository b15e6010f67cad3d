import { api } from "../lab/api.js";
import { numberOf, valueOf, type Device } from "../lab/device.js";
import type { RegionTool } from "../viewer/viewer.js";

/** The image is the present region after all binning, and a new region is in the detector's pixels. */
export function roiTool(camera: Device): RegionTool {
  return {
    label: "Draw a ROI",
    crops: true,
    async apply({ x0, x1, y0, y1 }, picture) {
      const { roi, binning, frameWidth, frameHeight, acquisitionId } = camera.camera!;
      if (
        picture.acquisitionId !== acquisitionId ||
        picture.frameWidth !== frameWidth ||
        picture.frameHeight !== frameHeight
      )
        throw new Error("This image is from before the camera’s settings changed. Go live, and draw again.");
      const bin = (axis: "x" | "y"): number =>
        binning![axis] * (valueOf(camera, "binning/enabled") ? numberOf(camera, `binning/${axis}`) : 1);
      const column = (x: number): number => roi!.x0 + x * bin("x");
      const row = (y: number): number => roi!.y0 + y * bin("y");
      return api.camera.configureCamera({
        device: camera.name,
        roi: { x0: column(x0), x1: column(x1), y0: row(y0), y1: row(y1) },
      });
    },
  };
}
