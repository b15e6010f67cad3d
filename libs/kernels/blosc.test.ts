import { expect, test } from "vitest";
import { seededRandom } from "#testing";
import { BLOSC_BLOCK_BYTES, compress, decompress, maxCompressedBytes } from "./blosc.js";

const pack = (bytes: Uint8Array, numberBytes: number) =>
  compress(bytes, numberBytes, new Uint8Array(maxCompressedBytes(bytes.length)));

/** A dim image: an offset, and noise of five bits. */
function dimPixels(count: number) {
  const random = seededRandom(1);
  return new Uint8Array(Uint16Array.from({ length: count }, () => 96 + 32 * random()).buffer);
}

test.each([1, 2, 4, 8])("numbers of %i bytes come back as they were, at any length", (numberBytes) => {
  const random = seededRandom(numberBytes);
  const fills = [() => 0, () => 256 * random(), (at: number) => (at % numberBytes === 0 ? 8 * random() : at >> 12)];
  for (const count of [1, 8, 13, 24, 1000, BLOSC_BLOCK_BYTES, BLOSC_BLOCK_BYTES + 8, BLOSC_BLOCK_BYTES + 3]) {
    for (const fill of fills) {
      const bytes = new Uint8Array(count * numberBytes).map((_, at) => fill(at));
      const back = decompress(pack(bytes, numberBytes), numberBytes, bytes.length);
      expect(back && Buffer.compare(back, bytes), `${count} numbers`).toBe(0);
    }
  }
});

test("a dim image shrinks to little more than the bits of its noise", () => {
  const bytes = dimPixels(512 * 512);
  expect(pack(bytes, 2).length / bytes.length).toBeLessThan(5.5 / 16);
});

test("a chunk that is cut short is refused, and a damaged one harms no other", () => {
  const bytes = dimPixels(4096);
  const packed = pack(bytes, 2);
  expect(decompress(packed.subarray(0, -1), 2, bytes.length)).toBeUndefined();
  expect(decompress(packed, 2, bytes.length + 2)).toBeUndefined();
  const random = seededRandom(3);
  const lengths = Array.from({ length: 500 }, () => {
    const damaged = packed.map((byte) => (random() < 0.002 ? 256 * random() : byte));
    return decompress(damaged, 2, bytes.length)?.length;
  });
  expect(new Set(lengths)).toEqual(new Set([undefined, bytes.length]));
  expect(Buffer.compare(decompress(packed, 2, bytes.length)!, bytes)).toBe(0);
});
