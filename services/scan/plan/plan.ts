// A plan that has been checked against the devices, and what it asks for at each point.
import type { Address } from "#bus";
import type { AxisStatus, Roi, ValueEntry } from "#contract";
import type { Channel, Experiment } from "./experiment.js";
import type { Loop } from "./grid.js";
import { inPulses, nearestPulse } from "./pulses.js";
import { tidy } from "./range.js";
import type { PlanFile } from "./schema.js";
import type { Sequence, Setpoint } from "./sequence.js";

/**
 * The format of a new scan's record, which also decides its points and their places in the image. In version 1, ranges
 * were computed with binary fractions, and the planes of a stack were stored in the plan's order.
 */
export const SCAN_VERSION = 2;
/** The format of the record of a scan whose plan has `version = 2`. An earlier labrig refuses to resume it. */
export const EXPERIMENT_VERSION = 3;

/** An axis, and how fast it moves. */
export interface Drive {
  /** As it stood when the plan was checked. */
  status: AxisStatus;
  speedPerS: number;
  rampS: number;
}

/** An axis that a plan moves. The plan has one object for each. */
export interface Motor extends Drive {
  stage: string;
  column: string;
  /** What relative positions count from, where nothing else in the plan places it. */
  origin: number;
  /** The axis that goes to its safe height when this one goes far. */
  lift?: Drive;
}

/** An entry of a device's value tree. */
export interface DeviceValue {
  address: Address;
  column: string;
  entry: ValueEntry;
}

export interface Move {
  motor: Motor;
  relative: boolean;
  positions: Sequence;
  /** Which of the positions a point has, if that depends on more loops than the move's own. */
  indexAt?(indices: number[]): number;
}

export interface Dimension extends Loop {
  /** How a plot names it. */
  column: string;
  unit: string;
  moves: Move[];
  sweep?: { value: DeviceValue; setpoints: Sequence };
  /** For a list from a file: its other columns. */
  labels?: Map<string, Sequence>;
  /** For a time-lapse. */
  everyS?: number;
  /** For the loops that a plan of version 2 has besides its [[axes]] and its time. */
  role?: "positions" | "tiles" | "channels" | "z";
}

export interface Autofocus {
  motor: Motor;
  camera: string;
  region: Roi;
  span: number;
  points: number;
  tolerance: number;
  required: boolean;
  /** The loops whose steps call for a new focus, if the plan chooses them. */
  loops?: Dimension[];
  /** The channel that the search looks through, and its focus offset in the motor's unit. */
  lighting?: { channel: Channel; offset: number };
  /** An instrument that focuses by itself, in place of the search. */
  hardware?: { button: DeviceValue; settings: Map<DeviceValue, Setpoint> };
}

/** An autofocus, but for the camera's part. */
export type Focusing = Omit<Autofocus, "camera" | "region">;

export interface Plan {
  file: PlanFile;
  /** `SCAN_VERSION`, unless an earlier labrig began the scan. */
  version: number;
  /** Among them is what a new scan would be refused for. One that has begun may finish. */
  warnings: string[];
  points: number;
  dimensions: Dimension[];
  motors: Motor[];
  cameras: { name: string; periodS: number; acquiring: boolean; regions: (Roi & { name: string })[] }[];
  readings: DeviceValue[];
  autofocus?: Autofocus;
  /** For a plan of version 2. */
  experiment?: Experiment;
}

/** Every value that the plan sets. */
export function sweepsOf({ dimensions, experiment, autofocus }: Plan): DeviceValue[] {
  const swept = dimensions.flatMap(({ sweep }) => sweep?.value ?? []);
  const ofChannels = experiment?.channels.flatMap(({ settings, lights }) => [...settings.keys(), ...lights.keys()]);
  return [...new Set([...swept, ...(ofChannels ?? []), ...(autofocus?.hardware?.settings.keys() ?? [])])];
}

/** `at` is the place of the move's loop in the plan. */
export function positionOf({ positions, indexAt }: Move, indices: number[], at: number): number {
  return positions.at(indexAt ? indexAt(indices) : indices[at]!) as number;
}

/** Where a list or a range of the plan puts a motor, offsets aside. */
export function placeOf({ dimensions }: Plan, motor: Motor, indices: number[]): number | undefined {
  for (const [at, { moves }] of dimensions.entries())
    for (const move of moves) if (move.motor === motor && !move.relative) return positionOf(move, indices, at);
  return undefined;
}

/** `focus` takes the place of the focus motor's own position. */
export function targetsAt(plan: Plan, indices: number[], focus?: number): Map<Motor, number> {
  const targets = plan.motors.map((motor): [Motor, number] => {
    const terms = [
      (motor === plan.autofocus?.motor ? focus : undefined) ?? placeOf(plan, motor, indices) ?? motor.origin,
    ];
    for (const [at, { moves }] of plan.dimensions.entries())
      for (const move of moves) if (move.motor === motor && move.relative) terms.push(positionOf(move, indices, at));
    const target = sumOf(terms);
    return [motor, inPulses(motor.status) ? nearestPulse(motor.status, target) : target];
  });
  return new Map(targets);
}

/** Adds a position and its offsets, without the errors of binary fractions. */
export function sumOf(terms: number[]): number {
  const sum = terms.reduce((total, term) => total + term);
  return terms.length === 1 ? sum : tidy(sum, Math.max(...terms.map(Math.abs)));
}

export function setpointsAt({ dimensions }: Plan, indices: number[]): Map<DeviceValue, Setpoint> {
  return new Map(
    dimensions.flatMap(({ sweep }, at) => (sweep ? [[sweep.value, sweep.setpoints.at(indices[at]!)]] : [])),
  );
}

/** A step through a stack, or of a value, keeps the focus. Any other step looks for it again. */
export function losesFocus({ autofocus }: Plan, dimension: Dimension): boolean {
  const { sweep, moves, everyS, role } = dimension;
  if (autofocus?.loops) return autofocus.loops.includes(dimension);
  if (role === "tiles") return true;
  return (
    !sweep && (everyS !== undefined || !moves.every(({ motor, relative }) => relative && motor === autofocus?.motor))
  );
}
