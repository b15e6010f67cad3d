// The images of a version 1 scan. Zarr 2 without compression is a folder of raw chunks and a few JSON files.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeFileSync, writeSync } from "node:fs";
import { readdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { asciiJson, fileError, LabrigError } from "#base";
import { bytesOf, describeFormat, frameBytes, isBayer, numpyName, sameFormat } from "#frames";
import type { Block, FrameFormat } from "#frames";
import { makeFolderSync, replaceFile, whenUnlocked, whenUnlockedSync } from "#system";
import { explainLock } from "../locked-files.js";
import { UnsyncedFiles } from "../syncing.js";
import { fromPlanes, RGB_CHANNELS, toPlanes, withColor, type Attributes } from "../zarr/color.js";
import { checkOwner, encodeOwner, OWNER_FILE, readOwner } from "../zarr/owner.js";
import type { FileFormat, FrameWriter, Stack } from "./format.js";

const ROWS_PER_CHUNK = 1024;
const ATTRIBUTES_FILE = ".zattrs";
const DRAFT_FILE = ".labrig-part";
/** How long a frame waits for a virus scanner or a backup to let go of a file. */
const FRAME_LOCK_MS = 60_000;
const ATTRIBUTES_LOCK_MS = 2000;

export interface Layout {
  id: string;
  /** The image's dimensions before y and x. */
  shape: number[];
  /** Whether the last of them is z, which comes after the channels of an RGB image. */
  hasZ?: boolean;
  /** Of the table of positions. */
  rows: number;
  columns: number;
  format: FrameFormat;
}

function arrayInfo(shape: number[], chunks: number[], dtype: string, fill: number | string): object {
  const plain = { compressor: null, filters: null, fill_value: fill, order: "C", dimension_separator: "/" };
  return { zarr_format: 2, shape, chunks, dtype, ...plain };
}

const positionsKey = (row: number): string => `positions/${Math.floor(row / ROWS_PER_CHUNK)}/0`;

/** The image `0`, one frame a chunk, and the table `positions`. Its calls block, so it belongs in a worker. */
export class ZarrStore implements FrameWriter {
  private readonly unsynced = new UnsyncedFiles();
  /** Where the next frame goes. */
  private cell: number[];

  private constructor(
    readonly path: string,
    readonly layout: Layout,
  ) {
    this.cell = layout.shape.map(() => 0);
  }

  /** Throws if the path holds anything but this series, or if the series has other frames. */
  static holds(path: string, { id, format }: Layout): boolean {
    if (!existsSync(path)) return false;
    const held = checkOwner(path, id);
    // Release 1 took a Bayer camera for a grey one.
    const color = isBayer(format.color) ? (held.color ?? format.color) : held.color;
    if (sameFormat({ ...held, color }, format)) return true;
    throw new LabrigError(
      "not_ready",
      `${path} holds ${describeFormat(held)} frames, and the camera now gives ${describeFormat(format)}. Set its region and binning as they were.`,
    );
  }

  /** Makes the store, or goes on with the one that this series has. */
  static open(path: string, layout: Layout): ZarrStore {
    const store = new ZarrStore(path, layout);
    if (!ZarrStore.holds(path, layout)) store.create();
    return store;
  }

  /** Replaces `multiscales`, and the given keys of `labrig`, in the attributes of a store that need not be open. */
  static async restate(path: string, id: string, given: Attributes): Promise<void> {
    if (!existsSync(path)) throw new LabrigError("not_found", `The scan's images are no longer at ${path}.`);
    const file = join(path, ATTRIBUTES_FILE);
    const readJson = async <T>(key: string): Promise<T> =>
      JSON.parse(await whenUnlocked(() => readFile(join(path, key), "utf8"))) as T;
    try {
      const { color } = checkOwner(path, id);
      const stored = await readJson<Attributes>(ATTRIBUTES_FILE);
      const image = color && (await readJson<{ chunks: number[] }>("0/.zarray"));
      const changes = color ? withColor(given, color, image!.chunks.indexOf(RGB_CHANNELS)) : given;
      const multiscales = changes.multiscales ?? stored.multiscales;
      const labrig = { ...stored.labrig, ...changes.labrig };
      await replaceFile(file, asciiJson({ ...stored, multiscales, labrig }), { fsync: true });
    } catch (error) {
      throw fileError("write", file, explainLock(file, error));
    }
  }

  get unsyncedFiles(): number {
    return this.unsynced.paths.size;
  }

  /** Says where the next frame goes. Those after it follow along the first dimension. */
  seek(cell: number[]): void {
    this.cell = [...cell];
  }

  async write(blocks: Block[]): Promise<void> {
    const { shape, format } = this.layout;
    const { cell } = this;
    const size = frameBytes(format);
    for (const { bytes, count } of blocks) {
      for (let frame = 0; frame < count; frame++) {
        if (cell.length !== shape.length || cell.some((index, at) => index >= shape[at]!))
          throw new LabrigError("out_of_range", `[${cell.join()}] is not within the image's shape, [${shape.join()}].`);
        const pixels = bytes.subarray(frame * size, (frame + 1) * size);
        this.put(this.frameKey(cell), format.color === "rgb" ? toPlanes(pixels, format.dtype) : pixels);
        cell[0]!++;
      }
    }
  }

  putPositions(row: number, positions: number[]): void {
    const { rows, columns } = this.layout;
    if (row >= rows || positions.length !== columns)
      throw new LabrigError("out_of_range", `The table of positions has ${rows} rows of ${columns} numbers.`);
    const key = positionsKey(row);
    const path = join(this.path, key);
    if (row % ROWS_PER_CHUNK === 0 || !existsSync(path))
      this.put(key, bytesOf(new Float64Array(ROWS_PER_CHUNK * columns).fill(NaN)));
    whenUnlockedSync(() => {
      const file = openSync(path, "r+");
      try {
        writeSync(file, Float64Array.from(positions), 0, columns * 8, (row % ROWS_PER_CHUNK) * columns * 8);
      } finally {
        closeSync(file);
      }
    }, FRAME_LOCK_MS);
    this.unsynced.paths.add(path);
  }

  /** A viewer can hold the attributes for long, so this waits only briefly, and then fails as `busy`. */
  putAttributes(json: Uint8Array): void {
    const { color } = this.layout.format;
    const parse = (): Attributes => JSON.parse(Buffer.from(json).toString()) as Attributes;
    const content = color ? asciiJson(withColor(parse(), color, this.channelAxis)) : json;
    try {
      this.put(ATTRIBUTES_FILE, content, ATTRIBUTES_LOCK_MS);
    } catch (error) {
      throw explainLock(join(this.path, ATTRIBUTES_FILE), error);
    }
  }

  /** Makes the next `sync` cover a point that was written before the store was opened. */
  adopt([first = 0, ...inner]: number[], frames: number, row: number): void {
    const { paths } = this.unsynced;
    for (let frame = 0; frame < frames; frame++) paths.add(join(this.path, this.frameKey([first + frame, ...inner])));
    paths.add(join(this.path, positionsKey(row)));
  }

  sync(): Promise<void> {
    return this.unsynced.sync();
  }

  /** No file stays open between two frames. */
  close(): Promise<void> {
    return this.sync();
  }

  private get channelAxis(): number {
    return this.layout.shape.length - (this.layout.hasZ ? 1 : 0);
  }

  /** A number for each dimension before y and x, with `channel` among them in an RGB image. */
  private withChannel(numbers: number[], channel: number): number[] {
    return this.layout.format.color === "rgb" ? numbers.toSpliced(this.channelAxis, 0, channel) : numbers;
  }

  private frameKey(cell: number[]): string {
    return `0/${this.withChannel(cell, 0).join("/")}/0/0`;
  }

  private create(): void {
    const { id, shape, rows, columns, format } = this.layout;
    const withFrame = (outer: number[]): number[] => [
      ...this.withChannel(outer, RGB_CHANNELS),
      format.height,
      format.width,
    ];
    const files = {
      ".zgroup": { zarr_format: 2 },
      "0/.zarray": arrayInfo(withFrame(shape), withFrame(shape.map(() => 1)), numpyName(format.dtype), 0),
      "positions/.zarray": arrayInfo([rows, columns], [ROWS_PER_CHUNK, columns], "<f8", "NaN"),
    };
    makeFolderSync(dirname(this.path));
    // Fails if another camera has just made it.
    mkdirSync(this.path);
    for (const [key, content] of Object.entries(files)) this.put(key, JSON.stringify(content, null, 2));
    this.put(OWNER_FILE, encodeOwner({ id, frame: format }));
  }

  /** A file appears whole or not at all, since a short chunk would make the array unreadable. */
  private put(key: string, content: string | Uint8Array, lockWaitMs = FRAME_LOCK_MS): void {
    const path = join(this.path, key);
    const draft = join(this.path, DRAFT_FILE);
    // First, so that a store whose disk has gone is not made anew.
    whenUnlockedSync(() => writeFileSync(draft, content), lockWaitMs);
    makeFolderSync(dirname(path));
    whenUnlockedSync(() => renameSync(draft, path), lockWaitMs);
    this.unsynced.paths.add(path);
  }
}

/** The files of the frames that a store has, in the order of the image's indices. */
async function frameFiles(path: string): Promise<string[]> {
  const entries = await readdir(join(path, "0"), { recursive: true, withFileTypes: true });
  const chunks = entries.filter((entry) => entry.isFile() && entry.name === "0");
  const { compare } = new Intl.Collator("en", { numeric: true });
  return chunks.map(({ parentPath, name }) => join(parentPath, name)).sort(compare);
}

async function readZarr(path: string): Promise<Stack | undefined> {
  const format = readOwner(path)?.frame;
  if (!format) return undefined;
  const files = await frameFiles(path);
  if (files.length === 0) throw new Error("it holds no frames");
  const read = async (position: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(await whenUnlocked(() => readFile(files[position]!)));
    if (bytes.length !== frameBytes(format)) throw new Error(`${files[position]} is not a whole frame`);
    return format.color === "rgb" ? fromPlanes(bytes, format.dtype) : bytes;
  };
  return { format, count: files.length, warnings: [], read, close: () => Promise.resolve() };
}

/** It is not offered to recordings, since it must know its shape at the start, and takes a file for each frame. */
export const zarr2 = {
  name: "zarr2",
  family: "zarr2",
  extensions: [".ome.zarr"],
  isForRecordings: false,
  isFolder: true,
  fileDtype: (dtype) => dtype,
  open: async (path, layout) => ZarrStore.open(path, layout),
  countFrames: async (path) => (await frameFiles(path)).length,
  async recover(path) {
    await rm(join(path, DRAFT_FILE), { force: true });
    return (await frameFiles(path)).length;
  },
  read: readZarr,
} as const satisfies FileFormat<Layout, ZarrStore>;
