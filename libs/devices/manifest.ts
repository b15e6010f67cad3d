// A driver is a manifest: what it is called, which config keys it has, and how to open, detect and check its devices.
// Every start of labrig reads all of ours, so a manifest imports its driver's code inside `open` and `run`.
import type { LabrigError } from "#base";
import type { Keys, Problem, ValuesOf } from "./keys.js";

/**
 * What stands behind a driver. Hardware may be absent at the start, and is opened again after a failure. A file may be
 * absent if the lab has other devices. A simulation has to open.
 */
export type DriverSource = "hardware" | "file" | "simulation";

/** Something that only one device of a lab can have, such as a board or an address. */
export interface Claim {
  /** The key to change if another device has it too. */
  key: string;
  /** Compared with the claims of all other devices, whatever their drivers, so begin with what it is. */
  on: (string | number | undefined)[];
  /** Devices with the same `link` may all have it, as those on one RS-485 port do. */
  sharedOnLink?: boolean;
}

/** A connection that several devices can share, such as an RS-485 port. They run in one process. */
export interface SharedLink {
  /** The same for all the devices on it. */
  id: string;
  /** The keys on which those devices have to agree, with this device's values. */
  settings?: Record<string, string | number | undefined>;
}

/** The Python class behind a device. It runs in a host: a process that whoever starts the lab keeps running. */
export interface PythonClass {
  /** Such as "my_camera:MyCamera". */
  class: string;
  /** Its keyword arguments, as plain data. */
  args?: Record<string, unknown>;
  /** What labrig's own environment needs for it, as pip names them. */
  packages?: string[];
  /** Packages of which another driver may need another version, as "name==1.2.*". */
  pinned?: string[];
  /** Its modules are looked for here first, and it is the working folder. */
  folder?: string;
  /** For a class whose opening may move things: the waits before each further attempt. By default there is no last one. */
  retriesS?: number[];
  /** The host is started again if it takes more. */
  memoryMb?: number;
  /**
   * For a class that is a `Group`. Devices with the same `name` share one host, whatever their kinds, and have to agree
   * on all but `device` and its own `args`, which the group's `open` gets. `device` is by default its name in the lab.
   */
  group?: { name: string; device?: string; args?: Record<string, unknown> };
}

/** A question for `labrig detect` or `labrig doctor`. It runs in a process of its own, so it may hang or crash. */
export interface Probe<Answer> {
  /** What is looked for or checked, such as "USB cameras" or "library". */
  what: string;
  /** The maker's library that `run` calls, which is named if it hangs or crashes. */
  library?: string;
  run(): Answer | Promise<Answer>;
}

/** A device that `labrig detect` has found. */
export interface Found {
  description: string;
  /** Its table in the config, apart from `driver`. */
  keys: Record<string, string | number | boolean | undefined>;
  /** What only the user can know. Until that is filled in, the table is printed as a comment. */
  toDo?: string;
}

/** A plain text says that all is well. A check that fails throws. */
export type Finding = string | { warning: string };

/** A device's table in the config, with defaults filled in and paths absolute. */
export type DeviceTable = { driver: string } & Record<string, unknown>;

/** What every driver is told as it opens a device. */
export interface OpenContext {
  /** The device's name in the lab. */
  name: string;
}

/** What an instrument in a Python host is told, since its host may end between two calls. */
export interface HostedContext extends OpenContext {
  onLost?(cause: LabrigError): void;
}

/** All that a driver says of itself before a device is opened. */
export interface Description<OwnKeys extends Keys, Config> {
  /** For one of ours, what a config's `driver` says. A device's settings are stored under it. */
  name: string;
  /** One line that says which devices it drives. */
  summary: string;
  /** By default "hardware". */
  source?: DriverSource;
  keys?: OwnKeys;
  /** Rules that span several keys. Each key has been checked by then. */
  rules?(config: Config): Problem[];
  claims?(config: Config): Claim[];
  /** Only for one of ours. Each user's driver has a process to itself. */
  link?(config: Config): SharedLink | undefined;
  /** Only for one of ours, which `pythonDriver` has made. */
  python?(config: Config): PythonClass;
  /** Settings are stored apart for each text that this returns, such as the name of a mode with another sensor size. */
  variant?(config: Config): string | undefined;
  /** `configs` are of the devices that have this driver, and may be none. `all` are those of the same kind. */
  detect?(configs: Config[], all: DeviceTable[]): Probe<Found[]>[];
  /** Checks must not disturb a device that a running lab has open. */
  checks?(config: Config): Probe<Finding>[];
}

/** What a driver's author writes. */
export interface Definition<OwnKeys extends Keys, Driver> extends Omit<
  Description<OwnKeys, ValuesOf<OwnKeys>>,
  "link" | "python"
> {
  open(config: ValuesOf<OwnKeys>, context: OpenContext): Driver | Promise<Driver>;
}

/** A driver of any kind, as the code that does not know its keys sees it. */
export interface Manifest<Kind extends string = string> extends Description<Keys, DeviceTable> {
  kind: Kind;
}

export interface Opening<Driver> {
  open(config: DeviceTable, context: OpenContext): Driver | Promise<Driver>;
}

/** A table is checked against `keys` before any of the manifest's functions gets it, so its type may be forgotten. */
export function manifestOf<M extends Manifest>(kind: M["kind"], description: Description<Keys, never>): M {
  return { ...description, kind } as M;
}

/** What a manifest's functions say of one device's table. */
export interface Review {
  problems: Problem[];
  claims?: Claim[];
  link?: SharedLink;
  python?: PythonClass;
  variant?: string;
}

export function reviewTable(manifest: Manifest, table: DeviceTable): Review {
  const problems = manifest.rules?.(table) ?? [];
  if (problems.length > 0) return { problems };
  return {
    problems,
    claims: manifest.claims?.(table),
    link: manifest.link?.(table),
    python: manifest.python?.(table),
    variant: manifest.variant?.(table),
  };
}

/** What a device's manifest says about it, as plain data. Services act on this, and never on a driver's name. */
export interface Traits {
  source: DriverSource;
  /** Part of the names of the files that hold the device's settings, so that one driver's never reach another. */
  storedAs: string;
  /** Devices with the same link have to run in one process. */
  link?: string;
  /** The stage whose position a simulated camera is told. */
  followsStage?: string;
  /** The instruments whose values a simulated camera is told, by the keys that name them. */
  followsInstruments?: Record<string, string>;
  /** A user's driver, as it was when the config was checked. An edit of its file cannot reach a running lab. */
  bundle?: object;
  /** The device runs in a Python host, so its service needs no process for the driver. */
  python?: PythonClass;
  /** Where that host leaves its address. Whoever keeps the host running fills it in. */
  hostFolder?: string;
}

/** A device as the services get it. For a user's driver, `driver` is the absolute path of its file. */
export type DeviceConfig<Values = unknown> = DeviceTable & Values & { traits: Traits };
