import { expect, test } from "vitest";
import { viewAddress, viewedAt } from "./address.js";
import { coloursOf, composite } from "./composite.js";

test("channels add up in their colours, each between its own levels", () => {
  const green = { values: [10, 15, 99, NaN], colour: "00ff00", low: 10, high: 20 };
  const cyan = { values: [100, 0, 100, 0], colour: "00ffff", low: 0, high: 100 };
  expect([...composite([green, cyan])]).toEqual([0, 255, 255, 0, 128, 0, 0, 255, 255, 0, 0, 0]);
});

test("channels that a file gives one colour get different ones", () => {
  const colours = (...given: string[]) => coloursOf(given.map((color) => ({ name: "", color })));
  expect(colours("FFFFFF", "FFFFFF")).toEqual(["00ff00", "ff00ff"]);
  expect(colours("0000FF", "ff0000")).toEqual(["0000ff", "ff0000"]);
});

test("an address keeps any path", () => {
  const viewed = { device: { kind: "scan", name: "scan" }, path: "D:\\data\\a & b #1?.csv" };
  expect(viewedAt(viewAddress(viewed))).toEqual(viewed);
});
