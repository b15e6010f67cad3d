import type { ReactNode } from "react";
import { Select } from "../controls/choices.js";
import { rounded } from "../controls/format.js";
import { Labelled } from "../controls/parts.js";
import { entriesOf, valueOf, type Device } from "../lab/device.js";
import { useDevices } from "../lab/state.js";
import { Steps, type StepKeys } from "../stage/axis-controls.js";
import { JogSpeed } from "../stage/jog-speed.js";
import { stagesWith, type SampleAxis } from "../stage/sample-axes.js";
import { useSampleStage, useStageChoice } from "../stage/use-sample-stage.js";
import { ValueForm } from "../values/value-form.js";
import { AutofocusRow } from "./autofocus-row.js";
import { CalibrateRow } from "./calibrate-row.js";
import { ChannelRow } from "./channel-row.js";
import { LightRow } from "./light-row.js";

const ROWS: Record<string, { caption: string; title: string; keys: StepKeys }> = {
  x: { caption: "x", title: "sample x", keys: { minus: "Control+ArrowLeft", plus: "Control+ArrowRight" } },
  y: { caption: "y", title: "sample y", keys: { minus: "Control+ArrowUp", plus: "Control+ArrowDown" } },
  z: { caption: "Focus", title: "focus", keys: { minus: "PageDown", plus: "PageUp" } },
};

function AxisRow({ direction, found }: { direction: string; found?: SampleAxis }): ReactNode {
  if (!found) return null;
  const { stage, axis, umPerUnit } = found;
  const { caption, title, keys } = ROWS[direction]!;
  // To 10 nm, since finer digits only dither.
  const decimals = umPerUnit ? Math.max(Math.round(Math.log10(umPerUnit)) + 2, 0) : undefined;
  const textOf = (position: number): number => (decimals ? Number(position.toFixed(decimals)) : rounded(position, 8));
  return (
    <div className="axis-row">
      <span title={`Axis ${axis.name} of stage ${stage.name}`}>{caption}</span>
      <b role="group" aria-label={`Where the ${title} is`}>
        {stage.online && axis.position !== undefined ? textOf(axis.position) : "—"}
      </b>
      <Steps key={`${stage.name} ${axis.unit}`} paced {...{ stage, axis, title, keys }} />
    </div>
  );
}

/** It shows nothing unless several stages could do the job. */
function StageChooser({ job, label, axes }: { job: "xy" | "z"; label: string; axes: string[] }): ReactNode {
  const names = stagesWith(useDevices("stage"), ...axes).map(({ name }) => name);
  const [chosen, choose] = useStageChoice();
  return (
    names.length > 1 && (
      <Labelled label={label}>
        <Select
          label={label}
          value={chosen[job] ?? ""}
          choices={names}
          onChange={(name) => choose({ ...chosen, [job]: name })}
        />
      </Labelled>
    )
  );
}

/** What is wanted beside the image whatever else is being done. */
export function WorkingPanel({ camera }: { camera: Device }): ReactNode {
  const { x, y, z } = useSampleStage(camera);
  const apply = valueOf(camera, "auto_apply") === false ? ["apply"] : [];
  const orientation = camera.camera?.calibration?.orientation;
  return (
    <div className="working">
      <section className="form" aria-label="Acquisition">
        <ValueForm device={camera} entries={entriesOf(camera, "exposure_s", ...apply)} />
        <ChannelRow camera={camera} />
        <LightRow />
      </section>
      <section className="form" aria-label="Sample">
        {!orientation?.stage && <StageChooser job="xy" label="Stage for x and y" axes={["x", "y"]} />}
        <StageChooser job="z" label="Stage for the focus" axes={["z"]} />
        <AxisRow direction="x" found={x} />
        <AxisRow direction="y" found={y} />
        <AxisRow direction="z" found={z} />
        {(x ?? z) && <JogSpeed />}
        {z && <AutofocusRow camera={camera} z={z} />}
        {!orientation && <CalibrateRow camera={camera} />}
      </section>
    </div>
  );
}
