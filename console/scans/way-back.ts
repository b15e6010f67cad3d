// A scan leaves the stage at its last tile and plane, and the next one counts from there.
import type { PlaceUm } from "../stage/sample-axes.js";
import { lengthText } from "../viewer/lengths.js";
import type { Experiment } from "./experiment.js";

/** A sensor's noise is no move. */
const SAME_PLACE_UM = { xy: 1, z: 0.1 };

/** Whether the plan leaves its fields, and its focus, to where the stage stands at the start. */
function leftToStage({ plan, on }: Experiment): { xy: boolean; z: boolean } {
  if (on.includes("positions_file")) return { xy: false, z: false };
  const positions = on.includes("positions") ? (plan.positions ?? []) : [];
  const plate = on.includes("plate") ? plan.plate : undefined;
  const stack = on.includes("z_stack") ? plan.z_stack : undefined;
  const allGive = (key: "x_um" | "z_um"): boolean =>
    positions.length > 0 && positions.every((position) => position[key] !== undefined);
  const hasCorners = on.includes("tiles") && plan.tiles?.corners_um !== undefined;
  const hasHeight = (stack?.bottom_um ?? stack?.positions_um ?? plate?.z_um) !== undefined || "focus_map" in plan;
  return { xy: !(plate || hasCorners || allGive("x_um")), z: !(hasHeight || allGive("z_um")) };
}

export interface WayBack {
  placeUm: PlaceUm;
  /** Such as "65 µm sideways and 2 µm in z". */
  distance: string;
}

/** The move after which the experiment takes the same fields and planes again. Undefined if it needs none. */
export function wayBack(experiment: Experiment, beganUm: PlaceUm, nowUm: PlaceUm): WayBack | undefined {
  const left = leftToStage(experiment);
  const shiftUm = (direction: keyof PlaceUm): number => (nowUm[direction] ?? NaN) - (beganUm[direction] ?? NaN);
  const sidewaysUm = Math.hypot(shiftUm("x"), shiftUm("y"));
  const focusUm = Math.abs(shiftUm("z"));
  const text = (lengthUm: number): string => lengthText(Number(lengthUm.toPrecision(2)));
  const placeUm: PlaceUm = {};
  const legs: string[] = [];
  if (left.xy && sidewaysUm > SAME_PLACE_UM.xy) {
    placeUm.x = beganUm.x;
    placeUm.y = beganUm.y;
    legs.push(`${text(sidewaysUm)} sideways`);
  }
  if (left.z && focusUm > SAME_PLACE_UM.z) {
    placeUm.z = beganUm.z;
    legs.push(`${text(focusUm)} in z`);
  }
  return legs.length > 0 ? { placeUm, distance: legs.join(" and ") } : undefined;
}
