import { countPoints, indicesAt } from "./grid.js";
import { losesFocus, targetsAt, type Motor, type Plan } from "./plan.js";
import { stepS, travelS } from "./travel.js";

const OVERHEAD_S = 0.003;
/** Of each loop's steps, this many are looked at, so that the estimate takes no longer for a larger plan. */
const SAMPLES = 64;
const CONFIRMING_LOOKS = 6;
/** A guess: no instrument says how long it needs. */
const HARDWARE_FOCUS_S = 0.5;

const samples = (count: number): number[] =>
  Array.from({ length: Math.min(count, SAMPLES) }, (_, at) => Math.floor((at * count) / Math.min(count, SAMPLES)));
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

function framePeriodS({ cameras, dimensions, experiment }: Plan): number {
  const periods = cameras.map(({ name, periodS }) => {
    const ofChannels = (experiment?.channels ?? [])
      .flatMap(({ settings }) => [...settings])
      .filter(([{ column }]) => column === `${name}.exposure_s`);
    if (ofChannels.length > 0) return mean(ofChannels.map(([, exposureS]) => Number(exposureS)));
    const swept = dimensions.find(
      ({ sweep }) => sweep?.value.address.name === name && sweep.value.entry.path === "exposure_s",
    );
    return swept ? mean(samples(swept.points).map((index) => Number(swept.sweep!.setpoints.at(index)))) : periodS;
  });
  return Math.max(0, ...periods);
}

/** The sweep, two looks for each halving of its step, and those that confirm a clear peak. */
function focusingS({ autofocus, file }: Plan, periodS: number): number {
  if (!autofocus) return 0;
  if (autofocus.hardware) return HARDWARE_FOCUS_S;
  const { motor, span, points, tolerance } = autofocus;
  const step = span / (points - 1);
  const looks = points + 2 * Math.max(0, Math.ceil(Math.log2(step / tolerance)));
  const lookS = file.settle_s + 1.5 * periodS + OVERHEAD_S;
  // The search goes up as often as down, and backlash lengthens one of the two.
  const moveS = (distance: number): number => (travelS(motor, distance) + travelS(motor, -distance)) / 2;
  const confirmingS = CONFIRMING_LOOKS * (lookS + moveS(span / 2));
  return looks * (lookS + moveS(step)) + 2 * moveS(span / 2) + confirmingS;
}

/** In seconds. On average, half an exposure is under way when the stage stops, and is not used. */
export function estimateDurationS(plan: Plan): number {
  const { dimensions, file } = plan;
  const periodS = framePeriodS(plan);
  const targets = (point: number): Map<Motor, number> => targetsAt(plan, indicesAt(dimensions, point));
  let passS = file.settle_s + (file.frames + 0.5) * periodS + OVERHEAD_S;
  for (const [at, { points, everyS = 0 }] of [...dimensions.entries()].reverse()) {
    const stride = countPoints(dimensions.slice(at + 1));
    const moveS = mean(
      samples(points - 1).map((step) =>
        stepS(plan.motors, targets((step + 1) * stride - 1), targets((step + 1) * stride)),
      ),
    );
    const refocuses = dimensions.slice(at).some((each) => each.points > 1 && losesFocus(plan, each));
    passS += (points - 1) * Math.max(everyS, passS + moveS + (refocuses ? focusingS(plan, periodS) : 0));
  }
  return (
    stepS(plan.motors, new Map(plan.motors.map((motor) => [motor, motor.status.position!])), targets(0)) +
    focusingS(plan, periodS) +
    passS
  );
}
