import { expect, test } from "vitest";
import type { Device } from "../lab/device.js";
import { findSampleAxes, movesTo, problemOf } from "./sample-axes.js";
import { firstStep } from "./step-size.js";

const stageOf = (name: string, axes: string, status: object = {}) =>
  ({
    name,
    online: true,
    stage: { axes: [...axes].map((axis) => ({ name: axis, unit: "um", position: 1, ...status })) },
  }) as Device;

test("a place in µm becomes a move for each stage in its own unit, with z last", () => {
  const axes = findSampleAxes([stageOf("Z", "z"), stageOf("XY", "xy", { unit: "mm" })], undefined);
  expect(axes.x!.positionUm).toBe(1000);
  expect(movesTo(axes, { z: 3, x: 100.1, y: -2 })).toEqual([
    { device: "XY", targets: { x: 0.1001, y: -0.002 } },
    { device: "Z", targets: { z: 3 } },
  ]);
});

test("of two stages none is guessed, and the camera's own comes before the user's choice", () => {
  const stages = [stageOf("a", "xyz"), stageOf("b", "xyz")];
  expect(findSampleAxes(stages, undefined)).toEqual({});
  const camera = { camera: { calibration: { orientation: { stage: "a" } } } } as Device;
  const { x, z } = findSampleAxes(stages, camera, { xy: "b", z: "b" });
  expect(x!.stage.name).toBe("a");
  expect(z!.stage.name).toBe("b");
});

test("nothing moves if any axis cannot", () => {
  const axesWith = (status: object) => findSampleAxes([stageOf("XY", "xy"), stageOf("Z", "z", status)], undefined);
  expect(() => movesTo(axesWith({ max: 5 }), { x: 0, z: 6 })).toThrow("z = 6 µm is beyond");
  expect(() => movesTo(axesWith({}), { x: 0, z: NaN })).toThrow("beyond");
  expect(() => movesTo(axesWith({ moving: true }), { x: 0, z: 0 })).toThrow("still moving");
  expect(() => movesTo(axesWith({ position: undefined }), { x: 0, z: 0 })).toThrow("does not say where z is");
  expect(problemOf(axesWith({ unit: "pulses" }), "z")).toContain("counts in pulses");
});

test.each([
  ["x", "um", 10, 0, 10],
  ["z", "um", 10, 0, 1],
  ["z", "um", 0.2, 0, 10],
  ["z", "mm", 20_000, 0, 0.001],
  ["z", "um", 0, 2, 10],
  ["u", "deg", 10, 0, 0.1],
  ["x", "pulses", 1, 0, 100],
])(
  "the first step of %s in %s, at %d pulses and a tolerance of %d, is %d",
  (name, unit, pulsesPerUnit, tolerance, step) => {
    expect(firstStep({ name, unit, pulsesPerUnit, tolerance })).toBe(step);
  },
);
