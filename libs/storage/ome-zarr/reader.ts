// Reads single planes of the OME-Zarr 0.5 stores that labrig writes, also while they are being written.
import { join } from "node:path";
import { fileError, LabrigError, quote } from "#base";
import { frameBytes, pixelBytes, type Dtype } from "#frames";
import { decompress } from "#kernels";
import { readMetadata } from "./folder.js";
import { checkStoreVersion } from "./image-metadata.js";
import type { Channel, Dataset, Group, ImageMetadata, ImageStyle, PerAxis } from "./image-metadata.js";
import { locate, parseArray, type ArrayMetadata, type Cell, type Level } from "./levels.js";
import { readChunk } from "./shard.js";

/** So many images are read at a time. */
const AT_ONCE = 16;

export interface StoredLevel {
  width: number;
  height: number;
  scale: PerAxis;
  /** Of the centre of the first pixel. y and x run along the camera's rows and columns. */
  translation: PerAxis;
}

export interface StoredImage {
  /** Within the store, such as "3" or "B/2/0". It is empty if the store is one image. */
  path: string;
  name: string;
  dtype: Dtype;
  /** An RGB frame is three channels. */
  sizes: Cell;
  channels: Channel[];
  units: ImageStyle["units"];
  /** From the largest. */
  levels: StoredLevel[];
  /** The attribute `labrig`. docs/files.md lists its keys. */
  attributes: Record<string, unknown>;
}

export interface OmeZarr {
  /** As they were when the store was opened. Open it again to see further images, or a recording's further frames. */
  images: StoredImage[];
  /** The attribute `labrig` of the whole store, which for a scan is its record. */
  attributes: Record<string, unknown>;
  /** Little-endian, row by row. Undefined for a plane that has not been taken. */
  readPlane(image: StoredImage, cell: Cell, level?: number): Promise<Uint8Array | undefined>;
}

/** Throws for a file that may not be read. */
type CheckPath = (path: string) => Promise<unknown>;

interface Listings {
  plate: { wells: { path: string }[] };
  well: { images: { path: string }[] };
  series: string[];
  "bioformats2raw.layout": number;
}

type AnyGroup = Group<ImageMetadata & Listings, Record<string, unknown>>;

function unreadable(path: string, cause: string): LabrigError {
  return new LabrigError("file_error", `Cannot read ${path}: ${cause}.`);
}

/** A path that a store gives must stay within it. */
function within(folder: string, key: string): string {
  if (/^(\w+(\/\w+)*)?$/.test(key)) return join(folder, key);
  throw unreadable(folder, `it names a part ${quote(key)}, which labrig did not write`);
}

/** The arrays of an image, from the largest. */
export async function readLevels(folder: string, count: number): Promise<{ level: Level; sizes: Cell }[]> {
  const readLevel = async (_: unknown, at: number): Promise<{ level: Level; sizes: Cell }> => {
    const path = join(folder, String(at));
    const array = parseArray((await readMetadata<ArrayMetadata>(path)) ?? {});
    if (array) return array;
    throw unreadable(path, "it is damaged, or another program has rewritten it");
  };
  return Promise.all(Array.from({ length: count }, readLevel));
}

async function imagePaths(path: string, root: AnyGroup): Promise<string[]> {
  const ome = root.attributes?.ome;
  if (ome?.multiscales) return [""];
  if (!ome?.plate) return (await readMetadata<AnyGroup>(join(path, "OME")))?.attributes?.ome?.series ?? [];
  const paths: string[] = [];
  for (const well of ome.plate.wells) {
    const fields = (await readMetadata<AnyGroup>(within(path, well.path)))?.attributes?.ome?.well?.images ?? [];
    paths.push(...fields.map((field) => `${well.path}/${field.path}`));
  }
  return paths;
}

function placeOf({ coordinateTransformations: [scaling, shift] }: Dataset): Omit<StoredLevel, "width" | "height"> {
  const perAxis = ([t = 0, , z = 0, y = 0, x = 0]: number[] = []): PerAxis => ({ t, z, y, x });
  return { scale: perAxis(scaling?.scale), translation: perAxis(shift?.translation) };
}

async function readImage(storePath: string, path: string): Promise<{ image: StoredImage; levels: Level[] }> {
  const folder = within(storePath, path);
  const { ome, labrig = {} } = (await readMetadata<AnyGroup>(folder))?.attributes ?? {};
  const multiscale = ome?.multiscales?.[0];
  if (!multiscale?.datasets.length) throw unreadable(folder, "it is not an image");
  const arrays = await readLevels(folder, multiscale.datasets.length);
  const { level: largest, sizes } = arrays[0]!;
  const image = {
    path,
    name: multiscale.name,
    dtype: largest.plane.dtype,
    sizes,
    channels: (ome?.omero?.channels ?? []).map(({ label, color }) => ({ name: label, color })),
    units: Object.fromEntries(multiscale.axes.flatMap(({ name, unit }) => (unit ? [[name, unit]] : []))),
    levels: arrays.map(({ level: { plane } }, at) => ({
      width: plane.width,
      height: plane.height,
      ...placeOf(multiscale.datasets[at]!),
    })),
    attributes: labrig,
  };
  return { image, levels: arrays.map(({ level }) => level) };
}

async function readPlaneOf(
  arrayPath: string,
  level: Level,
  cell: Cell,
  checkPath?: CheckPath,
): Promise<Uint8Array | undefined> {
  const { key, entry } = locate(level, cell);
  const path = join(arrayPath, key);
  await checkPath?.(path);
  const chunk = await readChunk(path, entry).catch((error: unknown) => Promise.reject(fileError("read", path, error)));
  if (!chunk) return undefined;
  const sizeBytes = frameBytes(level.plane);
  const plane = level.isCompressed ? decompress(chunk, pixelBytes(level.plane.dtype), sizeBytes) : chunk;
  if (plane?.length !== sizeBytes) throw unreadable(path, "a plane in it is damaged");
  return plane;
}

async function readStore(path: string, checkPath?: CheckPath): Promise<OmeZarr> {
  const root = await readMetadata<AnyGroup>(path);
  const attributes = root?.attributes?.labrig;
  if (!root || !attributes) throw unreadable(path, "it is not a labrig recording in OME-Zarr, nor a scan of version 2");
  checkStoreVersion(path, attributes.store_version);
  const paths = await imagePaths(path, root);
  const images: StoredImage[] = [];
  const levelsByPath = new Map<string, Level[]>();
  for (let first = 0; first < paths.length; first += AT_ONCE) {
    const some = await Promise.all(paths.slice(first, first + AT_ONCE).map((each) => readImage(path, each)));
    for (const { image, levels } of some) {
      images.push(image);
      levelsByPath.set(image.path, levels);
    }
  }
  return {
    images,
    attributes,
    async readPlane(image, cell, at = 0) {
      const level = levelsByPath.get(image.path)?.[at];
      const isWithin = (axis: keyof Cell): boolean =>
        Number.isInteger(cell[axis]) && cell[axis] >= 0 && cell[axis] < image.sizes[axis];
      if (level && isWithin("t") && isWithin("c") && isWithin("z"))
        return readPlaneOf(join(path, image.path, String(at)), level, cell, checkPath);
      throw new LabrigError(
        "out_of_range",
        `The image ${quote(image.name)} has no plane t=${cell.t}, c=${cell.c}, z=${cell.z} at level ${at}.`,
      );
    },
  };
}

/** It keeps no file open, so there is nothing to close. */
export function openOmeZarr(path: string, checkPath?: CheckPath): Promise<OmeZarr> {
  return readStore(path, checkPath).catch((error: unknown) => Promise.reject(fileError("read", path, error)));
}
