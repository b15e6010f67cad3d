// The time plan, z plan and order of a sequence, as the keys of a plan.
import { refusal } from "../sequence.js";
import { tidyUm } from "../version2/sample-axes.js";
import type { ExperimentFile, LoopName, ZStackEntry } from "../version2/schema.js";
import { checkPlanes } from "../version2/z-stack.js";
import type { ParsedSequence } from "./parse.js";
import type { UseqPhase } from "./schema.js";

export const LOOP_OF_LETTER = { t: "time", p: "positions", g: "tiles", c: "channels", z: "z" } as const;

const microseconds = (seconds: number): number => Math.round(seconds * 1e6);

function roundsOf({ interval, duration, loops }: UseqPhase): { every_s: number; points: number } {
  if (interval !== undefined && loops !== undefined) return { every_s: interval, points: loops };
  if (duration !== undefined && loops !== undefined)
    return { every_s: microseconds(duration / Math.max(loops - 1, 1)) / 1e6, points: loops };
  if (duration !== undefined && interval !== undefined && microseconds(interval) > 0)
    return { every_s: interval, points: Math.floor(microseconds(duration) / microseconds(interval)) + 1 };
  throw refusal("time_plan", "it needs two of interval, duration and loops, and with a duration an interval above 0.");
}

export function timeOf({ time_plan: plan }: ParsedSequence): ExperimentFile["time"] {
  if (!plan || Object.keys(plan).length === 0) return undefined;
  const phases = (plan.phases ?? [plan]).map(roundsOf);
  // Each phase begins with the last round of the one before.
  const points = phases.reduce((sum, phase) => sum + phase.points - 1, 1);
  const [everyS = 0, other] = new Set(phases.filter((phase) => phase.points > 1).map((phase) => phase.every_s));
  if (other !== undefined)
    throw refusal(
      "time_plan",
      `its phases are ${everyS} and ${other} s apart, and a scan has one interval. Run a scan for each.`,
    );
  return { every_s: everyS, points };
}

/** The last plane is the one nearest to `stop`, which may lie beyond it. */
function planesFrom(start: number, stop: number, step: number): number[] {
  const length = step === 0 ? 1 : Math.ceil((stop + step / 2 - start) / step);
  if (length < 1) throw refusal("z_plan", "it has no planes. The top must be above the bottom, and the step above 0.");
  checkPlanes(length, "z_plan");
  return Array.from({ length }, (_, plane) => tidyUm(start + plane * step));
}

export function stackOf({ z_plan: plan }: ParsedSequence): ZStackEntry | undefined {
  if (!plan || Object.keys(plan).length === 0) return undefined;
  const { top, bottom, above, below, range, step, relative, absolute } = plan;
  const reverse = plan.go_up === false;
  if (absolute?.length) return { positions_um: absolute, reverse };
  if (relative?.length) return { offsets_um: relative, reverse };
  if (step !== undefined) {
    if (top !== undefined && bottom !== undefined) return { positions_um: planesFrom(bottom, top, step), reverse };
    if (above !== undefined && below !== undefined)
      return { offsets_um: planesFrom(-Math.abs(below), Math.abs(above), step), reverse };
    if (range !== undefined) return { offsets_um: planesFrom(-range / 2, range / 2, step), reverse };
  }
  throw refusal("z_plan", "it needs a step with top and bottom, above and below, or range; or a list of planes.");
}

/** useq-schema runs through a position's own grid last, and through the points of a well with the well. */
export function loopOrderOf(sequence: ParsedSequence, file: Partial<ExperimentFile>, warnings: string[]): LoopName[] {
  const letters = sequence.axis_order ?? (["t", "p", "g", "c", "z"] as const);
  const order: LoopName[] = letters.map((letter) => LOOP_OF_LETTER[letter]);
  const withoutTiles = order.filter((name) => name !== "tiles");
  const { positions = [], tiles } = file;
  if (!positions.some((position) => position.tiles)) return sequence.grid_plan ? order : withoutTiles;
  const counts = new Set(positions.map((position) => (position.tiles ?? tiles)?.offsets_um?.length ?? 1));
  if (counts.size === 1 && positions.every((position) => position.tiles)) return [...withoutTiles, "tiles"];
  warnings.push(
    "The positions have different grids, so each tile is finished before the next. The points are the same.",
  );
  return withoutTiles;
}
