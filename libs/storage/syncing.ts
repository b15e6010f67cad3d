// Making written files safe from a power cut.
import { open, type FileHandle } from "node:fs/promises";
import { errnoOf, fileError, type LabrigError } from "#base";
import { syncInBatch, whenUnlocked } from "#system";
import { explainLock } from "./locked-files.js";

const SYNCS_AT_ONCE = 3;
/** What a network disk answers that cannot sync. */
const NOT_SUPPORTED = ["EINVAL", "ENOTSUP"];

/** Remembers a failed sync, after which the system may drop what it could not store, and report success the next time. */
export class SyncGuard {
  failure?: LabrigError;

  async run(path: string, sync: () => Promise<void> | undefined): Promise<void> {
    try {
      if (!this.failure) await sync();
    } catch (error) {
      this.failure ??= fileError("write", path, error);
    }
    if (this.failure) throw this.failure;
  }
}

function unlessUnsupported(error: unknown): void {
  if (!NOT_SUPPORTED.includes(errnoOf(error) ?? "")) throw error;
}

/** Windows cannot sync a folder, and NTFS keeps its entries in a journal. */
async function syncFolder(path: string): Promise<void> {
  if (process.platform === "win32") return;
  const folder = await open(path, "r");
  await syncInBatch(folder)
    .catch(unlessUnsupported)
    .finally(() => folder.close());
}

/** The closed files of a folder that have been written since its last sync. */
export class UnsyncedFiles {
  readonly paths = new Set<string>();
  /** The folders that have new entries. A power cut can lose a synced file unless its folder is synced too. */
  readonly folders = new Set<string>();
  private readonly guard = new SyncGuard();

  /** Returns only if every file is on the disk. A file that could not be opened is tried again by the next call. */
  async sync(): Promise<void> {
    const paths = [...this.paths];
    const folders = [...this.folders];
    this.folders.clear();
    const failures: unknown[] = [];
    const syncOne = async (path: string, flush: (file: FileHandle) => Promise<void>): Promise<void> => {
      // Before the sync, since the file can be written again meanwhile.
      this.paths.delete(path);
      try {
        const file = await whenUnlocked(() => open(path, "r+"));
        await this.guard.run(path, () => flush(file).catch(unlessUnsupported)).finally(() => file.close());
      } catch (error) {
        this.paths.add(path);
        failures.push(explainLock(path, error));
      }
    };
    const syncSome = async (): Promise<void> => {
      while (paths.length > 0 && !this.guard.failure) await syncOne(paths.pop()!, syncInBatch);
    };
    const syncSomeFolders = async (): Promise<void> => {
      for (let folder = folders.pop(); folder; folder = folders.pop())
        await this.guard.run(folder, () => syncFolder(folder));
    };
    const last = paths.pop();
    await Promise.all(Array.from({ length: SYNCS_AT_ONCE }, syncSome));
    await Promise.all(Array.from({ length: SYNCS_AT_ONCE }, syncSomeFolders));
    if (last) await syncOne(last, (file) => file.sync());
    if (this.guard.failure) throw this.guard.failure;
    if (failures.length > 0) throw failures[0];
  }
}
