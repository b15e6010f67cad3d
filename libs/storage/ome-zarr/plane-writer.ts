import { posix } from "node:path";
import { frameBytes, pixelBytes, type FrameFormat } from "#frames";
import { compress, halve, maxCompressedBytes } from "#kernels";
import { toPlanes } from "../zarr/color.js";
import { allDone } from "./all-done.js";
import type { StoreFolder } from "./folder.js";
import { countPlanes, locate, planesPerFrame, type Cell, type Level } from "./levels.js";
import { ShardWriter, type Chunk } from "./shard.js";

export interface Plane {
  cell: Cell;
  bytes: Uint8Array;
}

/** A frame's planes. `cell.c` counts the channels of frames, of which an RGB frame makes three. */
export function planesOfFrame(bytes: Uint8Array, frame: FrameFormat, cell: Cell): Plane[] {
  const count = planesPerFrame(frame);
  if (count === 1) return [{ cell, bytes }];
  const planar = toPlanes(bytes, frame.dtype);
  const size = bytes.length / count;
  return Array.from({ length: count }, (_, at) => ({
    cell: { ...cell, c: cell.c * count + at },
    bytes: planar.subarray(at * size, (at + 1) * size),
  }));
}

/** Memory that each write uses again, since the system takes longer to give new memory than we take to fill it. */
class Scratch {
  private bytes = new Uint8Array();

  /** Gives each plane new bytes, which `fill` makes within a room of `roomBytes`. */
  map(planes: Plane[], roomBytes: number, fill: (source: Uint8Array, room: Uint8Array) => Uint8Array): Plane[] {
    if (this.bytes.length < planes.length * roomBytes) this.bytes = new Uint8Array(planes.length * roomBytes);
    return planes.map(({ cell, bytes }, at) => ({
      cell,
      bytes: fill(bytes, this.bytes.subarray(at * roomBytes, (at + 1) * roomBytes)),
    }));
  }
}

/** Writes one level of any image of a store. The shard that it wrote last stays open. */
class LevelWriter {
  private readonly halved = new Scratch();
  private readonly compressed = new Scratch();
  shard?: ShardWriter;

  constructor(
    private readonly folder: StoreFolder,
    readonly level: Level,
  ) {}

  /** Makes this level's planes from those of the level above. */
  reduce(planes: Plane[], above: Level): Plane[] {
    return this.halved.map(planes, frameBytes(this.level.plane), (source, room) => {
      halve(source, above.plane, room);
      return room;
    });
  }

  async write(arrayKey: string, planes: Plane[]): Promise<void> {
    const byShard = new Map<string, Chunk[]>();
    for (const { cell, bytes } of this.encode(planes)) {
      const { key, entry } = locate(this.level, cell);
      if (!byShard.has(key)) byShard.set(key, []);
      byShard.get(key)!.push({ entry, bytes });
    }
    for (const [key, chunks] of byShard) {
      const shard = await this.open(`${arrayKey}/${key}`);
      try {
        await shard.write(chunks);
      } catch (error) {
        // Opening the shard again finds out what it holds.
        await Promise.allSettled([this.close()]);
        throw error;
      }
      this.folder.unsynced.paths.add(shard.path);
    }
  }

  async close(): Promise<void> {
    const { shard } = this;
    this.shard = undefined;
    await shard?.close();
  }

  private encode(planes: Plane[]): Plane[] {
    const { plane, isCompressed } = this.level;
    if (!isCompressed) return planes;
    const roomBytes = maxCompressedBytes(frameBytes(plane));
    return this.compressed.map(planes, roomBytes, (source, room) => compress(source, pixelBytes(plane.dtype), room));
  }

  private async open(key: string): Promise<ShardWriter> {
    if (this.shard?.path === this.folder.pathOf(key)) return this.shard;
    await this.close();
    this.shard = await ShardWriter.open(this.folder, key, countPlanes(this.level.shard));
    return this.shard;
  }
}

/** Writes planes into all levels of the images of a store. Its calls must not overlap. */
export class PlaneWriter {
  private readonly writers: LevelWriter[];

  constructor(folder: StoreFolder, levels: Level[]) {
    this.writers = levels.map((level) => new LevelWriter(folder, level));
  }

  /** Uncompressed planes go to the disk without a copy. All levels are written at the same time. */
  async write(imageKey: string, planes: Plane[]): Promise<void> {
    const writes: Promise<void>[] = [];
    let reduced = planes;
    for (const [at, writer] of this.writers.entries()) {
      if (at > 0) reduced = writer.reduce(reduced, this.writers[at - 1]!.level);
      writes.push(writer.write(posix.join(imageKey, String(at)), reduced));
    }
    await allDone(writes);
  }

  async checkStillThere(): Promise<void> {
    await this.writers[0]!.shard?.checkStillThere();
  }

  close(): Promise<void> {
    return allDone(this.writers.map((writer) => writer.close()));
  }
}
