// The keys that a plan of version 2 has besides those of version 1.
import { z } from "zod";
import { axis, axisName, device, edges, flag, longList, MAX_POINTS, number, planShape } from "../schema.js";
import { positive, refuse, seconds, whole, words } from "../schema.js";

/** Each is an image, with folders of its own. */
export const MAX_POSITIONS = 100_000;
export const MAX_PLANES = 100_000;
export const MAX_FOCUS_POINTS = 1000;
/** The loops of a scan, in their usual order. The last changes fastest. */
export const LOOPS = ["time", "positions", "tiles", "axes", "channels", "z"] as const;
export const PLATE_FORMATS = [6, 12, 24, 48, 96, 384, 1536] as const;

const LENGTH = "a number of µm, without quotes or a unit";
const length = z.number(LENGTH).min(-1e9).max(1e9);
const extent = z.number("a number of µm above 0").positive().max(1e9);
const pair = z.tuple([length, length], "an x and a y in µm, such as [1500, -200]");
const name = words("a name in quotes");
const fileName = words("the name of a file in quotes");
const loops = z.array(z.enum(LOOPS), 'a list such as ["time", "positions", "channels", "z"]').max(LOOPS.length);

const VALUE_NAME = 'a device and its value in quotes, such as "laser.power"';
const valueName = z.string(VALUE_NAME).regex(/^[\w-]+\..{1,200}$/);
const setpoint = z.union([number, z.string().max(200), flag], "a number, a text in quotes, true or false");

/** TOML reads laser.power = 5, without the quotes, as a table in a table. */
function withDottedNames(table: unknown): unknown {
  if (typeof table !== "object" || table === null || Array.isArray(table)) return table;
  const entries = Object.entries(table).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
    const isTable = typeof value === "object" && value !== null && !Array.isArray(value);
    return isTable ? Object.entries(value).map(([path, inner]) => [`${key}.${path}`, inner]) : [[key, value]];
  });
  return Object.fromEntries(entries);
}

const settings = z.preprocess(
  withDottedNames,
  z
    .record(valueName, setpoint, 'a table such as { "laser.power" = 5 }')
    .refine((table) => Object.keys(table).length <= 100, "at most 100 values"),
);

/** Checks that a table has all the keys of one form, and none of another. The first key of a form chooses it. */
function oneOf(...forms: string[][]): (table: Record<string, unknown>, context: z.RefinementCtx) => void {
  return (table, context) => {
    const has = (key: string): boolean => table[key] !== undefined;
    const form = forms.find(([first]) => has(first!));
    const choices = forms.map((keys) => keys.join(" and ")).join("; or ");
    if (!form) return refuse(context, forms[0]![0]!, choices);
    const missing = form.find((key) => !has(key));
    if (missing) return refuse(context, missing, form.join(" and "));
    const stray = forms.flat().find((key) => has(key) && !form.includes(key));
    if (stray) refuse(context, stray, `no such key beside ${form[0]}`);
  };
}

const time = z
  .strictObject({
    every_s: seconds(30 * 86_400),
    points: whole(1, MAX_POINTS).optional(),
    duration_s: seconds(366 * 86_400).optional(),
  })
  .superRefine(oneOf(["points"], ["duration_s"]))
  .superRefine(({ every_s, duration_s }, context) => {
    if (every_s === 0 && duration_s !== undefined) refuse(context, "every_s", "more than 0 beside duration_s");
  });

const tiles = z
  .strictObject({
    columns: whole(1, MAX_POSITIONS),
    rows: whole(1, MAX_POSITIONS),
    width_um: extent,
    height_um: extent,
    corners_um: z.array(pair, "two opposite corners, such as [[0, 0], [500, 300]]").length(2),
    offsets_um: longList(pair, "a list such as [[0, 0], [500, 0]]", 1),
    overlap_percent: z.number("a number from -10000 to 90").min(-10_000).max(90),
    snake: flag,
  })
  .partial()
  .superRefine(oneOf(["columns", "rows"], ["width_um", "height_um"], ["corners_um"], ["offsets_um"]));

const position = z.strictObject({ name, x_um: length, y_um: length, z_um: length, tiles }).partial();

const plate = z
  .strictObject({
    name: name.optional(),
    format: z.literal(PLATE_FORMATS, `the number of wells: ${PLATE_FORMATS.join(", ")}`).optional(),
    rows: whole(1, 100).optional(),
    columns: whole(1, 100).optional(),
    spacing_um: pair.optional(),
    a1_um: pair,
    z_um: length.optional(),
    rotation_deg: z.number("a number of degrees").min(-360).max(360).optional(),
    wells: longList(
      words('a well or a block in quotes, such as "B2:C5"'),
      'a list such as ["A1", "B2:C5"]',
      1,
    ).optional(),
  })
  .superRefine(oneOf(["format"], ["rows", "columns"]))
  .superRefine(({ format, spacing_um }, context) => {
    if (!format && !spacing_um)
      refuse(context, "spacing_um", "the steps to the next column and row, such as [9000, -9000]");
  });

const heights = longList(length, "a list such as [-2, 0, 2]", 1);
const zStack = z
  .strictObject({
    range_um: z.number("a number of µm, 0 or more").min(0).max(1e9),
    top_um: length,
    bottom_um: length,
    step_um: extent,
    offsets_um: heights,
    positions_um: heights,
    reverse: flag,
  })
  .partial()
  .superRefine(oneOf(["range_um", "step_um"], ["top_um", "bottom_um", "step_um"], ["offsets_um"], ["positions_um"]));

const channel = z.strictObject({
  name,
  set: settings.optional(),
  exposure_s: z.number("a number of seconds above 0").positive().optional(),
  focus_offset_um: length.optional(),
  color: z
    .string('a colour such as "#00ff00"')
    .regex(/^#?[\da-f]{6}$/i)
    .optional(),
});

const autofocus = z
  .strictObject({
    span_um: extent.optional(),
    tolerance_um: extent.optional(),
    span: positive.optional(),
    tolerance: positive.optional(),
    press: valueName.optional(),
    set: settings.optional(),
    channel: name.optional(),
    on: loops.optional(),
    stage: device.optional(),
    axis: axisName.optional(),
    camera: device.optional(),
    points: whole(5, 1000).default(9),
    required: flag.default(true),
    ...z.object(edges).partial().shape,
  })
  .superRefine(oneOf(["span_um"], ["span"], ["press"]));

export const experimentShape = planShape
  .extend({
    version: z.literal(2),
    axes: z.array(axis, "up to 16 tables, each headed [[axes]]").max(16).default([]),
    autofocus: autofocus.optional(),
    compress: flag.optional(),
    order: loops.optional(),
    xy_stage: device.optional(),
    z_stage: device.optional(),
    z_axis: axisName.optional(),
    um_per_pulse: z.strictObject({ x: extent, y: extent, z: extent }).partial().optional(),
    set: settings.optional(),
    sequence: fileName.optional(),
    time: time.optional(),
    positions: z.array(position, "tables that are each headed [[positions]]").min(1).optional(),
    positions_file: fileName.optional(),
    ignore_devices: z.array(name, 'a list such as ["PFSOffset"]').max(100).optional(),
    plate: plate.optional(),
    tiles: tiles.optional(),
    z_stack: zStack.optional(),
    channels: z.array(channel, "up to 100 tables, each headed [[channels]]").min(1).max(100).optional(),
    focus_map: z
      .array(
        z.strictObject({ x_um: length, y_um: length, z_um: length }),
        `up to ${MAX_FOCUS_POINTS} tables, each headed [[focus_map]]`,
      )
      .min(1)
      .max(MAX_FOCUS_POINTS)
      .optional(),
  })
  .superRefine((plan, context) => {
    const [first, second] = (["positions", "positions_file", "plate"] as const).filter((key) => plan[key]);
    if (second) refuse(context, second, `no such key beside ${first}`);
  });

/** The part of the sample that a frame shows. */
export interface Field {
  width_px: number;
  height_px: number;
  pixel_width_um: number;
  pixel_height_um: number;
  rotation_deg: number;
  flipped: boolean;
}

export interface ExperimentFile extends z.infer<typeof experimentShape> {
  /** No key of a plan. The check writes it in, so that a scan that is resumed has the tiles that it began with. */
  field?: Field;
}

export type LoopName = (typeof LOOPS)[number];
export type Settings = z.infer<typeof settings>;
export type ChannelEntry = z.infer<typeof channel>;
export type PlateEntry = z.infer<typeof plate>;
export type PositionEntry = z.infer<typeof position>;
export type TilesEntry = z.infer<typeof tiles>;
export type ZStackEntry = z.infer<typeof zStack>;
