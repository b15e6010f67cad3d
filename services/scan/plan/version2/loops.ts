// Turns the time, positions, tiles, channels and stack of a plan into loops over motors.
import type { Devices } from "../devices.js";
import type { Channel, Direction, SampleAxis } from "../experiment.js";
import type { Dimension, Move } from "../plan.js";
import { resolutionProblem } from "../pulses.js";
import { exactRange } from "../range.js";
import { listOf, refusal } from "../sequence.js";
import { inUnitsOf, type SampleAxes } from "./sample-axes.js";
import type { ExperimentFile, ZStackEntry } from "./schema.js";
import type { View } from "./sites.js";
import { planesUmOf } from "./z-stack.js";

export const loop = (column: string, points: number, more: Partial<Dimension>): Dimension => ({
  column,
  points,
  unit: "",
  snake: false,
  moves: [],
  ...more,
});

/** Where a length is missing, the axis goes to where it stood at the start. */
function moveOf(axis: SampleAxis, lengthsUm: (number | undefined)[], relative = false): Move {
  const positions = lengthsUm.map((each) => (each === undefined ? axis.motor.origin : inUnitsOf(axis, each)));
  return { motor: axis.motor, relative, positions: listOf(positions) };
}

export function timeLoop({ every_s: everyS, points, duration_s }: NonNullable<ExperimentFile["time"]>): Dimension {
  return loop("round", points ?? exactRange(0, duration_s!, { step: everyS }).length, { everyS });
}

/** Each move has a position for every view. */
export async function movesOfViews(
  views: View[],
  directions: Direction[],
  axes: SampleAxes,
  devices: Devices,
): Promise<Move[]> {
  const moves: Move[] = [];
  for (const direction of directions) {
    const lengthsUm = views.map(({ placeUm }) => placeUm[direction]);
    if (lengthsUm.some((each) => each !== undefined))
      moves.push(moveOf(await axes.moved(direction, "positions"), lengthsUm));
  }
  for (const stage of new Set(views.flatMap(({ othersUm }) => [...(othersUm?.keys() ?? [])]))) {
    const motor = await devices.motor({ stage }, "z", "positions_file");
    const umPerUnit = axes.umPerUnit("z", motor.status);
    if (umPerUnit === undefined) throw refusal("positions_file", `stage "${stage}" does not count in a length.`);
    const lengthsUm = views.map(({ othersUm }) => othersUm?.get(stage));
    moves.push(moveOf({ motor, umPerUnit }, lengthsUm));
  }
  return moves;
}

export async function channelLoop(channels: Channel[], axes: SampleAxes): Promise<Dimension> {
  const offsetsUm = channels.map(({ focusOffsetUm }) => focusOffsetUm);
  const moves = offsetsUm.some(Boolean) ? [moveOf(await axes.moved("z", "channels"), offsetsUm, true)] : [];
  return loop("channel", channels.length, { role: "channels", moves });
}

export async function stackLoop(entry: ZStackEntry, axes: SampleAxes): Promise<Dimension> {
  const { planesUm, relative } = planesUmOf(entry);
  const move = moveOf(await axes.moved("z", "z_stack"), planesUm, relative);
  const problem = resolutionProblem(move.motor.status, move);
  if (problem) throw refusal("z_stack", `${problem} Use a larger step.`);
  return loop("plane", planesUm.length, { role: "z", moves: [move] });
}
