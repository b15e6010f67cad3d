import { quote } from "#base";
import { refusal } from "../sequence.js";
import { LOOPS, type LoopName } from "./schema.js";

/** All the loops, slowest first. `order` has to name those that are `used`, except that tiles follow their positions. */
export function orderOf(order: LoopName[] | undefined, used: LoopName[]): LoopName[] {
  if (!order) return [...LOOPS];
  const twice = order.find((name, at) => order.indexOf(name) < at);
  if (twice) throw refusal("order", `${quote(twice)} is there twice.`);
  const full = [...order];
  if (!full.includes("tiles") && full.includes("positions")) full.splice(full.indexOf("positions") + 1, 0, "tiles");
  const missing = used.find((name) => !full.includes(name));
  if (missing) throw refusal("order", `it lacks ${quote(missing)}. Name every loop of the plan, slowest first.`);
  return [...LOOPS.filter((name) => !full.includes(name)), ...full];
}
