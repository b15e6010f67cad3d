import { expect, test } from "vitest";
import { fastAxisOfMap, rowsOfSlice, placesAlong, rowsOfLayer } from "./grid.js";

test.each([
  ["plain passes", [0, 5, 10, 0, 5, 10, 0], [0, 1, 2, 0, 1, 2, 0]],
  ["a snake", [0, 5, 10, 10, 5, 0, 0], [0, 1, 2, 2, 1, 0, 0]],
  ["a snake that has just turned", [9, 8, 7, 7], [0, 1, 2, 2]],
  ["a snake around each site", [0, 5, 10, 110, 105, 100], [0, 1, 2, 2, 1, 0]],
  ["a snake through unsorted positions", [0, 100, 50, 50, 100, 0], [0, 1, 2, 2, 1, 0]],
])("%s land in their places", (_, targets, places) => expect(placesAlong(targets, 3)).toEqual(places));

test("a later layer of a double snake is the right way up, and what is not taken yet is empty", () => {
  const fast = [0, 1, 1, 0, 0, 1, 1];
  const slow = [0, 0, 7, 7, 7, 7, 0];
  expect([...rowsOfLayer(fast, slow, 2, 2, 0)]).toEqual([0, 1, 3, 2]);
  expect([...rowsOfLayer(fast, slow, 2, 2, 1)]).toEqual([-1, 6, 4, 5]);
});

test("tiles with a stack at each are a map of x and y, with a layer for each plane", () => {
  expect(fastAxisOfMap(["s.y.target", "s.x.target", "s.z.target"])).toBe(1);
  expect(fastAxisOfMap(["s.x.target", "s.z.target"])).toBe(1);
  // Both x and z snake.
  const x = [0, 0, 5, 5, 5, 5, 0, 0];
  const y = [0, 0, 0, 0, 9, 9, 9, 9];
  const shape = { width: 2, height: 2, inner: [{ targets: [1, 2, 2, 1, 1, 2, 2, 1], points: 2 }] };
  expect([...rowsOfSlice(x, y, shape, 0)]).toEqual([0, 3, 7, 4]);
  expect([...rowsOfSlice(x, y, shape, 1)]).toEqual([1, 2, 6, 5]);
});
