// What a recording's store holds, and its repair. The recording is one image, which grows along t.
import { readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { FrameFormat } from "#frames";
import { whenUnlocked } from "#system";
import type { RecordingMetadata } from "../metadata.js";
import { DRAFT_FILE, readMetadata, type StoreFolder } from "./folder.js";
import { checkStoreVersion, encodeGroup, imageMetadata, STORE_VERSION } from "./image-metadata.js";
import type { Group, ImageDescription, ImageMetadata } from "./image-metadata.js";
import { countPlanes, locate, type Cell, type Level } from "./levels.js";
import { readLevels } from "./reader.js";
import { countLeadingChunks, ShardWriter } from "./shard.js";

/** The attribute `labrig` of a recording. */
export interface RecordingAttributes {
  store_version: number;
  store: { frame: FrameFormat };
  /** Null if the recording was told nothing of the lab. */
  recording: RecordingMetadata | null;
  display_ranges: ImageDescription["displayRanges"];
}

export interface RecordingContents {
  frame: FrameFormat;
  metadata?: RecordingMetadata;
  displayRanges: ImageDescription["displayRanges"];
  levels: Level[];
  /** The frames that are whole at every level. */
  count: number;
}

export function encodeRoot({ frame, metadata, displayRanges, levels }: RecordingContents, stepS?: number): Buffer {
  const sideUnit = metadata?.pixelSizeUm && "micrometer";
  const name = metadata?.camera ?? "camera";
  const image: ImageDescription = {
    name,
    displayRanges,
    channels: [{ name, color: "FFFFFF" }],
    scale: { t: stepS ?? 1, z: 1, y: 1, x: 1, ...metadata?.pixelSizeUm },
    translation: { t: 0, z: 0, y: 0, x: 0 },
    units: { t: stepS ? "second" : undefined, y: sideUnit, x: sideUnit },
  };
  const labrig: RecordingAttributes = {
    store_version: STORE_VERSION,
    store: { frame },
    recording: metadata ?? null,
    display_ranges: displayRanges,
  };
  return encodeGroup(imageMetadata(image, frame, levels.length), labrig);
}

/** Undefined if `path` is not the store of a recording. */
export async function readRoot(path: string): Promise<{ labrig: RecordingAttributes; levelCount: number } | undefined> {
  const { ome, labrig } = (await readMetadata<Group<ImageMetadata, RecordingAttributes>>(path))?.attributes ?? {};
  checkStoreVersion(path, labrig?.store_version);
  const levelCount = ome?.multiscales?.[0]?.datasets.length;
  return labrig?.recording !== undefined && levelCount ? { labrig, levelCount } : undefined;
}

/** After a power cut, an array's length can be ahead of its shards. */
async function countWhole(arrayPath: string, level: Level, sizes: Cell): Promise<number> {
  const { shard } = level;
  let count = sizes.t;
  for (let t = 0; t < count; t += shard.t) {
    for (let c = 0; c < sizes.c; c += shard.c) {
      const path = join(arrayPath, locate(level, { t, c, z: 0 }).key);
      const planesPerRow = Math.min(shard.c, sizes.c - c);
      const frames = Math.floor((await countLeadingChunks(path, countPlanes(shard))) / planesPerRow);
      if (frames < shard.t) count = Math.min(count, t + frames);
    }
  }
  return count;
}

/** Undefined if `path` is not the store of a recording. It changes nothing. */
export async function readContents(path: string): Promise<RecordingContents | undefined> {
  const root = await readRoot(path);
  if (!root) return undefined;
  const arrays = await readLevels(path, root.levelCount);
  const counts = arrays.map(({ level, sizes }, at) => countWhole(join(path, String(at)), level, sizes));
  return {
    frame: root.labrig.store.frame,
    metadata: root.labrig.recording ?? undefined,
    displayRanges: root.labrig.display_ranges,
    levels: arrays.map(({ level }) => level),
    count: Math.min(...(await Promise.all(counts))),
  };
}

/** Removes all that the shards hold beyond the whole frames. */
export async function trimShards(folder: StoreFolder, { levels, count }: RecordingContents): Promise<void> {
  for (const [at, { shard }] of levels.entries()) {
    for (const name of await readdir(folder.pathOf(String(at)))) {
      const path = folder.pathOf(String(at), name);
      const firstFrame = Number(/^c\.(\d+)\./.exec(name)?.[1]) * shard.t;
      if (name === DRAFT_FILE || firstFrame >= count) {
        await whenUnlocked(() => rm(path));
        folder.unsynced.paths.delete(path);
      } else if (firstFrame + shard.t > count) {
        const writer = await ShardWriter.open(folder, `${at}/${name}`, countPlanes(shard));
        await writer.keepOnly((entry) => entry < (count - firstFrame) * shard.c).finally(() => writer.close());
        folder.unsynced.paths.add(path);
      }
    }
  }
}
