import type { AxisStatus } from "#contract";
import { micrometresPer } from "../../libs/frames/calibration.js";

type Scale = Pick<AxisStatus, "name" | "unit" | "pulsesPerUnit" | "tolerance">;

/** One pulse, in the axis's unit. 0 for an axis that takes any position. */
export const leastStep = ({ pulsesPerUnit }: Scale): number => (pulsesPerUnit > 0 ? 1 / pulsesPerUnit : 0);

/** Until the user gives one: 10 µm across and 1 µm in focus, or more if the axis could not make that. */
export function firstStep(axis: Scale): number {
  const isFocus = axis.name === "z";
  if (axis.unit === "pulses") return isFocus ? 10 : 100;
  const umPerUnit = micrometresPer(axis.unit);
  const usualUm = isFocus ? 1 : 10;
  const wanted = umPerUnit ? usualUm / umPerUnit : 0.01;
  const needed = Math.max(wanted, leastStep(axis), 2 * axis.tolerance);
  return Number(`1e${Math.ceil(Math.log10(needed) - 1e-9)}`);
}
