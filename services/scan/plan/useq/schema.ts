// A sequence as useq-schema saves it. YAML leaves out what has its default, and JSON writes it, often as null.
import { z } from "zod";

const number = z.number("a number").min(-1e9).max(1e9);
const count = z.int("a whole number above 0").min(1).max(1e9);
const text = z.string("a text").max(200);
const flag = z.boolean("true or false");
const pair = z.tuple([number, number], "two numbers");
const numberOrPair = z.union([number, pair], "one number, or two");
const list = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item, "a list");
const anything = z.unknown();

/** Lets a short form, such as a channel's name alone, stand for a table. */
const orShort = <Table extends z.ZodType>(
  table: Table,
  expand: (short: unknown) => unknown,
): z.ZodType<z.infer<Table>> =>
  z.preprocess((given) => (typeof given === "object" && !Array.isArray(given) ? given : expand(given)), table);

const SECONDS_PER = {
  weeks: 604_800,
  days: 86_400,
  hours: 3600,
  minutes: 60,
  seconds: 1,
  milliseconds: 1e-3,
  microseconds: 1e-6,
};
const ISO_DURATION = /^P(?:(?<days>\d+)D)?T?(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?(?:(?<seconds>[\d.]+)S)?$/;
const CLOCK_DURATION = /^(?:(?<days>\d+) days?, )?(?<hours>\d+):(?<minutes>\d\d):(?<seconds>[\d.]+)$/;

/** A time may be seconds, a table such as { minutes: 5 }, "PT5M" or "0:05:00". What is none of them stays as it is. */
function inSeconds(given: unknown): unknown {
  const parts = typeof given === "string" ? (ISO_DURATION.exec(given) ?? CLOCK_DURATION.exec(given))?.groups : given;
  if (typeof parts !== "object" || parts === null) return given;
  const terms = Object.entries(parts).map(([unit, amount]) => Number(amount ?? 0) * SECONDS_PER[unit as "days"]);
  return terms.reduce((sum, term) => sum + term, 0);
}
const duration = z.preprocess(inSeconds, z.number("a number of seconds").min(0).max(1e9));

const phase = z.strictObject({ interval: duration, duration, loops: count, prioritize_duration: flag }).partial();
const timePlan = orShort(phase.extend({ phases: list(phase).optional() }), (phases) => ({ phases }));

const zPlan = z
  .strictObject({
    top: number,
    bottom: number,
    range: number,
    above: number,
    below: number,
    step: number,
    relative: list(number),
    absolute: list(number),
    go_up: flag,
  })
  .partial();

const channel = orShort(
  z.strictObject({
    config: text.min(1),
    group: text.default("Channel"),
    exposure: z.number("a number of milliseconds above 0").positive().optional(),
    do_stack: flag.default(true),
    z_offset: number.default(0),
    acquire_every: count.default(1),
    camera: text.optional(),
  }),
  (config) => ({ config }),
);

const placeKeys = { x: number, y: number, z: number, name: text, properties: list(anything) };
const indexKeys = {
  row: number,
  col: number,
  grid_row: number,
  grid_col: number,
  plate_row: number,
  plate_col: number,
};

/** It is loose, so that random points and polygons can be refused by name. */
const grid = z
  .looseObject({
    fov_width: z.number("a number above 0").positive(),
    fov_height: z.number("a number above 0").positive(),
    overlap: numberOrPair,
    mode: z.enum(["row_wise", "column_wise", "row_wise_snake", "column_wise_snake", "spiral"]),
    relative_to: z.enum(["center", "top_left"]),
    rows: count,
    columns: count,
    width: number,
    height: number,
    top: number,
    bottom: number,
    left: number,
    right: number,
    ...placeKeys,
  })
  .partial();

const position = orShort(
  z.strictObject({ ...placeKeys, ...indexKeys, sequence: z.looseObject({ grid_plan: grid.optional() }) }).partial(),
  (given) =>
    Array.isArray(given) ? { x: given[0] as unknown, y: given[1] as unknown, z: given[2] as unknown } : given,
);

const wellIndices = list(z.int("a whole number from 0 to 99").min(0).max(99));
export const platePlanShape = z.strictObject({
  plate: orShort(
    z
      .strictObject({
        name: text,
        rows: count,
        columns: count,
        well_spacing: numberOrPair,
        well_size: numberOrPair,
        circular_wells: flag,
      })
      .partial(),
    (name) => ({ name: typeof name === "number" ? `${name}-well` : name }),
  ),
  a1_center_xy: pair,
  rotation: z.number("a number of degrees").optional(),
  selected_wells: z.tuple([wellIndices, wellIndices], "a list of rows and a list of columns"),
  well_points_plan: grid.optional(),
});

const axisLetters = z.preprocess(
  (given) => (typeof given === "string" ? [...given.toLowerCase()] : given),
  list(z.enum(["t", "p", "g", "c", "z"])),
);

export const positionsShape = list(position);

export const sequenceShape = z
  .strictObject({
    metadata: anything,
    uid: anything,
    axis_order: axisLetters,
    /** Either of the two shapes above. */
    stage_positions: anything,
    grid_plan: grid,
    channels: list(channel),
    time_plan: timePlan,
    z_plan: zPlan,
    autofocus_plan: z.strictObject({
      axes: axisLetters,
      autofocus_device_name: text.optional(),
      autofocus_motor_offset: number.optional(),
    }),
    setup: anything,
    keep_shutter_open_across: axisLetters,
  })
  .partial();

export type UseqSequence = z.infer<typeof sequenceShape>;
export type UseqGrid = z.infer<typeof grid>;
export type UseqPhase = z.infer<typeof phase>;
export type UseqPlate = z.infer<typeof platePlanShape>;
export type UseqPosition = z.infer<typeof position>;
