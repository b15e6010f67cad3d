import { cleaned, exactRange } from "../range.js";
import { refusal } from "../sequence.js";
import { MAX_PLANES, type ZStackEntry } from "./schema.js";

export function checkPlanes(planes: number, where: string): void {
  if (planes > MAX_PLANES) throw refusal(where, `${planes} planes are more than the ${MAX_PLANES} allowed.`);
}

function steppedPlanes({ range_um: range, top_um: top, bottom_um: bottom, step_um: step }: ZStackEntry): number[] {
  const { length, at } = exactRange(bottom ?? 0, top ?? range!, { step });
  checkPlanes(length, "z_stack");
  // A range that is no multiple of the step is shortened at both ends alike.
  return Array.from({ length }, (_, plane) =>
    range === undefined ? at(plane) : cleaned((plane - (length - 1) / 2) * step!),
  );
}

/** In the order in which they are visited. Those that are `relative` count from the focus. */
export function planesUmOf(entry: ZStackEntry): { planesUm: number[]; relative: boolean } {
  const planesUm = entry.offsets_um ?? entry.positions_um ?? steppedPlanes(entry);
  checkPlanes(planesUm.length, "z_stack");
  return {
    planesUm: entry.reverse ? planesUm.toReversed() : planesUm,
    relative: entry.range_um !== undefined || entry.offsets_um !== undefined,
  };
}
