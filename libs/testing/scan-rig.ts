// The scan service's logic with devices in this process, and no broker.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Journal } from "../../services/scan/results/journal.js";
import { Scans } from "../../services/scan/scans.js";
import { defer } from "./cleanup.js";
import { fakeDevices, quickDataConfig } from "./fake-devices.js";

export function scanRig(devices = fakeDevices({ z: { unit: "um", pulsesPerUnit: 10, positionPulses: 0 } })) {
  const config = quickDataConfig();
  const { dataDir } = config;
  const journalDir = join(dataDir, "journal");
  const newService = () => {
    const service = new Scans({ bus: devices.bus, config, journal: new Journal(journalDir) });
    defer(() => service.close());
    return service;
  };
  const scans = newService();
  const file = (name: string) => join(dataDir, name);
  const start = (plan: object, name = "a", arrow = false) =>
    scans.start({ name, text: JSON.stringify(plan), files: new Map(), ignoreDiskSpace: true, arrow, who: "a test" });

  /** Holds up the next such call, after `skipped` of them, until `release`. */
  function holdUp(call: string, skipped = 0) {
    let release = (): void => undefined;
    const released = new Promise<void>((resolve) => {
      release = resolve;
    });
    const arrived = new Promise<void>((resolve) => {
      devices.intercept = (each) => {
        if (each !== call || skipped-- !== 0) return undefined;
        resolve();
        return released;
      };
    });
    return { arrived, release };
  }

  /** Starts a scan, and pauses it after so many points. */
  async function pauseAfter(points: number, plan: object, arrow = false) {
    const take = holdUp("camera.takeImages", points - 1);
    await start(plan, "a", arrow);
    await take.arrived;
    const pausing = scans.end("a", (run) => {
      run.pause();
      take.release();
    });
    expect(await pausing).toMatchObject({ state: "paused", done: points });
  }

  return {
    devices,
    scans,
    newService,
    file,
    start,
    holdUp,
    pauseAfter,
    ended: (name = "a") => scans.status(name, 60),
    record: () => JSON.parse(readFileSync(file("a.scan.json"), "utf8")),
    journalPath: () =>
      join(
        journalDir,
        readdirSync(journalDir).find((name) => name.endsWith(".json"))!,
      ),
    pointsInTable: () =>
      readFileSync(file("a.csv"), "utf8")
        .trimEnd()
        .split("\n")
        .slice(1)
        .map((line) => parseInt(line)),
  };
}
