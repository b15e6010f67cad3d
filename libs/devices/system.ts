// A system is one table of the config that stands for several devices, as another program's configuration does.
import type { Keys, ValuesOf } from "./keys.js";
import type { KindName } from "./kinds.js";
import type { DeviceTable, Found } from "./manifest.js";

export interface SystemDevice {
  kind: KindName;
  name: string;
  /** The user may add keys to it, in a table of the device's name without `driver`. */
  table: DeviceTable;
}

export interface SystemManifest<K extends Keys = Keys> {
  /** The config's tables are [SECTION.NAME]. */
  section: string;
  exampleName: string;
  summary: string;
  keys: K;
  /** Called whenever the config is read, also while a lab runs, so it must open no device. */
  devices(table: ValuesOf<K>, name: string): Promise<SystemDevice[]>;
  /** For `labrig detect`. */
  detect(): Promise<Found[]>;
  /** For `labrig import`: the table for another program's file, if it is one of this system's. */
  tableFor(file: string, text: string): Promise<Found | undefined>;
}
