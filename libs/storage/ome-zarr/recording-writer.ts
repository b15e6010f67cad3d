import { randomBytes } from "node:crypto";
import { mkdir, readdir, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { LabrigError, log, messageOf, MiB, Serial } from "#base";
import { frameBytes, type Block } from "#frames";
import { makeFolder, whenUnlocked } from "#system";
import { cannotAppend, checkAppendable, type RecordingWriter, type WriterOptions } from "../formats/format.js";
import { unlessLocked } from "../locked-files.js";
import type { RecordingMetadata } from "../metadata.js";
import { BRIEF_LOCK_MS, onDisk, sizeOf, SYNC_DEADLINE_MS } from "../output-file.js";
import { allDone } from "./all-done.js";
import { DRAFT_FILE, METADATA_FILE, PASSING_LOCK_MS, StoreFolder } from "./folder.js";
import { FrameTable, TABLE_KEY, tableMetadata } from "./frame-table.js";
import { GrowingArray } from "./growing-array.js";
import { displayRangeOf } from "./image-metadata.js";
import { arrayMetadata, planesPerFrame, planLevels, type Encoding } from "./levels.js";
import { PlaneWriter, planesOfFrame, type Plane } from "./plane-writer.js";
import { encodeRoot, readContents, readRoot, trimShards, type RecordingContents } from "./recording-store.js";

/** So much is halved and compressed at a time, which bounds the memory, and how long the thread is busy. */
const BATCH_BYTES = 8 * MiB;

/** Whether the folder has no frames, and nothing but what a recording makes before its description. */
async function isUnbegun(path: string): Promise<boolean> {
  if (!(await stat(path)).isDirectory()) return false;
  const isOurs = (name: string): boolean =>
    /^((\d|frames)([\\/](zarr\.json|\.labrig-part))?|\.labrig-part)$/.test(name);
  for (const entry of await readdir(path, { withFileTypes: true })) {
    if (!isOurs(entry.name) || (!entry.isDirectory() && entry.name !== DRAFT_FILE)) return false;
    const inner = entry.isDirectory() ? await readdir(join(path, entry.name)) : [];
    if (!inner.every((name) => isOurs(join(entry.name, name)))) return false;
  }
  return true;
}

/** Overwriting removes a folder only if it is a recording: a slip in a name must not cost a scan, or a user's folder. */
async function removeOld(path: string): Promise<void> {
  const isReplaceable = (await stat(path)).isFile() || (await readRoot(path)) || (await isUnbegun(path));
  if (!isReplaceable)
    throw new LabrigError("already_exists", `${path} is a folder, and not a recording. Choose another name.`);
  // Windows refuses to rename a folder while a file in it is open, and the old recording then stays whole.
  const aside = join(dirname(path), `.labrig-${randomBytes(6).toString("hex")}.tmp`);
  await whenUnlocked(() => rename(path, aside));
  await rm(aside, { recursive: true }).catch((error: unknown) => log(`${aside} is left over. ${messageOf(error)}`));
}

/** What the store holds that is to be appended to. Undefined for a new one, whose folder it makes. */
async function prepare(path: string, { mode, frame }: WriterOptions): Promise<RecordingContents | undefined> {
  await makeFolder(dirname(path));
  const isThere = mode !== "create" && (await sizeOf(path)) !== undefined;
  const held = isThere && mode === "extend" ? await readContents(path) : undefined;
  if (held) {
    checkAppendable(path, held.frame, frame);
    return held;
  }
  if (isThere && mode === "extend" && !(await isUnbegun(path)))
    throw cannotAppend(path, "it is not a recording that labrig wrote as OME-Zarr");
  if (isThere) await removeOld(path);
  await mkdir(path);
  return undefined;
}

/** A frame counts once the arrays' lengths include it, and they are written last. */
export class OmeZarrWriter implements RecordingWriter {
  readonly framesBefore: number;
  private readonly folder: StoreFolder;
  private readonly planes: PlaneWriter;
  private readonly table: FrameTable;
  private readonly arrays: GrowingArray[] = [];
  private readonly rootWrites = new Serial();
  /** The frame period, until the times of all frames are known. */
  private stepS?: number;
  /** A write is under way, or has failed. */
  private hasPartialWrite = false;

  private constructor(
    path: string,
    private readonly contents: RecordingContents,
    private readonly warn: WriterOptions["warn"],
  ) {
    this.framesBefore = contents.count;
    this.folder = new StoreFolder(path);
    this.planes = new PlaneWriter(this.folder, contents.levels);
    this.table = new FrameTable(this.folder);
  }

  /** A store that is appended to keeps its own encoding. */
  static async open(path: string, options: WriterOptions, encoding: Encoding): Promise<OmeZarrWriter> {
    const { frame, metadata, warn } = options;
    const held = await onDisk(path, prepare(path, options), SYNC_DEADLINE_MS);
    if (held?.count && metadata && !isDeepStrictEqual(held.metadata?.pixelSizeUm, metadata.pixelSizeUm))
      warn(`The pixel size has changed, and ${path} gives only that of its first frames.`);
    const levels = held?.levels ?? planLevels(frame, { t: Infinity, c: planesPerFrame(frame), z: 1 }, encoding);
    const writer = new OmeZarrWriter(
      path,
      held?.count ? held : { frame, metadata, displayRanges: {}, levels, count: 0 },
      warn,
    );
    await writer.begin();
    return writer;
  }

  /** Removes what is half written, and counts the whole frames. */
  static async recover(path: string): Promise<number> {
    const held = await readContents(path);
    if (!held && (await isUnbegun(path))) return 0;
    if (!held) throw new LabrigError("file_error", `Cannot repair ${path}: its ${METADATA_FILE} is damaged.`);
    const writer = new OmeZarrWriter(path, held, log);
    await writer.begin();
    await writer.close();
    return held.count;
  }

  async write(blocks: Block[]): Promise<void> {
    const { contents } = this;
    const first = contents.count;
    if (first === 0 && blocks[0]) await this.noteFirstFrame(blocks[0]);
    const count = blocks.reduce((sum, block) => sum + block.count, first);
    this.hasPartialWrite = true;
    await allDone([this.writePlanes(first, blocks), this.table.write(first, blocks)]);
    await this.setLength(count);
    contents.count = count;
    this.hasPartialWrite = false;
  }

  /** An appended store goes on describing the lab at its first frame. */
  async describe(metadata: RecordingMetadata): Promise<void> {
    if (this.framesBefore > 0) return;
    this.contents.metadata = metadata;
    await this.putRoot(PASSING_LOCK_MS);
  }

  async checkStillThere(): Promise<void> {
    await this.arrays[0]?.checkStillThere();
  }

  sync(): Promise<void> {
    return onDisk(this.folder.path, this.folder.unsynced.sync(), SYNC_DEADLINE_MS);
  }

  async close(): Promise<void> {
    try {
      await allDone([this.planes.close(), this.table.close()]);
      if (this.hasPartialWrite) await this.dropPartialWrite();
      await this.sync();
      await this.checkStillThere();
      await this.describeTimes();
      await this.sync();
    } finally {
      await this.letGo();
    }
  }

  private async begin(): Promise<void> {
    const { folder, contents } = this;
    const sizes = { t: contents.count, c: planesPerFrame(contents.frame), z: 1 };
    try {
      folder.unsynced.folders.add(dirname(folder.path));
      for (const [at, level] of contents.levels.entries())
        this.arrays.push(await GrowingArray.open(folder, String(at), arrayMetadata(level, sizes)));
      this.arrays.push(await GrowingArray.open(folder, TABLE_KEY, tableMetadata(contents.count)));
      await trimShards(folder, contents);
      // There is a gap before appended frames, so the store loses its time step here.
      await folder.put(METADATA_FILE, encodeRoot(contents), { flush: contents.count > 0, lockWaitMs: BRIEF_LOCK_MS });
    } catch (error) {
      await Promise.allSettled([this.letGo()]);
      throw error;
    }
  }

  private async dropPartialWrite(): Promise<void> {
    await this.setLength(this.contents.count);
    await onDisk(this.folder.path, trimShards(this.folder, this.contents));
  }

  private async noteFirstFrame({ periodS, bytes }: Block): Promise<void> {
    const { frame, displayRanges } = this.contents;
    this.stepS = periodS || undefined;
    displayRanges[0] = displayRangeOf(bytes.subarray(0, frameBytes(frame)), frame);
    await this.putRoot(PASSING_LOCK_MS);
  }

  private async describeTimes(): Promise<void> {
    const { count } = this.contents;
    if (count > 1) this.stepS = await this.table.evenStepS(count);
    if (await this.putRoot(BRIEF_LOCK_MS)) return;
    this.warn(`Another program has ${this.folder.pathOf(METADATA_FILE)} open, so its time step may be out of date.`);
  }

  /** Returns false if the file is locked. */
  private putRoot(lockWaitMs: number): Promise<boolean> {
    const put = (): Promise<void> =>
      this.folder.put(METADATA_FILE, encodeRoot(this.contents, this.stepS), { lockWaitMs });
    return this.rootWrites.run(() => unlessLocked(put));
  }

  private async writePlanes(first: number, blocks: Block[]): Promise<void> {
    const { frame } = this.contents;
    const size = frameBytes(frame);
    let t = first;
    let batch: Plane[] = [];
    for (const { bytes, count } of blocks) {
      for (let at = 0; at < count; at++) {
        batch.push(...planesOfFrame(bytes.subarray(at * size, (at + 1) * size), frame, { t: t++, c: 0, z: 0 }));
        if (batch.length * batch[0]!.bytes.length < BATCH_BYTES) continue;
        await this.planes.write("", batch);
        batch = [];
      }
    }
    if (batch.length > 0) await this.planes.write("", batch);
  }

  private async setLength(count: number): Promise<void> {
    await allDone(this.arrays.map((array) => array.setLength(count)));
    for (const { path } of this.arrays) this.folder.unsynced.paths.add(path);
  }

  private letGo(): Promise<void> {
    const files = [this.planes, this.table, ...this.arrays.splice(0)];
    return allDone(files.map((file) => file.close()));
  }
}
