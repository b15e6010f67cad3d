// The arrays of an image, one for each level of its pyramid. A plane is a chunk, and many chunks share a shard's file.
import { isDeepStrictEqual } from "node:util";
import { MiB } from "#base";
import { frameBytes, pixelBytes, type Dtype, type FrameFormat } from "#frames";
import { BLOSC_BLOCK_BYTES } from "#kernels";
import { RGB_CHANNELS } from "../zarr/color.js";

export const AXES = ["t", "c", "z", "y", "x"] as const;

/** Some readers load a whole shard at once. */
const MAX_SHARD_BYTES = 512 * MiB;
/** The index of so many fits in the first piece of a download, whatever the broker's largest message is. */
const MAX_SHARD_PLANES = 2048;
/** A pyramid ends with the first level whose longer side is no more than this. */
const SMALLEST_SIDE = 256;
/** A frame whose longer side is shorter than this has no pyramid. */
const MIN_HALVED_SIDE = 64;

const DATA_TYPES: Record<Dtype, string> = {
  u8: "uint8",
  u16: "uint16",
  u32: "uint32",
  i8: "int8",
  i16: "int16",
  i32: "int32",
  f32: "float32",
  f64: "float64",
};
export const LITTLE_ENDIAN = { name: "bytes", configuration: { endian: "little" } };
/** With dots in place of slashes, a chunk needs no folders of its own. */
export const DOTTED_KEYS = { name: "default", configuration: { separator: "." } };

/** The indices of a plane, or a number of planes along each axis. */
export interface Cell {
  t: number;
  c: number;
  z: number;
}

export interface Level {
  /** Of one plane, which is grey. */
  plane: FrameFormat;
  /** How many planes share a file. */
  shard: Cell;
  isCompressed: boolean;
}

export interface ArrayMetadata {
  shape: number[];
  data_type: string;
  chunk_grid: { name: string; configuration: { chunk_shape: number[] } };
  codecs: { name: string; configuration: { codecs: object[] } }[];
  [key: string]: unknown;
}

export interface Encoding {
  hasPyramid: boolean;
  isCompressed: boolean;
}

export const countPlanes = ({ t, c, z }: Cell): number => t * c * z;
/** An RGB frame is stored as three channels. */
export const planesPerFrame = ({ color }: FrameFormat): number => (color === "rgb" ? RGB_CHANNELS : 1);

function shardFor(plane: FrameFormat, sizes: Cell): Cell {
  const most = Math.max(1, Math.min(MAX_SHARD_PLANES, Math.floor(MAX_SHARD_BYTES / frameBytes(plane))));
  const z = Math.min(sizes.z, most);
  const c = Math.min(sizes.c, Math.floor(most / z));
  const t = Math.min(sizes.t, Math.floor(most / (z * c)));
  return { t, c, z };
}

/** The levels of a new image, from the largest. `sizes.t` is infinite for one that grows. */
export function planLevels(frame: FrameFormat, sizes: Cell, { hasPyramid, isCompressed }: Encoding): Level[] {
  const levels: Level[] = [];
  let { width, height } = frame;
  for (;;) {
    const plane = { dtype: frame.dtype, width, height };
    levels.push({ plane, shard: shardFor(plane, sizes), isCompressed });
    const side = Math.max(width, height);
    const isSmallEnough = levels.length === 1 ? side < MIN_HALVED_SIDE : side <= SMALLEST_SIDE;
    if (!hasPyramid || isSmallEnough || Math.min(width, height) < 2) return levels;
    width = Math.floor(width / 2);
    height = Math.floor(height / 2);
  }
}

/** The name of the file that holds a plane, and the plane's entry in that file's index. */
export function locate({ shard }: Level, { t, c, z }: Cell): { key: string; entry: number } {
  return {
    key: `c.${Math.floor(t / shard.t)}.${Math.floor(c / shard.c)}.${Math.floor(z / shard.z)}.0.0`,
    entry: ((t % shard.t) * shard.c + (c % shard.c)) * shard.z + (z % shard.z),
  };
}

export function arrayMetadata({ plane, shard, isCompressed }: Level, sizes: Cell): ArrayMetadata {
  const { dtype, height, width } = plane;
  const blosc = {
    name: "blosc",
    configuration: {
      cname: "lz4",
      clevel: 1,
      shuffle: "bitshuffle",
      typesize: pixelBytes(dtype),
      blocksize: BLOSC_BLOCK_BYTES,
    },
  };
  const sharding = {
    chunk_shape: [1, 1, 1, height, width],
    codecs: isCompressed ? [LITTLE_ENDIAN, blosc] : [LITTLE_ENDIAN],
    // With the index first and no checksum over it, one small write adds a plane, and a shard is valid at all times.
    index_codecs: [LITTLE_ENDIAN],
    index_location: "start",
  };
  return {
    shape: [sizes.t, sizes.c, sizes.z, height, width],
    zarr_format: 3,
    node_type: "array",
    data_type: DATA_TYPES[dtype],
    chunk_grid: { name: "regular", configuration: { chunk_shape: [shard.t, shard.c, shard.z, height, width] } },
    chunk_key_encoding: DOTTED_KEYS,
    fill_value: 0,
    codecs: [{ name: "sharding_indexed", configuration: sharding }],
    dimension_names: AXES,
  };
}

/** Reverses `arrayMetadata`. Undefined for an array that another program has laid out. */
export function parseArray(metadata: Partial<ArrayMetadata>): { level: Level; sizes: Cell } | undefined {
  const [t = -1, c = 0, z = 0, height = 0, width = 0] = metadata.shape ?? [];
  const [shardT = 0, shardC = 0, shardZ = 0] = metadata.chunk_grid?.configuration?.chunk_shape ?? [];
  const dtype = (Object.keys(DATA_TYPES) as Dtype[]).find((each) => DATA_TYPES[each] === metadata.data_type);
  const counts = [t + 1, c, z, height, width, shardT, shardC, shardZ];
  if (!dtype || !counts.every((count) => Number.isSafeInteger(count) && count > 0)) return undefined;
  const isCompressed = metadata.codecs?.[0]?.configuration?.codecs?.length === 2;
  const level = { plane: { dtype, height, width }, shard: { t: shardT, c: shardC, z: shardZ }, isCompressed };
  const sizes = { t, c, z };
  const { codecs, chunk_key_encoding: keys } = arrayMetadata(level, sizes);
  const isOurs = isDeepStrictEqual(metadata.codecs, codecs) && isDeepStrictEqual(metadata.chunk_key_encoding, keys);
  return isOurs ? { level, sizes } : undefined;
}
