import type { ReactNode } from "react";
import { Section } from "../controls/parts.js";
import type { Device } from "../lab/device.js";
import { DeviceNotice } from "../shell/device-state.js";
import { Position, Steps } from "./axis-controls.js";

/** The axes, for moving the sample while looking at it. */
export function StagePanel({ stages }: { stages: Device[] }): ReactNode {
  return stages.map((stage) => (
    <Section key={stage.name} title={`Stage ${stage.name}`}>
      <DeviceNotice device={stage} />
      {stage.stage?.axes.map((axis) => (
        <div key={`${axis.name} ${axis.unit}`} className="axis">
          <Position {...{ stage, axis }} />
          <Steps paced {...{ stage, axis }} />
        </div>
      ))}
      <p className="hint">A single arrow makes one step. A double arrow repeats it at the jog speed.</p>
    </Section>
  ));
}
