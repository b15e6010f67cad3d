import { LabrigError, quote } from "#base";
import type { Json } from "#contract";
import type { Command, Feature, FeatureValue, Limits, Reading, Setting } from "#devices";
import { assignAndApply, boolean, choice, float, integer, text } from "#values";
import type { Stored, ValueTree, ValueType } from "#values";
import type { CameraSettings } from "./acquisition/settings.js";
import type { Camera } from "./camera.js";
import { ListedValues } from "./listed-values.js";
import { Readings } from "./readings.js";

export const KEPT_BRANCH = "features/";
const LISTED_NAME = /^[A-Za-z][\w.]{0,127}$/;
const MAX_KEPT = 256;

function typeOf({ type, choices = [], min, max }: Setting | Reading): ValueType<FeatureValue> {
  if (type === "select") return choice(choices);
  if (type === "check") return boolean();
  if (type === "text") return text();
  return type === "int" ? integer({ min, max }) : float({ min, max });
}

/**
 * Shows the limits in force. Input is still held only to the type's own, since one request may change both a value and
 * the setting that limits it. The driver then takes the nearest that it can do.
 */
export function withLimits<T extends Json>(type: ValueType<T>, limits: () => Limits | undefined): ValueType<T> {
  return {
    ...type,
    get min() {
      const { min = type.min } = limits() ?? {};
      return min === undefined ? min : Math.max(min, type.min ?? min);
    },
    get max() {
      const { max = type.max } = limits() ?? {};
      return max === undefined ? max : Math.min(max, type.max ?? max);
    },
    get choices() {
      return limits()?.choices ?? type.choices;
    },
  };
}

function valuesOf<T>(stored: Map<string, Stored<T>>): Record<string, T> {
  return Object.fromEntries([...stored].map(([name, { value }]) => [name, value]));
}

/**
 * A camera's features in its value tree. Those of `info.features` are always there, under their own names. A listed
 * one is kept under features/ from when it is first set, whether or not `info.listedValues` shows it too.
 */
export class FeatureValues {
  readonly listed: ListedValues;
  private readonly readings: Readings;
  private readonly settings = new Map<string, Stored<FeatureValue>>();
  /** In the order in which they were first set, which is the order in which the camera gets them. */
  private readonly kept = new Map<string, Stored<string>>();
  /** What each listed value was before it was kept. */
  private readonly originals = new Map<string, string>();

  constructor(
    private readonly tree: ValueTree,
    private readonly camera: Camera,
    private readonly applyTogether: () => Promise<void>,
  ) {
    this.readings = new Readings(camera, () => tree.refresh());
    this.listed = new ListedValues(tree, camera, (name, input) => this.setShown(name, input));
  }

  get wanted(): Pick<CameraSettings, "features" | "keptFeatures"> {
    return { features: valuesOf(this.settings), keptFeatures: this.keptWith({}) };
  }

  /** Adds the entries of the camera that is there now. */
  declare(): void {
    this.settings.clear();
    this.readings.clear();
    for (const [name, feature] of Object.entries(this.camera.info.features)) {
      if (feature.role === "setting") this.addSetting(name, feature);
      else if (feature.role === "reading") this.addReading(name, feature);
      else this.addCommand(name, feature);
    }
    this.listed.declare();
    // The stored ones were added before it was known which of them presets hold under their own names.
    for (const name of this.kept.keys()) {
      if (!this.listed.has(name)) continue;
      this.tree.remove(KEPT_BRANCH + name);
      this.addKept(name);
    }
  }

  /** Adds the kept features among the values that the tree has stored. */
  restoreKept(saved: Record<string, Json>): void {
    for (const [path, value] of Object.entries(saved)) {
      const name = path.slice(KEPT_BRANCH.length);
      if (path.startsWith(KEPT_BRANCH) && LISTED_NAME.test(name) && value) this.keep(name);
    }
  }

  isKept(name: string): boolean {
    return this.kept.has(name);
  }

  forgetEmptied(): void {
    for (const [name, { value }] of this.kept) if (value === "") this.forget(name);
  }

  /** The value of a setting or a reading of `info.features`, without asking the camera. */
  known(name: string): FeatureValue | null {
    const { camera } = this;
    if (!this.settings.has(name)) return this.readings.get(name);
    return name === "frame_period_s" ? camera.framePeriodS : (camera.settings.features[name] ?? null);
  }

  /** Any feature, as text. Readings and listed features are read from the camera now. */
  async get(name: string): Promise<string> {
    const role = await this.roleOf(name);
    if (role === "command")
      throw new LabrigError("invalid_argument", `${name} is a command, which has no value. Set it to 1 to run it.`);
    if (this.settings.has(name)) return String(this.known(name));
    return this.read(name);
  }

  /** Sets any feature at once, or runs a command. Returns the value that the camera has then. */
  async set(name: string, input: string): Promise<string> {
    const declared = this.declared(name);
    if (!declared) return this.setListed(name, input);
    if (declared.role === "reading")
      throw new LabrigError("invalid_argument", `The camera's ${name} can only be read.`);
    if (declared.role === "command") return this.run(name);
    const value = typeOf(declared).take(input, name);
    const apply = (): Promise<void> => this.camera.change({ features: { [name]: value } });
    await assignAndApply([[this.settings.get(name)!, value]], apply);
    this.tree.save();
    return String(this.known(name));
  }

  close(): void {
    this.readings.clear();
  }

  private declared(name: string): Feature | undefined {
    const { features } = this.camera.info;
    return Object.hasOwn(features, name) ? features[name] : undefined;
  }

  private async roleOf(name: string): Promise<Feature["role"]> {
    const { camera } = this;
    camera.checkConnected();
    const feature =
      this.declared(name) ?? (await camera.steady(() => camera.callDriver((driver) => driver.describeFeature(name))));
    return feature.role;
  }

  private async read(name: string): Promise<string> {
    const { camera } = this;
    return String((await camera.steady(() => camera.callDriver((driver) => driver.readFeature(name)))) ?? "");
  }

  private async run(name: string): Promise<""> {
    const { camera } = this;
    await camera.steady(() => camera.callDriver((driver) => driver.runCommand(name)));
    return "";
  }

  private async setListed(name: string, input: string): Promise<string> {
    const { kept } = this;
    if (!LISTED_NAME.test(name))
      throw new LabrigError("invalid_argument", `${quote(name)} is not a feature's name, such as BlackLevel.`);
    if (kept.size >= MAX_KEPT && !kept.has(name))
      throw new LabrigError("out_of_range", `At most ${MAX_KEPT} features can be kept. Set some to "".`);
    if (input !== "" && this.listed.has(name)) return this.setListedValue(name, input);
    if (input !== "" && (await this.roleOf(name)) === "command") return this.run(name);
    return this.changeKept(name, input);
  }

  /** An empty text means "no longer kept", so a value cannot be given one. */
  private async setShown(name: string, input: string): Promise<void> {
    if (input !== "") await this.setListed(name, input);
    else if ((await this.read(name)) !== "")
      throw new LabrigError(
        "invalid_argument",
        `${name} cannot be emptied. Set ${KEPT_BRANCH}${name}="", and start labrig again.`,
      );
  }

  /** One that is set back, as after a scan, is no longer kept, and so is not written over the camera's own later. */
  private async setListedValue(name: string, input: string): Promise<string> {
    const { camera, kept, originals } = this;
    camera.checkConnected();
    const found = await this.read(name);
    if (!kept.has(name)) originals.set(name, found);
    // Another setting has moved it, and a text that is kept already would not be sent again.
    const isMoved = kept.get(name)?.value === input && found !== input;
    if (isMoved) await camera.change({ keptFeatures: this.keptWith({ [name]: "" }) });
    const readback = await this.changeKept(name, input);
    this.listed.note(name, camera.settings.keptFeatures[name]);
    if (readback === originals.get(name)) this.forget(name);
    this.tree.save();
    return readback;
  }

  private async changeKept(name: string, input: string): Promise<string> {
    const { camera } = this;
    await camera.change({ keptFeatures: this.keptWith({ [name]: text().take(input, name) }) });
    if (input === "") this.forget(name);
    else this.keep(name).value = input;
    this.tree.save();
    return camera.settings.keptFeatures[name] ?? "";
  }

  private addSetting(name: string, setting: Setting): void {
    const { tree, camera, applyTogether } = this;
    const { label, unit, initial } = setting;
    const type = withLimits(typeOf(setting), () => camera.limits[name]);
    const readback = (): FeatureValue | null => this.known(name);
    this.settings.set(name, tree.stored(name, type, initial, { label, unit, readback, applyTogether }));
  }

  private addReading(name: string, reading: Reading): void {
    const { label, unit } = reading;
    this.tree.computed(name, typeOf(reading), () => this.readings.get(name), { label, unit });
    this.readings.poll(name, reading);
  }

  private addCommand(name: string, { label }: Command): void {
    this.tree.button(name, () => this.run(name), { label });
  }

  private keep(name: string): Stored<string> {
    return this.kept.get(name) ?? this.addKept(name);
  }

  private addKept(name: string): Stored<string> {
    const { kept, tree, camera, applyTogether } = this;
    const readback = (): string | null => camera.settings.keptFeatures[name] ?? null;
    const inPresets = !this.listed.has(name);
    const stored = tree.stored(KEPT_BRANCH + name, text(), "", { label: name, applyTogether, readback, inPresets });
    kept.set(name, stored);
    return stored;
  }

  private forget(name: string): void {
    this.originals.delete(name);
    if (this.kept.delete(name)) this.tree.forget(KEPT_BRANCH + name);
  }

  /** A feature whose text is empty is no longer kept. */
  private keptWith(changes: Record<string, string>): Record<string, string> {
    return Object.fromEntries(Object.entries({ ...valuesOf(this.kept), ...changes }).filter(([, value]) => value));
  }
}
