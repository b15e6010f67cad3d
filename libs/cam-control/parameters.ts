import type { CameraStatus, Json, ValueEntry } from "#contract";
import { ownParameters, readOwn } from "./own-parameters.js";
import { theirTriggerMode } from "./value-names.js";

export const FRAME_INFO_FIELDS = ["frame_index", "acq_timestamp_ms", "width", "height"];

/** A driver gives its roi_limits as text: for each axis, five numbers. */
function roiLimitsIn(text: unknown): number[][] | undefined {
  const numbers = typeof text === "string" ? text.match(/\d+/g)?.map(Number) : undefined;
  return numbers?.length === 10 ? [numbers.slice(0, 5), numbers.slice(5)] : undefined;
}

/**
 * A camera's status and values as cam-control's camera parameters. `asFloat` is given each number that Python holds as
 * a float.
 */
export function cameraParameters<Float = never>(
  status: CameraStatus,
  tree: ValueEntry[],
  asFloat: (value: Json) => Json | Float = (value) => value,
): Record<string, Json | Float | (Json | Float)[]> {
  const { roi, binning, detectorWidth, detectorHeight, maxBinning } = status;
  const inForce = ({ kind, readback = null }: ValueEntry): Json | Float =>
    kind === "float" ? asFloat(readback) : readback;
  const own = Object.fromEntries([...ownParameters(tree)].map(([name, each]) => [name, readOwn(each, inForce)]));
  const ownLimits = roiLimitsIn(own.roi_limits);
  const edges = [roi!.x0, roi!.x1, roi!.y0, roi!.y1];
  const trigger = tree.find(({ path, choices }) => path === "trigger_mode" && choices.length > 1);
  const common = {
    exposure: asFloat(status.exposureS),
    frame_period: asFloat(status.framePeriodS),
    // In cam-control, a camera that cannot bin has no factors.
    roi: ownLimits && maxBinning === 1 ? edges : [...edges, binning!.x, binning!.y],
    detector_size: [detectorWidth, detectorHeight],
    // For each axis: the least and the greatest size, the steps of position and of size, and the most binning.
    roi_limits: ownLimits ?? [detectorWidth, detectorHeight].map((size) => [1, size, 1, 1, maxBinning]),
    buffer_size: status.bufferFrames,
    add_info: status.frameInfo,
    frame_info_fields: FRAME_INFO_FIELDS,
    ...(trigger && { trigger_mode: own.trigger_mode ?? theirTriggerMode(trigger.readback ?? null) }),
  };
  const others = Object.entries(own).filter(([name]) => !Object.hasOwn(common, name));
  return { ...common, ...Object.fromEntries(others) };
}
