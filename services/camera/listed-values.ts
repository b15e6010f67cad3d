import { answerIsOptional, waitAtMost } from "#base";
import type { FeatureState, FeatureValue } from "#devices";
import { boolean, float, integer, text, type ValueTree, type ValueType } from "#values";
import type { Camera } from "./camera.js";

/** After this, a client gets the values as they were last read. */
const READING_MS = 1000;

/** It checks only the type. The limits may have moved since they were read, so the driver checks those. */
function plainType({ type }: FeatureState): ValueType<FeatureValue> {
  if (type === "check") return boolean();
  if (type === "float") return float();
  if (type === "int") return { ...integer(), take: (input, name) => float().take(input, name) };
  return { ...text(), kind: type === "select" ? "choice" : "text" };
}

/** The features of `info.listedValues` in the value tree. Each is read only when a client asks for it. */
export class ListedValues {
  private readonly states = new Map<string, FeatureState>();
  private readonly reads = new Map<string, Promise<void>>();

  constructor(
    private readonly tree: ValueTree,
    private readonly camera: Camera,
    private readonly set: (name: string, input: string) => Promise<unknown>,
  ) {}

  /** Adds the entries of the camera that is there now. */
  declare(): void {
    this.states.clear();
    for (const [name, state] of Object.entries(this.camera.info.listedValues ?? {})) this.add(name, state);
  }

  has(name: string): boolean {
    return this.states.has(name);
  }

  /** Notes what the camera has read back, as text, after a change. */
  note(name: string, readback: string | undefined): void {
    const state = this.states.get(name)!;
    const value = readback === undefined ? undefined : plainType(state).take(readback, name);
    this.states.set(name, { ...state, value });
  }

  /** Reads those of the paths that are listed values. */
  async refresh(paths: string[]): Promise<void> {
    const names = paths.filter((path) => this.has(path));
    if (names.length > 0) await waitAtMost(this.readAll(names), READING_MS);
  }

  /** One at a time, so that other commands get their turn in between. Clients that ask at once share each read. */
  private async readAll(names: string[]): Promise<void> {
    for (const name of names) {
      const read = this.reads.get(name) ?? this.read(name).finally(() => this.reads.delete(name));
      this.reads.set(name, read);
      await read;
    }
  }

  private async read(name: string): Promise<void> {
    const { camera, states } = this;
    if (!camera.connected) return;
    const describe = (): Promise<FeatureState> => camera.callDriver((driver) => driver.describeFeature(name));
    const now = await camera.steady(describe).catch(answerIsOptional);
    const before = states.get(name);
    if (before) states.set(name, now ?? { ...before, value: undefined });
  }

  private add(name: string, declared: FeatureState): void {
    const { tree, camera, states } = this;
    states.set(name, declared);
    const now = (): FeatureState => states.get(name) ?? declared;
    const type: ValueType<FeatureValue> = {
      ...plainType(declared),
      get min() {
        return now().min;
      },
      get max() {
        return now().max;
      },
      get choices() {
        return now().choices;
      },
    };
    const get = (): FeatureValue | null => (camera.connected ? (now().value ?? null) : null);
    const set = (value: FeatureValue): Promise<unknown> => this.set(name, String(value));
    const { label, unit, role } = declared;
    tree.computed(name, type, get, { label, unit, inPresets: true, set: role === "setting" ? set : undefined });
  }
}
