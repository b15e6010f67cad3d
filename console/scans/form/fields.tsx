// What the parts of the experiment's form are built from.
import type { ComponentProps, ReactNode } from "react";
import { NumberField } from "../../controls/number-field.js";
import type { Device } from "../../lab/device.js";
import type { SampleStage } from "../../stage/use-sample-stage.js";
import { switched, withPart, type Experiment, type Part, type Plan } from "../experiment.js";

export interface PartProps {
  experiment: Experiment;
  onChange: (experiment: Experiment) => void;
  camera: Device | undefined;
  stage: SampleStage;
}

/** A part that has never been on starts as `first`. */
export function ticked<Key extends Part>(
  experiment: Experiment,
  part: Key,
  isOn: boolean,
  first: Plan[Key],
): Experiment {
  return isOn ? withPart(experiment, part, experiment.plan[part] ?? first) : switched(experiment, part, false);
}

export function Tick(props: { label: string; checked: boolean; onChange: (isOn: boolean) => void }): ReactNode {
  return (
    <label className="tick">
      <input type="checkbox" checked={props.checked} onChange={({ target }) => props.onChange(target.checked)} />
      {props.label}
    </label>
  );
}

interface TickedPartProps {
  title: string;
  isOn: boolean;
  onTick: (isOn: boolean) => void;
  /** What it comes to, such as "11 planes". */
  summary?: string | false;
  children: ReactNode;
}

export function TickedPart({ title, isOn, onTick, summary, children }: TickedPartProps): ReactNode {
  return (
    <section className="section part" aria-label={title}>
      <header>
        <Tick label={title} checked={isOn} onChange={onTick} />
        {isOn && <span className="hint">{summary}</span>}
      </header>
      {isOn && <div className="section-body">{children}</div>}
    </section>
  );
}

type FigureProps = Omit<ComponentProps<typeof NumberField>, "value"> & { label: string; value: number | undefined };

/** A number with its name above it. */
export function Figure({ value, ...rest }: FigureProps): ReactNode {
  return (
    <label>
      <small>{rest.label}</small>
      <NumberField {...rest} value={value ?? null} />
    </label>
  );
}

export const counted = (number: number, noun: string): string =>
  `${number.toLocaleString("en-US")} ${noun}${number === 1 ? "" : "s"}`;
