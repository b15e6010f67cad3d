// A form that is being designed, and the edits of it. Each edit gives a new design, or throws with the cause.
import { parse, stringify } from "smol-toml";
import type { Control, Plugin } from "#plugin";
import { formShape, overlap, type Box } from "#plugin/form";

export type Design = Pick<Plugin, "name" | "icon" | "controls">;
export type Place = Pick<Box, "row" | "column">;

export const EMPTY_DESIGN: Design = { name: "My plugin", controls: {} };

/** The name of each type of control, and the keys that a new one needs. */
export const CONTROL_TYPES: Record<Control["type"], { title: string; keys?: object }> = {
  label: { title: "Label" },
  button: { title: "Button" },
  text: { title: "Text" },
  number: { title: "Number" },
  slider: { title: "Slider", keys: { min: 0, max: 100 } },
  check: { title: "Switch" },
  select: { title: "Choice", keys: { choices: ["one", "two"] } },
  reading: { title: "Reading" },
  progress: { title: "Progress" },
  lamp: { title: "Lamp" },
};

/** Refuses whatever the lab would refuse in the plugin's file. */
export function checked(design: unknown): Design {
  const result = formShape.safeParse(design);
  if (result.success) {
    const { version: _, ...form } = result.data;
    return form;
  }
  const issue = result.error.issues[0]!;
  const path = issue.path.slice(issue.path[0] === "controls" ? 1 : 0).join(" › ") || "The form";
  if (issue.code === "unrecognized_keys") throw new Error(`${path} cannot have the key ${issue.keys[0]}.`);
  const expected = issue.code === "invalid_key" ? issue.issues[0]!.message : issue.message;
  throw new Error(expected.startsWith("Invalid") ? `${path}: ${expected}.` : `${path} needs ${expected}.`);
}

export const fromToml = (text: string): Design => checked(parse(text));
export const toToml = (design: Design): string => stringify({ version: 1, ...design });

export function isFree({ controls }: Design, place: Place): boolean {
  return !Object.values(controls).some((control) => overlap(control, place));
}

/** The last row and column in use. */
export function extentOf({ controls }: Design): Place {
  const all = Object.values(controls);
  return {
    row: Math.max(0, ...all.map(({ row, height = 1 }) => row + height - 1)),
    column: Math.max(0, ...all.map(({ column, width = 1 }) => column + width - 1)),
  };
}

export function freeId({ controls }: Design, type: Control["type"]): string {
  let number = 1;
  while (Object.hasOwn(controls, `${type}${number}`)) number++;
  return `${type}${number}`;
}

/** With no place, the control goes below the others. */
export function withNew(design: Design, id: string, type: Control["type"], place?: Place): Design {
  const { title, keys } = CONTROL_TYPES[type];
  const below = { row: extentOf(design).row + 1, column: 1 };
  const control = { type, text: title, ...keys, ...(place ?? below) };
  return checked({ ...design, controls: { ...design.controls, [id]: control } });
}

/** A key that is changed to undefined is taken out. */
export function withChanged(design: Design, id: string, change: Record<string, unknown>): Design {
  const entries = Object.entries({ ...design.controls[id], ...change });
  const control = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  return checked({ ...design, controls: { ...design.controls, [id]: control } });
}

export function withRenamed(design: Design, id: string, newId: string): Design {
  if (newId !== id && Object.hasOwn(design.controls, newId)) throw new Error(`Another control is called ${newId}.`);
  // An object drops this key without a word.
  if (newId === "__proto__") throw new Error("An id must start with a letter.");
  const entries = Object.entries(design.controls).map(([each, control]) => [each === id ? newId : each, control]);
  return checked({ ...design, controls: Object.fromEntries(entries) as unknown });
}

export function without(design: Design, id: string): Design {
  const { [id]: _, ...controls } = design.controls;
  return { ...design, controls };
}

/** In the order in which they are read, which is also the order in which Tab goes through the finished form. */
export function inReadingOrder(design: Design): Design {
  const entries = Object.entries(design.controls).sort(([, a], [, b]) => a.row - b.row || a.column - b.column);
  return { ...design, controls: Object.fromEntries(entries) };
}

/** A plugin is named after its file, and so the file's name has to be one that a device can have. */
export function fileStemOf({ name }: Design): string {
  const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? ["plugin"];
  return words.join("-").slice(0, 32);
}
