// The axes that move the sample, which may be on different stages, and their places in micrometres.
import type { AxisStatus } from "#contract";
import { micrometresPer } from "../../libs/frames/calibration.js";
import type { Device } from "../lab/device.js";

export const DIRECTIONS = ["x", "y", "z"] as const;
export type Direction = (typeof DIRECTIONS)[number];
export type PlaceUm = Partial<Record<Direction, number>>;

export interface SampleAxis {
  stage: Device;
  axis: AxisStatus;
  /** Absent for an axis whose unit is no length, such as pulses. */
  umPerUnit?: number;
  /** Absent while it is not known. */
  positionUm?: number;
  minUm?: number;
  maxUm?: number;
}

export type SampleAxes = Partial<Record<Direction, SampleAxis>>;

/** The stages that the user has chosen, in a lab that has several. */
export interface StageChoice {
  xy?: string;
  z?: string;
}

export interface Move {
  device: string;
  targets: Record<string, number>;
}

/** Takes off what a multiplication adds. */
const tidy = (value: number): number => Number(value.toPrecision(12));

export const stagesWith = (stages: Device[], ...names: string[]): Device[] =>
  stages.filter(({ stage }) => names.every((name) => stage?.axes.some((axis) => axis.name === name)));

function axisOf(stage: Device | undefined, name: string): SampleAxis | undefined {
  const axis = stage?.stage?.axes.find((each) => each.name === name);
  if (!stage || !axis) return undefined;
  const umPerUnit = micrometresPer(axis.unit);
  const inUm = (value?: number): number | undefined =>
    value === undefined || umPerUnit === undefined ? undefined : tidy(value * umPerUnit);
  const positionUm = stage.online ? inUm(axis.position) : undefined;
  return { stage, axis, umPerUnit, positionUm, minUm: inUm(axis.min), maxUm: inUm(axis.max) };
}

/** Of several stages none is guessed, so that a move never goes to the wrong one. */
export function findSampleAxes(stages: Device[], camera: Device | undefined, chosen: StageChoice = {}): SampleAxes {
  const pick = (candidates: Device[], name?: string): Device | undefined => {
    if (name)
      return candidates.find((stage) => stage.name === name) ?? (candidates.length > 1 ? undefined : candidates[0]);
    return candidates.length === 1 ? candidates[0] : undefined;
  };
  const orientation = camera?.camera?.calibration?.orientation ?? camera?.camera?.optics?.orientation;
  const xName = orientation?.xAxis || "x";
  const yName = orientation?.yAxis || "y";
  const xyStage = orientation?.stage
    ? stages.find(({ name }) => name === orientation.stage)
    : pick(stagesWith(stages, xName, yName), chosen.xy);
  const zStage = pick(stagesWith(stages, "z"), chosen.z);
  return { x: axisOf(xyStage, xName), y: axisOf(xyStage, yName), z: axisOf(zStage, "z") };
}

/** Why these directions cannot be used in µm now. Empty if they can. */
export function problemOf(axes: SampleAxes, ...directions: Direction[]): string {
  for (const direction of directions) {
    const found = axes[direction];
    if (!found)
      return `No stage is known to move the sample in ${direction}. If there are several, choose one on Live.`;
    const { stage, axis, umPerUnit, positionUm } = found;
    if (umPerUnit === undefined)
      return `Axis ${axis.name} of stage “${stage.name}” counts in ${axis.unit}. Give it a length as its unit in the lab’s config.`;
    if (positionUm === undefined) return `Stage “${stage.name}” does not say where ${axis.name} is.`;
  }
  return "";
}

/** One move for each stage, with z last. It throws unless all of them can be made. */
export function movesTo(axes: SampleAxes, placeUm: PlaceUm): Move[] {
  const directions = DIRECTIONS.filter((direction) => placeUm[direction] !== undefined);
  const problem = problemOf(axes, ...directions);
  if (problem) throw new Error(problem);
  const byStage = new Map<string, Record<string, number>>();
  for (const direction of directions) {
    const { stage, axis, umPerUnit, minUm = -Infinity, maxUm = Infinity } = axes[direction]!;
    const targetUm = placeUm[direction]!;
    if (axis.moving) throw new Error("The stage is still moving. Try again when it has stopped.");
    if (!(Number.isFinite(targetUm) && targetUm >= minUm && targetUm <= maxUm))
      throw new Error(
        `${direction} = ${Number(targetUm.toFixed(3))} µm is beyond the stage’s limits, so nothing moved.`,
      );
    byStage.set(stage.name, { ...byStage.get(stage.name), [axis.name]: tidy(targetUm / umPerUnit!) });
  }
  return [...byStage].map(([device, targets]) => ({ device, targets }));
}
