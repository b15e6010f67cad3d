// A ZIP that is sent while its files are read. Nothing is compressed, and every entry has ZIP64's sizes.
import { crc32 } from "node:zlib";
import { LabrigError } from "#base";

/** The list at the end is held in memory until then. */
const MAX_ENTRIES = 1_000_000;
const ZIP64_VERSION = 45;
/** The sizes follow the content, and names are UTF-8. */
const FLAGS = 0x0808;
const SEE_ZIP64 = 0xffff_ffff;

export interface ZipEntry {
  /** With "/" between folders. */
  name: string;
  modifiedAtS: number;
  content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

type Field = [bytes: 2 | 4 | 8, value: number];

function pack(...fields: Field[]): Buffer {
  const packed = Buffer.alloc(fields.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of fields)
    at = bytes === 8 ? packed.writeBigUInt64LE(BigInt(value), at) : packed.writeUIntLE(value, at, bytes);
  return packed;
}

function dosTime(unixS: number): Field[] {
  const date = new Date(unixS * 1000);
  const year = Math.min(Math.max(date.getFullYear() - 1980, 0), 127);
  return [
    [2, (date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1)],
    [2, (year << 9) | ((date.getMonth() + 1) << 5) | date.getDate()],
  ];
}

// prettier-ignore
function ending(entries: number, listOffset: number, listBytes: number): Buffer {
  return pack(
    [4, 0x06064b50], [8, 44], [2, ZIP64_VERSION], [2, ZIP64_VERSION], [4, 0], [4, 0],
    [8, entries], [8, entries], [8, listBytes], [8, listOffset],
    [4, 0x07064b50], [4, 0], [8, listOffset + listBytes], [4, 1],
    [4, 0x06054b50], [2, 0], [2, 0], [2, 0xffff], [2, 0xffff], [4, SEE_ZIP64], [4, SEE_ZIP64], [2, 0],
  );
}

/** The fields that an entry's header shares with its record in the list, with the lengths of its name and extra field. */
// prettier-ignore
function sharedFields({ modifiedAtS }: ZipEntry, crc: number, name: Buffer, extra: Buffer): Field[] {
  return [
    [2, ZIP64_VERSION], [2, FLAGS], [2, 0], ...dosTime(modifiedAtS),
    [4, crc], [4, SEE_ZIP64], [4, SEE_ZIP64], [2, name.length], [2, extra.length],
  ];
}

const zip64Extra = (...sizes: number[]): Buffer =>
  pack([2, 1], [2, 8 * sizes.length], ...sizes.map((size): Field => [8, size]));

export async function* zip(entries: AsyncIterable<ZipEntry> | Iterable<ZipEntry>): AsyncGenerator<Uint8Array> {
  const list: Buffer[] = [];
  let offset = 0;
  for await (const entry of entries) {
    if (list.length === MAX_ENTRIES)
      throw new LabrigError("out_of_range", `A ZIP can have ${MAX_ENTRIES} files. Use labrig scan fetch.`);
    const name = Buffer.from(entry.name);
    const unknown = zip64Extra(0, 0);
    const header = Buffer.concat([pack([4, 0x04034b50], ...sharedFields(entry, 0, name, unknown)), name, unknown]);
    yield header;
    let crc = 0;
    let sizeBytes = 0;
    for await (const piece of entry.content) {
      if (piece.length === 0) continue;
      crc = crc32(piece, crc);
      sizeBytes += piece.length;
      yield piece;
    }
    const descriptor = pack([4, 0x08074b50], [4, crc], [8, sizeBytes], [8, sizeBytes]);
    yield descriptor;
    const extra = zip64Extra(sizeBytes, sizeBytes, offset);
    const shared = sharedFields(entry, crc, name, extra);
    // No comment, the first disk, and no attributes.
    const record = pack([4, 0x02014b50], [2, ZIP64_VERSION], ...shared, [2, 0], [2, 0], [2, 0], [4, 0], [4, SEE_ZIP64]);
    list.push(Buffer.concat([record, name, extra]));
    offset += header.length + sizeBytes + descriptor.length;
  }
  const whole = Buffer.concat(list);
  yield whole;
  yield ending(list.length, offset, whole.length);
}
