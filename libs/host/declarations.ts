// What a user's file has to export. JavaScript, or TypeScript that nobody checked, can hold anything.
import { z } from "zod";
import { LabrigError } from "#base";
import { checkShape } from "#config/shape";
import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract";
import { FILTER_KINDS, outlineOf, type Filter, type FilterOutline } from "#filter";
import { inputOf, type PluginOutline } from "#plugin";
import { allowed, choices, few, flag, format, formShape, number, outside, words } from "#plugin/form";

export type Declared = { filters: FilterOutline[] } | { plugin: PluginOutline };

const handler = z.custom((value) => typeof value === "function", "a function").optional();
const limits = z
  .strictObject({
    timeoutS: z.number("a number from 0.1 to 600").min(0.1).max(600).optional(),
    memoryMb: z.number("a number from 128 up").min(128).optional(),
  })
  .optional();
const captions = { label: words(100).optional(), unit: words(20).optional() };
const parameter = z.discriminatedUnion("type", [
  z
    .strictObject({
      type: z.enum(["float", "int"]),
      default: number,
      min: number.optional(),
      max: number.optional(),
      format,
      outside,
      ...captions,
    })
    .superRefine(allowed("default")),
  z.strictObject({ type: z.literal("check"), default: flag, ...captions }),
  z
    .strictObject({ type: z.literal("select"), choices, default: words(100), ...captions })
    .superRefine(allowed("default")),
  z.strictObject({ type: z.literal("text"), default: words(4096), ...captions }),
  z.strictObject({ type: z.literal("button"), ...captions }),
  z.strictObject({
    type: z.literal("indicator"),
    format,
    display: z.enum(["progress", "lamp"]).optional(),
    ...captions,
  }),
]);

const filterShape = z.strictObject({
  id: z.string(DEVICE_NAME_RULE).regex(DEVICE_NAME),
  caption: words(100),
  description: words(1000).optional(),
  parameters: few(parameter).optional(),
  limits,
  state: handler,
  frame: handler,
  window: handler,
  windowFrames: handler,
  stream: handler,
});

const handlers = z.record(z.string(), handler, "handlers by the ids of their controls").optional();
const pluginShape = formShape.omit({ version: true }).extend({
  limits,
  loaded: handler,
  click: handlers,
  change: handlers,
  closing: handler,
  closed: handler,
  makeSafe: handler,
});

function checkPlugin(file: string, exported: object): PluginOutline {
  const { name, icon, controls: all, ...plugin } = checkShape(pluginShape, exported, file);
  for (const event of ["click", "change"] as const) {
    const raises = (id: string): boolean =>
      Object.hasOwn(all, id) && (event === "click" ? all[id]!.type === "button" : inputOf(all[id]!) !== undefined);
    const stray = Object.keys(plugin[event] ?? {}).find((id) => !raises(id));
    if (stray)
      throw new LabrigError(
        "invalid_argument",
        `${file}: ${event}.${stray} would never run, since there is no ${event === "click" ? "button" : "input"} with that id.`,
      );
  }
  return { name, icon, controls: all, hasMakeSafe: plugin.makeSafe !== undefined };
}

function checkFilter(file: string, exported: object): FilterOutline {
  const filter = checkShape(filterShape, exported, file) as Filter;
  const refuse = (cause: string): never => {
    throw new LabrigError("invalid_argument", `${file}: ${cause}.`);
  };
  if (FILTER_KINDS.filter((kind) => filter[kind]).length !== 1)
    refuse(`a filter needs exactly one of the functions ${FILTER_KINDS.join(", ")}`);
  const outline = outlineOf(filter);
  const isCount = (name: string): boolean =>
    outline.parameters[name]?.type === "int" && (outline.parameters[name].min ?? 0) >= 1;
  if (outline.kind === "window" && !["length", "period"].every(isCount))
    refuse('in a window filter, length and period must have { type: "int", min: 1 }');
  return outline;
}

const pythonFilterShape = filterShape
  .pick({ id: true, caption: true, description: true, parameters: true, limits: true })
  .extend({ kind: z.enum(FILTER_KINDS) });

/** Checks what a Python filter's process says of it. */
export function checkPythonFilter(file: string, described: unknown): FilterOutline {
  // Filters for cam-control can have formats that labrig does not know, and do as well without.
  for (const each of Object.values((described as { parameters: Record<string, { format?: unknown }> }).parameters))
    if (!format.safeParse(each.format).success) delete each.format;
  const { limits: _, ...outline } = checkShape(pythonFilterShape, described, file);
  return outline as FilterOutline;
}

export function checkDeclared(file: string, exported: unknown): Declared {
  if (typeof exported !== "object" || exported === null) {
    throw new LabrigError(
      "invalid_argument",
      `${file}: it needs "export default defineFilter({ … })" or definePlugin. If it only serves other files, start its name with _.`,
    );
  }
  return "controls" in exported ? { plugin: checkPlugin(file, exported) } : { filters: [checkFilter(file, exported)] };
}
