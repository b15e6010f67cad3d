import { LabrigError, quote } from "#base";
import type { Json } from "#contract";
import { StateFile } from "#system";
import { isWithin, type ValueTree } from "./tree.js";

const MAX_PRESETS = 100;
const NAME = /^[^\p{Cc}]{1,100}$/u;

interface Preset {
  name: string;
  savedAtS: number;
  values: Record<string, Json>;
  /** By path, for the values that have one. Absent from the presets of release 1. */
  units?: Record<string, string>;
}

interface LoadOptions {
  includeUnsafe?: boolean;
  /** Branches to leave as they are. */
  keep?: string[];
  checkWanted?: () => void;
}

/** Named sets of a tree's settings, in a file beside the tree's own. It is read for each call, so it can be copied in. */
export class Presets {
  private readonly file?: StateFile<{ presets: Preset[] }>;

  constructor(private readonly tree: ValueTree) {
    if (tree.storePath) this.file = new StateFile(tree.storePath.replace(/(\.json)?$/, "-presets.json"));
  }

  list(): Omit<Preset, "values">[] {
    return this.read()
      .map(({ name, savedAtS }) => ({ name, savedAtS }))
      .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  save(wanted: string, overwrite: boolean): void {
    const name = wanted.trim();
    if (!NAME.test(name))
      throw new LabrigError("invalid_argument", "A preset needs a name of 1 to 100 characters, on one line.");
    const known = this.tree.settings().filter(({ value }) => value !== null);
    if (!this.file || known.length === 0)
      throw new LabrigError("not_ready", "This device has no settings to save. If it is offline, connect it first.");
    const all = this.read();
    const others = all.filter((preset) => preset.name !== name);
    if (others.length < all.length && !overwrite)
      throw new LabrigError(
        "already_exists",
        `There is a preset ${quote(name)}. Overwrite it, or choose another name.`,
      );
    if (others.length >= MAX_PRESETS)
      throw new LabrigError("out_of_range", `A device can have ${MAX_PRESETS} presets. Delete one first.`);
    // A laser that reads 0.001 for 0 is saved as 0, or loading would skip the value as unsafe.
    const values = Object.fromEntries(known.map(({ path, value, safe, isSafe }) => [path, isSafe ? safe! : value!]));
    const units = Object.fromEntries(known.filter(({ unit }) => unit).map(({ path, unit }) => [path, unit]));
    this.file.write({ presets: [...others, { name, savedAtS: Date.now() / 1000, values, units }] });
  }

  /**
   * Values that are right already are left alone, since setting one may restart a camera or run a plugin's code. Those
   * that would leave their safe states need `includeUnsafe`.
   */
  async load(
    name: string,
    { includeUnsafe = false, keep = [], checkWanted }: LoadOptions = {},
  ): Promise<{ changed: string[]; skipped: string[]; unsafe: string[]; kept?: string[] }> {
    const preset = this.find(name);
    this.checkUnits(preset);
    const saved = Object.entries(preset.values);
    const now = new Map(this.tree.settings().map(({ path, value }) => [path, JSON.stringify(value)]));
    const differing = saved.filter(([path, value]) => now.has(path) && now.get(path) !== JSON.stringify(value));
    const safeStates = new Map(this.tree.safeEntries().map(({ path, safe }) => [path, safe]));
    const unsafe = differing
      .filter(([path, value]) => !includeUnsafe && safeStates.has(path) && safeStates.get(path) !== value)
      .map(([path]) => path);
    const kept = differing.map(([path]) => path).filter((path) => keep.some((branch) => isWithin(path, branch)));
    const wanted = differing.filter(([path]) => !unsafe.includes(path) && !kept.includes(path));
    await this.tree.set(Object.fromEntries(wanted), checkWanted);
    return {
      changed: wanted.map(([path]) => path),
      skipped: saved.map(([path]) => path).filter((path) => !now.has(path) || unsafe.includes(path)),
      unsafe,
      ...(kept.length > 0 && { kept }),
    };
  }

  delete(name: string): void {
    const doomed = this.find(name).name;
    this.file!.write({ presets: this.read().filter((preset) => preset.name !== doomed) });
  }

  /** A speed of 5000 pulses/s must not come back as 5000 mm/s after the config has given its axis a unit. */
  private checkUnits({ name, units }: Preset): void {
    for (const { path, unit } of this.tree.settings()) {
      const savedUnit = units?.[path];
      if (savedUnit === undefined || savedUnit === unit) continue;
      throw new LabrigError(
        "invalid_argument",
        `The preset ${quote(name)} has ${path} in ${savedUnit}, and the device now takes it in ${unit || "no unit"}. Nothing was changed. Set the values, and save the preset again.`,
      );
    }
  }

  private find(name: string): Preset {
    const found = this.read().find((preset) => preset.name === name.trim());
    if (found) return found;
    const names = this.list().map((preset) => quote(preset.name));
    const hint = names.length > 0 ? `Try one of: ${names.join(", ")}.` : "Save one first.";
    throw new LabrigError("not_found", `There is no preset ${quote(name)}. ${hint}`);
  }

  private read(): Preset[] {
    const presets = this.file?.read()?.presets ?? [];
    const isWhole = (preset?: Preset): boolean =>
      typeof preset?.name === "string" && typeof preset.savedAtS === "number" && preset.values instanceof Object;
    if (Array.isArray(presets) && presets.every(isWhole)) return presets;
    throw new LabrigError("file_error", `${this.file!.path} does not hold presets. Mend or remove it.`);
  }
}
