// What a plan of version 2 means for its images: one for each position, with the dimensions t, c and z.
import type { DeviceValue, Motor } from "./plan.js";
import type { Setpoint } from "./sequence.js";

export type Direction = "x" | "y" | "z";

/** In the stage's coordinates. A direction in which the lab has no axis that counts in lengths is absent. */
export type PlaceUm = Partial<Record<Direction, number>>;

/** The axis that moves the sample in one direction. */
export interface SampleAxis {
  motor: Motor;
  umPerUnit: number;
}

export interface Well {
  /** Such as B3. */
  name: string;
  /** Indices into the plate's rows and columns. */
  row: number;
  column: number;
}

export interface Plate {
  name: string;
  /** The names of all of the plate's rows and columns, whether or not they are visited. */
  rows: string[];
  columns: string[];
}

/** One image. Each tile is a position, and so is each step of the [[axes]] that are neither the time nor the stack. */
export interface Position {
  /** No other position has it. It is the user's text, so it is not fit for a path. */
  name: string;
  /** The name of the place that was tiled. The tiles of one mosaic share it. */
  site: string;
  /** Where the plan puts the centre of the field. `z` is the focus, as far as it is known beforehand. */
  plannedUm: PlaceUm;
  /** Its place in its site's grid. */
  tile?: { row: number; column: number };
  /** `field` counts the images of one well from 0. */
  well?: Well & { field: number };
}

export interface Channel {
  name: string;
  /** Six hexadecimal digits, if the plan gives a colour. */
  color?: string;
  focusOffsetUm: number;
  /** What is set before the exposure. Every channel has the same values here, each with its own setpoint. */
  settings: Map<DeviceValue, Setpoint>;
  /** What is set only for the exposure, and is otherwise in its safe state. */
  lights: Map<DeviceValue, Setpoint>;
}

export interface Stack {
  /** By plane, from the lowest to the highest: how far each is above the lowest. In the axis's unit if `isInUm` is false. */
  heights: number[];
  /** Absent if the planes are not evenly spaced, or there is only one. */
  step?: number;
  /** False for an axis of [[axes]] that counts in pulses of unknown length. */
  isInUm: boolean;
}

/** Where a point's first frame goes. Its further frames follow along `t`. */
export interface Cell {
  position: number;
  t: number;
  c: number;
  z: number;
}

export interface Experiment {
  positions: Position[];
  /** At least one. A plan without [[channels]] has one that sets nothing. */
  channels: Channel[];
  /** The size of each image. `t` is the rounds times the plan's `frames`. */
  shape: { t: number; c: number; z: number };
  /** The interval of a time-lapse. */
  everyS?: number;
  stack?: Stack;
  /** If it is there, every position has a well. */
  plate?: Plate;
  /** What the first camera sees, if the size of its pixels is known. */
  field?: { widthUm: number; heightUm: number; rotationDeg: number };
  /** Those that the plan moves. */
  axes: Partial<Record<Direction, SampleAxis>>;
  /** `indices` are a point's, as `indicesAt(plan.dimensions, point)` gives them. */
  cellAt(indices: number[]): Cell;
}

/**
 * Where a point's image lies, by where its motors stood: the centre of the field, and the height of plane 0 without
 * the channel's focus offset. An axis that the plan does not move is where it stood at the start.
 */
export function measuredUm(experiment: Experiment, cell: Cell, positions: Map<Motor, number>): PlaceUm {
  const { axes, stack, channels } = experiment;
  const place = { ...experiment.positions[cell.position]!.plannedUm };
  for (const direction of ["x", "y", "z"] as const) {
    const axis = axes[direction];
    if (axis) place[direction] = positions.get(axis.motor)! * axis.umPerUnit;
  }
  if (axes.z) place.z! -= channels[cell.c]!.focusOffsetUm + (stack?.isInUm ? stack.heights[cell.z]! : 0);
  return place;
}
