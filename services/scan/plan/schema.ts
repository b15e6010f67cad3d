import { z } from "zod";
import { LabrigError, messageOf } from "#base";
import { checkDepth, MOVE_TO_TOP, tomlData } from "#config/shape";
import { DEVICE_NAME, DEVICE_NAME_RULE, kindsWith, type KindWith } from "#contract";
import type { ExperimentFile } from "./version2/schema.js";

export const MAX_POINTS = 1e9;
export const VALUE_OWNERS = kindsWith("hasSettings");
export const STATISTICS = ["mean", "std", "min", "max", "sum", "focus"] as const;

export const number = z.number("a number, without quotes or a unit");
export const whole = (min: number, max: number): z.ZodInt =>
  z.int(`a whole number from ${min} to ${max}`).min(min).max(max);
export const seconds = (max: number): z.ZodNumber => z.number(`a number of seconds from 0 to ${max}`).min(0).max(max);
export const positive = z.number("a number above 0").positive();
export const flag = z.boolean("true or false");
export const words = (expected: string): z.ZodString => z.string(expected).min(1).max(200);
export const device = z.string(`a name of ${DEVICE_NAME_RULE}`).regex(DEVICE_NAME);
export const axisName = words('an axis in quotes, such as "x"');
const valuePath = words('the path of a value in quotes, such as "exposure_s"');
type Owners = Record<KindWith<"hasSettings">, typeof device>;
const owners = Object.fromEntries(VALUE_OWNERS.map((kind) => [kind, device])) as Owners;
export const edges = { x0: whole(0, 65536), x1: whole(1, 65536), y0: whole(0, 65536), y1: whole(1, 65536) };

export const refuse = (context: z.RefinementCtx, key: string, message: string): void =>
  context.addIssue({ code: "custom", path: [key], message });

/** A list that may be long. It tells only of its first wrong item, since each complaint takes time and memory. */
export function longList<Item extends z.ZodType>(item: Item, expected: string, least = 0): z.ZodType<z.infer<Item>[]> {
  return z
    .array(z.custom<z.infer<Item>>(), expected)
    .min(least)
    .superRefine((items, context) => {
      const at = items.findIndex((each) => !item.safeParse(each).success);
      if (at < 0) return;
      context.addIssue({ code: "custom", path: [at], message: item.safeParse(items[at]).error!.issues[0]!.message });
    });
}

const SEQUENCE_KEYS = ["from", "to", "points", "step", "positions", "snake"] as const;
/** The keys that each kind of axis has, the one that chooses it first. */
const AXIS_KEYS = [
  ["every_s", "points"],
  ["file", "stage", "labels", "relative", "snake"],
  ["value", ...VALUE_OWNERS, ...SEQUENCE_KEYS],
  ["axis", "stage", "relative", ...SEQUENCE_KEYS],
] as const;

function checkOneOwner(entry: Partial<Record<keyof typeof owners, string>>, context: z.RefinementCtx): void {
  const [first, second] = VALUE_OWNERS.filter((kind) => entry[kind] !== undefined);
  if (second) refuse(context, second, `no such key beside ${first}: a value belongs to one device`);
}

export const axis = z
  .strictObject({
    ...owners,
    axis: axisName,
    value: valuePath,
    file: words("the name of a CSV file in quotes"),
    every_s: seconds(30 * 86_400),
    from: number,
    to: number,
    points: whole(1, MAX_POINTS),
    step: number.refine((step) => step !== 0, "a number other than 0"),
    positions: longList(z.union([number, z.string().max(200), flag], "a number"), "a list such as [0, 100, 250]", 1),
    relative: flag,
    snake: flag,
    labels: longList(words("a column's name in quotes"), 'a list such as ["dose"]'),
  })
  .partial()
  .superRefine((entry, context) => {
    const keys: readonly (keyof typeof entry)[] | undefined = AXIS_KEYS.find(([key]) => entry[key] !== undefined);
    if (!keys) return refuse(context, "axis", "one of axis, value, file and every_s");
    const stray = Object.keys(entry).find((key) => !keys.includes(key as keyof typeof entry));
    const remedy = stray === "camera" ? `; ${MOVE_TO_TOP}` : "";
    if (stray) return refuse(context, stray, `no such key beside ${keys[0]}${remedy}`);
    if (entry.every_s !== undefined && !entry.points) refuse(context, "points", "the number of rounds");
    if (!keys.includes("from")) return;
    checkOneOwner(entry, context);
    const given = (["from", "to", "points", "step"] as const).filter((key) => entry[key] !== undefined);
    if (entry.positions) return given[0] && refuse(context, given[0], "no such key beside positions");
    for (const key of ["from", "to"] as const)
      if (!given.includes(key)) return refuse(context, key, "from and to, or else positions");
    if (given.length !== 3) refuse(context, "points", "either points or step");
    else if (entry.points === 1 && entry.from !== entry.to) refuse(context, "points", "at least 2, to reach both ends");
  });

export const planShape = z.strictObject({
  version: z.literal(1, "1 or 2, the only formats that this labrig knows").optional(),
  camera: z.union([device, z.array(device).min(1).max(16)], "a camera's name in quotes, or a list of them").optional(),
  frames: whole(1, 1e6).default(1),
  settle_s: seconds(86_400).default(0),
  save_images: flag.default(true),
  pixel_size_um: positive.optional(),
  frame_timeout_s: seconds(86_400).default(10),
  axes: z.array(axis, "up to 16 tables, each headed [[axes]]").min(1).max(16),
  autofocus: z
    .strictObject({
      stage: device.optional(),
      axis: axisName,
      camera: device.optional(),
      span: positive,
      points: whole(5, 1000).default(9),
      tolerance: positive.optional(),
      required: flag.default(true),
      ...z.object(edges).partial().shape,
    })
    .optional(),
  regions: z
    .array(
      z.strictObject({
        name: words("a name in quotes"),
        camera: device.optional(),
        ...z.object(edges).partial().shape,
      }),
      "up to 100 tables, each headed [[regions]]",
    )
    .max(100)
    .default([]),
  read: z
    .array(
      z
        .strictObject({
          ...z.object(owners).partial().shape,
          value: valuePath,
          name: words("a name in quotes").optional(),
        })
        .superRefine(checkOneOwner),
      "up to 100 tables, each headed [[read]]",
    )
    .max(100)
    .default([]),
});

/** A plan as its author wrote it, with the defaults filled in. */
export type PlanFile = Version1File | ExperimentFile;
/** It has none of the keys that came with version 2. */
export type Version1File = z.infer<typeof planShape> & Partial<Record<NewerKey, undefined>>;
type NewerKey = Exclude<keyof ExperimentFile, keyof typeof planShape.shape>;
export type AxisEntry = z.infer<typeof axis>;

/** For a text that starts with a brace. */
export function jsonData(text: string, file: string): Record<string, unknown> {
  let data: Record<string, unknown>;
  try {
    data = JSON.parse(text.trimStart()) as typeof data;
  } catch (error) {
    throw new LabrigError("invalid_argument", `${file} starts like JSON, and is not: ${messageOf(error)}.`);
  }
  checkDepth(data, file);
  return data;
}

export function planData(text: string): Record<string, unknown> {
  if (text.trimStart().startsWith("{")) return jsonData(text, "The plan");
  return tomlData(text.replace(/^\ufeff/, ""), "The plan") as Record<string, unknown>;
}
