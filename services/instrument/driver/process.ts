import { hasCode, LabrigError, messageOf, onlyCleanup, waitAtMost } from "#base";
import { INSTRUMENT_OPEN_TIMEOUT_S, type DeviceConfig, type InstrumentDatum, type InstrumentDriver } from "#devices";
import { DriverProcess } from "#system";
import type { DriverApi, Outline, ValueFunction } from "./main.js";
import type { OnLost } from "./session.js";

const CLOSE_DEADLINE_MS = 1000;

type Calls = DriverProcess<DriverApi>["call"];

/** One process, from its start to its end. */
class Run {
  /** By the names of the instruments that are open. */
  readonly listeners = new Map<string, OnLost>();
  ending?: LabrigError;
  private readonly process: DriverProcess<DriverApi>;

  constructor(logName: string) {
    this.process = new DriverProcess(new URL("./main.js", import.meta.url), {
      logName,
      title: "The instrument's driver",
      afterCrash: "It is started again.",
      onCrash: ({ message }) => void this.end(message),
    });
  }

  async call<T>(work: (calls: Calls) => Promise<T>): Promise<T> {
    try {
      return await work(this.process.call);
    } catch (error) {
      if (this.ending) throw this.ending;
      throw hasCode(error, "internal") ? new Error(messageOf(error)) : error;
    }
  }

  end(cause: string): Promise<void> {
    this.ending ??= new LabrigError("unavailable", cause);
    for (const onLost of this.listeners.values()) onLost(this.ending);
    this.listeners.clear();
    return this.process.kill();
  }
}

/** Stands for an instrument's driver in another process. */
class RemoteDriver implements InstrumentDriver {
  model?: string;
  harmless?: boolean;
  values: InstrumentDriver["values"] = {};
  check?: () => Promise<void>;
  private callsUnderway = 0;

  constructor(
    private readonly run: Run,
    private readonly name: string,
  ) {}

  async open(config: DeviceConfig): Promise<void> {
    const opening = this.call((calls) => calls.open(this.name, config));
    if (!(await waitAtMost(opening, INSTRUMENT_OPEN_TIMEOUT_S * 1000)))
      throw new LabrigError("timeout", `The driver did not open within ${INSTRUMENT_OPEN_TIMEOUT_S} s.`);
    this.adopt(await opening);
  }

  async connect(): Promise<void> {
    this.model = (await this.call((calls) => calls.connect(this.name))) ?? undefined;
  }

  /** A driver that is in the middle of a call is killed, so that it cannot send anything later. */
  async close(): Promise<void> {
    this.run.listeners.delete(this.name);
    const closing = this.callsUnderway === 0 && this.call((calls) => calls.close(this.name));
    if (closing && (await waitAtMost(closing, CLOSE_DEADLINE_MS))) return;
    await this.run.end(`The driver of "${this.name}", which shares its process, hung. Both are started again.`);
  }

  private adopt({ model, harmless, hasCheck, values }: Outline): void {
    this.harmless = harmless;
    this.model = model;
    if (hasCheck) this.check = () => this.call((calls) => calls.check(this.name));
    const entries = values.map(({ path, declared, functions }) => {
      const standIns = functions.map((name) => [name, this.standIn(path, name)] as const);
      return [path, { ...declared, ...Object.fromEntries(standIns) }] as const;
    });
    this.values = Object.fromEntries(entries) as InstrumentDriver["values"];
  }

  private standIn(path: string, name: ValueFunction): unknown {
    const invoke = async (datum?: InstrumentDatum, signal?: AbortSignal): Promise<unknown> => {
      const abort = (): void => void this.run.call((calls) => calls.abort(this.name)).catch(onlyCleanup);
      signal?.addEventListener("abort", abort);
      try {
        return await this.call((calls) => calls.invoke(this.name, path, name, datum));
      } finally {
        signal?.removeEventListener("abort", abort);
      }
    };
    return name === "set" ? invoke : (signal?: AbortSignal) => invoke(undefined, signal);
  }

  private async call<T>(work: (calls: Calls) => Promise<T>): Promise<T> {
    this.callsUnderway++;
    try {
      return await this.run.call(work);
    } finally {
      this.callsUnderway--;
    }
  }
}

/** The process of one instrument, or of those on one link. It outlasts an absent device, and is replaced if it ends. */
export class DriverHost {
  private run?: Run;

  constructor(private readonly logName: string) {}

  async open(name: string, config: DeviceConfig, onLost: OnLost): Promise<InstrumentDriver> {
    if (!this.run || this.run.ending) this.run = new Run(this.logName);
    const { run } = this;
    const driver = new RemoteDriver(run, name);
    try {
      await driver.open(config);
    } catch (error) {
      await driver.close();
      throw error;
    }
    run.listeners.set(name, onLost);
    return driver;
  }

  async close(): Promise<void> {
    await this.run?.end("The lab is shutting down.");
  }
}
