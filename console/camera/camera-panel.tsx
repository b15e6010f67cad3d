import type { ReactNode } from "react";
import { Problem } from "../controls/parts.js";
import { entriesBesides, entriesOf, isWithin, valueOf, type Device } from "../lab/device.js";
import { Presets } from "../values/presets.js";
import { ValueBranches, ValueSection } from "../values/value-form.js";
import { AllFeatures } from "./all-features.js";
import { RECORDING_BRANCHES } from "./recording-panel.js";

const TIMING = ["trigger_mode", "frame_period_s"];
const RATES = ["status/frames_per_s", "status/frames_lost"];
const REGION = ["roi", "camera_binning", "full_roi"];
const CONNECTION = ["auto_apply", "scan_triggers", "connect", "disconnect"];
/** The toolbar has the buttons, and the exposure is above the tabs. */
const ELSEWHERE = [...RECORDING_BRANCHES, "exposure_s", "start", "stop", "apply", "binning"];

export function CameraPanel({ camera }: { camera: Device }): ReactNode {
  const rest = entriesBesides(camera, ...TIMING, ...RATES, ...REGION, ...CONNECTION, ...ELSEWHERE);
  const apply = valueOf(camera, "auto_apply") === false ? ["apply"] : [];
  const isStatus = ({ path }: { path: string }): boolean => isWithin(path, "status");
  // A driver's own features, such as the gain.
  const features = rest.map(({ path }) => path).filter((path) => !path.includes("/"));
  return (
    <>
      <Problem>{camera.camera?.connected && camera.camera.error}</Problem>
      <Problem tone="warn">{camera.camera?.warnings.join(" ")}</Problem>
      <ValueSection
        title="Timing and features"
        device={camera}
        entries={entriesOf(camera, ...TIMING, ...features, ...RATES, ...apply)}
      />
      <ValueSection title="Region" device={camera} entries={entriesOf(camera, ...REGION, ...apply)} />
      <ValueBranches
        device={camera}
        entries={rest.filter((entry) => !isStatus(entry) && !features.includes(entry.path))}
      />
      <ValueSection title="Software binning" folded device={camera} entries={entriesOf(camera, "binning")} />
      <AllFeatures camera={camera} />
      <Presets device={camera} />
      <ValueSection
        title="Connection and status"
        folded
        device={camera}
        entries={[...entriesOf(camera, ...CONNECTION), ...rest.filter(isStatus)]}
      />
    </>
  );
}
