// Replaces each table that stands for a system with the tables of that system's devices.
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { LabrigError } from "#base";
import { sectionOf, type SystemDevice, type SystemManifest } from "#devices/manifest";
import { complete } from "./devices.js";
import { name as deviceName, shapeOf } from "./key-schema.js";
import { checkShape } from "./toml-file.js";
import { seeLine } from "./toml-lines.js";

type Table = Record<string, unknown>;

interface Given extends SystemDevice {
  /** The heading of the system's table. */
  by: string;
}

const isTable = (value: unknown): value is Table => typeof value === "object" && !!value && !Array.isArray(value);

/** Each system's section, for the shape of a config. */
export function systemSchemas(systems: readonly SystemManifest[]): Record<string, z.ZodType> {
  const schemas = systems.map(({ section, exampleName, keys }) => {
    const tables = z.record(deviceName, z.strictObject(shapeOf(keys)), `tables such as [${section}.${exampleName}]`);
    return [section, tables.optional()] as const;
  });
  return Object.fromEntries(schemas);
}

async function givenDevices(
  data: unknown,
  systems: readonly SystemManifest[],
  file: string,
  text: string,
): Promise<Given[]> {
  const sections = checkShape(z.object(systemSchemas(systems)), data, file, text);
  const given: Given[] = [];
  for (const system of systems) {
    for (const [name, table] of Object.entries((sections[system.section] ?? {}) as Record<string, Table>)) {
      const keys = complete(table, system.keys, dirname(resolve(file)));
      const devices = await system.devices(keys as never, name);
      given.push(...devices.map((device) => ({ ...device, by: `[${system.section}.${name}]` })));
    }
  }
  return given;
}

/** Returns `data` with the devices' tables added. What is wrong with the rest of it is left for the check of its shape. */
export async function withSystemDevices(
  data: unknown,
  systems: readonly SystemManifest[],
  file: string,
  text: string,
): Promise<unknown> {
  const result = { ...(data as Table) };
  const owners = new Map<string, string>();
  for (const { kind, name, table, by } of await givenDevices(data, systems, file, text)) {
    const section = sectionOf(kind);
    const tables = result[section] ?? {};
    if (!isTable(tables)) continue;
    const own = Object.hasOwn(tables, name) ? tables[name] : {};
    if (!isTable(own)) continue;
    const path = `${section}.${name}`;
    const owner = owners.get(path);
    const refusal = (cause: string): LabrigError => new LabrigError("invalid_argument", `${file}: ${by} ${cause}`);
    if (owner) throw refusal(`gives the ${kind} ${name}, as ${owner} does. Give one another name, with the key names.`);
    const fixed = Object.keys(table).find((key) => Object.hasOwn(own, key));
    if (fixed) {
      const remedy = "Remove that key, or if this is another device, rename it.";
      throw refusal(`gives the ${kind} ${name}, with its ${fixed}. ${remedy}${seeLine(text, [section, name, fixed])}`);
    }
    owners.set(path, by);
    result[section] = { ...tables, [name]: { ...own, ...table } };
  }
  return result;
}
