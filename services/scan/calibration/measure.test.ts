import { describe, expect, test } from "vitest";
import type { Point } from "#frames";
import { seededRandom } from "#testing";
import { measure, type Rig } from "./measure.js";

const SIDE = 80;
const random = seededRandom(21);
const WAVES = Array.from({ length: 20 }, () => ({ x: random() - 0.5, y: random() - 0.5, phase: 7 * random() }));
/** Brightness at a place, in units of one pixel. */
type Sample = (x: number, y: number) => number;
const cells: Sample = (x, y) =>
  WAVES.reduce((sum, wave) => sum + Math.sin(1.5 * (wave.x * x + wave.y * y) + wave.phase), 0);

interface Setup {
  sample?: Sample;
  pixelUm?: number;
  /** The stage's steps, in pixels, for one column and for one row. */
  right?: Point;
  down?: Point;
  binning?: Point;
  roomUm?: [number, number];
  backlashUm?: number;
  driftPxPerFrame?: number;
  /** The share of a move in y that reaches the sample. */
  gearY?: number;
}

function fakeRig(setup: Setup = {}): Rig & { moves: Point[] } {
  const {
    sample = cells,
    pixelUm = 0.5,
    right = { x: 1, y: 0 },
    down = { x: 0, y: 1 },
    binning = { x: 1, y: 1 },
  } = setup;
  const { roomUm: [lowUm, highUm] = [-500, 500], backlashUm = 0, driftPxPerFrame = 0, gearY = 1 } = setup;
  const room = { startUm: 0, lowUm, highUm, resolutionUm: 0 };
  const carriage = { x: 0, y: 0 };
  const moves: Point[] = [];
  let frames = 0;
  return {
    moves,
    binning,
    axes: { x: { ...room, name: "xy.x" }, y: { ...room, name: "xy.y" } },
    async moveTo(target) {
      moves.push(target);
      for (const axis of ["x", "y"] as const)
        carriage[axis] = Math.min(Math.max(carriage[axis], target[axis] - backlashUm), target[axis]);
      return target;
    },
    async takeFrame() {
      const drift = driftPxPerFrame * frames++;
      const pixels = Float32Array.from({ length: SIDE * SIDE }, (_, at) => {
        const column = (at % SIDE) * binning.x;
        const row = Math.floor(at / SIDE) * binning.y;
        const x = carriage.x / pixelUm + column * right.x + row * down.x + drift;
        const y = (gearY * carriage.y) / pixelUm + column * right.y + row * down.y;
        const unevenLight = 100 - 0.005 * ((at % SIDE) - 40) ** 2;
        return unevenLight + sample(x, y) + 3 * random();
      });
      return { width: SIDE, height: SIDE, pixels };
    },
  };
}

describe("the measurement finds", () => {
  const cos = Math.cos(Math.PI / 6);
  test.each([
    { what: "a camera along the axes", setup: {}, rotationDeg: 0, flipped: false },
    {
      what: "a quarter turn",
      setup: { right: { x: 0, y: 1 }, down: { x: -1, y: 0 } },
      rotationDeg: 90,
      flipped: false,
    },
    { what: "a mirror", setup: { right: { x: -1, y: 0 } }, rotationDeg: 0, flipped: true },
    {
      what: "both at 30°",
      setup: { right: { x: -cos, y: -0.5 }, down: { x: -0.5, y: cos } },
      rotationDeg: 30,
      flipped: true,
    },
    { what: "the unbinned pixel", setup: { binning: { x: 2, y: 1 } }, rotationDeg: 0, flipped: false },
    { what: "the scale in spite of backlash", setup: { backlashUm: 1.5 }, rotationDeg: 0, flipped: false },
  ])("$what", async ({ setup, rotationDeg, flipped }) => {
    const found = await measure(fakeRig(setup));
    expect(found.pixelSizeUm / 0.5).toBeCloseTo(1, 2);
    expect(Math.abs(found.rotationDeg - rotationDeg)).toBeLessThan(0.2);
    expect(found.flipped).toBe(flipped);
    expect(found.residualPx).toBeLessThan(0.2);
  });

  test.each([0.02, 10])("a pixel of %s µm with no hint", async (pixelUm) => {
    expect((await measure(fakeRig({ pixelUm }))).pixelSizeUm / pixelUm).toBeCloseTo(1, 2);
  });
});

test.each([
  [0, 20],
  [-20, 0],
] as const)("a stage at the end of its room, from %s to %s, stays within it", async (low, high) => {
  const rig = fakeRig({ roomUm: [low, high] });
  expect((await measure(rig)).pixelSizeUm).toBeCloseTo(0.5, 2);
  const positions = rig.moves.flatMap(({ x, y }) => [x, y]);
  expect(Math.min(...positions)).toBeGreaterThanOrEqual(low - 1e-9);
  expect(Math.max(...positions)).toBeLessThanOrEqual(high + 1e-9);
});

test.each<[string, Sample, RegExp]>([
  ["a blank field", () => 0, /too little that can be followed/],
  ["a grid", (x, y) => 5 * (Math.sin(x / 2) + Math.sin(y / 2)), /more than one shift/],
  ["irregular stripes", (x) => cells(x, 0), /more than one shift/],
])("%s is refused before anything moves", async (_, sample, message) => {
  const rig = fakeRig({ sample });
  await expect(measure(rig)).rejects.toThrow(message);
  expect(rig.moves).toEqual([]);
});

test.each<[string, Setup, RegExp]>([
  ["a drifting sample", { driftPxPerFrame: 0.2 }, /It drifts/],
  ["an axis with the wrong scale", { gearY: 0.8 }, /residual is/],
  ["an axis that does not carry the sample", { gearY: 0 }, /only 0.\d pixels when xy.y moved by 500 µm/],
  ["too little room", { roomUm: [-2, 2] }, /as far as it may go/],
  ["no room", { roomUm: [0, 0] }, /as far as it may go/],
])("%s is refused", async (_, setup, message) => {
  await expect(measure(fakeRig(setup))).rejects.toThrow(message);
});
