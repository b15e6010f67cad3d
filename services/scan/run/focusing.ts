// Finds the focus at one place, by a search through the camera or with an instrument that focuses by itself.
import { hasCode, LabrigError, messageOf } from "#base";
import { isOutage } from "#bus";
import { sumOf, type Autofocus, type Motor, type Plan } from "../plan/plan.js";
import { nearestPosition, positionsWithin } from "../plan/pulses.js";
import { cleaned, tidy } from "../plan/range.js";
import { focusColumns } from "../results/columns.js";
import { findFocus } from "./autofocus.js";
import type { Rig, Steps } from "./steps.js";

export interface FocusTask {
  plan: Plan;
  rig: Rig;
  steps: Steps;
  /** Where the other motors stay. */
  site: Map<Motor, number>;
  /** Completes "No focus was found". */
  subject: string;
}

/** Where the focus is, or else a few words on why that is not known. */
type Finding = number | string;

const shifted = (position: number, offset = 0): number => (offset === 0 ? position : sumOf([position, offset]));

/** Where the motors stand before a search around `centre`. */
export function searchStart(
  { motor, lighting }: Autofocus,
  site: Map<Motor, number>,
  centre: number,
): Map<Motor, number> {
  return new Map(site).set(motor, shifted(centre, lighting?.offset));
}

async function search(centre: number, autofocus: Autofocus, { rig, steps, site }: FocusTask): Promise<Finding> {
  const { motor, span, camera, region, lighting } = autofocus;
  const { min = -Infinity, max = Infinity, unit } = motor.status;
  const offset = lighting?.offset ?? 0;
  // A focus that drifts takes the range along, but not past a soft limit.
  const low = cleaned(Math.max(centre + offset - span / 2, min));
  const high = cleaned(Math.min(centre + offset + span / 2, max));
  const { first, last } = positionsWithin(motor.status, low, high);
  const scale = Math.max(Math.abs(low), Math.abs(high));
  const found = await findFocus({
    ...autofocus,
    low,
    high,
    snap: (position) => Math.min(Math.max(nearestPosition(motor.status, tidy(position, scale)), first), last),
    async score(position) {
      await steps.moveTo(new Map(site).set(motor, position));
      await steps.settle();
      return steps.lit(lighting?.channel, () => rig.cameras.sharpness(camera, region));
    },
  });
  return typeof found === "number"
    ? shifted(found, -offset)
    : `between ${low} and ${high} ${unit}: ${found}. Check that the sample is lit, or widen the span`;
}

async function letInstrumentFocus({ motor, hardware }: Autofocus, { rig, steps }: FocusTask): Promise<Finding> {
  const { button, settings } = hardware!;
  await steps.set(settings);
  await rig.motors.checkHeld();
  rig.aborted.throwIfAborted();
  let failure: string | undefined;
  const position = await rig.motors.lend(motor, async () => {
    try {
      await rig.values.press(button);
    } catch (error) {
      if (isOutage(error) || hasCode(error, "stopped")) throw error;
      failure = messageOf(error).replace(/\.$/, "");
    }
  });
  return failure === undefined ? position : `by ${button.column}: ${failure}. Start nearer to the focus`;
}

/** If there is none, the motor goes back to where it began. */
export async function focusAround(centre: number, task: FocusTask): Promise<{ focus: number; focused: boolean }> {
  const { plan, rig, steps, site, subject } = task;
  const autofocus = plan.autofocus!;
  const found = await (autofocus.hardware ? letInstrumentFocus(autofocus, task) : search(centre, autofocus, task));
  if (typeof found === "number") return { focus: found, focused: true };
  await steps.moveTo(searchStart(autofocus, site, centre));
  const alternative = subject && ", or set required = false to go on without";
  if (autofocus.required) throw new LabrigError("device_error", `No focus was found${subject} ${found}${alternative}.`);
  rig.warn(`At some points no focus was found: see the column ${focusColumns(autofocus.motor)[1]}.`);
  return { focus: centre, focused: false };
}
