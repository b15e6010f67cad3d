import { LabrigError, unixS } from "#base";
import { driverFormat } from "#devices";
import { frameBytes } from "#frames";
import type { Camera } from "../camera.js";

/** A real camera's frame is stamped after its readout and transfer. No link is slower than this. */
const SLOWEST_READOUT = { fixedS: 0.1, bytesPerS: 10e6 };

/** A frame was exposed after the mark if it is of a later acquisition, or has at least this index and this stamp. */
export interface FreshMark {
  acquisitionId: number;
  index: number;
  timestampS: number;
}

/** From the start of a frame's exposure to its stamp, at the most. */
export function exposureSpanS({ name, framePeriodS, timeBinning, settings, info, isHardware }: Camera): number {
  if (framePeriodS === 0 && settings.exposureS === 0)
    throw new LabrigError(
      "not_ready",
      `The exposure of camera "${name}" is not known, so fresh frames cannot be told from old. Set its exposure_s.`,
    );
  const slowestS = SLOWEST_READOUT.fixedS + frameBytes(driverFormat(info, settings)) / SLOWEST_READOUT.bytesPerS;
  // A camera that keeps a known rate reads out within one period, and transfers within another.
  const keepsRate = framePeriodS > 0 && settings.triggerMode === "internal";
  const readoutS = keepsRate ? Math.min(2 * framePeriodS, slowestS) : slowestS;
  return Math.max(framePeriodS, settings.exposureS) * timeBinning + (isHardware ? readoutS : 0);
}

/** The two tests of `FreshFrames`, for whoever reads the camera's stream. */
export function freshMark(camera: Camera): Promise<FreshMark> {
  return camera.steady(async () => {
    camera.checkConnected();
    await camera.sampleMoved;
    const { acquisitionId, ring } = camera;
    const last = ring.describe(ring.head - 1);
    const nextIndex = last?.acquisitionId === acquisitionId ? last.firstIndex + last.count : 0;
    return { acquisitionId, index: nextIndex + 1, timestampS: unixS() + exposureSpanS(camera) };
  });
}
