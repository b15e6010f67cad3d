// Walks a TIFF's directories. geotiff does not serve: it reads a cut-off file as zeros and undoes the predictor of
// big-endian files wrongly.
import type { FileHandle } from "node:fs/promises";

export const TAGS = {
  subfileType: 254,
  oldSubfileType: 255,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  planarConfiguration: 284,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  sampleFormat: 339,
  depth: 32997,
  tileDepth: 32998,
  mosaicSize: 33421,
  mosaicColors: 33422,
} as const;
/** Tags of which only the number of values matters. */
const COUNTED_TAGS = new Map<number, keyof Directory["counts"]>([
  [330, "subImages"],
  [33629, "stkPlanes"],
]);
export const DESCRIPTION_TAG = 270;
export const PAGE_NAME_TAG = 285;

export type Tags = { -readonly [Name in keyof typeof TAGS]?: number[] };

/** Some bytes of the file. */
export interface Span {
  offset: number;
  length: number;
}

export interface Directory {
  tags: Tags;
  counts: { subImages?: number; stkPlanes?: number };
  descriptions: Span[];
  name?: Span;
  offset: number;
}

const TAG_NAMES = new Map<number, keyof Tags>(Object.entries(TAGS).map(([name, tag]) => [tag, name as keyof Tags]));
/** By TIFF field type: byte, short, long and long8, unsigned and signed, and plain bytes. */
const FIELD_BYTES: Record<number, number | undefined> = { 1: 1, 3: 2, 4: 4, 16: 8, 6: 1, 8: 2, 9: 4, 17: 8, 7: 1 };
export const CLASSIC_SIZES = { countBytes: 2, entryBytes: 12, pointerBytes: 4 };
export const BIG_SIZES = { countBytes: 8, entryBytes: 20, pointerBytes: 8 };
const WINDOW_BYTES = 16 * 1024;
const MAX_ENTRIES = 4096;
const MAX_VALUES = 1 << 20;
const MAX_DESCRIPTIONS = 2;
const MAX_PAGES = 16_000_000;

/** Its errors are half sentences, for the caller to put the file's name before. */
export class TiffFile {
  littleEndian = true;
  big = false;
  private window = { offset: 0, bytes: Buffer.alloc(0) as Buffer };

  private constructor(
    private readonly handle: FileHandle,
    readonly sizeBytes: number,
  ) {}

  static isTiff(start: Uint8Array): boolean {
    return ["II*\0", "II+\0", "MM\0*", "MM\0+"].includes(Buffer.from(start).toString("latin1", 0, 4));
  }

  static async open(handle: FileHandle): Promise<TiffFile> {
    const file = new TiffFile(handle, (await handle.stat()).size);
    const start = await file.peek(0, 8);
    if (!TiffFile.isTiff(start)) throw new Error("it is not a TIFF file");
    file.littleEndian = start[0] === 0x49;
    file.big = file.number(start, 2, 2) === 43;
    return file;
  }

  checkHolds(offset: number, length: number): void {
    if (offset + length > this.sizeBytes)
      throw new Error("it is cut short or damaged; copy it again from where it came");
  }

  /** The result has a buffer of its own. */
  async read(offset: number, length: number): Promise<Buffer> {
    this.checkHolds(offset, length);
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length;) {
      const { bytesRead } = await this.handle.read(bytes, filled, length - filled, offset + filled);
      if (bytesRead === 0) throw new Error("it has shrunk since it was opened");
      filled += bytesRead;
    }
    return bytes;
  }

  /** From the first, or from the one at an offset that an earlier walk gave. */
  async *directories(startOffset?: number): AsyncGenerator<Directory> {
    const { countBytes, entryBytes, pointerBytes } = this.big ? BIG_SIZES : CLASSIC_SIZES;
    const seen = new Set<number>();
    // Pages that all point at one long list would otherwise fill the memory from a small file.
    let valuesLeft = this.sizeBytes;
    let offset = startOffset ?? this.number(await this.peek(pointerBytes, pointerBytes), 0, pointerBytes);
    while (offset !== 0) {
      if (seen.has(offset)) throw new Error("its pages form a loop, so it is damaged");
      if (seen.add(offset).size > MAX_PAGES) throw new Error(`it has more than ${MAX_PAGES} pages`);
      const count = this.number(await this.peek(offset, countBytes), 0, countBytes);
      if (count > MAX_ENTRIES) throw new Error("a page's list of tags is damaged");
      const table = await this.peek(offset + countBytes, count * entryBytes + pointerBytes);
      const tags: Tags = {};
      const counts: Directory["counts"] = {};
      const descriptions: Span[] = [];
      let pageName: Span | undefined;
      for (let at = 0; at < count * entryBytes; at += entryBytes) {
        const tag = this.number(table, at, 2);
        const length = this.number(table, at + 4, pointerBytes);
        const field = at + 4 + pointerBytes;
        const countedName = COUNTED_TAGS.get(tag);
        if (countedName) counts[countedName] = length;
        // A text that fits in its entry is too short to say anything.
        if (tag === DESCRIPTION_TAG && length > pointerBytes && descriptions.length < MAX_DESCRIPTIONS)
          descriptions.push({ offset: this.number(table, field, pointerBytes), length });
        if (tag === PAGE_NAME_TAG && length > pointerBytes)
          pageName = { offset: this.number(table, field, pointerBytes), length };
        const name = TAG_NAMES.get(tag);
        // All pages may share one palette, which is long.
        if (!name || (name === "colourMap" && seen.size > 1)) continue;
        const size = FIELD_BYTES[this.number(table, at + 2, 2)];
        valuesLeft -= length;
        if (!size || length > MAX_VALUES || valuesLeft < 0) throw new Error("a page's list of tags is damaged");
        const values =
          length * size <= pointerBytes
            ? table.subarray(field)
            : await this.peek(this.number(table, field, pointerBytes), length * size);
        tags[name] = Array.from({ length }, (_, position) => this.number(values, position * size, size));
      }
      yield { tags, counts, descriptions, name: pageName, offset };
      offset = this.number(table, count * entryBytes, pointerBytes);
    }
  }

  /** The result is a view of a buffer that is shared. */
  async peek(offset: number, length: number): Promise<Buffer> {
    this.checkHolds(offset, length);
    if (offset < this.window.offset || offset + length > this.window.offset + this.window.bytes.length) {
      this.window = {
        offset,
        bytes: await this.read(offset, Math.max(length, Math.min(WINDOW_BYTES, this.sizeBytes - offset))),
      };
    }
    return this.window.bytes.subarray(offset - this.window.offset, offset - this.window.offset + length);
  }

  private number(bytes: Buffer, at: number, size: number): number {
    if (size === 8) return Number(this.littleEndian ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return this.littleEndian ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  }
}
