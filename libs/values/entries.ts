import type { Json, ValueEntry } from "#contract";
import { boolean, type ValueType } from "./types.js";

export interface Captions {
  label?: string;
  unit?: string;
}

export interface StoredOptions<T> extends Captions {
  /** Runs when a client has set the value. If it throws, the old value returns. */
  onSet?: (value: T) => unknown;
  /**
   * In place of `onSet`, for values that take effect as one. It runs once for a request, when all the request's values
   * that share this function have been assigned. If it throws, all their old values return.
   */
  applyTogether?: () => unknown;
  /** What is in force, where that can differ from what was asked for. */
  readback?: () => T | null;
  /** False for a value that should not outlive the process. */
  persist?: boolean;
  /** Whether presets hold it. By default they hold what persists. */
  inPresets?: boolean;
  /** Its safe state. A value that has one is never stored, since a restart must not bring it back. */
  safe?: T;
}

export interface ComputedOptions<T> extends Captions {
  /** Without it the entry is an indicator, which clients only read. */
  set?: (value: T) => unknown;
  /** Whether presets hold it. By default they hold what can be set, apart from switches, which tend to act at once. */
  inPresets?: boolean;
  /** Its safe state. */
  safe?: T;
  /** Whether a readback counts as the safe state. By default only that state itself does. */
  countsAsSafe?: (readback: T) => boolean;
}

/** One leaf of a tree. */
export interface Entry {
  type: ValueType<Json>;
  captions: Captions;
  get(): Json;
  readback?(): Json;
  set?(value: Json): unknown;
  together?: { stored: { value: Json }; apply: () => unknown };
  inPresets?: boolean;
  safe?: Json;
  countsAsSafe?(readback: Json): boolean;
}

export function buttonEntry(press: () => unknown, captions: Captions): Entry {
  return { type: { ...boolean(), kind: "button" }, captions, get: () => false, set: (pressed) => pressed && press() };
}

/** How the removal of an entry is announced: it has no kind. */
export function removedEntry(path: string): ValueEntry {
  return { ...describeEntry(path, { type: boolean(), captions: {}, get: () => null }), kind: "unspecified" };
}

function isSafe(entry: Entry, readback: Json): boolean {
  if (readback === null) return false;
  return entry.countsAsSafe?.(readback) ?? readback === entry.safe;
}

export function describeEntry(path: string, entry: Entry): ValueEntry {
  const { type, captions } = entry;
  const value = entry.get();
  const readback = entry.readback ? entry.readback() : value;
  return {
    path,
    kind: type.kind,
    value,
    readback,
    indicator: readback === null ? "unknown" : type.show(readback),
    customIndicator: false,
    readOnly: !entry.set,
    label: captions.label ?? "",
    unit: captions.unit ?? "",
    min: type.min,
    max: type.max,
    choices: [...(type.choices ?? [])],
    format: type.format,
    outside: type.outside,
    display: type.display,
    ...(type.rescaling && { rescaling: [...type.rescaling] }),
    ...(entry.safe !== undefined && { safe: entry.safe, isSafe: isSafe(entry, readback) }),
  };
}
