import { LabrigError, quote } from "#base";
import type { Json, ValueKind } from "#contract";
import { formatter, type NumberFormat } from "./number-format.js";
import { parseNumber } from "./number-text.js";

/** What happens to a number beyond its limits: the nearest limit is taken, or the request fails. */
export type Outside = "clip" | "refuse";
/** How a reading is drawn, if not as text. */
export type Display = "progress" | "lamp";

/** What a value may be, how input becomes one, and how it is shown. */
export interface ValueType<T extends Json> {
  kind: ValueKind;
  min?: number;
  max?: number;
  choices?: readonly string[];
  /** The settings, as text, that would now change the size of a camera's pixel. */
  rescaling?: readonly string[];
  /** The format that `show` follows, for clients that write numbers themselves. */
  format?: string;
  outside?: Outside;
  display?: Display;
  /** Throws an error that calls the value `name`. */
  take(input: unknown, name: string): T;
  show(value: T): string;
}

export interface NumberLimits {
  min?: number;
  max?: number;
  /** The default is "clip". */
  outside?: Outside;
  format?: NumberFormat;
}

const MAX_TEXT_LENGTH = 4096;

function wrongType(name: string, expected: string, input: unknown): LabrigError {
  return new LabrigError("wrong_type", `${name} must be ${expected}, not ${quote(input)}.`);
}

function numberType(kind: ValueKind, limits: NumberLimits, cast: (value: number) => number): ValueType<number> {
  const { min = -Infinity, max = Infinity, outside } = limits;
  const range = [limits.min === undefined ? [] : `at least ${min}`, limits.max === undefined ? [] : `at most ${max}`]
    .flat()
    .join(" and ");
  return {
    kind,
    min: limits.min,
    max: limits.max,
    format: typeof limits.format === "string" ? limits.format : undefined,
    outside,
    show: formatter(limits.format ?? (kind === "integer" ? "int" : { digits: 6, trailingZeros: false })),
    take(input, name) {
      const value = typeof input === "string" ? parseNumber(input) : input;
      if (typeof value !== "number" || !Number.isFinite(value))
        throw wrongType(name, "a number, such as 12, 0.5 or 2.5m", input);
      if (outside === "refuse" && (value < min || value > max))
        throw new LabrigError("out_of_range", `${name} must be ${range}, not ${value}.`);
      return Math.min(Math.max(cast(value), min), max);
    },
  };
}

export function float(limits: NumberLimits = {}): ValueType<number> {
  return numberType("float", limits, (value) => value);
}

/** Cuts off a fraction. */
export function integer(limits: NumberLimits = {}): ValueType<number> {
  const safe = Number.MAX_SAFE_INTEGER;
  return numberType("integer", limits, (value) => Math.min(Math.max(Math.trunc(value), -safe), safe) + 0);
}

export function boolean(): ValueType<boolean> {
  return {
    kind: "boolean",
    show: (value) => (value ? "On" : "Off"),
    take(input, name) {
      const word = typeof input === "object" ? "" : String(input).trim().toLowerCase();
      if (["true", "on", "yes", "1"].includes(word)) return true;
      if (["false", "off", "no", "0"].includes(word)) return false;
      throw wrongType(name, "true or false", input);
    },
  };
}

/** A bar from `min` to `max`. With neither a format nor a unit, its text is the share that is done, such as "40%". */
export function progress(options: Omit<NumberLimits, "outside"> & { unit?: string } = {}): ValueType<number> {
  const { min = 0, max = 1, format, unit } = options;
  const percent = formatter(".0%");
  const showShare = (value: number): string => percent((value - min) / (max - min));
  return { ...float({ min, max, format: format ?? (unit ? undefined : showShare) }), display: "progress" };
}

export function lamp(): ValueType<boolean> {
  return { ...boolean(), display: "lamp" };
}

export function text(): ValueType<string> {
  return {
    kind: "text",
    show: (value) => value,
    take(input, name) {
      if (typeof input !== "string" && typeof input !== "number") throw wrongType(name, "text", input);
      if (String(input).length > MAX_TEXT_LENGTH)
        throw new LabrigError("out_of_range", `${name} can hold at most ${MAX_TEXT_LENGTH} characters.`);
      return String(input);
    },
  };
}

export function choice<const Choice extends string>(choices: readonly Choice[]): ValueType<Choice> {
  return {
    kind: "choice",
    choices,
    show: (value) => value,
    take(input, name) {
      const found = choices.find((each) => each === input);
      if (found !== undefined) return found;
      throw new LabrigError("invalid_argument", `${name} must be one of ${choices.join(", ")}, not ${quote(input)}.`);
    },
  };
}

/** A list with one item for each of `names`. Text with commas or spaces between the items is taken too. */
export function list<T extends Json>(item: ValueType<T>, names: readonly string[]): ValueType<T[]> {
  return {
    kind: "list",
    show: (values) => values.map((value) => item.show(value)).join(", "),
    take(input, name) {
      const items = typeof input === "string" ? input.split(/[\s,[\]]+/).filter(Boolean) : input;
      if (!Array.isArray(items) || items.length !== names.length)
        throw wrongType(name, `a list [${names.join(", ")}]`, input);
      return names.map((itemName, position) => item.take(items[position], `${itemName} of ${name}`));
    },
  };
}

/** Adds a predicate to a type's limits. `expected` completes "must be …". */
export function where<T extends Json>(
  type: ValueType<T>,
  holds: (value: T) => boolean,
  expected: string,
): ValueType<T> {
  return {
    ...type,
    take(input, name) {
      const value = type.take(input, name);
      if (holds(value)) return value;
      throw new LabrigError("out_of_range", `${name} must be ${expected}, not ${quote(value)}.`);
    },
  };
}
