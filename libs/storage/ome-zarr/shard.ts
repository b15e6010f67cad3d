// A shard's file: an index with an offset and a length for each chunk, and then the chunks in the order of their coming.
import { open, type FileHandle } from "node:fs/promises";
import { errnoOf } from "#base";
import { whenUnlocked } from "#system";
import { onDisk, OutputFile, sizeOf } from "../output-file.js";
import { FRAME_LOCK_MS, type StoreFolder } from "./folder.js";

export const ENTRY_BYTES = 16;
/** Every byte of an entry that has no chunk. */
const EMPTY = 0xff;

interface Extent {
  offset: number;
  length: number;
}

export interface Chunk {
  entry: number;
  bytes: Uint8Array;
}

/** Undefined for an empty entry, and for one whose chunk a power cut has kept from the file. */
function extentAt(index: Buffer, entry: number, fileBytes: number): Extent | undefined {
  const offset = Number(index.readBigUInt64LE(entry * ENTRY_BYTES));
  const length = Number(index.readBigUInt64LE(entry * ENTRY_BYTES + 8));
  return length > 0 && offset + length <= fileBytes ? { offset, length } : undefined;
}

async function readEntries(file: FileHandle, first: number, count: number): Promise<Buffer> {
  const entries = Buffer.alloc(count * ENTRY_BYTES, EMPTY);
  await file.read(entries, 0, entries.length, first * ENTRY_BYTES);
  return entries;
}

/** Undefined if the shard's file is not there. */
async function withShard<T>(path: string, read: (file: FileHandle) => Promise<T>): Promise<T | undefined> {
  try {
    const file = await whenUnlocked(() => open(path));
    return await read(file).finally(() => file.close());
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Undefined if the chunk has not been written. */
export function readChunk(path: string, entry: number): Promise<Uint8Array | undefined> {
  return withShard(path, async (file) => {
    const index = await readEntries(file, entry, 1);
    const extent = extentAt(index, 0, (await file.stat()).size);
    if (!extent) return undefined;
    const { buffer, bytesRead } = await file.read(new Uint8Array(extent.length), 0, extent.length, extent.offset);
    return bytesRead === extent.length ? buffer : undefined;
  });
}

/** How many entries have a chunk, up to the first that has none. */
export async function countLeadingChunks(path: string, entries: number): Promise<number> {
  const count = await withShard(path, async (file) => {
    const index = await readEntries(file, 0, entries);
    const { size } = await file.stat();
    let entry = 0;
    while (entry < entries && extentAt(index, entry, size)) entry++;
    return entry;
  });
  return count ?? 0;
}

/** A chunk is written before its entry, so readers never see a part of one. */
export class ShardWriter {
  private constructor(
    private readonly file: OutputFile,
    private readonly index: Buffer,
  ) {}

  /** Makes the shard, or goes on with the whole chunks that it has. */
  static async open(folder: StoreFolder, key: string, entries: number): Promise<ShardWriter> {
    const path = folder.pathOf(key);
    const emptyIndex = Buffer.alloc(entries * ENTRY_BYTES, EMPTY);
    const isNew = ((await onDisk(path, sizeOf(path))) ?? 0) < emptyIndex.length;
    if (isNew) await folder.put(key, emptyIndex);
    const file = await OutputFile.open(path, "existing", FRAME_LOCK_MS);
    if (isNew) return new ShardWriter(file, emptyIndex);
    try {
      const shard = new ShardWriter(file, await onDisk(path, readEntries(file.handle, 0, entries)));
      await shard.keepOnly(() => true);
      return shard;
    } catch (error) {
      await file.handle.close();
      throw error;
    }
  }

  get path(): string {
    return this.file.path;
  }

  async write(chunks: Chunk[]): Promise<void> {
    const added: Chunk[] = [];
    for (const chunk of chunks) {
      const old = this.extentOf(chunk.entry);
      if (old) await this.rewrite(chunk, old);
      else added.push(chunk);
    }
    await this.append(added);
  }

  /** Empties all other entries, and cuts off what follows the last chunk that stays. */
  async keepOnly(isKept: (entry: number) => boolean): Promise<void> {
    const { file, index } = this;
    const before = Buffer.from(index);
    let endBytes = index.length;
    for (let entry = 0; entry < index.length / ENTRY_BYTES; entry++) {
      const extent = isKept(entry) ? this.extentOf(entry) : undefined;
      if (extent) endBytes = Math.max(endBytes, extent.offset + extent.length);
      else index.fill(EMPTY, entry * ENTRY_BYTES, (entry + 1) * ENTRY_BYTES);
    }
    if (!index.equals(before)) await file.writeAt(0, [index]);
    if (endBytes < file.sizeBytes) await file.cutTo(endBytes);
  }

  checkStillThere(): Promise<void> {
    return this.file.checkStillThere();
  }

  /** It does not sync. */
  close(): Promise<void> {
    return onDisk(this.path, this.file.handle.close());
  }

  private extentOf(entry: number): Extent | undefined {
    return extentAt(this.index, entry, this.file.sizeBytes);
  }

  /** A point that is taken again goes where it was, if it fits, so that a resumed scan leaves no gaps in its files. */
  private async rewrite(chunk: Chunk, old: Extent): Promise<void> {
    await this.keepOnly((entry) => entry !== chunk.entry);
    const wasLast = old.offset >= this.file.sizeBytes;
    if (wasLast || chunk.bytes.length > old.length) return this.append([chunk]);
    await this.file.writeAt(old.offset, [chunk.bytes]);
    await this.enter([chunk], old.offset);
  }

  private async append(chunks: Chunk[]): Promise<void> {
    if (chunks.length === 0) return;
    const offset = this.file.sizeBytes;
    await this.file.append(chunks.map(({ bytes }) => bytes));
    await this.enter(chunks, offset);
  }

  /** Writes the entries of chunks that follow each other in the file. */
  private async enter(chunks: Chunk[], firstOffset: number): Promise<void> {
    const { index } = this;
    let offset = firstOffset;
    let start = index.length;
    let end = 0;
    for (const { entry, bytes } of chunks) {
      index.writeBigUInt64LE(BigInt(offset), entry * ENTRY_BYTES);
      index.writeBigUInt64LE(BigInt(bytes.length), entry * ENTRY_BYTES + 8);
      offset += bytes.length;
      start = Math.min(start, entry * ENTRY_BYTES);
      end = Math.max(end, (entry + 1) * ENTRY_BYTES);
    }
    await this.file.writeAt(start, [index.subarray(start, end)]);
  }
}
