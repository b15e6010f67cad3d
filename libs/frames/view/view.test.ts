import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, dtypeOfPixels, type Block, type Pixels } from "#frames";
import { lineCut, pixelReader, reduce, tileFor } from "./reduce.js";
import { statisticsOf } from "./statistics.js";

const frameOf = (pixels: Pixels, width: number) =>
  ({ dtype: dtypeOfPixels(pixels)!, width, height: pixels.length / width, bytes: bytesOf(pixels) }) as Block;

test("a tile covers the view within the frame, and has each block's mean, or its saturation", () => {
  const side = fc.integer({ min: 1, max: 40 });
  const edge = fc.integer({ min: -10, max: 50 });
  const view = fc.record({ width: side, height: side, region: fc.record({ x0: edge, x1: edge, y0: edge, y1: edge }) });
  fc.assert(
    fc.property(side, side, view, (width, height, wanted) => {
      const pixels = Uint8Array.from({ length: width * height }, (_, at) => (at % 23 === 5 ? 255 : (at * 37) % 200));
      const tile = tileFor({ width, height }, wanted);
      expect(tile.x0 >= 0 && tile.x1 <= width && tile.y0 >= 0 && tile.y1 <= height).toBe(true);
      expect(tile.x0 <= Math.max(wanted.region.x0, 0) && tile.x1 >= Math.min(wanted.region.x1, width)).toBe(true);
      expect(tile.width).toBeLessThanOrEqual(2 * wanted.width + 1);
      const blocks = Array.from({ length: tile.width * tile.height }, (): number[] => []);
      for (let y = tile.y0; y < tile.y1; y++)
        for (let x = tile.x0; x < tile.x1; x++)
          blocks[Math.floor((y - tile.y0) / tile.step) * tile.width + Math.floor((x - tile.x0) / tile.step)]!.push(
            pixels[y * width + x]!,
          );
      const reduced = reduce(frameOf(pixels, width), tile, 255);
      const errors = blocks.map((block, at) =>
        Math.abs(reduced[at]! - (block.includes(255) ? 255 : block.reduce((a, b) => a + b) / block.length)),
      );
      expect(Math.max(...errors)).toBeLessThanOrEqual(0.5 + 1e-9);
    }),
  );
});

test("a probe and a cut read single pixels, and nothing beyond the frame", () => {
  const frame = frameOf(Int16Array.of(1, 2, 3, 4, 5, 6, 7, 8, -9), 3);
  expect(
    [
      { x: 2, y: 2 },
      { x: 3, y: 0 },
      { x: -1, y: 1 },
    ].map(pixelReader(frame)),
  ).toEqual([-9, null, null]);
  expect(
    lineCut(frame, [
      { x: 2, y: 0 },
      { x: -1, y: 3 },
    ]),
  ).toEqual([3, 5, 7, null]);
});

test("automatic levels pass over a hot pixel, and the histogram counts every pixel", () => {
  const pixels = Uint16Array.from({ length: 10_000 }, (_, at) => (at === 0 ? 60_000 : 100 + (at % 100)));
  const { histogram, ...figures } = statisticsOf(pixels);
  expect(figures).toMatchObject({ min: 100, max: 60_000, low: 100, high: 199, mean: 155.49, clipped: 0 });
  expect(histogram.reduce((a, b) => a + b)).toBe(10_000);
  expect(histogram.at(-1)).toBe(1);
  expect(statisticsOf(new Uint16Array(10_000).fill(9, 0, 1))).toMatchObject({ low: 0, high: 9 });
});

test("NaN and infinite pixels are left out", () => {
  expect(statisticsOf(Float32Array.of(NaN, -1, Infinity, 3))).toMatchObject({ min: -1, max: 3, mean: 1 });
  expect(statisticsOf(Float64Array.of(NaN))).toMatchObject({ min: 0, max: 0, histogram: [0] });
});

test("saturation is found at the ceiling of a 12-bit sensor, and not where a dim image happens to end", () => {
  const ramp = (top: number) => Uint16Array.from({ length: 5000 }, (_, at) => Math.min(at, top));
  expect(statisticsOf(ramp(4095))).toMatchObject({ clipLevel: 4095, clipped: 905 });
  expect(statisticsOf(ramp(4095).subarray(0, 4096))).toMatchObject({ clipLevel: null, clipped: 0 });
  expect(statisticsOf(Uint16Array.of(3, 65_535))).toMatchObject({ clipLevel: 65_535, clipped: 1 });
});
