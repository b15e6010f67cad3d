// The process of one instrument's driver, or of all those on one link.
import { LabrigError, onlyCleanup } from "#base";
import {
  checkInstrumentDriver,
  VALUE_FUNCTIONS,
  type AnyInstrumentValue,
  type DeviceConfig,
  type InstrumentDatum,
  type InstrumentDriver,
} from "#devices";
import { driverError, instrumentManifest } from "#drivers";
import { serveAsDriver } from "#system";

const LAST_ACT_MS = 2000;

export type ValueFunction = (typeof VALUE_FUNCTIONS)[number];

/** A driver without its functions. */
export interface Outline {
  model?: string;
  harmless?: boolean;
  hasCheck: boolean;
  values: { path: string; declared: AnyInstrumentValue; functions: ValueFunction[] }[];
}

interface Opened {
  driver: InstrumentDriver;
  lastCall: Promise<unknown>;
  aborter: AbortController;
}

/** By the instruments' names. */
const instruments = new Map<string, Opened>();

function outlineOf(driver: InstrumentDriver): Outline {
  const values = Object.entries<AnyInstrumentValue>(driver.values).map(([path, declared]) => ({
    path,
    // Its functions are dropped on the way to the service.
    declared,
    functions: VALUE_FUNCTIONS.filter((name) => declared[name]),
  }));
  return { model: driver.model, harmless: driver.harmless, hasCheck: driver.check !== undefined, values };
}

async function callValue(
  value: AnyInstrumentValue,
  name: ValueFunction,
  signal: AbortSignal,
  datum?: InstrumentDatum,
): Promise<unknown> {
  // What these two return may be anything, such as a socket.
  if (name === "set") return void (await value.set!(datum!, signal));
  if (name === "press") return void (await value.press!(signal));
  return JSON.parse(JSON.stringify((await value[name]!(signal)) ?? null));
}

const api = {
  async open(name: string, config: DeviceConfig): Promise<Outline> {
    const manifest = await instrumentManifest(config);
    const driver = await manifest.open(config, { name });
    // Before the check, so that a faulty driver is closed too.
    instruments.set(name, { driver, lastCall: Promise.resolve(), aborter: new AbortController() });
    checkInstrumentDriver(driver);
    return outlineOf(driver);
  },
  /** Returns the model, which the device may only now have told. */
  async connect(name: string): Promise<string | undefined> {
    const { driver } = instruments.get(name)!;
    await driver.connect?.();
    return driver.model;
  },
  async check(name: string): Promise<void> {
    await instruments.get(name)!.driver.check!();
  },
  invoke(name: string, path: string, valueFunction: ValueFunction, datum?: InstrumentDatum): Promise<unknown> {
    const opened = instruments.get(name)!;
    opened.aborter = new AbortController();
    opened.lastCall = callValue(opened.driver.values[path]!, valueFunction, opened.aborter.signal, datum);
    return opened.lastCall;
  },
  abort: (name: string): void => instruments.get(name)?.aborter.abort(),
  async close(name: string): Promise<void> {
    const opened = instruments.get(name);
    instruments.delete(name);
    await opened?.driver?.close?.();
  },
};
export type DriverApi = typeof api;

/** The service has been killed, so nobody is left to hear of a failure. */
async function writeSafeValues({ driver, lastCall, aborter }: Opened): Promise<void> {
  aborter.abort();
  await lastCall.catch(onlyCleanup);
  for (const value of Object.values<AnyInstrumentValue>(driver.values)) {
    if (value.safe === undefined) continue;
    await callValue(value, "set", new AbortController().signal, value.safe).catch(onlyCleanup);
  }
}

/** The code "internal" tells the service that the driver did not throw a LabrigError. */
function explain(thrown: unknown): LabrigError {
  return thrown instanceof LabrigError ? thrown : new LabrigError("internal", driverError(thrown).message);
}

serveAsDriver(api, explain, () => Promise.allSettled([...instruments.values()].map(writeSafeValues)), LAST_ACT_MS);
