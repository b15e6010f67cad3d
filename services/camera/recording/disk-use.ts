import type { DiskUse } from "#runtime";
import type { RecorderProxy } from "./recorder-proxy.js";

/** With this share of its queue in use, a recording has the disk to itself. */
const BEHIND_SHARE = 0.25;

export function diskUseOf({
  state,
  report,
  queueLimitBytes,
}: Pick<RecorderProxy, "state" | "report" | "queueLimitBytes">): DiskUse {
  if (state === "done") return "idle";
  return state === "recording" && report.queueBytes > BEHIND_SHARE * queueLimitBytes ? "behind" : "recording";
}
