import { mkdir, readFile, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { errnoOf } from "#base";
import { whenUnlocked } from "#system";
import { onDisk } from "../output-file.js";
import { UnsyncedFiles } from "../syncing.js";

export const METADATA_FILE = "zarr.json";
export const DRAFT_FILE = ".labrig-part";
/** How long a frame waits for a virus scanner or a backup to let go of a file. */
export const FRAME_LOCK_MS = 60_000;
/** How long a frame waits for a file that can be brought up to date later. */
export const PASSING_LOCK_MS = 100;

/** The content of a folder's zarr.json. Undefined if there is none, or if a power cut has left it unreadable. */
export async function readMetadata<T>(folder: string): Promise<T | undefined> {
  try {
    return JSON.parse(await whenUnlocked(() => readFile(join(folder, METADATA_FILE), "utf8"))) as T;
  } catch (error) {
    if (error instanceof SyntaxError || ["ENOENT", "ENOTDIR"].includes(errnoOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** The folder of a store that is being written. Keys are paths within it. */
export class StoreFolder {
  readonly unsynced = new UnsyncedFiles();

  constructor(readonly path: string) {}

  pathOf(...keys: string[]): string {
    return join(this.path, ...keys);
  }

  /** Its parent must exist, so that a store whose disk has gone is not made anew. */
  async makeFolder(key: string): Promise<void> {
    const path = this.pathOf(key);
    try {
      await onDisk(path, mkdir(path));
    } catch (error) {
      if (errnoOf(error) !== "EEXIST") throw error;
    }
    this.unsynced.folders.add(dirname(path));
  }

  /** The file appears whole or not at all. With `flush`, not even a power cut can leave it empty. */
  async put(
    key: string,
    content: string | Uint8Array,
    { flush = false, lockWaitMs = FRAME_LOCK_MS } = {},
  ): Promise<void> {
    const path = this.pathOf(key);
    const draft = join(dirname(path), DRAFT_FILE);
    await whenUnlocked(() => onDisk(path, writeFile(draft, content, { flush })), lockWaitMs);
    await whenUnlocked(() => onDisk(path, rename(draft, path)), lockWaitMs);
    if (!flush) this.unsynced.paths.add(path);
    this.unsynced.folders.add(dirname(path));
  }

  /** Makes the next sync cover a file that was written earlier, and the folders that lead to it. */
  adopt(key: string): void {
    this.unsynced.paths.add(this.pathOf(key));
    for (let parent = dirname(key); parent !== "."; parent = dirname(parent))
      this.unsynced.folders.add(this.pathOf(parent));
    this.unsynced.folders.add(this.path);
  }
}
