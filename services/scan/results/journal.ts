import { createHash } from "node:crypto";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Json, ScanStatus } from "#contract";
import { bootedAtS, StateFile, writeDurably } from "#support";
import type { PlanFile } from "../plan/schema.js";
import { TableFile, type Extent } from "./table-file.js";

/** Corrections of the clock shift a PC's time of starting by less than this. */
const SAME_BOOT_S = 20;
const MAX_WARNINGS = 20;

/** NAME.scan.json, beside the table: what was asked for, and how the lab was set. */
export interface ScanRecord {
  id: string;
  name: string;
  labrig_version: string;
  started_at: string;
  state: ScanStatus["state"];
  points: number;
  done: number;
  error: string;
  warnings: string[];
  columns: { name: string; unit: string }[];
  plan_text: string;
  plan: PlanFile;
  files: Record<string, string>;
  /** By column: where each axis stood, and what each swept value was, before the scan. */
  origins: Record<string, number>;
  values_before: Record<string, Json>;
  /** The axes that had been homed. */
  referenced: string[];
  settings: Json;
}

/** What the service keeps of a scan. It is small, since it is written every second. */
export interface Progress {
  status: ScanStatus;
  /** This much of the table, and its images, would survive a power cut. */
  durable: Extent;
  /** When the PCs were started: this one under "", and the cameras' by name. */
  bootedAtS: Record<string, number>;
  /** By stage, when the scan was last started or resumed. Earlier versions did not note them. */
  powerCycles?: Record<string, number>;
  /** The cameras that the scan started, and is to stop. */
  started: string[];
  /** So that a scan resumed after a crash is not shut out by its own leases. */
  leaseId: string;
}

export const hasRebooted = (beforeS: number | undefined, nowS: number): boolean =>
  !(Math.abs(nowS - (beforeS ?? NaN)) < SAME_BOOT_S);

export const recordFile = ({ files }: ScanStatus): StateFile<ScanRecord> => new StateFile(files[1]!);

export function addWarning({ warnings }: ScanStatus, message: string): void {
  if (!warnings.includes(message) && warnings.length < MAX_WARNINGS) warnings.push(message);
}

export function saveRecord(status: ScanStatus, record: ScanRecord): Promise<void> {
  const { state, done, error, warnings } = status;
  Object.assign(record, { state, done, error, warnings });
  return writeDurably(status.files[1]!, JSON.stringify({ version: 1, ...record }, null, 2));
}

/** The finished points. After a power cut, lines that were not yet safe may lack their images, and do not count. */
export function finishedExtent(
  { status, durable, bootedAtS: boots }: Progress,
  cameraRebooted = false,
): Promise<Extent> {
  if (cameraRebooted || hasRebooted(boots[""], bootedAtS())) return Promise.resolve(durable);
  return TableFile.measure(status.files[0]!, durable);
}

/** One file for each scan, in the service's own folder. */
export class Journal {
  constructor(private readonly folder: string) {}

  read(name: string): Progress | undefined {
    return new StateFile<Progress>(this.pathOf(name)).read() as Progress | undefined;
  }

  write(progress: Progress): Promise<void> {
    return writeDurably(this.pathOf(progress.status.name), JSON.stringify({ version: 1, ...progress }));
  }

  /** Those that were last written to. */
  latestNames(count: number): string[] {
    const files = statSync(this.folder, { throwIfNoEntry: false }) ? readdirSync(this.folder) : [];
    return files
      .filter((file) => file.endsWith(".json"))
      .map((file) => ({ path: join(this.folder, file), atMs: statSync(join(this.folder, file)).mtimeMs }))
      .sort((a, b) => b.atMs - a.atMs)
      .slice(0, count)
      .flatMap(({ path }) => new StateFile<Progress>(path).read()?.status?.name ?? []);
  }

  private pathOf(name: string): string {
    return join(this.folder, `${createHash("sha256").update(name).digest("hex").slice(0, 32)}.json`);
  }
}
