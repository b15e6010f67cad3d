import { existsSync } from "node:fs";
import type { Json, ScanStatus } from "#contract";
import { reading, writeWhole } from "#storage";
import { StateFile } from "#system";
import { EXPERIMENT_VERSION } from "../plan/plan.js";
import type { PlanFile } from "../plan/schema.js";
import type { AxisCoordinates } from "./coordinates.js";
import type { Progress, SettingChange } from "./journal.js";

/** By kind of device, name and path. A device that did not answer has null. */
export type LabSettings = Record<string, Record<string, Record<string, Json> | null>>;

/** The part of a record that changes as the scan goes on. */
export interface Outcome extends Pick<ScanStatus, "state" | "done" | "error" | "warnings"> {
  /** Absent from version 1. */
  setting_changes?: SettingChange[];
}

/** NAME.scan.json, beside the table: what was asked for, and how the lab was set. */
export interface ScanRecord extends Outcome {
  /** A scan keeps the version that it was begun with. */
  version: number;
  id: string;
  name: string;
  labrig_version: string;
  started_at: string;
  points: number;
  columns: { name: string; unit: string }[];
  plan_text: string;
  plan: PlanFile;
  files: Record<string, string>;
  /** By column: where each axis stood, and what each swept value was, before the scan. */
  origins: Record<string, number>;
  values_before: Record<string, Json>;
  /** By column: whether an axis's positions come from an encoder. Absent from version 1, in which all are counted. */
  position_sources?: Record<string, "measured" | "counted">;
  /** The axes that had been homed. */
  referenced: string[];
  /** By column: each axis's `referenceId`. Absent from version 1. */
  reference_ids?: Record<string, string>;
  /** By column. Absent from scans that were begun before an axis could have coordinates of its own. */
  coordinates?: Record<string, AxisCoordinates>;
  settings: LabSettings;
}

export function outcomeOf({ status, settingChanges = [] }: Progress): Outcome {
  const { state, done, error, warnings } = status;
  return { state, done, error, warnings, setting_changes: settingChanges };
}

/** Undefined if it is gone. Refuses a newer version. */
export async function readRecord({ files }: ScanStatus): Promise<ScanRecord | undefined> {
  const path = files[1]!;
  if (!existsSync(path)) return undefined;
  return reading(path, "read", async () => new StateFile(path, EXPERIMENT_VERSION).read() as ScanRecord | undefined);
}

export function saveRecord(progress: Progress, record: ScanRecord): Promise<void> {
  return writeWhole(progress.status.files[1]!, JSON.stringify({ ...record, ...outcomeOf(progress) }, null, 2));
}
