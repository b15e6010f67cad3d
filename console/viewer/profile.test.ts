import { expect, test } from "vitest";
import { lengthText, roundBelow } from "./lengths.js";
import { profileCsv } from "./profile.js";

test("a profile is in µm, also with pixels that are not square, and else in pixels", () => {
  const from = { x: 1, y: 1 };
  const to = { x: 4, y: 3 };
  const size = { pixelWidthUm: 0.1, pixelHeightUm: 0.2 };
  expect(profileCsv([from, to], [7, null, 9], size)).toBe("distance_um,value\n0,7\n0.25,\n0.5,9\n");
  expect(profileCsv([from, { x: 1, y: 2 }], [7, 8])).toBe("distance_px,value\n0,7\n1,8\n");
});

test("a scale bar has a round length in a handy unit", () => {
  const texts = [0.07, 1, 19.9, 999, 2600].map((mostUm) => lengthText(roundBelow(mostUm)));
  expect(texts).toEqual(["50 nm", "1 µm", "10 µm", "500 µm", "2 mm"]);
});
