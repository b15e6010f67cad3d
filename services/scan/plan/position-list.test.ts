import { expect, test } from "vitest";
import type { Devices } from "./devices.js";
import { positionList } from "./position-list.js";

const devices = { motor: async () => ({ status: { unit: "mm" } }) } as unknown as Devices;
const read = (text: string, labels?: string[]) => positionList({ file: "a.csv", labels }, text, devices, "axes[1]");

test("a unit may have spaces around it", async () => {
  expect((await read("X ( mm )\n1.5\n")).moves[0]!.positions.telling).toEqual([1.5]);
});

test("labels that are names stay as they were written, and quantities are numbers", async () => {
  const { labels } = await read("id;group;dose;x\n007;1;0,5;1\n010;2;NA;2\n11;ctrl;2;3\n", ["id", "group", "dose"]);
  expect([...labels!.values()].map(({ telling }) => telling)).toEqual([
    ["007", "010", "11"],
    ["1", "2", "ctrl"],
    [0.5, NaN, 2],
  ]);
});

test.each([
  ["lengths under a heading that is no axis", "x,Z pos\n1,5 um\n", 'column "Z pos" of a.csv holds numbers'],
  ["blank text, which is not position 0", "x\n' \n", "Write a number there"],
  ["a bracket that stays open over many spaces", `x(${" ".repeat(100_000)}a,y\n1,2`, "is not an axis"],
  ["a very long unit", `x(${"m".repeat(100_000)})\n1`, /is in m{497}\.\.\., and the axis counts in mm/],
])("a list is refused for %s", async (_, text, words) => {
  await expect(read(text)).rejects.toThrow(words);
});
