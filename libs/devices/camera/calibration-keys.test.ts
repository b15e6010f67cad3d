import { expect, test } from "vitest";
import { calibrationRules } from "./calibration-keys.js";

test.each<[Parameters<typeof calibrationRules>[0], unknown[]]>([
  [{ pixel_size_um: { "10x": 0.65 }, objective: "turret.position", stage_axes: ["xy.a", "xy.b"] }, []],
  [{ pixel_size_um: 0.65, objective: "turret.position" }, ["pixel_size_um"]],
  [{ pixel_size_um: { "10x": 0.65 } }, ["objective"]],
  [{ pixel_size_um: { "10x": "0.65" }, objective: "turret.position" }, [["pixel_size_um", "10x"]]],
  [{ stage_axes: ["xy.x", "other.y"] }, ["stage_axes"]],
  [{ stage_axes: ["x", "y"] }, ["stage_axes"]],
])("%j is refused for the keys %j", (table, keys) => {
  expect(calibrationRules(table).map(({ key }) => key)).toEqual(keys);
});
