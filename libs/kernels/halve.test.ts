import { expect, test } from "vitest";
import { ALL_DTYPES, bytesOf, isFloat, newPixels } from "#frames";
import { seededRandom } from "#testing";
import { halve } from "./halve.js";

test.each(ALL_DTYPES)("each %s pixel becomes the mean of 2x2, without an odd last row and column", (dtype) => {
  const width = 301;
  const height = 261;
  const random = seededRandom(5);
  const source = newPixels(dtype, width * height).map(() => Math.floor((random() - 0.5) * 2 ** 32));
  const at = (row: number, column: number) => source[row * width + column]!;
  const expected = newPixels(dtype, 150 * 130).map((_, index) => {
    const row = 2 * Math.floor(index / 150);
    const column = 2 * (index % 150);
    const mean = (at(row, column) + at(row, column + 1) + at(row + 1, column) + at(row + 1, column + 1)) / 4;
    return isFloat(dtype) ? mean : Math.round(mean);
  });
  const target = new Uint8Array(expected.byteLength);
  halve(bytesOf(source), { dtype, width, height }, target);
  expect(Buffer.compare(target, bytesOf(expected))).toBe(0);
});
