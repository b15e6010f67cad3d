import { expect, test } from "vitest";
import type { Json, ValueEntry } from "#contract";
import { ownValueChange } from "./value-view.js";

const entry = (path: string, value: Json) => ({ path, value, readback: value }) as ValueEntry;
const TREE = [
  entry("gain", 1),
  entry("parameters/vsspeed", 2),
  entry("parameters/shutter.mode", "open"),
  entry("parameters/shutter.ttl_mode", 0),
];

test.each([
  ["cam/cam/vsspeed", 3, { "parameters/vsspeed": 3 }],
  ["cam/cam/shutter", ["auto", 1], { "parameters/shutter.mode": "auto", "parameters/shutter.ttl_mode": 1 }],
  ["cam/cam/shutter", "closed", { "parameters/shutter.mode": "closed" }],
  ["cam/cam/shutter", [null, 1], { "parameters/shutter.ttl_mode": 1 }],
  ["cam/cam/gain", 2, undefined],
  ["cam/save/vsspeed", 2, undefined],
])("setting %s to %j sets %j", (name, value, values) => {
  expect(ownValueChange(name, value, TREE)?.values).toEqual(values);
});

test("more parts than a parameter has are refused", () => {
  expect(() => ownValueChange("cam/cam/shutter", ["auto", 1, 0.1], TREE)).toThrow("takes up to 2 values");
});
