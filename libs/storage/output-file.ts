import { constants, open, stat, type FileHandle } from "node:fs/promises";
import { dirname } from "node:path";
import { errnoOf, fileError, LabrigError, withDeadline } from "#base";
import { makeFolder, mayBeLocked, whenUnlocked } from "#system";
import { SyncGuard } from "./syncing.js";

const DISK_DEADLINE_MS = 60_000;
/** The system may hold gigabytes that a slow disk has yet to take. */
export const SYNC_DEADLINE_MS = 9 * 60_000;

/** Long enough for a virus scanner's look. */
export const BRIEF_LOCK_MS = 2000;
/** How long frames wait in the queue for another program to let go of their file. */
const LONG_LOCK_MS = 9 * 60_000;

const { O_RDONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC } = constants;
const FLAGS = {
  create: O_RDWR | O_CREAT | O_EXCL,
  replace: O_RDWR | O_CREAT | O_TRUNC,
  extend: O_RDWR | O_CREAT,
  existing: O_RDWR,
  read: O_RDONLY,
};

type OpenMode = keyof typeof FLAGS;

/** Fails if the disk that holds `path` takes too long over `work`. */
export function onDisk<T>(path: string, work: Promise<T>, timeoutMs = DISK_DEADLINE_MS): Promise<T> {
  return withDeadline(
    work,
    timeoutMs,
    `The disk that holds ${path} has not answered for ${timeoutMs / 1000} s. Check that it is attached.`,
  );
}

export function isOutOfRoom(error: unknown): boolean {
  return ["ENOSPC", "EDQUOT", "EFBIG"].includes(errnoOf(error) ?? "");
}

/** Undefined if there is no such file. */
export async function sizeOf(path: string): Promise<number | undefined> {
  try {
    return (await stat(path)).size;
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Once it has been waited for, a lock is a failure like any other, and no caller takes it for a new lock. */
async function outwaitLock<T>(path: string, operation: () => Promise<T>, lockWaitMs: number): Promise<T> {
  try {
    return await whenUnlocked(() => onDisk(path, operation()), lockWaitMs);
  } catch (error) {
    throw lockWaitMs > 0 && mayBeLocked(error) ? fileError("write", path, error) : error;
  }
}

function withoutFirstBytes(pieces: Uint8Array[], count: number): Uint8Array[] {
  for (const [at, piece] of pieces.entries()) {
    if (count < piece.length) return [piece.subarray(count), ...pieces.slice(at + 1)];
    count -= piece.length;
  }
  return [];
}

/** A file that grows by whole steps: a step that fails is taken back. */
export class OutputFile {
  private readonly syncs = new SyncGuard();

  private constructor(
    readonly path: string,
    readonly handle: FileHandle,
    public sizeBytes: number,
    private lockWaitMs: number,
  ) {}

  /** `lockWaitMs` is how long opening and writing wait while another program has the file locked. */
  static async open(path: string, mode: OpenMode, lockWaitMs = LONG_LOCK_MS): Promise<OutputFile> {
    if (FLAGS[mode] & O_CREAT) await onDisk(path, makeFolder(dirname(path)));
    const handle = await outwaitLock(path, () => open(path, FLAGS[mode]), lockWaitMs);
    const found = await onDisk(path, handle.stat());
    if (found.isFile()) return new OutputFile(path, handle, found.size, lockWaitMs);
    await handle.close();
    throw new LabrigError(
      "file_error",
      `Cannot save to ${path}: it is a device or a pipe, not a file. Choose another name.`,
    );
  }

  /** Opens a file for one piece of work. Unlike `close`, it does not sync. */
  static async using<T>(
    path: string,
    mode: OpenMode,
    lockWaitMs: number,
    work: (file: OutputFile) => Promise<T>,
  ): Promise<T> {
    const file = await OutputFile.open(path, mode, lockWaitMs);
    return work(file).finally(() => file.handle.close());
  }

  /** From here on, a write waits for a lock as long as frames can. */
  waitOutLocks(): void {
    this.lockWaitMs = LONG_LOCK_MS;
  }

  /** `then` belongs to the step: it runs once the bytes are written, and its failure takes them back too. */
  async append(pieces: Uint8Array[], then?: () => Promise<unknown>): Promise<void> {
    const before = this.sizeBytes;
    // Writing past the end would fill the hole with zeros, and hide it.
    this.checkSize((await onDisk(this.path, this.handle.stat())).size);
    try {
      this.sizeBytes += await this.writeAt(before, pieces);
      await then?.();
    } catch (error) {
      // If the cut fails too, the first failure is the one that says why.
      await Promise.allSettled([this.cutTo(before)]);
      throw error;
    }
  }

  async writeAt(position: number, pieces: Uint8Array[]): Promise<number> {
    let written = 0;
    let left = pieces.filter(({ length }) => length > 0);
    while (left.length > 0) {
      const write = (): Promise<{ bytesWritten: number }> => this.handle.writev(left, position + written);
      const { bytesWritten } = await outwaitLock(this.path, write, this.lockWaitMs);
      if (bytesWritten === 0) throw new Error("the disk takes no more");
      written += bytesWritten;
      left = withoutFirstBytes(left, bytesWritten);
    }
    return written;
  }

  async cutTo(sizeBytes: number): Promise<void> {
    this.sizeBytes = sizeBytes;
    await outwaitLock(this.path, () => this.handle.truncate(sizeBytes), this.lockWaitMs);
  }

  /** Writes to a file that was deleted, or whose disk was detached, go on succeeding. */
  async checkStillThere(): Promise<void> {
    const held = await onDisk(this.path, this.handle.stat({ bigint: true }));
    const isThere = stat(this.path, { bigint: true }).then(
      (named) => named.ino === held.ino,
      // Windows refuses to look at a locked file as it does at a deleted one, but that has no name left.
      (error: unknown) => mayBeLocked(error) && held.nlink > 0n,
    );
    if (!(await onDisk(this.path, isThere)))
      throw new LabrigError(
        "file_error",
        `${this.path} was moved or deleted while it was being written, or its disk has gone. Check the disk and record again.`,
      );
    this.checkSize(Number(held.size));
  }

  /** Returns once the disk has everything. Some failures, as on a network drive, show only now. */
  sync(): Promise<void> {
    return this.syncs.run(this.path, () => onDisk(this.path, this.handle.datasync(), SYNC_DEADLINE_MS));
  }

  async close(): Promise<void> {
    try {
      await this.sync();
      await this.checkStillThere();
    } finally {
      await onDisk(this.path, this.handle.close());
    }
  }

  private checkSize(foundBytes: number): void {
    if (foundBytes < this.sizeBytes)
      throw new LabrigError(
        "file_error",
        `Another program cut ${this.path} short while it was being written. Record again under another name.`,
      );
  }
}
