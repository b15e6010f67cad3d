// The drivers, as the config needs them.
import { access } from "node:fs/promises";
import { fileError, hasCode, LabrigError, messageOf } from "#base";
import type { DriverCatalog, KnownDriver } from "#config";
import { reviewTable, type KindName, type Manifest } from "#devices/manifest";
import { BUILT_IN, SYSTEMS } from "../built-in.js";
import { askUsersDriver } from "./probe.js";

function known(manifest: Manifest<KindName>): KnownDriver {
  return { ...manifest, id: manifest.name, review: (table) => reviewTable(manifest, table) };
}

function explainWait(error: unknown): never {
  if (!hasCode(error, "timeout")) throw error;
  throw new LabrigError("timeout", `${messageOf(error)} It awaits something as it loads. Do that in open.`);
}

/** The user's code runs only in other processes, since it may hang or crash. */
async function load(file: string): Promise<KnownDriver> {
  await access(file).catch((error: unknown) => Promise.reject(fileError("read the driver", file, error)));
  const { bundleFile } = await import("#host/bundle");
  const bundle = await bundleFile(file);
  const outline = await askUsersDriver(file, (driver) => driver.outline(bundle)).catch(explainWait);
  return {
    ...outline,
    id: file,
    bundle,
    review: (table) => askUsersDriver(file, (driver) => driver.review(bundle, table)),
  };
}

export const DRIVERS: Required<DriverCatalog> = {
  builtIn: BUILT_IN.map(known),
  systems: SYSTEMS,
  load,
  simulatedLab: { cameras: { sim: { driver: "simulated" } }, stages: { sim: { driver: "simulated" } } },
  replayTable: (file) => ({ driver: "replay", file }),
};
