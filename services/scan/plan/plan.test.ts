import fc from "fast-check";
import { expect, test } from "vitest";
import { fakeDevices } from "../../../libs/testing/fake-devices.js";
import { findFocus } from "../run/autofocus.js";
import { Devices } from "./devices.js";
import { countPoints, indicesAt } from "./grid.js";
import { readPlan } from "./read-plan.js";
import { sequenceOf, version1SequenceOf } from "./sequence.js";

const all = (entry: object, whole = false) => {
  const sequence = sequenceOf(entry, "axes[1]", whole);
  return Array.from({ length: sequence.length }, (_, at) => sequence.at(at));
};

const parsePlan = (text: string) => readPlan(text, new Map(), new Devices(fakeDevices({}).bus, {}));

test("every point of a grid is visited once, and a snake never takes more than one step", () => {
  const loop = fc.record({ points: fc.integer({ min: 1, max: 5 }), snake: fc.boolean() });
  fc.assert(
    fc.property(fc.array(loop, { minLength: 1, maxLength: 4 }), (loops) => {
      const path = Array.from({ length: countPoints(loops) }, (_, point) => indicesAt(loops, point));
      expect(new Set(path.map(String)).size).toBe(path.length);
      for (const [point, indices] of path.entries())
        for (const [at, { points, snake }] of loops.entries()) {
          expect(indices[at]! >= 0 && indices[at]! < points).toBe(true);
          if (snake && point > 0) expect(Math.abs(indices[at]! - path[point - 1]![at]!)).toBeLessThan(2);
        }
    }),
    { seed: 7, numRuns: 60 },
  );
});

test("ranges give the numbers that a person would write", () => {
  expect(all({ from: 0, to: 0.5, step: 0.1 })).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
  expect(all({ from: -0.3, to: 0.3, points: 3 })).toEqual([-0.3, 0, 0.3]);
  expect(all({ from: 1e-6, to: 3e-6, points: 3 })).toEqual([1e-6, 2e-6, 3e-6]);
  expect(all({ from: 10, to: 0, step: 4 })).toEqual([10, 6, 2]);
  expect(all({ from: 10, to: 0, step: -5 })).toEqual([10, 5, 0]);
  expect(all({ from: 5, to: 5, points: 1 })).toEqual([5]);
  expect(all({ from: 0, to: 100, points: 4 }, true)).toEqual([0, 33, 67, 100]);
  expect(() => all({ from: 0, to: 1, points: 11 }, true)).toThrow("only whole numbers");
  expect(() => all({ from: 0, to: 1, step: -1 })).toThrow("negative step");
  expect(() => all({ from: 0, to: 1, step: 1e-12 })).toThrow("more than the 1000000000 points");
});

test("no rounding drops a point of a range, or adds one beyond its end", () => {
  expect(all({ from: 10000.0002, to: 10000.0003, step: 0.0001 })).toEqual([10000.0002, 10000.0003]);
  expect(all({ from: 0, to: 1.99999999999, step: 1 })).toEqual([0, 1]);
  expect(all({ from: 384230484468501, to: 384230484468503, step: 1 })).toHaveLength(3);
  expect(() => all({ from: 1e9, to: 1e9 + 1e-6, points: 100 })).toThrow("cannot be told apart");
});

test("a range that a program computed reaches its end", () => {
  expect(all({ from: 0.6, to: 0.7 + 0.1, step: 0.1 })).toEqual([0.6, 0.7, 0.8]);
  expect(all({ from: 0, to: 0.9, step: 0.1 + 0.2 })).toEqual([0, 0.3, 0.6, 0.9]);
  const cases = fc.record({
    from: fc.integer({ min: -1e7, max: 1e7 }),
    step: fc.integer({ min: 1, max: 999 }),
    steps: fc.integer({ min: 1, max: 999 }),
  });
  fc.assert(
    fc.property(cases, fc.constantFrom(1e3, 1e4, 7e3), ({ from, step, steps }, perUnit) => {
      const entry = { from: from / perUnit, step: step / perUnit, to: from / perUnit + steps * (step / perUnit) };
      expect(sequenceOf(entry, "axes[1]", false).length).toBe(steps + 1);
    }),
    { seed: 15, numRuns: 1000 },
  );
});

test("a scan of version 1 keeps the number of points that it began with", () => {
  expect(version1SequenceOf({ from: 10000.0002, to: 10000.0003, step: 0.0001 }, false).length).toBe(1);
});

test.each([
  ["", "axes is missing"],
  ['[[axes]]\naxis = "x"\nfrom = 0\nto = 1', "axes[1].points is missing; expected either points or step"],
  ['[[axes]]\naxis = "x"\nfrom = 0\nto = 1\npoints = 2\nstep = 1', "expected either points or step"],
  ['[[axes]]\naxis = "x"\nfrom = "1 mm"\nto = 1\npoints = 2', "expected a number, without quotes or a unit"],
  ['[[axes]]\naxis = "x"\nfrom = nan\nto = 1\npoints = 2', "axes[1].from is NaN"],
  ['[[axes]]\naxis = "x"\npositions = [1]\nsnek = true', "axes[1].snek is not a known key"],
  ['[[axes]]\naxis = "x"\npositions = [1]\ncamera = "sim"', "no such key beside axis"],
  ['[[axes]]\naxis = "x"\npositions = []', "a list such as"],
  ["[[axes]]\nevery_s = 1", "the number of rounds"],
  ["[[axes]]\nevery_s = 1\npoints = 2\n[[read]]\nvalu = 1", "read[1].valu is not a known key; expected one of camera"],
  ["[axes]\nevery_s = 1", "each headed [[axes]]"],
  ["version = 3", "the only format"],
  ["[[channels]]\nname = 'GFP'", "it needs version = 2"],
  ['{"axes": [', "starts like JSON"],
])("the plan %j is refused: %s", async (text, message) => {
  await expect(parsePlan(text)).rejects.toThrow(message);
});

test("the autofocus finds a peak anywhere in its range, and admits it when there is none", async () => {
  const search = (score: (position: number) => number) =>
    findFocus({ low: -500, high: 500, points: 9, tolerance: 4, snap: Math.round, score: async (at) => score(at) });
  for (const peak of [-480, -187, 0, 62, 333, 490])
    expect(Math.abs(Number(await search((at) => 1 + 9 / (1 + ((at - peak) / 60) ** 2))) - peak)).toBeLessThanOrEqual(4);
  expect(await search((at) => 1000 + at)).toMatch("end of the range, 500");
  expect(await search((at) => 100 + Math.sin(at))).toMatch("no sharper");
  expect(await search(() => NaN)).toMatch("no sharper");
});

test.each([
  ["deep lists", `"from":${"[".repeat(50_000)}${"]".repeat(50_000)}`, "nested at most 32 deep"],
  ["a million wrong positions", `"positions":[0${",null".repeat(1e6)}]`, "positions[2] is null; expected a number"],
  ["a million wrong labels", `"labels":["a"${",1".repeat(1e6)}]`, "labels[2] is 1; expected a column's name"],
  ["no positions", '"axis":"x","positions":[]', "expected a list such as [0, 100, 250]"],
])("a plan with %s is refused", async (_, keys, words) => {
  await expect(parsePlan(`{"axes":[{${keys}}]}`)).rejects.toThrow(words);
});
