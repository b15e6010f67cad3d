import assert from "node:assert/strict";
import fc from "fast-check";
import { writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { ALL_DTYPES, COLORS, frameBytes } from "#frames";
import { encodeDirectories, encodeHeader, HEADER_BYTES, openTiffStack } from "#storage";
import { hostileBytes, hostileText } from "../inputs.js";
import { isHalfSentence, unlessRefused } from "../outcome.js";

const CLEAR = 256;
const END = 257;
function nineBitCodes(codes) {
  const bits = codes.map((code) => code.toString(2).padStart(9, "0")).join("");
  return Buffer.from(bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
}
/** By TIFF's number for the compression. */
const PACKERS = {
  1: (pixels) => pixels,
  5: (pixels) => nineBitCodes([CLEAR, ...pixels, END]),
  8: deflateSync,
  32773: (pixels) => Buffer.from([pixels.length - 1, ...pixels]),
};
/** Places in a directory's list of tags. */
const ENTRIES = { width: 0, height: 1, compression: 3, rowsPerStrip: 7, stripByteCounts: 8 };

/** Each page has the same strip. */
function tiffOf({ format, big, count }, strip, tags) {
  const offset = HEADER_BYTES + strip.length;
  const directories = encodeDirectories({ format, big, count, offset, pixelOffsetOf: () => HEADER_BYTES });
  for (let page = 0; page < count; page++)
    for (const [name, value] of Object.entries({ stripByteCounts: strip.length, ...tags }))
      directories.writeUInt32LE(
        value,
        page * (directories.length / count) + (big ? 20 + ENTRIES[name] * 20 : 10 + ENTRIES[name] * 12),
      );
  return Buffer.concat([encodeHeader(offset, big), strip, directories]);
}

/** The packers above write one PackBits run, and only LZW codes of nine bits. */
const MAX_STRIP_BYTES = 128;
const side = fc.integer({ min: 1, max: 4 });
const layout = fc.record({
  format: fc
    .record({
      dtype: fc.constantFrom(...ALL_DTYPES),
      width: side,
      height: side,
      color: fc.constantFrom(undefined, ...COLORS),
    })
    .filter((format) => frameBytes(format) <= MAX_STRIP_BYTES),
  big: fc.boolean(),
  count: side,
});
const compression = fc.constantFrom(...Object.keys(PACKERS).map(Number));
const valid = fc.tuple(layout, compression).map(([layout, compression]) => {
  const pixels = Buffer.from(Array.from({ length: frameBytes(layout.format) }, (_, at) => at * 7));
  return { pixels, count: layout.count, bytes: tiffOf(layout, PACKERS[compression](pixels), { compression }) };
});
const oddCodes = fc
  .tuple(layout, fc.array(fc.oneof(fc.nat(511), fc.integer({ min: 256, max: 264 }))))
  .map(([layout, codes]) => tiffOf(layout, nineBitCodes([CLEAR, 1, ...codes]), { compression: 5 }));
const oddSize = fc
  .tuple(layout, compression, fc.constantFrom(0, 11_000, 32_768, 2 ** 32 - 1))
  .map(([layout, compression, size]) =>
    tiffOf(layout, PACKERS[compression](Buffer.alloc(8)), {
      compression,
      width: size,
      height: size,
      rowsPerStrip: size,
    }),
  );

/** One page with any of the tags that say how planes and bits are laid out, and a description. */
const ODD_TAGS = [254, 256, 257, 258, 259, 262, 266, 274, 277, 278, 284, 317, 320, 322, 323, 330, 32997, 32998, 33629];
const number = fc.constantFrom(0, 1, 1, 2, 2, 3, 4, 5, 12, 65_535, 2 ** 32 - 1);
const description = hostileText(
  fc.constantFrom(
    "ImageJ=1.53\nimages=3\nchannels=3\ncf=0\n",
    '{"shape": [2, 3, 2, 2], "truncated": true}',
    '<OME xmlns=""><Image><Pixels SizeC="2" SizeZ="1" SizeT="3"></Pixels></Image></OME>',
  ),
  ["<Pixels ", "9999999999", ", "],
);
const oddLayout = fc
  .tuple(fc.array(fc.tuple(fc.constantFrom(...ODD_TAGS), number), { maxLength: 3 }), description)
  .map(([odd, text]) => {
    const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    const described = Buffer.from(text);
    const tags = Object.entries({ 256: 2, 257: 2, 258: 8, 273: 8, 279: 64, ...Object.fromEntries(odd) });
    const entries = tags.map(([tag, value]) => longs(Number(tag) + (4 << 16), 1, value));
    entries.push(longs(270 + (2 << 16), described.length, 72));
    const start = [Buffer.from("II*\0"), longs(72 + described.length), Buffer.alloc(64), described];
    return Buffer.concat([...start, Buffer.from([entries.length, 0]), ...entries, longs(0)]);
  });

async function read(bytes, folder) {
  writeFileSync(join(folder, "a.tiff"), bytes);
  const handle = await open(join(folder, "a.tiff"));
  try {
    const stack = await openTiffStack(handle);
    const frames = [];
    for (let page = 0; page < Math.min(stack.count, 4); page++) frames.push(await stack.read(page));
    return { format: stack.format, frames };
  } finally {
    await handle.close();
  }
}

export const properties = {
  "pixels come through each compression": {
    inputs: valid,
    runs: 60,
    check: async ({ bytes, pixels, count }, folder) =>
      assert.deepEqual((await read(bytes, folder)).frames, Array(count).fill(Uint8Array.from(pixels))),
  },
  "any file is refused, or has whole frames": {
    inputs: fc.oneof(
      { weight: 4, arbitrary: hostileBytes(valid.map(({ bytes }) => bytes)) },
      oddCodes,
      oddSize,
      oddLayout,
    ),
    runs: 500,
    async check(bytes, folder) {
      const stack = await unlessRefused(() => read(bytes, folder), isHalfSentence);
      for (const frame of stack?.frames ?? []) assert.equal(frame.length, frameBytes(stack.format));
    },
  },
};
