// What the controls of a form and the parameters of a filter are both made of.
import { z } from "zod";
import { isNumberFormat, NUMBER_FORMAT_RULE } from "#values/numbers";

/** So that a whole form, or all of a filter's values, fit in one message. */
const MAX_ITEMS = 100;

export const words = (max: number): z.ZodString => z.string(`text of at most ${max} characters`).max(max);
const key = z
  .string()
  .regex(/^[A-Za-z][A-Za-z0-9_]{0,39}$/, "a name of up to 40 letters, digits and _, starting with a letter");
export const number = z.number("a number");
export const flag = z.boolean("true or false");
export const format = z.string(NUMBER_FORMAT_RULE).refine(isNumberFormat, NUMBER_FORMAT_RULE).optional();
export const outside = z.enum(["clip", "refuse"]).optional();
export const choices = z.array(words(100), "a list of up to 100 texts").min(1).max(MAX_ITEMS);
export const few = <Item extends z.ZodType>(item: Item): z.ZodRecord<typeof key, Item> =>
  z
    .record(key, item, "named items")
    .refine((items) => Object.keys(items).length <= MAX_ITEMS, `at most ${MAX_ITEMS} items`);

/** Checks that the first value, under the key `name`, is one that the item's own limits allow. */
export const allowed =
  (name: "default" | "value" | "safe") =>
  (item: Record<string, unknown>, context: z.RefinementCtx): void => {
    const {
      min = -Infinity,
      max = Infinity,
      choices: options,
    } = item as { min?: number; max?: number; choices?: string[] };
    const first = item[name];
    const refuse = (at: string, message: string): void => context.addIssue({ code: "custom", path: [at], message });
    if (min > max) refuse("min", "no more than max");
    else if (typeof first === "number" && (first < min || first > max)) refuse(name, "a number between min and max");
    else if (options && first !== undefined && !options.includes(first as string)) refuse(name, "one of the choices");
  };
