import { basename } from "node:path";
import { LabrigError, log, messageOf, onlyCleanup } from "#base";
import type { ValueEntry } from "#contract";
import {
  defaultsOf,
  takeValues,
  typeOfParameter,
  type FilterOutline,
  type Parameter,
  type ParameterValue,
} from "#filter";
import type { Block, FrameLabel } from "#frames";
import { startHost, whenLoaded, type Host, type Outcome } from "#host";
import { float, lamp, progress, text, ValueTree, type ValueType } from "#values";
import { TracePoints } from "../points.js";
import type { Available, Catalog } from "./catalog.js";

const MIN_RECYCLED_BYTES = 512 * 1024;
const MAX_RECIPE_LENGTH = 2000;

export type StoredValues = Record<string, ParameterValue>;

/** What all the filters of one camera share. */
export interface StepContext {
  tree: ValueTree;
  catalog: Catalog;
  maxPoints: () => number;
  /** Something has changed that should outlive the process. */
  save: () => void;
}

/** An indicator may show a number or text. */
function indicatorType({ format, display, unit }: Parameter & { type: "indicator" }): ValueType<ParameterValue> {
  const number = display === "progress" ? progress({ format, unit }) : float({ format });
  const show = (value: ParameterValue): string => {
    if (typeof value !== "number") return String(value);
    return display === "lamp" ? lamp().show(value !== 0) : number.show(value);
  };
  return { ...text(), min: number.min, max: number.max, format, display, show };
}

/** A filter's parameters as they are before any is set. */
export function defaultEntries(outline: FilterOutline): ValueEntry[] {
  const tree = new ValueTree();
  for (const [name, parameter] of Object.entries(outline.parameters)) {
    if ("default" in parameter) tree.stored(name, typeOfParameter(parameter), parameter.default, parameter);
  }
  return tree.get();
}

/** One loaded filter: its host, and its branch of the value tree. It follows its file as that changes. */
export class Step {
  /** Why it is not running. */
  error = "";
  filter?: Available;
  indicators: Outcome["indicators"] = {};
  readonly traces = new Map<string, TracePoints>();
  /** Frames that it has taken, and the time that it has spent on them and on its images. */
  readonly totals = { frames: 0, busyS: 0 };
  private host?: Host;
  private loading?: Promise<unknown>;
  /** Of the last frames that it was given. */
  private inputLabel?: FrameLabel;
  /** Kept until the filter or a value changes, since every image is labelled with it. */
  private knownRecipe?: string;

  /** `chosen` has the values that were set. It keeps those that the file's present version has no use for. */
  constructor(
    readonly id: string,
    readonly chosen: StoredValues,
    readonly branch: string,
    private readonly context: StepContext,
    private readonly onChange: (change: "values" | "host") => void,
  ) {}

  /** A value that no longer suits its parameter gives way to the default. */
  get values(): StoredValues {
    const outline = this.filter?.outline;
    const fitting = ([name, fallback]: [string, ParameterValue]): StoredValues => {
      try {
        return takeValues(outline!, { [name]: Object.hasOwn(this.chosen, name) ? this.chosen[name] : fallback });
      } catch {
        return { [name]: fallback };
      }
    };
    return Object.assign({}, ...Object.entries(outline ? defaultsOf(outline) : {}).map(fitting)) as StoredValues;
  }

  /** All that decides its images, in words. */
  get recipe(): string {
    if (this.knownRecipe !== undefined) return this.knownRecipe;
    const { file, digest } = this.filter?.bundle ?? {};
    const version = file === undefined ? [] : [`(${basename(file)} ${digest})`];
    const parameters = Object.entries(this.values).map(([name, value]) => `${name}=${value}`);
    this.knownRecipe = [this.id, ...version, ...parameters].join(" ");
    return this.knownRecipe;
  }

  /** Starts the filter if it has not been, and again if its file has changed. */
  async sync(): Promise<void> {
    let found: Available;
    try {
      found = this.context.catalog.find(this.id);
    } catch (error) {
      return this.fail(messageOf(error));
    }
    if (this.filter && found.bundle === this.filter.bundle) return;
    this.filter = found;
    this.knownRecipe = undefined;
    this.addValues(found.outline);
    await this.start();
  }

  push(block: Block, emitEach: boolean): Promise<Block[]> {
    this.totals.frames += block.count;
    this.inputLabel = block.label;
    return this.labelledImages((host) => host.push(block, emitEach));
  }

  result(): Promise<Block[]> {
    return this.labelledImages((host) => host.result());
  }

  /** Gives a large image's memory back to the kernels of a built-in filter. */
  recycle({ bytes }: Block): void {
    const isOwn = bytes.length >= MIN_RECYCLED_BYTES && bytes.length === bytes.buffer.byteLength;
    if (isOwn && !this.filter?.bundle) this.host?.call.recycle(bytes.buffer as ArrayBuffer).catch(onlyCleanup);
  }

  close(): void {
    this.stop();
    this.removeValues();
  }

  private async start(): Promise<void> {
    this.stop();
    const { bundle } = this.filter!;
    const host = startHost(bundle, ({ message }) => host === this.host && this.fail(message));
    this.host = host;
    this.error = "";
    this.indicators = {};
    this.loading = this.call(
      (call) => whenLoaded(bundle, call.loadFilter(bundle ?? this.id, this.values, this.id)),
      true,
    );
    this.onChange("host");
    await this.loading;
  }

  private stop(): void {
    void this.host?.close();
    this.host = undefined;
  }

  private removeValues(): void {
    for (const part of ["parameters", "status"]) this.context.tree.remove(`${this.branch}/${part}`);
    this.traces.clear();
  }

  private addValues({ parameters }: FilterOutline): void {
    const { tree, maxPoints } = this.context;
    this.removeValues();
    for (const [name, parameter] of Object.entries(parameters)) {
      const path = `${this.branch}/parameters/${name}`;
      const captions = { label: parameter.label ?? name, unit: parameter.unit };
      if (parameter.type === "button") tree.button(path, () => this.press(name), captions);
      else if (parameter.type !== "indicator")
        tree.computed(path, typeOfParameter(parameter), () => this.values[name]!, {
          ...captions,
          set: (value) => this.set(name, value),
          inPresets: true,
        });
      else {
        // JSON has no NaN.
        const shown = (value = this.indicators[name]): ParameterValue | null =>
          typeof value === "string" || Number.isFinite(value) ? value! : null;
        tree.computed(`${this.branch}/status/${name}`, indicatorType(parameter), shown, captions);
        this.traces.set(name, new TracePoints(maxPoints));
      }
    }
  }

  /** A filter that has failed gets another try with the new value, unless its file is broken. */
  private async set(name: string, value: ParameterValue): Promise<void> {
    this.chosen[name] = value;
    this.knownRecipe = undefined;
    this.context.save();
    for (const points of this.traces.values()) points.clear();
    if (this.host) await this.call((host) => host.set({ [name]: value }));
    else if (
      this.context.catalog
        .list()
        .filters.some(({ bundle, outline }) => outline.id === this.id && bundle === this.filter?.bundle)
    )
      await this.start();
    this.onChange("values");
    // The value is kept, and the caller is told, as when it comes with a call to load the filter.
    if (this.error) throw new LabrigError("invalid_argument", this.error);
  }

  private async press(name: string): Promise<void> {
    await this.call((host) => host.set({ [name]: true }));
    if (this.error) throw new LabrigError("not_ready", this.error);
    this.onChange("values");
  }

  /** The host takes its calls in order, so the images are made with the values of the moment of asking. */
  private async labelledImages(ask: (host: Host["call"]) => Promise<Outcome>): Promise<Block[]> {
    const before = this.inputLabel?.filters;
    const filters = (before ? `${before} > ${this.recipe}` : this.recipe).slice(0, MAX_RECIPE_LENGTH);
    const label = { ...this.inputLabel, filters };
    const images = await this.call(ask);
    return images.map((image) => ({ ...image, label }));
  }

  private async call(ask: (host: Host["call"]) => Promise<Outcome>, isLoad = false): Promise<Block[]> {
    const { host } = this;
    if (!isLoad) await this.loading;
    if (!host || host !== this.host) return [];
    try {
      const startMs = performance.now();
      const { images, indicators, points } = await ask(host.call);
      if (!isLoad) this.totals.busyS += (performance.now() - startMs) / 1000;
      if (host !== this.host) return [];
      this.indicators = indicators;
      for (const [name, frameIndex, timestampS, value] of points)
        this.traces.get(name)?.add({ frameIndex, timestampS, value });
      return images;
    } catch (error) {
      if (host === this.host) this.fail(messageOf(error));
      return [];
    }
  }

  private fail(message: string): void {
    if (message === this.error) return;
    this.stop();
    this.error = message;
    this.indicators = {};
    log(`The filter ${this.id} is disabled. ${message}`);
    this.onChange("host");
  }
}
