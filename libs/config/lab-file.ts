// Reads a lab's config file, and the users' drivers that it names.
import { dirname, resolve } from "node:path";
import { LabrigError } from "#base";
import { KIND_NAMES, sectionOf } from "#devices/manifest";
import {
  absolute,
  configureDevices,
  isDriverFile,
  type DeviceConfigs,
  type DriverCatalog,
  type KnownDriver,
} from "./devices.js";
import { labFileSchema, type LabFile } from "./schema.js";
import { withSystemDevices } from "./systems.js";
import { checkShape, readTomlText, tomlData, wrongValue } from "./toml-file.js";
import { seeLine } from "./toml-lines.js";

export type CheckedLab = Pick<LabFile, "lab"> & DeviceConfigs;

const entriesOf = (value: unknown): [string, unknown][] =>
  typeof value === "object" && value ? Object.entries(value) : [];

/** Only a driver can tell which keys are right, so these are loaded before the file's shape is checked. */
async function usersDrivers(data: unknown, file: string, catalog: DriverCatalog): Promise<KnownDriver[]> {
  const drivers = new Map<string, KnownDriver>();
  for (const kind of KIND_NAMES) {
    const section = sectionOf(kind);
    for (const [name, table] of entriesOf((data as Record<string, unknown>)[section])) {
      const id = (table as { driver?: unknown }).driver;
      if (typeof id !== "string" || !isDriverFile(id)) continue;
      // A config that was written on Windows may say '.\drivers\mine.ts'.
      const path = absolute(dirname(resolve(file)), id.replaceAll("\\", "/"));
      const driver = drivers.get(id) ?? { ...(await catalog.load(path)), id };
      if (driver.kind !== kind) {
        const cause = wrongValue(data, [section, name, "driver"], `a ${kind}'s driver`);
        throw new LabrigError(
          "invalid_argument",
          `${file}: ${cause}, but that is one for [${sectionOf(driver.kind)}.${name}].`,
        );
      }
      drivers.set(id, driver);
    }
  }
  return [...drivers.values()];
}

/** `written` is what the TOML of `file` holds. With its `text`, errors name the line. */
export async function checkLabData(
  written: unknown,
  file: string,
  catalog: DriverCatalog,
  text = "",
): Promise<CheckedLab> {
  const data = await withSystemDevices(written, catalog.systems ?? [], file, text);
  const drivers = [...catalog.builtIn, ...(await usersDrivers(data, file, catalog))];
  const checked = checkShape(labFileSchema(drivers, catalog.systems), data, file, text);
  const explain = (path: string[], expected: string): string =>
    `${file}: ${wrongValue(data, path, expected)}.${seeLine(text, path)}`;
  return { lab: checked.lab, ...(await configureDevices(checked, drivers, dirname(resolve(file)), explain)) };
}

export async function readLabFile(file: string, catalog: DriverCatalog): Promise<CheckedLab> {
  const text = await readTomlText(file);
  return checkLabData(tomlData(text, file), file, catalog, text);
}
