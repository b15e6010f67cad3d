// Uncompressed little-endian TIFF. No library appends pages to a file as they come, or writes BigTIFF.
import { channelCount, frameBytes, isBayer, pixelBytes, type FrameFormat } from "#frames";
import { BLACK_IS_ZERO, MOSAIC_SIZE, mosaicColors, RGB } from "./color.js";
import { BIG_SIZES, CLASSIC_SIZES, PAGE_NAME_TAG, TAGS, type Span } from "./directory.js";
import { SAMPLE_FORMATS } from "./page.js";

export const HEADER_BYTES = 32;
/** Every page's name has this length, with its closing zero, so that all directories of a file have one size. */
export const PAGE_NAME_BYTES = 56;

const BYTE = { code: 1, bytes: 1 };
const ASCII = { code: 2, bytes: 1 };
export const SHORT = { code: 3, bytes: 2 };
const LONG = { code: 4, bytes: 4 };
const LONG8 = { code: 16, bytes: 8 };
const RATIONAL_CODE = 5;

/** One tag of a directory. */
export interface Entry {
  tag: number;
  typeCode: number;
  count: number;
  /** The bytes, or where in the file they already are. */
  value: Buffer | number;
}

const sizesOf = (big: boolean): typeof BIG_SIZES => (big ? BIG_SIZES : CLASSIC_SIZES);
export const pointerBytes = (big: boolean): number => sizesOf(big).pointerBytes;

/** The zeros that bring an offset to a multiple of 8. */
export const paddingAfter = (offset: number): Uint8Array => new Uint8Array((8 - (offset % 8)) % 8);

function writePointer(target: Buffer, at: number, value: number, big: boolean): void {
  target.writeUInt32LE(value % 2 ** 32, at);
  if (big) target.writeUInt32LE(Math.floor(value / 2 ** 32), at + 4);
}

export function encodePointer(value: number, big: boolean): Buffer {
  const bytes = Buffer.alloc(pointerBytes(big));
  writePointer(bytes, 0, value, big);
  return bytes;
}

/** The pointer to the first directory is at offset `pointerBytes(big)`. The last 16 bytes are free. */
export function encodeHeader(firstDirectory: number, big: boolean): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write(big ? "II+\0\x08" : "II*", "latin1");
  writePointer(header, pointerBytes(big), firstDirectory, big);
  return header;
}

export function numberEntry(tag: number, type: typeof SHORT, numbers: number[]): Entry {
  const value = Buffer.alloc(numbers.length * type.bytes);
  for (const [index, number] of numbers.entries()) {
    if (type === LONG8) writePointer(value, index * type.bytes, number, true);
    else value.writeUIntLE(number, index * type.bytes, type.bytes);
  }
  return { tag, typeCode: type.code, count: numbers.length, value };
}

/** A text as a TIFF holds it, with a closing zero. */
export const encodeText = (text: string): Buffer => Buffer.from(`${text}\0`);

export function textEntry(tag: number, text: string | Span): Entry {
  if (typeof text !== "string") return { tag, typeCode: ASCII.code, count: text.length, value: text.offset };
  const value = encodeText(text);
  return { tag, typeCode: ASCII.code, count: value.length, value };
}

export function fractionEntry(tag: number, number: number): Entry {
  // Some readers take both parts as signed.
  const largest = 2 ** 31 - 1;
  const denominator = Math.max(1, Math.floor(largest / Math.max(number, 1)));
  const numerator = Math.min(Math.round(number * denominator), largest);
  const { value } = numberEntry(tag, LONG, [numerator, denominator]);
  return { tag, typeCode: RATIONAL_CODE, count: 1, value };
}

/** The entries of a page whose pixels are one strip at `pixelOffset`. */
export function pageEntries(format: FrameFormat, big: boolean, pixelOffset: number, name?: string): Entry[] {
  const channels = channelCount(format);
  const forEachChannel = (value: number): number[] => Array<number>(channels).fill(value);
  const entries = [
    numberEntry(TAGS.width, LONG, [format.width]),
    numberEntry(TAGS.height, LONG, [format.height]),
    numberEntry(TAGS.bitsPerSample, SHORT, forEachChannel(pixelBytes(format.dtype) * 8)),
    numberEntry(TAGS.compression, SHORT, [1]),
    numberEntry(TAGS.photometric, SHORT, [format.color === "rgb" ? RGB : BLACK_IS_ZERO]),
    numberEntry(TAGS.stripOffsets, big ? LONG8 : LONG, [pixelOffset]),
    numberEntry(TAGS.samplesPerPixel, SHORT, [channels]),
    numberEntry(TAGS.rowsPerStrip, LONG, [format.height]),
    numberEntry(TAGS.stripByteCounts, big ? LONG8 : LONG, [frameBytes(format)]),
    numberEntry(TAGS.sampleFormat, SHORT, forEachChannel(SAMPLE_FORMATS[format.dtype[0] as "u"])),
  ];
  if (name !== undefined) entries.push(textEntry(PAGE_NAME_TAG, name.padEnd(PAGE_NAME_BYTES - 1)));
  if (isBayer(format.color)) {
    entries.push(numberEntry(TAGS.mosaicSize, SHORT, MOSAIC_SIZE));
    entries.push(numberEntry(TAGS.mosaicColors, BYTE, mosaicColors(format.color)));
  }
  return entries;
}

/** For a page whose pixels are one run at `pixelOffset`, which readers are to take in several strips. */
export function stripEntries(format: FrameFormat, big: boolean, pixelOffset: number, rowsPerStrip: number): Entry[] {
  const pageBytes = frameBytes(format);
  const stripBytes = (pageBytes / format.height) * rowsPerStrip;
  const starts = Array.from({ length: Math.ceil(pageBytes / stripBytes) }, (_, strip) => strip * stripBytes);
  const offsets = starts.map((start) => pixelOffset + start);
  const sizes = starts.map((start) => Math.min(stripBytes, pageBytes - start));
  return [
    numberEntry(TAGS.stripOffsets, big ? LONG8 : LONG, offsets),
    numberEntry(TAGS.rowsPerStrip, LONG, [Math.min(rowsPerStrip, format.height)]),
    numberEntry(TAGS.stripByteCounts, big ? LONG8 : LONG, sizes),
  ];
}

interface EncodedDirectory {
  bytes: Buffer;
  /** Where in it the pointer to the next directory is. */
  linkField: number;
  /** Where in it each tag's value, or the pointer to that, is. */
  fields: Map<number, number>;
}

/** A directory that will stand at `offset`, followed by the values that do not fit their entries. */
export function encodeDirectory(entries: Entry[], big: boolean, offset: number, nextOffset: number): EncodedDirectory {
  const { countBytes, entryBytes, pointerBytes } = sizesOf(big);
  const linkField = countBytes + entries.length * entryBytes;
  const table = Buffer.alloc(linkField + pointerBytes);
  table.writeUInt16LE(entries.length);
  writePointer(table, linkField, nextOffset, big);
  const pieces: Uint8Array[] = [table];
  const fields = new Map<number, number>();
  let end = offset + table.length;
  for (const [position, { tag, typeCode, count, value }] of entries.toSorted((a, b) => a.tag - b.tag).entries()) {
    const at = countBytes + position * entryBytes;
    const field = at + 4 + pointerBytes;
    fields.set(tag, field);
    table.writeUInt16LE(tag, at);
    table.writeUInt16LE(typeCode, at + 2);
    writePointer(table, at + 4, count, big);
    if (typeof value === "number") writePointer(table, field, value, big);
    else if (value.length <= pointerBytes) table.set(value, field);
    else {
      const padding = paddingAfter(value.length);
      writePointer(table, field, end, big);
      pieces.push(value, padding);
      end += value.length + padding.length;
    }
  }
  return { bytes: Buffer.concat(pieces), linkField, fields };
}

/** What all the directories of a run have in common. */
export function directoryTemplate(format: FrameFormat, big: boolean, isNamed: boolean, offset = 0): EncodedDirectory {
  return encodeDirectory(pageEntries(format, big, 0, isNamed ? "" : undefined), big, offset, 0);
}

export interface DirectoryRun {
  format: FrameFormat;
  big: boolean;
  count: number;
  /** Where the directories will stand in the file. */
  offset: number;
  pixelOffsetOf: (page: number) => number;
  /** In ASCII, and shorter than PAGE_NAME_BYTES. */
  nameOf?: (page: number) => string;
}

/** Linked directories, side by side. The last one ends the file's chain. */
export function encodeDirectories({ format, big, count, offset, pixelOffsetOf, nameOf }: DirectoryRun): Buffer {
  const { bytes: template, linkField, fields } = directoryTemplate(format, big, nameOf !== undefined, offset);
  const pixelField = fields.get(TAGS.stripOffsets)!;
  const nameField = fields.get(PAGE_NAME_TAG)!;
  // In the template, the name is blank.
  const namePlace = template.indexOf(" ".repeat(PAGE_NAME_BYTES - 1));
  const run = Buffer.alloc(template.length * count, template);
  for (let page = 0; page < count; page++) {
    const start = page * template.length;
    writePointer(run, start + pixelField, pixelOffsetOf(page), big);
    if (page < count - 1) writePointer(run, start + linkField, offset + start + template.length, big);
    if (!nameOf) continue;
    writePointer(run, start + nameField, offset + start + namePlace, big);
    run.write(nameOf(page), start + namePlace, PAGE_NAME_BYTES - 1, "latin1");
  }
  return run;
}
