import { join } from "node:path";
import { waitAtMost } from "#base";
import { describe, Endpoint, type Bus } from "#bus";
import type { LabConfig } from "#config";
import { checkInstrumentDriver, type DeviceConfig, type HostedContext, type InstrumentDriver } from "#devices";
import { runService, SafeStates, ServedDevice, stateDir, type RunningService, type SafeDevice } from "#runtime";
import { StateFile } from "#system";
import { DriverHost } from "./driver/process.js";
import { Instrument } from "./instrument.js";
import { instrumentMetrics, InstrumentTree } from "./tree.js";

/** The lab's start waits this long for an instrument. One that is slower is taken on when it comes. */
const FIRST_READING_MS = 5000;

/** Instruments with the same key share a driver's process. Our simulations cannot hang, so they need only one. */
function processKeyOf(name: string, { traits }: DeviceConfig): string {
  const isHarmless = traits.source === "simulation" && !traits.bundle;
  return JSON.stringify(isHarmless ? [] : [traits.link, traits.link ?? name]);
}

/** A driver in Python has a process of its own already. */
async function openHosted(config: DeviceConfig, context: HostedContext): Promise<InstrumentDriver> {
  const { instrumentManifest } = await import("#drivers");
  const driver = await (await instrumentManifest(config)).open(config, context);
  try {
    checkInstrumentDriver(driver);
  } catch (error) {
    await driver.close?.();
    throw error;
  }
  return driver;
}

async function readAll(instrument: Instrument): Promise<void> {
  const connection = await instrument.connected();
  await connection?.refresh(connection.values.keys());
}

function safeDeviceOf(instrument: Instrument, tree: InstrumentTree): SafeDevice {
  return {
    paths: () => instrument.declared && tree.safePaths(),
    interrupt: (paths) => instrument.interrupt(paths ?? Object.keys(instrument.declared ?? {})),
    write: (path) => instrument.writeSafe(path),
  };
}

async function serveInstrument(bus: Bus, config: LabConfig, name: string, host: DriverHost): Promise<RunningService> {
  const address = { kind: "instrument", name } as const;
  await Endpoint.checkFree(bus.commands, address);
  const own = config.instruments[name]!;
  const instrument = new Instrument(name, (onLost) =>
    own.traits.python ? openHosted(own, { name, onLost }) : host.open(name, own, onLost),
  );
  // By driver, so that a simulator's presets never reach hardware.
  const folder = join(stateDir(config), `instrument-${name}`);
  const values = new InstrumentTree(instrument, new StateFile(join(folder, `values-${own.traits.storedAs}.json`)));
  const safetyFile = new StateFile(join(folder, "safety.json"));
  const safeStates = new SafeStates(describe(address), values, safeDeviceOf(instrument, values), safetyFile);
  void instrument.run();
  await waitAtMost(readAll(instrument), FIRST_READING_MS);

  const served = await ServedDevice.open(bus, address, {
    values,
    metrics: () => instrumentMetrics(instrument),
    beforeReading: (paths) => instrument.refresh(paths),
    safeStates,
    isHarmless: () => instrument.isHarmless,
  });
  return { stop: () => served.close().finally(() => instrument.close()) };
}

runService(async (bus, { config, devices }) => {
  const hosts = new Map<string, DriverHost>();
  const starting = devices!.map((name) => {
    const key = processKeyOf(name, config.instruments[name]!);
    const host = hosts.get(key) ?? new DriverHost(name);
    hosts.set(key, host);
    return serveInstrument(bus, config, name, host);
  });
  const instruments = await Promise.all(starting);
  return {
    async stop() {
      await Promise.all(instruments.map((instrument) => instrument.stop()));
      await Promise.all([...hosts.values()].map((host) => host.close()));
    },
  };
});
