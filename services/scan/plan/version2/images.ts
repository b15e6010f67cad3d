// Which image each point of a plan goes into, and where in it.
import { shorten } from "#base";
import { planesOf } from "../../results/planes.js";
import type { Channel, Experiment, PlaceUm, Plate, Position, Stack } from "../experiment.js";
import { countPoints, indicesAt } from "../grid.js";
import { positionOf, type Dimension, type Motor } from "../plan.js";
import { cleaned, tidy } from "../range.js";
import { tidyUm, type SampleAxes } from "./sample-axes.js";
import type { View } from "./sites.js";
import { checkCount } from "./tiles.js";
import { checkPlanes } from "./z-stack.js";

export interface Layout {
  dimensions: Dimension[];
  views: View[];
  viewAt(indices: number[]): number;
  channels: Channel[];
  plate?: Plate;
  frames: number;
}

const DIRECTIONS = ["x", "y", "z"] as const;

function stackOf({ moves, points }: Dimension, umPerUnit?: number): { stack: Stack; planeOf(index: number): number } {
  checkPlanes(points, "axes");
  const { positions } = moves[0]!;
  const { planeOf, spacing } = planesOf(positions, true);
  const sorted = new Array<number>(points);
  for (let index = 0; index < points; index++) sorted[planeOf(index)] = Number(positions.at(index));
  const scale = Math.max(Math.abs(sorted[0]!), Math.abs(sorted.at(-1)!));
  const lengthOf = (units: number): number => cleaned(units * (umPerUnit ?? 1));
  const stack = {
    heights: sorted.map((position) => lengthOf(tidy(position - sorted[0]!, scale))),
    step: spacing && points > 1 ? lengthOf(spacing.step) : undefined,
    isInUm: umPerUnit !== undefined,
  };
  return { stack, planeOf };
}

/** How one step of an entry of [[axes]] shows in the name of its image. */
function stepName({ moves, sweep, labels, column }: Dimension, index: number): string {
  if (sweep) return `${sweep.value.column}=${sweep.setpoints.at(index)}`;
  if (!labels) return `${moves[0]!.motor.status.name}=${moves[0]!.positions.at(index)}`;
  const names = [...labels.values()].find((cells) => typeof cells.at(0) === "string");
  return String(names?.at(index) || `${column}${index}`);
}

/** Numbers the fields of each well, and names that are there twice. */
function makeDistinct(positions: Position[]): void {
  const taken = new Set<string>();
  const fields = new Map<string, number>();
  for (const [at, position] of positions.entries()) {
    while (taken.has(position.name)) position.name += `_${at}`;
    taken.add(position.name);
    const { well } = position;
    if (!well) continue;
    well.field = fields.get(well.name) ?? 0;
    fields.set(well.name, well.field + 1);
  }
}

export async function experimentOf(layout: Layout, sampleAxes: SampleAxes): Promise<Experiment> {
  const { dimensions, views, viewAt, channels, plate, frames } = layout;
  const axes: Experiment["axes"] = {};
  const restingUm: PlaceUm = {};
  for (const direction of DIRECTIONS) {
    const motor = sampleAxes.movedMotor(direction);
    const umPerUnit = motor && sampleAxes.umPerUnit(direction, motor.status);
    if (motor && umPerUnit !== undefined) axes[direction] = { motor, umPerUnit };
    const resting = motor ? undefined : await sampleAxes.restingUm(direction);
    if (resting !== undefined) restingUm[direction] = resting;
  }

  const steps = (direction: "x" | "y" | "z") => (dimension: Dimension) =>
    !dimension.role &&
    !dimension.labels &&
    dimension.moves.some(({ motor }) => motor === sampleAxes.movedMotor(direction));
  const indexOf = (role: Dimension["role"]): number => dimensions.findIndex((each) => each.role === role);
  const timeAt = dimensions.findIndex(({ everyS }) => everyS !== undefined);
  const channelAt = indexOf("channels");
  const stackAt = indexOf("z") >= 0 ? indexOf("z") : dimensions.findLastIndex(steps("z"));
  const columnAt = dimensions.findLastIndex(steps("x"));
  const rowAt = dimensions.findLastIndex(steps("y"));
  const isPlacing = (at: number): boolean => at !== timeAt && at !== channelAt && at !== stackAt;
  /** The entries of [[axes]] whose every step is an image, by their places among the loops. */
  const further = [...dimensions.keys()].filter((at) => isPlacing(at) && !dimensions[at]!.role);
  const furtherLoops = further.map((at) => ({ points: dimensions[at]!.points, snake: false }));
  const imagesPerView = countPoints(furtherLoops);
  checkCount(views.length * imagesPerView, "axes");

  const plannedOf = (motor: Motor, view: number, indices: number[]): number => {
    let base = motor.origin;
    let offset = 0;
    for (const [at, { moves, role }] of dimensions.entries())
      for (const move of isPlacing(at) ? moves : []) {
        if (move.motor !== motor) continue;
        const position = role ? Number(move.positions.at(view)) : positionOf(move, indices, at);
        if (move.relative) offset += position;
        else base = position;
      }
    return base + offset;
  };
  const positionAt = (image: number): Position => {
    const viewIndex = Math.floor(image / imagesPerView);
    const view = views[viewIndex]!;
    const indices: number[] = [];
    for (const [at, index] of indicesAt(furtherLoops, image % imagesPerView).entries()) indices[further[at]!] = index;
    const plannedUm = { ...restingUm };
    for (const direction of DIRECTIONS) {
      const axis = axes[direction];
      if (axis) plannedUm[direction] = tidyUm(plannedOf(axis.motor, viewIndex, indices) * axis.umPerUnit);
    }
    const nameOf = (base: string, loops: number[]): string => {
      const names = loops
        .filter((at) => dimensions[at]!.points > 1)
        .map((at) => stepName(dimensions[at]!, indices[at]!));
      return shorten([...(views.length > 1 || names.length === 0 ? [base] : []), ...names].join(" "));
    };
    const isTiledByAxes = !view.tile && (columnAt >= 0 || rowAt >= 0);
    const ofSite = further.filter((at) => !isTiledByAxes || (at !== columnAt && at !== rowAt));
    return {
      name: nameOf(view.name, further),
      site: nameOf(view.site, ofSite),
      plannedUm,
      tile: isTiledByAxes ? { row: indices[rowAt] ?? 0, column: indices[columnAt] ?? 0 } : view.tile,
      well: view.well && { ...view.well, field: 0 },
    };
  };
  const positions = Array.from({ length: views.length * imagesPerView }, (_, image) => positionAt(image));
  makeDistinct(positions);

  const time = dimensions[timeAt];
  const stackLoop = dimensions[stackAt];
  const { stack, planeOf } = stackLoop ? stackOf(stackLoop, axes.z?.umPerUnit) : {};
  return {
    positions,
    channels,
    shape: { t: (time?.points ?? 1) * frames, c: channels.length, z: stackLoop?.points ?? 1 },
    everyS: time?.everyS,
    stack,
    plate,
    axes,
    cellAt: (indices) => ({
      position: further.reduce((outer, at) => outer * dimensions[at]!.points + indices[at]!, viewAt(indices)),
      t: (indices[timeAt] ?? 0) * frames,
      c: indices[channelAt] ?? 0,
      z: planeOf?.(indices[stackAt]!) ?? 0,
    }),
  };
}
