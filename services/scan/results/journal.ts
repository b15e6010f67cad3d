import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { utimes } from "node:fs/promises";
import { log, messageOf } from "#base";
import type { Json, ScanStatus } from "#contract";
import { FileLocked, JournalFolder, reading, writeWhole } from "#storage";
import type { ScanLayout } from "#storage/ome-zarr";
import { bootedAtS, type StateFile } from "#system";
import { TableFile, type Extent, type HeldRows } from "./table-file.js";

/** Version 2 added `heldRows` and `syncFailed`. A journal that has neither is written as version 1. */
const JOURNAL_VERSION = 2;
/** Corrections of the clock shift a PC's time of starting by less than this. */
const SAME_BOOT_S = 20;

/** From this point on, these settings differ from those at the scan's start. They are by device and path. */
export interface SettingChange {
  point: number;
  settings: Record<string, Json>;
}

export type ResultFile = "table" | "arrow" | "record" | "images";

/** What the service keeps of a scan. It is written every second. */
export interface Progress {
  status: ScanStatus;
  /** This much of the table, and its images, would survive a power cut. */
  durable: Extent;
  /** A disk failed to store something, so nothing beyond `durable` can be trusted. */
  syncFailed?: boolean;
  heldRows?: HeldRows;
  /** The results that are not up to date, each with the reason if there has been an attempt. */
  overdue?: Partial<Record<ResultFile, string>>;
  /** By camera: the scale and origin that overdue images are to get. */
  calibrations?: Record<string, Calibration>;
  settingChanges?: SettingChange[];
  /** When the PCs were started: this one under "", and the cameras' by name. */
  bootedAtS: Record<string, number>;
  /** By stage, when the scan was last started or resumed. Earlier versions did not note them. */
  powerCycles?: Record<string, number>;
  /** The cameras that the scan started, and is to stop. */
  started: string[];
  /** So that a scan resumed after a crash is not shut out by its own leases. */
  leaseId: string;
}

export interface Calibration {
  /** For a plan of version 1. */
  multiscales?: Json;
  isZOffset?: boolean;
  /** For a plan of version 2. */
  layout?: ScanLayout;
}

export const hasRebooted = (beforeS: number | undefined, nowS: number): boolean =>
  !(Math.abs(nowS - (beforeS ?? NaN)) < SAME_BOOT_S);

/** The finished points. After a power cut, lines that were not yet safe may lack their images, and do not count. */
export async function finishedExtent(progress: Progress, cameraRebooted = false): Promise<Extent> {
  const { status, durable, heldRows, syncFailed } = progress;
  if (syncFailed || cameraRebooted || hasRebooted(progress.bootedAtS[""], bootedAtS())) return durable;
  return heldRows?.end ?? TableFile.measure(status.files[0]!, durable);
}

async function readEntry(file: StateFile<Progress>): Promise<Progress | undefined> {
  if (!existsSync(file.path)) return undefined;
  return reading(file.path, "read", async () => file.read() as Progress | undefined);
}

/** One file for each scan, in the service's own folder. */
export class Journal {
  /** By name: what should be on disk and is not. Each attempt writes a new file, so trying again is sound. */
  private readonly unwritten = new Map<string, string>();
  private readonly folder: JournalFolder<Progress>;

  constructor(folder: string) {
    this.folder = new JournalFolder(folder, JOURNAL_VERSION);
  }

  async read(name: string): Promise<Progress | undefined> {
    const text = this.unwritten.get(name);
    return text === undefined ? readEntry(this.fileOf(name)) : (JSON.parse(text) as Progress);
  }

  /** Fails unless the journal is on disk, or only a lock keeps it off. Either way `read` gives the new content. */
  async write(progress: Progress): Promise<void> {
    const { name } = progress.status;
    const version = progress.heldRows || progress.syncFailed ? JOURNAL_VERSION : 1;
    const text = JSON.stringify({ ...progress, version });
    this.unwritten.set(name, text);
    try {
      await writeWhole(this.fileOf(name).path, text);
      if (this.unwritten.get(name) === text) this.unwritten.delete(name);
    } catch (error) {
      if (!(error instanceof FileLocked)) throw error;
    }
  }

  /** Like `write`, for a change that nobody asked for: it does not make the scan the latest. */
  async amend(progress: Progress): Promise<void> {
    const { name } = progress.status;
    const path = this.fileOf(name).path;
    const before = this.isWritten(name) ? statSync(path, { throwIfNoEntry: false }) : undefined;
    await this.write(progress);
    if (before && this.isWritten(name)) await utimes(path, before.atime, before.mtime);
  }

  has(name: string): boolean {
    return this.unwritten.has(name) || existsSync(this.fileOf(name).path);
  }

  isWritten(name: string): boolean {
    return !this.unwritten.has(name);
  }

  /** The scan that was last written to. It fails if that journal cannot be read, and never names an older scan. */
  async latestName(): Promise<string | undefined> {
    const [file] = this.folder.files();
    return file && (await readEntry(file))?.status?.name;
  }

  /** A journal that cannot be read, such as one of a newer labrig, is logged and left out. */
  async latestNames(count: number): Promise<string[]> {
    const names: string[] = [];
    for (const file of this.folder.files().slice(0, count)) {
      const progress = await readEntry(file).catch((error: unknown) => log(messageOf(error)));
      if (progress?.status) names.push(progress.status.name);
    }
    return names;
  }

  private fileOf(name: string): StateFile<Progress> {
    return this.folder.file(createHash("sha256").update(name).digest("hex").slice(0, 32));
  }
}
