import { expect, test, vi } from "vitest";
import { stemOf, viewableIn } from "./listing.js";

vi.mock("../lab/api.js", () => ({}));
vi.mock("../lab/device.js", () => ({}));

test.each([
  ["run", ["run.bin", "run_settings.dat", "run_background_4.bin", "run.tiff", "run.tiff_settings.dat"]],
  ["run", ["run_0000.new", "run_0001.new", "run.new_settings.dat", "run.new_frametimes.dat"]],
  ["bias_1.5V", ["bias_1.5V.bin", "bias_1.5V_settings.dat"]],
  ["scan", ["scan.csv", "scan.scan.json"]],
])("%s is the stem of all of %j", (stem, names) => {
  expect(new Set(names.map((name) => stemOf(name, new Set(names))))).toEqual(new Set([stem]));
});

test.each([
  [["run.csv", "run.ome.zarr", "run.scan.json"], ["run.csv"]],
  [["run_0000.bin", "run_0001.bin", "run_background.bin", "run_settings.dat"], ["run_0000.bin"]],
  [
    ["run.bin", "run.tiff", "run.tiff_settings.dat"],
    ["run.bin", "run.tiff"],
  ],
  [["run.csv", "run.png"], []],
])("of %j, %j can be viewed", (names, viewable) => {
  const files = names.map((name) => ({ name, isFolder: false, sizeBytes: 1, modifiedAtS: 0 }));
  expect(viewableIn({ stem: "run", isFolder: false, modifiedAtS: 0, files })).toEqual(viewable);
});
