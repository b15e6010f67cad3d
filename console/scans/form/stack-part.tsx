import type { ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { Select } from "../../controls/choices.js";
import { tidyUm } from "../../map/marks.js";
import type { SampleAxis } from "../../stage/sample-axes.js";
import { withPart, type Experiment, type ZStack } from "../experiment.js";
import { counted, Figure, ticked, TickedPart, type PartProps } from "./fields.js";

const FIRST = { range_um: 4, step_um: 1 };
const AROUND = "Around the focus";
const BETWEEN = "From bottom to top";

/** An axis that has arrived is at its target. Its sensor's noise could otherwise cost the stack a plane. */
function heightUmOf(z: SampleAxis | undefined): number | undefined {
  if (z?.positionUm === undefined) return undefined;
  const { position, target, tolerance } = z.axis;
  const hasArrived = target !== undefined && Math.abs(position! - target) <= tolerance;
  return hasArrived ? target * z.umPerUnit! : Math.round(z.positionUm * 100) / 100;
}

export const tickStack = (experiment: Experiment, isOn: boolean): Experiment =>
  ticked(experiment, "z_stack", isOn, FIRST);

export function StackPart({ experiment, onChange, stage }: PartProps): ReactNode {
  const { z_stack: stack = FIRST as ZStack, z_stage: stageName, z_axis: axisName } = experiment.plan;
  const listed = stack.offsets_um ?? stack.positions_um;
  const rangeUm = stack.range_um ?? tidyUm(Math.abs((stack.top_um ?? 0) - (stack.bottom_um ?? 0)));
  const stepUm = stack.step_um ?? FIRST.step_um;
  const steps = Math.floor(rangeUm / stepUm + 1e-9);
  const shortUm = tidyUm(rangeUm - steps * stepUm);
  const steppedWay = stack.top_um === undefined ? AROUND : BETWEEN;
  const way = listed ? "At heights from the plan’s text" : steppedWay;

  // The height of one axis must not become the target of another.
  const isPlansAxis = (stageName ?? stage.z?.stage.name) === stage.z?.stage.name && (axisName ?? "z") === "z";
  const zUm = isPlansAxis ? heightUmOf(stage.z) : undefined;
  const set = (next: ZStack): void => onChange(withPart(experiment, "z_stack", { ...stack, ...next }));
  const choose = (chosen: string): void => {
    const ends = (): ZStack => ({ bottom_um: tidyUm(zUm! - rangeUm / 2), top_um: tidyUm(zUm! + rangeUm / 2) });
    const extent = chosen === AROUND ? { range_um: rangeUm } : ends();
    onChange(withPart(experiment, "z_stack", { ...extent, step_um: stepUm, reverse: stack.reverse }));
  };
  const end = (label: string, key: "top_um" | "bottom_um"): ReactNode => (
    <div className="figures">
      <Figure label={label} unit="µm" value={stack[key]} onCommit={(value) => set({ [key]: value })} />
      <Button disabled={zUm === undefined || stage.moving} onPress={() => set({ [key]: tidyUm(zUm!) })}>
        Use this as {label.toLowerCase()}
      </Button>
    </div>
  );
  return (
    <TickedPart
      title="Z-stack"
      isOn={experiment.on.includes("z_stack")}
      onTick={(isOn) => onChange(tickStack(experiment, isOn))}
      summary={counted(listed?.length ?? steps + 1, "plane")}
    >
      <Select
        label="Where the stack lies"
        value={way}
        choices={zUm === undefined ? [AROUND] : [AROUND, BETWEEN]}
        onChange={choose}
      />
      {way === BETWEEN && end("Top", "top_um")}
      {way === BETWEEN && end("Bottom", "bottom_um")}
      {!listed && (
        <div className="figures">
          {way === AROUND && (
            <Figure label="Range" unit="µm" min={0} value={rangeUm} onCommit={(value) => set({ range_um: value })} />
          )}
          <Figure label="Step" unit="µm" min={0.001} value={stepUm} onCommit={(value) => set({ step_um: value })} />
          {way === BETWEEN && <span className="hint">{zUm !== undefined && `z is now at ${tidyUm(zUm)} µm.`}</span>}
        </div>
      )}
      {way === BETWEEN && shortUm > 0 && <p className="hint">The last plane is {shortUm} µm short of the top.</p>}
    </TickedPart>
  );
}
