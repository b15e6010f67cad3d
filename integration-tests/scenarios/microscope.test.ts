// The example microscope, through the real processes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, startLab, testWith, type TestLab } from "#testing";
import { mosaicReaders, seamsOf } from "../mosaic-seams.js";

const DARK_COUNTS = 100;
let rig: TestLab;

beforeAll(async () => {
  const config = join(ROOT, "examples/microscope.toml");
  rig = await startLab({ flags: ["--config", config, "--only", "camera,stage,instrument,scan"] });
});

async function set(instrument: string, values: Record<string, number | boolean | string>) {
  await (await rig.lab.instrument(instrument)).set(values);
}

/** The mean above the dark level, of a frame that is exposed now. */
async function signal() {
  const camera = await rig.lab.camera();
  await camera.arm();
  await camera.trigger();
  const pixels = (await camera.latestFrame()).pixels as Uint16Array;
  await camera.disarm();
  return pixels.reduce((sum, pixel) => sum + pixel, 0) / pixels.length - DARK_COUNTS;
}

/** The means above the dark level, in the order of the scan's points. */
function signalsOf(scan: string) {
  const [names, ...rows] = readFileSync(rig.file(`${scan}.csv`), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((row) => Number(row[names!.indexOf("field.mean")]) - DARK_COUNTS);
}

test("the example plan lights the sample, takes each colour at each place, and leaves it dark", async () => {
  expect(await signal()).toBeLessThan(1);
  const { code, stderr } = await rig.cli("scan", "run", join(ROOT, "examples/colours.toml"), "--out", "colours");
  expect(code, stderr).toBe(0);
  const signals = signalsOf("colours");
  expect(signals).toHaveLength(12);
  for (let place = 0; place < 4; place++) {
    const [nuclei, fibres, spots] = signals.slice(3 * place);
    expect(spots).toBeGreaterThan(100);
    expect(nuclei).toBeGreaterThan(1.3 * spots!);
    expect(fibres).toBeGreaterThan(1.1 * nuclei!);
  }
  expect(await signal()).toBeLessThan(1);
});

testWith(mosaicReaders)("the sample is continuous across the seams of the example experiment's mosaic", async () => {
  await rig.lab.scans.run(join(ROOT, "examples/experiment.toml"), { name: "cells" });
  expect(await rig.cli("scan", "mosaic")).toMatchObject({ code: 0, stderr: "" });
  const where = { channel: 1, slice: 1, stripPx: 48 };
  const seams = await seamsOf(rig.file("cells.mosaic.ome.tif"), rig.file("cells.ome.zarr"), where);
  expect(seams).toMatchObject({
    tiles: 4,
    edges: 8,
    sizes: { t: 1, z: 3, c: 2 },
    channels: ["DAPI", "GFP"],
    pixelUm: 0.1,
    zStepUm: 1,
  });
  expect(seams.worstPx).toBeLessThan(1);
});

test("each point of a quick scan shows the shutter and the power that were set for it", async () => {
  await (await rig.lab.camera()).configure({ exposureS: 0.002, roi: { x0: 0, x1: 256, y0: 0, y1: 256 } });
  await set("light", { emission: true });
  await rig.lab.scans.run(
    {
      camera: "main",
      save_images: false,
      regions: [{ name: "field" }],
      axes: [
        { every_s: 0, points: 15 },
        { instrument: "shutter", value: "open", positions: [true, false] },
        { instrument: "light", value: "power", positions: [100, 25] },
      ],
    },
    { name: "blinking" },
  );
  const signals = signalsOf("blinking");
  const rounds = Array.from({ length: 15 }, (_, round) => signals.slice(4 * round, 4 * round + 4));
  const shares = rounds.map((round) => round.map((each) => Math.abs(Math.round((4 * each) / round[0]!))));
  expect(shares).toEqual(Array(15).fill([4, 1, 0, 0]));
});

test("a dye bleaches where the light falls, with the camera stopped, until Stop all", async () => {
  const stage = await rig.lab.stage();
  await (await rig.lab.camera()).configure({ exposureS: 0.02 });
  await stage.move({ x: 409.6, y: 0 });
  await set("wheel", { filter: "mCherry" });
  await set("light", { power: 100, emission: true });
  await set("shutter", { open: true });
  const fresh = await signal();
  await expect.poll(signal, { interval: 1000, timeout: 30_000 }).toBeLessThan(0.6 * fresh);
  const bleached = await signal();
  // The cells repeat every 102.4 µm.
  await stage.move({ x: 614.4 });
  expect(await signal()).toBeGreaterThan(1.1 * bleached);

  expect(await rig.cli("stop")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('check these yourself: instrument "wheel".'),
  });
  expect(await signal()).toBeLessThan(1);
});
