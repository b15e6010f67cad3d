import { expect, test } from "vitest";
import type { Experiment, Part, Plan } from "./experiment.js";
import { wayBack } from "./way-back.js";

const BEGAN = { x: 10, y: 20, z: 5 };
const NOW = { x: 40, y: 60, z: 7 };
const taking = (plan: Plan): Experiment => ({ plan, on: Object.keys(plan) as Part[], unusedChannels: [] });

test("tiles and a stack around the stage need it back where it began", () => {
  const experiment = taking({ tiles: { columns: 2, rows: 2 }, z_stack: { range_um: 4, step_um: 1 } });
  expect(wayBack(experiment, BEGAN, NOW)).toEqual({ placeUm: BEGAN, distance: "50 µm sideways and 2 µm in z" });
  expect(wayBack(experiment, BEGAN, { x: 10.01, y: 20, z: 5.01 })).toBeUndefined();
  expect(wayBack(experiment, {}, NOW)).toBeUndefined();
});

test("what the plan places itself needs no way back", () => {
  const placeOf = (plan: Plan) => wayBack(taking(plan), BEGAN, NOW)?.placeUm;
  expect(placeOf({ positions: [{ x_um: 0, y_um: 0, z_um: 0 }] })).toBeUndefined();
  expect(placeOf({ plate: { a1_um: [0, 0] } })).toEqual({ z: 5 });
  expect(placeOf({ z_stack: { bottom_um: 0, top_um: 2, step_um: 1 } })).toEqual({ x: 10, y: 20 });
});
