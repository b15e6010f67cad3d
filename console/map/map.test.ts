import fc from "fast-check";
import { expect, test } from "vitest";
import type { Calibration } from "#contract";
import { BLANK_EXPERIMENT, withPart } from "../scans/experiment.js";
import { withNewPosition, withPlate, withPosition, withRegion } from "./marks.js";
import { hasDetail, MAX_PATCHES, shrunk, withPatch, type Patch, type Seen } from "./patches.js";
import { Rest } from "./rest.js";
import { distance, fitted, MapView, outlineOf, turnOf } from "./view.js";
import { PlateLayout } from "./wells.js";

const BOX = { width: 400, height: 300 };
const ORIGIN = { x: 0, y: 0 };
const anyPoint = fc.record({
  x: fc.integer({ min: -50_000, max: 50_000 }),
  y: fc.integer({ min: -50_000, max: 50_000 }),
});
const anyMounting = fc.record({ rotationDeg: fc.integer({ min: -360, max: 360 }), flipped: fc.boolean() });

test("at any angle and flip, a frame lies on the map within 45° of how the live image shows it, and is not mirrored", () => {
  fc.assert(
    fc.property(anyMounting, anyPoint, (orientation, stageUm) => {
      const calibration = { pixelWidthUm: 2, pixelHeightUm: 2, centerXPx: 49.5, centerYPx: 24.5, orientation };
      const view = new MapView(BOX, { centreUm: stageUm, umPerPx: 2 }, turnOf(orientation));
      const outline = outlineOf(calibration as Calibration, stageUm, { x0: 0, y0: 0, x1: 100, y1: 50 });
      const [origin, right, opposite, below] = outline.map((corner) => view.toScreen(corner));
      expect(right!.x - origin!.x).toBeGreaterThan(70);
      expect(below!.y - origin!.y).toBeGreaterThan(35);
      expect((origin!.x + opposite!.x) / 2).toBeCloseTo(200);
      expect((origin!.y + opposite!.y) / 2).toBeCloseTo(150);
    }),
  );
});

test("a fit shows every place, and a zoom holds the place under the pointer", () => {
  fc.assert(
    fc.property(anyMounting, fc.array(anyPoint, { minLength: 1 }), (mounting, places) => {
      const turn = turnOf(mounting);
      const view = new MapView(BOX, fitted(places, BOX, turn, 100), turn);
      for (const { x, y } of places.map((place) => view.toScreen(place)))
        expect(Math.min(x, y, BOX.width - x, BOX.height - y)).toBeGreaterThan(0);
      const pointer = view.toScreen(places[0]!);
      const zoomed = new MapView(BOX, view.moved(pointer, pointer, 3), turn);
      expect(distance(zoomed.toStage(pointer), places[0]!)).toBeCloseTo(0);
    }),
  );
});

const STANDING = { placeUm: ORIGIN, toleranceUm: 0.2, setup: "10x", acquisitionId: 4 };
const frame = (timestampS: number, arrivedAtMs: number, acquisitionId = 4) => ({
  acquisitionId,
  timestampS,
  arrivedAtMs,
});

test("a frame counts only if its whole exposure came after the move", () => {
  const rest = new Rest(STANDING, 1000);
  expect(rest.beganBefore(frame(50, 1100), 1)).toBe(false);
  expect(rest.beganBefore(frame(51, 2100), 1)).toBe(false);
  expect(rest.beganBefore(frame(52, 3100), 1)).toBe(true);
});

test("a stopped camera's last frame never counts, nor does one that was held up, and a new snap does", () => {
  const rest = new Rest(STANDING, 1000);
  expect(rest.beganBefore(frame(7, 60_000), 0.01)).toBe(false);
  expect(rest.beganBefore(frame(7, 90_000), 0.01)).toBe(false);
  expect(rest.beganBefore(frame(7.02, 90_000), 0.01)).toBe(false);
  expect(rest.beganBefore(frame(9, 90_000, 3), 0.01)).toBe(false);
  expect(rest.beganBefore(frame(99, 91_000, 5), 0.01)).toBe(true);
});

test("an acquisition whose news comes just after the stage's may have begun before the stop", () => {
  const rest = new Rest(STANDING, 1000).after({ ...STANDING, acquisitionId: 5 }, 1100);
  expect(rest.beganBefore(frame(50, 2000, 5), 1)).toBe(false);
});

test("a sensor's noise does not end a rest, and a creep or another objective does", () => {
  const rest = new Rest(STANDING, 0);
  const at = (x: number) => ({ ...STANDING, placeUm: { x, y: 0 } });
  expect(rest.after(at(0.15), 500)).toBe(rest);
  expect(rest.after(at(0.3), 600)).not.toBe(rest);
  expect(rest.after({ ...STANDING, setup: "40x" }, 700)).not.toBe(rest);
});

const patch = (x: number, image: string, more = {}): Patch<string> => ({
  camera: "main",
  placeUm: { x, y: 0 },
  pixelUm: 1,
  outlineUm: [],
  isWhole: true,
  hasDetail: true,
  image,
  ...more,
});
const collect = (patches: Patch<string>[]) =>
  patches.reduce<Seen<string>>((seen, each) => withPatch(seen, each, 0.5), { patches: [], dropped: 0 });

test("a place keeps its newest picture, unless that is dark or only a part, and the oldest places give way", () => {
  const worse = [patch(0, "dark", { hasDetail: false }), patch(0, "part", { isWhole: false })];
  const { patches } = collect([patch(0, "old"), patch(0.1, "new"), ...worse, patch(0, "40x", { pixelUm: 0.25 })]);
  expect(patches.map(({ image }) => image)).toEqual(["new", "40x"]);
  const many = collect(Array.from({ length: MAX_PATCHES + 3 }, (_, at) => patch(at, `${at}`)));
  expect(many.patches).toHaveLength(MAX_PATCHES);
  expect(many.patches[0]!.image).toBe("3");
  expect(many.dropped).toBe(3);
});

test("a picture shrinks to the means of blocks, and noise is told from a sample", () => {
  const ramp = Array.from({ length: 513 * 4 }, (_, at) => at % 513);
  const small = shrunk({ values: ramp, width: 513, channels: 1 });
  expect(small.width).toBe(171);
  expect(small.values).toHaveLength(342);
  expect(small.values[170]).toBeCloseTo(511);
  expect(small.values[171]).toBeCloseTo(1);
  expect(hasDetail(small)).toBe(true);
  const noise = fc.sample(fc.noBias(fc.nat(100)), { numRuns: 4096, seed: 1 });
  expect(hasDetail({ values: noise, width: 64, channels: 1 })).toBe(false);
});

test("wells lie where a scan puts them, and are chosen by a drag and by name", () => {
  const empty = new PlateLayout({ format: 96, a1_um: [1000, 70_000], wells: [] });
  expect(empty.named("b03")![0]!.centreUm).toEqual({ x: 19_000, y: 61_000 });
  expect(["I1", "A13", "A1:", "A1:A2:A3", ""].map((text) => empty.named(text))).toEqual(Array(5).fill(undefined));
  const block = new PlateLayout(empty.toggled(empty.between({ x: -90_000, y: 99_000 }, { x: 19_000, y: 61_000 })));
  expect(block.plate.wells).toEqual(["A1:B3"]);
  expect(block.toggled(block.named("A2")!).wells).toEqual(["A1", "A3", "B1:B3"]);
  const turned = new PlateLayout({ rows: 2, columns: 2, a1_um: [0, 0], spacing_um: [10, 20], rotation_deg: 90 });
  expect(turned.between({ x: -20, y: 10 }, { x: -20, y: 10 })).toMatchObject([{ name: "B2" }]);
  expect(turned.chosen().size).toBe(4);
});

test("a region, positions and wells take turns in the plan, and none is forgotten", () => {
  const tiled = withPart({ ...BLANK_EXPERIMENT, on: [] }, "tiles", { columns: 2, rows: 2, overlap_percent: 20 });
  const marked = withNewPosition(tiled, { x_um: 1, y_um: 2 });
  expect(marked.on).toEqual(["tiles", "positions"]);
  const region = withRegion(marked, [ORIGIN, { x: 5.00004, y: 6 }]);
  expect(region.on).toEqual(["tiles"]);
  expect(JSON.stringify(region.plan.tiles)).toBe('{"corners_um":[[0,0],[5,6]],"overlap_percent":20}');
  expect(withPlate(region, { format: 6, a1_um: [0, 0], wells: [] }).on).toEqual(["tiles"]);
  expect(withPlate(region, { format: 6, a1_um: [0, 0], wells: ["A1"] }).on).toEqual(["plate"]);
  const again = withNewPosition(region, { x_um: 3, y_um: 4 });
  expect(again.on).toEqual(["positions"]);
  expect(again.plan.positions).toHaveLength(2);
});

test("no two positions get one name", () => {
  const two = withNewPosition(withNewPosition(BLANK_EXPERIMENT, {}), {});
  expect(() => withPosition(two, 0, { name: "Pos2" })).toThrow("Another position");
  expect(() => withPosition(two, 0, { name: "" })).toThrow("needs a name");
  const { plan } = withNewPosition(withPosition(two, 0, undefined), {});
  expect(plan.positions!.map(({ name }) => name)).toEqual(["Pos2", "Pos3"]);
});
