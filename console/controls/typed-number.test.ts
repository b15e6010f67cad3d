import { expect, test } from "vitest";
import { parseTyped, shownPrefix } from "./typed-number.js";

test.each([
  ["20", "100m", "s", 0.02],
  ["20", "2", "s", 20],
  ["20 s", "100m", "s", 20],
  ["20u", "100m", "s", 20e-6],
  ["20", "1.5k", "px", 20],
  ["20", "", "s", 20],
  ["50 um", "1", "mm", 0.05],
  ["50µm", "1", "mm", 0.05],
  ["50u", "1", "mm", 0.05],
  ["5 mm", "1", "mm", 5],
  ["5m", "1", "mm", 5],
  ["-1.5 mm", "1", "um", -1500],
  ["4.1 µm", "1", "um", 4.1],
  ["2 mm/s", "1", "um/s", 2000],
  ["0.1 W", "1", "mW", 100],
  ["10k", "1", "pulses", 10_000],
  ["10k", "1", "um", undefined],
  ["5 m", "1", "um", undefined],
  ["5 ms", "1", "mm", undefined],
  ["5,0 um", "1", "mm", undefined],
  ["um", "1", "mm", undefined],
  ["", "1", "mm", undefined],
])("%j typed over %j in a field of %s is %s", (typed, shown, unit, value) => {
  expect(parseTyped(typed, unit, shownPrefix(shown, unit))).toBe(value);
});
