import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { stageToImage } from "#frames";
import { fakeMicroscope, pointsOf } from "../../../../libs/testing/fake-microscope.js";
import { fieldsOf } from "../fields.js";
import { focusSurface } from "./focus-map.js";

const sample = (version: string) => readFileSync(new URL(`samples/version-${version}.pos`, import.meta.url), "utf8");
const CHANNELS = [{ name: "DAPI" }, { name: "GFP", focus_offset_um: 0.5 }];

async function placesOf(plan: object, scope = fakeMicroscope(), files = {}) {
  return pointsOf(await scope.check(plan, files)).map(({ x, y, z }) =>
    [x, y, z].filter((each) => each !== undefined).join(" "),
  );
}

test("tiles snake around where the stage stands, and overlap as asked", async () => {
  const scope = fakeMicroscope({ x: { positionPulses: 1_000_000 } });
  const places = await placesOf({ tiles: { columns: 3, rows: 2, overlap_percent: 20 } }, scope);
  expect(places).toEqual(["920 -32", "1000 -32", "1080 -32", "1080 32", "1000 32", "920 32"]);
});

test("tiles between corners cover the whole area, at any angle of the camera", async () => {
  const corner = fc.tuple(fc.integer({ min: -300, max: 300 }), fc.integer({ min: -300, max: 300 }));
  const mounting = fc.record({ rotationDeg: fc.integer({ min: -180, max: 180 }), flipped: fc.boolean() });
  const covers = fc.asyncProperty(corner, corner, mounting, async (from, to, orientation) => {
    const plan = await fakeMicroscope({}, orientation).check({ tiles: { corners_um: [from, to], overlap_percent: 0 } });
    const tiles = pointsOf(plan);
    for (const across of [0, 0.3, 0.5, 1])
      for (const down of [0, 0.5, 0.8, 1]) {
        const place = { x: from[0] + across * (to[0] - from[0]), y: from[1] + down * (to[1] - from[1]) };
        const offsets = tiles.map(({ x, y }) => stageToImage(orientation, { x: place.x - x!, y: place.y - y! }));
        expect(offsets.some(({ x, y }) => Math.abs(x) <= 50.001 && Math.abs(y) <= 40.001)).toBe(true);
      }
  });
  await fc.assert(covers, { seed: 21, numRuns: 40 });
  expect(
    await placesOf({
      tiles: {
        corners_um: [
          [0, 0],
          [190, 80],
        ],
      },
    }),
  ).toEqual(["50 40", "140 40"]);
});

test("a plan speaks µm to axes that count in mm and in pulses", async () => {
  const scope = fakeMicroscope({ x: { unit: "mm" }, y: { unit: "mm" }, z: { unit: "pulses", pulsesPerUnit: 1 } });
  const plan = { positions: [{ x_um: 1500, y_um: -20, z_um: 10.1 }], z_stack: { range_um: 1, step_um: 1 } };
  expect(await placesOf({ ...plan, um_per_pulse: { z: 0.25 } }, scope)).toEqual(["1.5 -0.02 38", "1.5 -0.02 42"]);
  await expect(scope.check(plan)).rejects.toThrow("counts in pulses, not in a length");
  await expect(scope.check({ ...plan, um_per_pulse: { z: 4 } })).rejects.toThrow("Use a larger step");
});

test.each([
  { stack: { range_um: 2.5, step_um: 1 }, heights: [4, 5, 6], planes: [0, 1, 2] },
  { stack: { bottom_um: 0.1, top_um: 0.3, step_um: 0.1 }, heights: [0.1, 0.2, 0.3], planes: [0, 1, 2] },
  { stack: { bottom_um: 2, top_um: 0, step_um: 1 }, heights: [2, 1, 0], planes: [2, 1, 0] },
  { stack: { offsets_um: [-1, 3], reverse: true }, heights: [8, 4], planes: [1, 0] },
])("the stack $stack is stored from its lowest plane", async ({ stack, heights, planes }) => {
  const points = pointsOf(await fakeMicroscope({ z: { positionPulses: 5000 } }).check({ z_stack: stack }));
  expect(points.map(({ z }) => z)).toEqual(heights);
  expect(points.map(({ cell }) => cell.z)).toEqual(planes);
});

test("any order takes the same frames at the same places, each once", async () => {
  const plan = {
    time: { every_s: 10, duration_s: 15 },
    positions: [
      { x_um: 0, y_um: 0 },
      { x_um: 500, y_um: 100 },
    ],
    tiles: { columns: 2, rows: 1 },
    focus_map: [
      { x_um: 0, y_um: 0, z_um: 0 },
      { x_um: 100, y_um: 0, z_um: 1 },
    ],
    z_stack: { range_um: 1, step_um: 1 },
    channels: CHANNELS,
  };
  const taken = async (order?: string[]) => pointsOf(await fakeMicroscope().check({ ...plan, order }));
  const asSet = (points: object[]) => new Set(points.map((point) => JSON.stringify(point)));
  const usual = await taken();
  expect(new Set(usual.map(({ cell }) => JSON.stringify(cell))).size).toBe(32);
  expect(usual.slice(0, 5).map(({ z }) => z)).toEqual([-0.95, 0.05, -0.45, 0.55, -0.05]);
  const orders = fc.shuffledSubarray(["time", "positions", "tiles", "channels", "z"], { minLength: 5 });
  for (const order of fc.sample(orders, { seed: 3, numRuns: 12 }))
    expect(asSet(await taken(order))).toEqual(asSet(usual));
  const byChannel = await taken(["time", "positions", "channels", "tiles", "z"]);
  expect(byChannel.slice(0, 5).map(({ channel }) => channel)).toEqual(["DAPI", "DAPI", "DAPI", "DAPI", "GFP"]);
});

test("the wells of a plate are visited in blocks that snake", async () => {
  const plate = { format: 96, a1_um: [1000, 2000], wells: ["a1:B2", "H12"] };
  const { experiment } = await fakeMicroscope().check({ plate, tiles: { columns: 1, rows: 2 } });
  const fields = experiment!.positions.map(({ well }) => `${well!.name}/${well!.field}`);
  expect(fields.join(" ")).toBe("A1/0 A1/1 A2/0 A2/1 B2/0 B2/1 B1/0 B1/1 H12/0 H12/1");
  expect((await placesOf({ plate })).at(-1)).toBe("100000 -61000");
  const turned = { rows: 1, columns: 2, spacing_um: [100, 0], a1_um: [0, 0], rotation_deg: 90 };
  expect(await placesOf({ plate: turned })).toEqual(["0 0", "0 100"]);
});

test("a focus map goes through its points, and invents no tilt across a line", () => {
  const corners = [
    { x: 0, y: 0, z: 1 },
    { x: 100, y: 0, z: 2 },
    { x: 0, y: 100, z: 4 },
  ];
  expect(focusSurface(corners)({ x: 200, y: 200 })).toBeCloseTo(9);
  const bumpy = [...corners, { x: 100, y: 100, z: 3 }, { x: 40, y: 60, z: 7 }];
  for (const point of bumpy) expect(focusSurface(bumpy)(point)).toBeCloseTo(point.z, 6);
  const line = [
    { x: 0, y: 0, z: 0 },
    { x: 500, y: 0.1, z: 1 },
    { x: 1000, y: 0, z: 0 },
  ];
  expect(Math.abs(focusSurface(line)({ x: 500, y: 1000 }))).toBeLessThan(1);
  expect(focusSurface([corners[0]!])({ x: 9, y: 9 })).toBe(1);
});

test("[[axes]] become the time, the stack and further images", async () => {
  const axes = [
    { every_s: 1, points: 2 },
    { plugin: "p", value: "a", positions: [1, 2] },
    { axis: "x", positions: [0, 90], snake: true },
    { axis: "z", from: 1, to: 0, points: 3 },
  ];
  const { experiment } = await fakeMicroscope().check({ axes, channels: CHANNELS });
  expect(experiment).toMatchObject({ shape: { t: 2, c: 2, z: 3 }, stack: { step: 0.5, heights: [0, 0.5, 1] } });
  expect(experiment!.positions).toHaveLength(4);
  const last = { name: "p.a=2 x=90", site: "p.a=2", tile: { row: 0, column: 1 }, plannedUm: { x: 90, y: 0 } };
  expect(experiment!.positions[3]).toMatchObject(last);
});

test("Micro-Manager's position lists of both versions are read as they are saved", async () => {
  const scope = fakeMicroscope();
  const files = { "old.pos": sample("1.4"), "new.pos": sample("2") };
  expect(await placesOf({ positions_file: "old.pos" }, scope, files)).toEqual(["-120.5 40 7.25", "-20.5 40 7.5"]);
  const { experiment } = await scope.check({ positions_file: "old.pos" }, files);
  expect(experiment!.positions[1]).toMatchObject({ name: "1-Pos_001_000", site: "1-Pos", tile: { row: 0, column: 1 } });

  const plan = { positions_file: "new.pos", ignore_devices: ["PFSOffset"] };
  expect(await placesOf(plan, scope, files)).toEqual(["310.2 -75 12.5", "455 -90.4 11"]);
  await expect(scope.check({ positions_file: "new.pos" }, files)).rejects.toThrow('ignore_devices = ["PFSOffset"]');
  await expect(scope.check(plan, { "new.pos": "x,y\n1,2" })).rejects.toThrow("no position list of Micro-Manager");
});

test("a channel that leaves a value out gets what was there before, whichever came first", async () => {
  const text = `version = 2\n[[channels]]\nname = "A"\nexposure_s = 0.02\nset = { scope.Channel = "GFP" }\n[[channels]]\nname = "B"`;
  expect(pointsOf(await fakeMicroscope().check(text)).map(({ settings }) => settings)).toEqual([
    { "scope.Channel": "GFP", "c.exposure_s": 0.02 },
    { "scope.Channel": "Cy5", "c.exposure_s": 0.1 },
  ]);
});

test("a dry run lists the fields of view that fit in its answer, and counts them all", async () => {
  const { experiment } = await fakeMicroscope().check({ tiles: { columns: 30, rows: 30 } });
  const fields = fieldsOf(experiment!, 600)!;
  expect(fields).toMatchObject({ count: 900, widthUm: 100, heightUm: 80 });
  expect(fields.listed).toHaveLength(10);
  expect(fields.listed[0]).toEqual({ name: "Pos0_r0_c0", xUm: -1305, yUm: -1044, zUm: 0, well: "" });
});

const TWO = [{ x_um: 0 }, { x_um: 9 }];
const FIXED = { top_um: 1, bottom_um: 0, step_um: 1 };
const set = (values: object) => ({ channels: [{ name: "A", set: values }] });

test.each([
  [{ tiles: { columns: 2 } }, "tiles.rows is missing"],
  [{ tiles: { columns: 1000, rows: 1000 } }, "more than the 100000 allowed"],
  [{ tiles: { width_um: 1e9, height_um: 1e9 } }, "more than the 100000 allowed"],
  [
    {
      tiles: {
        corners_um: [
          [0, 0],
          [9, 9],
        ],
      },
      positions: TWO,
    },
    "every position in one place",
  ],
  [{ z_stack: { range_um: 1e6, step_um: 1e-3 } }, "planes are more than"],
  [{ z_stack: { ...FIXED, range_um: 1 } }, "no such key beside range_um"],
  [{ z_stack: FIXED, autofocus: { span_um: 5 } }, "cannot follow the autofocus"],
  [{ positions: [{ x_um: 5e6 }] }, "its limits are"],
  [{ positions: [{ x: 1 }] }, "positions[1].x is not a known key; expected one of name, x_um"],
  [{ positions: TWO, plate: { format: 6, a1_um: [0, 0] } }, "no such key beside positions"],
  [{ plate: { format: 6, a1_um: [0, 0], wells: ["C1"] } }, "no well from A1 to B3"],
  [{ plate: { format: 6, a1_um: [0, 0], wells: ["A1:B3", "B2"] } }, "B2 is there twice"],
  [{ positions: TWO, channels: CHANNELS, order: ["channels"] }, 'it lacks "positions"'],
  [{ channels: [{ name: "A" }, { name: "A" }] }, "already"],
  [set({ "laser.power": 1 }), 'no device "laser"'],
  [set({ "scope.Channel": "RFP" }), 'must be one of "DAPI"'],
  [set({ power: 1 }), 'such as "laser.power"'],
  [set({ "c.binning/time": 2 }), "changes the size of a pixel"],
  [{ ...set({ "scope.lamp": true }), set: { "scope.lamp": true } }, "would stay on"],
  [{ ...set({ "p.a": 1 }), axes: [{ plugin: "p", value: "a", positions: [1] }] }, "also swept"],
  [{ autofocus: { span_um: 5, channel: "RFP" } }, 'no channel "RFP"'],
  [{ autofocus: { press: "scope.lamp" } }, "is no button"],
  [{ time: { every_s: 1, points: 2 }, axes: [{ every_s: 1, points: 2 }] }, "only one can have every_s"],
])("the plan %j is refused: %s", async (plan, message) => {
  await expect(fakeMicroscope().check(plan)).rejects.toThrow(message);
});
