import { useState, type ReactNode } from "react";
import type { AxisStatus } from "#contract";
import { Button } from "../controls/button.js";
import { Form } from "../controls/form.js";
import { rounded } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { Lamp, Problem } from "../controls/parts.js";
import { useAction } from "../controls/use-action.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { capabilitiesOf } from "./capabilities.js";
import { JogButton } from "./jog-button.js";
import { useJogStepsPerS } from "./jog-speed.js";
import { jogUntil, stepUntil } from "./jogs.js";
import { firstStep, leastStep } from "./step-size.js";

export interface AxisProps {
  stage: Device;
  axis: AxisStatus;
}

const MEASURED_HINT = "From the axis's encoder or sensor.";
const COUNTED_HINT = "From the pulses sent to the motor. They are counted even if it is blocked.";

/** A position that is not known now is not shown, since an old one would be believed. */
export function Position({ stage, axis }: AxisProps): ReactNode {
  const isKnown = stage.online && axis.position !== undefined;
  return (
    <div className="position">
      <span className="axis-name">{axis.name}</span>
      <span role="status" aria-live="off" aria-label={`Position of ${axis.name}`}>
        {isKnown ? rounded(axis.position!, 10) : "—"}
      </span>
      <span className="unit">{axis.unit}</span>
      <span className="hint" title={axis.measured ? MEASURED_HINT : COUNTED_HINT}>
        {axis.measured ? "measured" : "counted"}
      </span>
      <span className="lamps">
        <Lamp tone="busy" on={isKnown && axis.moving}>
          Moving
        </Lamp>
        {capabilitiesOf(stage).homingModes.length > 0 && (
          <Lamp tone="good" on={isKnown && axis.atHome}>
            Home
          </Lamp>
        )}
        <Lamp tone="bad" on={isKnown && axis.atMinusLimit}>
          − Limit
        </Lamp>
        <Lamp tone="bad" on={isKnown && axis.atPlusLimit}>
          + Limit
        </Lamp>
        <Lamp tone="bad" on={stage.online && axis.faults.some((fault) => fault.startsWith("alarm"))}>
          Alarm
        </Lamp>
      </span>
    </div>
  );
}

export function stepsHint(stage: Device): string {
  return capabilitiesOf(stage).jog
    ? "A single arrow makes one step. A held double arrow runs at full speed, but on z it repeats the step."
    : "A single arrow makes one step. A double arrow repeats it while it is held.";
}

type Sign = "minus" | "plus";
export type StepKeys = Record<Sign, string>;

interface StepsProps extends AxisProps {
  /** In place of the axis's name. */
  title?: string;
  keys?: StepKeys;
  /** A jog repeats the step, even if the stage could run. That of z always does, since it ends in the sample. */
  paced?: boolean;
}

export function Steps({ stage, axis, title = axis.name, keys, paced }: StepsProps): ReactNode {
  const { name: device } = stage;
  const { name, unit, faults } = axis;
  // By unit too, or a step of 100 pulses would become one of 100 mm when the config changes.
  const [step, setStep] = usePreference(`step.${device}.${name}.${unit}`, firstStep(axis));
  const [stepsPerS] = useJogStepsPerS();
  const action = useAction();
  const move = (direction: Sign): Promise<unknown> =>
    api.stage.move({ device, targets: { [name]: direction === "plus" ? step : -step }, relative: true });
  const button = (direction: Sign): ReactNode => (
    <Button
      icon={direction === "plus" ? "right" : "left"}
      label={`Step ${title} ${direction}`}
      aria-keyshortcuts={keys?.[direction]}
      busy={action.busy}
      rapid
      onPress={({ currentTarget }) => currentTarget.form!.reportValidity() && action.run(() => move(direction))}
    />
  );
  const runsFreely = capabilitiesOf(stage).jog && !paced && name !== "z";
  const jogButton = (direction: Sign): ReactNode => (
    <JogButton
      title={title}
      direction={direction}
      run={(released) =>
        runsFreely
          ? jogUntil(released, { device, axis: name, direction })
          : stepUntil(released, () => move(direction), stepsPerS)
      }
    />
  );
  return (
    <form className="row steps" onSubmit={(event) => event.preventDefault()}>
      {jogButton("minus")}
      {button("minus")}
      <NumberField label={`Step of ${title}`} value={step} unit={unit} min={leastStep(axis)} onCommit={setStep} />
      {button("plus")}
      {jogButton("plus")}
      <Problem>{action.error}</Problem>
      <Problem>{faults.join(", ")}</Problem>
    </form>
  );
}

/** Only the button and Enter move the axis. Stepping a digit, or leaving the field, does not. */
export function GoTo({ stage, axis: { name, unit, min, max } }: AxisProps): ReactNode {
  const [target, setTarget] = useState<number | null>(null);
  const move = (): Promise<unknown> => {
    if (target === null) throw new Error("Type a position first.");
    return api.stage.move({ device: stage.name, targets: { [name]: target } });
  };
  return (
    <Form label={`Go to a position of ${name}`} onSubmit={move}>
      {(busy) => (
        <>
          <NumberField label={`Target of ${name}`} value={target} {...{ unit, min, max }} onCommit={setTarget} />
          <Button type="submit" busy={busy}>
            Go to
          </Button>
        </>
      )}
    </Form>
  );
}
