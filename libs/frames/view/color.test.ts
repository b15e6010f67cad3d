import fc from "fast-check";
import { expect, test } from "vitest";
import { bytesOf, COLORS, pixelsOf, type Block, type Color } from "#frames";
import { range, testBlock } from "#testing";
import { lineCut, probeAt, reduce, tileFor } from "./reduce.js";
import { frameStatistics } from "./statistics.js";

type Light = (x: number, y: number) => number[];

/** What a 12-bit camera of this kind makes of some red, green and blue. */
function photograph(color: Color, width: number, height: number, light: Light): Block {
  const numbers = range(0, width * height).flatMap((at) => {
    const x = at % width;
    const y = Math.floor(at / width);
    if (color === "rgb") return light(x, y);
    return light(x, y)["rgb".indexOf(color.slice(-4)[2 * (y % 2) + (x % 2)]!)]!;
  });
  const format = { dtype: "u16", width, height, color, bitDepth: 12 } as const;
  return { ...testBlock(0, 1, format), bytes: bytesOf(Uint16Array.from(numbers)) };
}

const orange: Light = () => [900, 500, 100];

test("an even colour shows as that colour in every tile, at any zoom and up to the edges", () => {
  const side = fc.integer({ min: 2, max: 25 });
  const edge = fc.integer({ min: -3, max: 28 });
  const view = fc.record({ width: side, height: side, region: fc.record({ x0: edge, x1: edge, y0: edge, y1: edge }) });
  fc.assert(
    fc.property(fc.constantFrom(...COLORS), side, side, view, (color, width, height, wanted) => {
      const tile = tileFor({ width, height }, wanted);
      const shown = reduce(photograph(color, width, height, orange), tile, null);
      expect([...shown]).toEqual(range(0, tile.width * tile.height).flatMap(() => orange(0, 0)));
    }),
    { numRuns: 300 },
  );
});

test.each(COLORS)("at full size, a slope in %s shows each pixel's true colour", (color) => {
  const slope: Light = (x, y) => [100 + 8 * x, 200 + 4 * y, 300 + 2 * x + 6 * y];
  const tile = { x0: 1, y0: 2, x1: 5, y1: 5, step: 1, width: 4, height: 3 };
  expect([...reduce(photograph(color, 6, 6, slope), tile, null)]).toEqual(
    range(2, 3).flatMap((y) => range(1, 4).flatMap((x) => slope(x, y))),
  );
});

test("the probe gives what the camera gave, and a cut gives the luminance", () => {
  const rgb = photograph("rgb", 4, 4, (x, y) => [900 + 4 * x, 500 + 2 * y, 100]);
  const bayer = photograph("bayer_grbg", 4, 4, orange);
  expect(probeAt(rgb, { x: 3, y: 1 })).toMatchObject({ value: 504, channels: { red: 912, green: 502, blue: 100 } });
  expect(probeAt(rgb, { x: 4, y: 0 })).toEqual({ x: 4, y: 0, value: null });
  expect(probeAt(bayer, { x: 2, y: 1 })).toEqual({ x: 2, y: 1, value: 100, channels: { blue: 100 } });
  const from = { x: 0, y: 0 };
  expect(lineCut(bayer, [from, { x: 3, y: 0 }])).toEqual([500, 500, 500, 500]);
});

test.each(COLORS)("saturation of red in %s is counted in pixels, and survives zooming out", (color) => {
  const frame = photograph(color, 8, 8, (x, y) => (x < 2 && y < 2 ? [4095, 500, 100] : orange(x, y)));
  const { clipLevel, clipped, channelHistograms } = frameStatistics(frame);
  expect({ clipLevel, clipped }).toEqual({ clipLevel: 4095, clipped: color === "rgb" ? 4 : 1 });
  expect(channelHistograms!.map((counts) => counts.at(-1))).toEqual([clipped, 0, 0]);
  expect(channelHistograms!.map((counts) => counts[0])).toEqual([0, 0, color === "rgb" ? 64 : 16]);
  expect([...reduce(frame, tileFor(frame, { width: 1, height: 1 }), clipLevel)]).toEqual([4095, 500, 100]);
});

test("a known bit depth finds one saturated pixel, and is not trusted once pixels go past it", () => {
  const clipLevelOf = (bitDepth: number, ...levels: number[]) => {
    const frame = testBlock(0, 1, { dtype: "u16", bitDepth });
    pixelsOf("u16", frame.bytes).set(levels);
    return frameStatistics(frame).clipLevel;
  };
  expect(clipLevelOf(12, 4093, 4094, 4095)).toBe(4095);
  expect(clipLevelOf(12, 1023, 1023, 1023, 1023)).toBeNull();
  expect(clipLevelOf(12, 65_520, 65_520, 65_520, 65_520)).toBe(65_520);
});
