import { afterEffect, LabrigError, log, messageOf, quote, shorten } from "#base";
import type { Json, ValueEntry } from "#contract";
import { RetryingWriter } from "#system";
import {
  buttonEntry,
  describeEntry,
  removedEntry,
  type Captions,
  type ComputedOptions,
  type Entry,
  type StoredOptions,
} from "./entries.js";
import { text, type ValueType } from "./types.js";

/** Where a tree keeps its stored values between runs. A `StateFile` is one. */
export interface ValueStore {
  readonly path?: string;
  read(): { values?: Record<string, Json> } | undefined;
  write(content: { values: Record<string, Json> }): void;
}

/** The owner's handle on a stored value. Assigning skips the limits and `onSet`. */
export interface Stored<T> {
  value: T;
}

const PATH = /^[\w.-]+(\/[\w.-]+)*$/;
const MAX_DEPTH = 16;

const tidy = (path: string): string => path.split("/").filter(Boolean).join("/");
export const isWithin = (path: string, branch: string): boolean =>
  branch === "" || path === branch || path.startsWith(`${branch}/`);

function flatten(values: object, prefix = "", depth = 0): [string, unknown][] {
  if (depth > MAX_DEPTH) throw new LabrigError("out_of_range", `Values can be nested at most ${MAX_DEPTH} deep.`);
  return Object.entries(values).flatMap(([key, value]: [string, unknown]): [string, unknown][] => {
    const path = tidy(`${prefix}/${key}`);
    return typeof value === "object" && value && !Array.isArray(value)
      ? flatten(value, path, depth + 1)
      : [[path, value]];
  });
}

/** Assigns the values and runs `apply`. If that fails, each that nobody has changed since gets its old value back. */
export async function assignAndApply(assignments: [Stored<Json>, Json][], apply: () => unknown): Promise<void> {
  const undoers = assignments.map(([stored, value]) => {
    const before = stored.value;
    stored.value = value;
    const assigned = stored.value;
    return () => {
      if (stored.value === assigned) stored.value = before;
    };
  });
  try {
    await apply();
  } catch (error) {
    for (const undo of undoers.reverse()) undo();
    throw error;
  }
}

/** Tells the caller which values of a failed request are in force all the same. */
function partlyApplied(error: unknown, applied: string[]): unknown {
  if (applied.length === 0 || !(error instanceof LabrigError)) return error;
  const done = `Already set: ${shorten(applied.join(", "))}.`;
  if (error.code === "unavailable") return afterEffect(error, done);
  return new LabrigError(error.code, `${error.message} ${done}`);
}

/** A device's named values: settings, indicators and buttons, under paths such as `save/format`. */
export class ValueTree {
  /** Whether a request's values are applied in its own order, and not in that of their declaration. */
  protected readonly setsInGivenOrder: boolean = false;
  private readonly entries = new Map<string, Entry>();
  /** It keeps what no entry claims, so that a filter that is not loaded does not lose its parameters. */
  private readonly saved: Record<string, Json>;
  private unsaved = false;
  private readonly writer?: RetryingWriter<{ values: Record<string, Json> }>;
  private readonly overrides = new Map<string, { text: string; over: string }>();
  private readonly announced = new Map<string, string>();
  private readonly removed = new Set<string>();
  private readonly listeners = new Set<(changed: ValueEntry[]) => void>();

  constructor(private readonly store?: ValueStore) {
    this.saved = { ...store?.read()?.values };
    this.writer = store && new RetryingWriter(store, "The settings");
  }

  get storePath(): string | undefined {
    return this.store?.path;
  }

  stored<T extends Json>(
    path: string,
    type: ValueType<T>,
    initial: NoInfer<T>,
    options: StoredOptions<NoInfer<T>> = {},
  ): Stored<T> {
    const { persist: isSetting = true, safe } = options;
    const persist = isSetting && safe === undefined;
    let current = persist ? this.recall(path, type, initial) : initial;
    const assign = (value: T): void => {
      if (JSON.stringify(value) === JSON.stringify(current)) return;
      current = value;
      if (!persist) return;
      this.saved[path] = value;
      this.unsaved = true;
    };
    const stored: Stored<T> = {
      get value() {
        return current;
      },
      set value(value) {
        assign(value);
      },
    };
    this.add(path, {
      type,
      captions: options,
      get: () => current,
      readback: options.readback,
      set: (value: T) => assignAndApply([[stored, value]], () => options.onSet?.(value)),
      together: options.applyTogether && { stored, apply: options.applyTogether },
      inPresets: options.inPresets ?? isSetting,
      safe,
    });
    return stored;
  }

  /** A value that lives elsewhere. `get` gives null while it is not known. */
  computed<T extends Json>(
    path: string,
    type: ValueType<T>,
    get: () => NoInfer<T> | null,
    options: ComputedOptions<NoInfer<T>> = {},
  ): void {
    const { set, safe, countsAsSafe, inPresets = type.kind !== "boolean" } = options;
    this.add(path, {
      type,
      captions: options,
      get,
      set,
      safe,
      countsAsSafe,
      inPresets: inPresets && set !== undefined,
    });
  }

  /** Pressed by setting it to true. It reads false. */
  button(path: string, press: () => unknown, captions: Captions = {}): void {
    this.add(path, buttonEntry(press, captions));
  }

  remove(branch: string): void {
    for (const path of this.entries.keys()) {
      if (!isWithin(path, branch)) continue;
      if (this.announced.has(path)) this.removed.add(path);
      for (const map of [this.entries, this.overrides, this.announced]) map.delete(path);
    }
  }

  /** Removes a branch, and what was stored for it. */
  forget(branch: string): void {
    this.remove(branch);
    for (const path of Object.keys(this.saved).filter((each) => isWithin(each, branch))) {
      delete this.saved[path];
      this.unsaved = true;
    }
  }

  /** The entry at a path, or all of a branch. Empty if there is neither. */
  find(path = ""): ValueEntry[] {
    const branch = tidy(path);
    return [...this.entries.keys()].filter((each) => isWithin(each, branch)).map((each) => this.describe(each));
  }

  /** The entries that a preset holds. */
  settings(): ValueEntry[] {
    return this.find().filter(({ path }) => this.entry(path).inPresets);
  }

  /** Gives a safe state to a value that is there already. */
  declareSafe(path: string, safe: Json): void {
    const entry = this.entry(path);
    entry.safe = entry.type.take(safe, `The safe state of ${path}`);
  }

  /** The paths that have a safe state. */
  safePaths(): string[] {
    return [...this.entries].filter(([, { safe }]) => safe !== undefined).map(([path]) => path);
  }

  safeEntries(): ValueEntry[] {
    return this.safePaths().map((path) => this.describe(path));
  }

  /** A value's safe state as text, with its unit: as the device reads it, if it is there. Undefined if it has none. */
  showSafeState(path: string): string | undefined {
    const entry = this.entries.get(path);
    if (entry?.safe === undefined) return undefined;
    const { isSafe, indicator } = describeEntry(path, entry);
    return `${isSafe ? indicator : entry.type.show(entry.safe)} ${entry.captions.unit ?? ""}`.trim();
  }

  /** The paths that `set` would change. */
  pathsOf(values: object): string[] {
    return flatten(values).map(([path]) => path);
  }

  /** Whether a request sets values to their safe states, and nothing else. */
  asksOnlyForSafety(values: object): boolean {
    const isSafe = ([path, input]: [string, unknown]): boolean => {
      const entry = this.entries.get(path);
      return entry?.safe !== undefined && (input === entry.safe || entry.type.take(input, path) === entry.safe);
    };
    const changes = flatten(values);
    return changes.length > 0 && changes.every(isSafe);
  }

  /** Like `find`, but a wrong path is an error. */
  get(path = ""): ValueEntry[] {
    const found = this.find(path);
    if (found.length === 0 && tidy(path) !== "") throw this.notFound(tidy(path));
    return found;
  }

  /**
   * Sets values by path; a branch takes a nested object. All are checked first, and then applied in the order
   * in which they were declared, buttons last. `checkWanted` runs before each, and throws to leave out the rest.
   */
  async set(values: object, checkWanted?: () => void): Promise<ValueEntry[]> {
    const order = [...this.entries.keys()];
    const changes = flatten(values).map(([path, input]) => {
      const entry = this.entry(path);
      if (!entry.set) throw new LabrigError("invalid_argument", `${path} is an indicator, which can only be read.`);
      return {
        path,
        entry,
        value: entry.type.take(input, path),
        rank: order.indexOf(path) + (entry.type.kind === "button" ? order.length : 0),
      };
    });
    const applied: string[] = [];
    try {
      const done = new Set<Entry["together"]>();
      const ordered = this.setsInGivenOrder ? changes : changes.toSorted((a, b) => a.rank - b.rank);
      for (const { path, entry, value } of ordered) {
        checkWanted?.();
        const { together } = entry;
        if (!together) {
          await entry.set!(value);
          applied.push(path);
        } else if (!done.has(together)) {
          const group = changes.filter((change) => change.entry.together?.apply === together.apply);
          await assignAndApply(
            group.map((change) => [change.entry.together!.stored, change.value]),
            together.apply,
          );
          for (const change of group) done.add(change.entry.together);
          applied.push(...group.map((change) => change.path));
        }
      }
    } catch (error) {
      throw partlyApplied(error, applied);
    } finally {
      this.refresh();
    }
    return changes.map(({ path, entry }) => describeEntry(path, entry));
  }

  /** Shows `shown` as the indicator until the value changes. */
  setIndicator(path: string, shown: string): ValueEntry {
    const key = tidy(path);
    this.overrides.set(key, {
      text: text().take(shown, "An indicator"),
      over: describeEntry(key, this.entry(key)).indicator,
    });
    return this.describe(key);
  }

  /** Returns the function that stops listening. */
  onChange(listener: (changed: ValueEntry[]) => void): () => void {
    this.listeners.add(listener);
    this.refresh();
    return () => this.listeners.delete(listener);
  }

  /** Stores and announces what has changed. `set` calls it; the owner calls it for all else. */
  refresh(): void {
    this.save();
    const changed = this.find().filter(({ path, value, readback, indicator, min, max, choices }) => {
      const before = this.announced.get(path);
      const now = JSON.stringify([value, readback, indicator, min, max, choices]);
      this.announced.set(path, now);
      return before !== now;
    });
    for (const path of this.removed) if (!this.entries.has(path)) changed.push(removedEntry(path));
    this.removed.clear();
    if (changed.length > 0) for (const listener of this.listeners) listener(changed);
  }

  save(): void {
    if (!this.unsaved) return;
    this.unsaved = false;
    this.writer?.write({ values: this.saved });
  }

  private add(path: string, entry: Entry): void {
    const clash = [...this.entries.keys()].find((other) => isWithin(other, path) || isWithin(path, other));
    if (!PATH.test(path))
      throw new TypeError(`${quote(path)} is not a path of letters, digits, _, . and - with / between its parts.`);
    if (clash) throw new TypeError(`The value ${path} clashes with ${clash}.`);
    this.entries.set(path, entry);
  }

  private recall<T extends Json>(path: string, type: ValueType<T>, initial: T): T {
    if (!Object.hasOwn(this.saved, path)) return initial;
    try {
      return type.take(this.saved[path], `The stored value ${path}`);
    } catch (error) {
      log(`${messageOf(error)} Using ${quote(initial)}.`);
      return initial;
    }
  }

  private entry(path: string): Entry {
    const entry = this.entries.get(path);
    if (!entry) throw this.notFound(path);
    return entry;
  }

  private describe(path: string): ValueEntry {
    const described = describeEntry(path, this.entry(path));
    const override = this.overrides.get(path);
    if (override?.over === described.indicator)
      return { ...described, indicator: override.text, customIndicator: true };
    this.overrides.delete(path);
    return described;
  }

  private notFound(path: string): LabrigError {
    const paths = [...this.entries.keys()];
    let branch = path;
    while (branch && !paths.some((each) => isWithin(each, branch))) branch = branch.split("/").slice(0, -1).join("/");
    const depth = branch ? branch.split("/").length + 1 : 1;
    const near = new Set(
      paths.filter((each) => isWithin(each, branch)).map((each) => each.split("/").slice(0, depth).join("/")),
    );
    return new LabrigError("not_found", `There is no value ${quote(path)}. Try one of: ${[...near].join(", ")}.`);
  }
}
