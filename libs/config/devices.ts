// From the devices' tables to what the services get. Nothing here loads the validator.
import { createHash } from "node:crypto";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { LabrigError } from "#base";
import {
  KIND_NAMES,
  KINDS,
  keysOf,
  sectionOf,
  type CameraConfig,
  type DeviceConfig,
  type DeviceTable,
  type Keys,
  type KindName,
  type Manifest,
  type Problem,
  type Review,
  type StageConfig,
  type SystemManifest,
  type Traits,
} from "#devices/manifest";

/** A driver as the config sees it. The functions of a user's run in another process. */
export interface KnownDriver extends Pick<Manifest<KindName>, "kind" | "name" | "summary" | "source" | "keys"> {
  /** What a table's `driver` says. */
  id: string;
  /** Only a user's driver has one. */
  bundle?: { file: string };
  review(table: DeviceTable): Review | Promise<Review>;
}

export type DeviceTables = { [K in KindName as `${K}s`]?: Record<string, DeviceTable> };

export interface DeviceConfigs extends Record<`${KindName}s`, Record<string, DeviceConfig>> {
  cameras: Record<string, CameraConfig>;
  stages: Record<string, StageConfig>;
}

/** The config knows no driver, and is handed this. */
export interface DriverCatalog {
  builtIn: readonly KnownDriver[];
  systems?: readonly SystemManifest[];
  /** Loads a user's driver from its absolute path. */
  load(file: string): Promise<KnownDriver>;
  /** The devices of a lab with no config. */
  simulatedLab: DeviceTables;
  /** The camera of `labrig up --replay`. */
  replayTable(file: string): DeviceTable;
}

interface Device {
  kind: KindName;
  name: string;
  driver: KnownDriver;
  table: DeviceTable;
}

type Reviewed = Device & Review;

/** Words a problem. `path` leads from the top of the config to the key. */
type Explain = (path: string[], expected: string) => string;

export const isDriverFile = (driver: string): boolean => /\.[cm]?[jt]s$/i.test(driver);

export function absolute(base: string, path: string): string {
  return resolve(
    base,
    path.replace(/^~(?=$|[\\/])/, () => homedir()),
  );
}

/** Fills in defaults, and makes paths absolute. */
export function complete(
  table: Record<string, unknown>,
  keys: Keys,
  base: string,
  sampleStage?: string,
): Record<string, unknown> {
  const result = { ...table };
  for (const [name, key] of Object.entries(keys)) {
    const value = table[name] ?? key.default ?? (key.type === "stage" ? sampleStage : undefined);
    if (value === undefined) continue;
    if (key.type === "path") {
      result[name] = absolute(base, value as string);
    } else if (key.type === "tables") {
      const inner = Object.entries(value as Record<string, Record<string, unknown>>);
      result[name] = Object.fromEntries(inner.map(([each, one]) => [each, complete(one, key.keys, base, sampleStage)]));
    } else {
      result[name] = value;
    }
  }
  return result;
}

function devicesIn(tables: DeviceTables, drivers: readonly KnownDriver[]): Device[] {
  return KIND_NAMES.flatMap((kind) =>
    Object.entries(tables[sectionOf(kind)] ?? {}).map(([name, table]) => {
      const driver = drivers.find((each) => each.kind === kind && each.id === table.driver)!;
      return { kind, name, driver, table };
    }),
  );
}

const linkOf = ({ kind, driver, link }: Reviewed): string | undefined => link && `${kind} ${driver.name} ${link.id}`;

/** Two devices must not be one, and those on one link have to agree about it. */
function* clashes(devices: Reviewed[]): Generator<[Device, Problem]> {
  const owners = new Map<string, Reviewed>();
  const firstOnLink = new Map<string, Reviewed>();
  for (const device of devices) {
    const link = linkOf(device);
    for (const { key, on, sharedOnLink } of device.claims ?? []) {
      const owner = owners.get(JSON.stringify(on));
      const shared = sharedOnLink && owner && link !== undefined && linkOf(owner) === link;
      if (owner && !shared) yield [device, { key, expected: `another one than ${owner.kind} ${owner.name} has` }];
      owners.set(JSON.stringify(on), device);
    }
    if (link === undefined) continue;
    const first = firstOnLink.get(link) ?? device;
    firstOnLink.set(link, first);
    for (const [key, value] of Object.entries(device.link?.settings ?? {})) {
      if (value !== first.link?.settings?.[key])
        yield [device, { key, expected: `the same as ${first.kind} ${first.name}, which is on that port too` }];
    }
  }
}

/** The devices of a group share one Python process, which only the first of them would set up. */
function* groupClashes(devices: Reviewed[]): Generator<[Device, Problem]> {
  const setupOf = ({ python }: Reviewed): object => ({ ...python, group: undefined });
  for (const device of devices) {
    const group = device.python?.group?.name;
    const first = group === undefined ? device : devices.find(({ python }) => python?.group?.name === group)!;
    if (isDeepStrictEqual(setupOf(device), setupOf(first))) continue;
    const expected = `another group, or the same class, args, folder, packages and memory_mb as ${first.kind} ${first.name}`;
    yield [device, { key: "group", expected }];
  }
}

/** Each key of the type "instrument" that the table has, with the name that it gives. */
function followedInstruments({ driver: { keys = {} }, table }: Device): [string, string][] {
  const given = Object.keys(keys).filter((key) => keys[key]!.type === "instrument" && table[key] !== undefined);
  return given.map((key) => [key, table[key] as string]);
}

/** A misspelt name would only leave the picture dark. */
function missingInstrument(device: Device, tables: DeviceTables): Problem | undefined {
  const names = Object.keys(tables.instruments ?? {});
  const [key] = followedInstruments(device).find(([, name]) => !names.includes(name)) ?? [];
  if (key === undefined) return undefined;
  return { key, expected: `one of this config's instruments (${names.join(", ") || "it has none"})` };
}

function traitsOf(device: Reviewed): Traits {
  const { driver, table, variant } = device;
  const { source = "hardware", keys = {}, bundle } = driver;
  const suffix = variant === undefined ? "" : `-${createHash("sha256").update(variant).digest("hex").slice(0, 8)}`;
  const stageKey = Object.keys(keys).find((name) => keys[name]!.type === "stage");
  const followed = followedInstruments(device);
  return {
    source,
    storedAs: `${bundle ? "user-" : ""}${driver.name}${suffix}`,
    link: linkOf(device),
    followsStage: stageKey && (table[stageKey] as string | undefined),
    followsInstruments: followed.length > 0 ? Object.fromEntries(followed) : undefined,
    bundle,
    python: device.python,
  };
}

/** The tables have been checked against their drivers' keys. Their paths start at the folder `base`. */
export async function configureDevices(
  tables: DeviceTables,
  drivers: readonly KnownDriver[],
  base: string,
  explain: Explain = (path, expected) => `${path.join(".")}: expected ${expected}.`,
): Promise<DeviceConfigs> {
  const refusal = ({ kind, name }: Device, { key, expected }: Problem): LabrigError =>
    new LabrigError("invalid_argument", explain([sectionOf(kind), name, ...[key].flat()], expected));
  const devices = devicesIn(tables, drivers);
  const sampleStage = devices.find(({ kind, driver }) => kind === "stage" && driver.source === "simulation")?.name;
  const reviewed: Reviewed[] = [];
  for (const device of devices) {
    const { kind, driver } = device;
    const values = complete(device.table, keysOf(kind, driver), base, sampleStage);
    const table = { ...values, driver: driver.bundle?.file ?? driver.id };
    const review = await driver.review(table);
    const problem = review.problems[0] ?? KINDS[kind].rules?.(table)[0] ?? missingInstrument(device, tables);
    if (problem) throw refusal(device, problem);
    reviewed.push({ ...device, ...review, table });
  }
  const clash = [...clashes(reviewed), ...groupClashes(reviewed)].at(0);
  if (clash) throw refusal(...clash);

  const configsOf = (kind: KindName): Record<string, DeviceConfig> => {
    const ofKind = reviewed.filter((device) => device.kind === kind);
    return Object.fromEntries(ofKind.map((device) => [device.name, { ...device.table, traits: traitsOf(device) }]));
  };
  const sections = Object.fromEntries(KIND_NAMES.map((kind) => [sectionOf(kind), configsOf(kind)]));
  return sections as Record<`${KindName}s`, Record<string, DeviceConfig>>;
}
