// Between the form's experiment and the text of its plan.
import { parse, stringify } from "smol-toml";
import { PARTS, usedChannels, type Experiment, type Plan, type Settings } from "./experiment.js";

/** A type's name, a list of one shape, or the shapes of a table's keys. */
type Shape = "number" | "string" | "boolean" | [Shape] | { [key: string]: Shape };

const numbers = (...keys: string[]): Record<string, Shape> => Object.fromEntries(keys.map((key) => [key, "number"]));
const TILES: Shape = {
  ...numbers("columns", "rows", "width_um", "height_um", "overlap_percent"),
  corners_um: [["number"]],
  offsets_um: [["number"]],
};
/** What the form shows. The scan service checks the rest. */
const SHOWN: Record<string, Shape> = {
  settle_s: "number",
  compress: "boolean",
  order: ["string"],
  time: numbers("every_s", "points", "duration_s"),
  positions: [{ name: "string", ...numbers("x_um", "y_um", "z_um"), tiles: TILES }],
  plate: {
    ...numbers("format", "rows", "columns", "rotation_deg", "z_um"),
    a1_um: ["number"],
    spacing_um: ["number"],
    wells: ["string"],
  },
  positions_file: "string",
  ignore_devices: ["string"],
  tiles: TILES,
  z_stack: {
    ...numbers("range_um", "bottom_um", "top_um", "step_um"),
    offsets_um: ["number"],
    positions_um: ["number"],
  },
  channels: [{ name: "string", color: "string", set: {}, ...numbers("exposure_s", "focus_offset_um") }],
  autofocus: { ...numbers("span_um", "span"), press: "string", channel: "string", on: ["string"] },
};

const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function check(value: unknown, shape: Shape, where: string): void {
  if (value === undefined) return;
  const refuse = (expected: string): never => {
    throw new Error(`The form cannot show this plan: ${where} must be a ${expected}.`);
  };
  if (typeof shape === "string") {
    if (typeof value !== shape) refuse(shape);
  } else if (Array.isArray(shape)) {
    if (!Array.isArray(value)) return refuse("list");
    for (const [at, item] of value.entries()) check(item, shape[0], `${where}[${at + 1}]`);
  } else {
    if (!isTable(value)) return refuse("table");
    for (const [key, inner] of Object.entries(shape)) check(value[key], inner, where ? `${where}.${key}` : key);
  }
}

/** TOML reads laser.power = 5, without the quotes, as a table in a table. */
function withDottedNames(settings: Settings): Settings {
  const entries = Object.entries(settings).flatMap(([key, value]: [string, unknown]) =>
    isTable(value) ? Object.entries(value).map(([path, inner]) => [`${key}.${path}`, inner]) : [[key, value]],
  );
  return Object.fromEntries(entries) as Settings;
}

function planIn(text: string): Plan {
  const data: unknown = text.trimStart().startsWith("{") ? JSON.parse(text) : parse(text, { maxDepth: 32 });
  if (!isTable(data) || data.version !== 2 || "sequence" in data)
    throw new Error("The form shows only plans that have version = 2, and no sequence. This one runs as text.");
  check(data, { ...SHOWN, set: {} }, "");
  const plan: Plan = { ...data };
  if (plan.plate && plan.plate.a1_um?.length !== 2)
    throw new Error("The form cannot show this plan: its plate needs a1_um, with an x and a y.");
  const names = plan.channels?.map(({ name }) => name) ?? [];
  if (names.some((name, at) => !name || names.indexOf(name) < at))
    throw new Error("The form cannot show this plan: each channel needs a name of its own.");
  if (plan.set) plan.set = withDottedNames(plan.set);
  for (const channel of plan.channels ?? []) if (channel.set) channel.set = withDottedNames(channel.set);
  return plan;
}

/** It throws for a text that the form cannot show. The parts and channels that the text lacks are kept, switched off. */
export function experimentIn(text: string, before: Experiment): Experiment {
  const plan = planIn(text);
  const own = plan.channels ?? [];
  const others = (before.plan.channels ?? []).filter(({ name }) => !own.some((channel) => channel.name === name));
  const oldParts = Object.fromEntries(PARTS.map((part) => [part, before.plan[part]]));
  return {
    plan: { ...oldParts, ...plan, channels: [...own, ...others] },
    on: PARTS.filter((part) => plan[part] !== undefined),
    unusedChannels: others.map(({ name }) => name),
  };
}

/** The keys that came with a text, and that the form carries along without showing them. */
export const unshownKeys = (plan: Plan): string[] =>
  Object.keys(plan).filter((key) => !Object.hasOwn(SHOWN, key) && key !== "version" && key !== "camera");

/** `defaults` name the camera and the stages, where the plan does not. */
export function experimentText(experiment: Experiment, defaults: Plan = {}): string {
  const plan: Plan = { ...defaults, ...experiment.plan };
  const channels = usedChannels(experiment);
  plan.channels = channels.length > 0 ? channels : undefined;
  const focusChannel = plan.autofocus?.channel;
  const isLeftOut = experiment.plan.channels?.some((each) => each.name === focusChannel && !channels.includes(each));
  if (isLeftOut) plan.autofocus = { ...plan.autofocus, channel: undefined };
  const parts = PARTS.map((part) => [part, experiment.on.includes(part) ? plan[part] : undefined]);
  for (const part of PARTS) delete plan[part];
  return stringify({ version: 2, ...plan, ...Object.fromEntries(parts) });
}

/** What a part that is switched on still lacks. Empty if the plan can be checked. */
export function whatIsMissing(experiment: Experiment): string {
  const { plan, on } = experiment;
  if (on.includes("positions") && !plan.positions?.length) return "Add a position, or untick Positions.";
  if (on.includes("plate") && !plan.plate) return "Set the plate up on the map, or untick Positions.";
  if (on.includes("plate") && plan.plate?.wells?.length === 0) return "Choose wells on the map, or untick Positions.";
  if (on.includes("positions_file") && !plan.positions_file) return "Open a position list, or untick Positions.";
  if (on.includes("channels") && usedChannels(experiment).length === 0)
    return plan.channels?.length ? "Tick a channel, or untick Channels." : "Add a channel, or untick Channels.";
  return "";
}
