// What a plugin's form may hold.
import { z } from "zod";
import type { Control } from "./define.js";
import { allowed, choices, few, flag, format, number, outside, words } from "./shapes.js";

const cell = z.int("a whole number from 1 to 1000").min(1).max(1000);
const colour = z
  .string('a colour such as "red" or "#ff8800"')
  .regex(/^([a-z]{3,20}|#[\da-f]{3}|#[\da-f]{6})$/i)
  .optional();
const appearance = {
  text: words(200).optional(),
  row: cell,
  column: cell,
  width: cell.optional(),
  height: cell.optional(),
  color: colour,
  background: colour,
  bold: flag.optional(),
  italic: flag.optional(),
  size: z.enum(["small", "normal", "large"]).optional(),
};
const formatted = { unit: words(20).optional(), format, ...appearance };
const numeric = { value: number.optional(), safe: number.optional(), integer: flag.optional(), outside, ...formatted };
const control = z.discriminatedUnion("type", [
  z.strictObject({ type: z.enum(["label", "button", "lamp"]), ...appearance }),
  z.strictObject({
    type: z.literal("text"),
    value: words(4096).optional(),
    safe: words(4096).optional(),
    ...appearance,
  }),
  z.strictObject({ type: z.literal("check"), value: flag.optional(), safe: flag.optional(), ...appearance }),
  z
    .strictObject({
      type: z.literal("select"),
      choices,
      value: words(100).optional(),
      safe: words(100).optional(),
      ...appearance,
    })
    .superRefine(allowed("value"))
    .superRefine(allowed("safe")),
  z
    .strictObject({ type: z.literal("number"), min: number.optional(), max: number.optional(), ...numeric })
    .superRefine(allowed("value"))
    .superRefine(allowed("safe")),
  z
    .strictObject({ type: z.literal("slider"), min: number, max: number, ...numeric })
    .superRefine(allowed("value"))
    .superRefine(allowed("safe")),
  z.strictObject({ type: z.literal("reading"), ...formatted }),
  z
    .strictObject({ type: z.literal("progress"), min: number.optional(), max: number.optional(), ...formatted })
    .refine(({ min = 0, max = 1 }) => min < max, { path: ["max"], message: "a number above min" }),
]);

/** A control's cells on the form's grid. */
export type Box = Pick<Control, "row" | "column" | "width" | "height">;

function endsBefore({ row, column, width = 1, height = 1 }: Box, other: Box): boolean {
  return row + height <= other.row || column + width <= other.column;
}

export function overlap(a: Box, b: Box): boolean {
  return !endsBefore(a, b) && !endsBefore(b, a);
}

const controls = few(control).superRefine((all, context) => {
  const boxes = Object.entries(all).map(([id, box]) => ({ ...box, id }));
  for (const [at, box] of boxes.entries()) {
    const under = boxes.slice(0, at).find((other) => overlap(other, box));
    if (under)
      context.addIssue({ code: "custom", path: [box.id, "row"], message: `a place that does not overlap ${under.id}` });
  }
});

/** A form's TOML file. */
export const formShape = z.strictObject({
  version: z.literal(1, "1, the only format that this labrig knows").optional(),
  name: words(100),
  icon: words(16).optional(),
  controls,
});
