// A plan of version 2 and the autofocus on the example microscope, through the real processes.
import { beforeAll, expect, test } from "vitest";
import { testWith, until, type TestLab } from "#testing";
import {
  EXAMPLE_PLAN,
  expectSameFiles,
  goToStart,
  OME_READERS,
  readScans,
  runWithKills,
  startMicroscope,
} from "../../libs/testing/example-experiment.js";

let rig: TestLab;

beforeAll(async () => {
  rig = await startMicroscope();
});

async function lights() {
  const [light, shutter] = await Promise.all([rig.lab.instrument("light"), rig.lab.instrument("shutter")]);
  return { emission: await light.get("emission"), open: await shutter.get("open") };
}

const height = async () => (await (await rig.lab.stage()).status()).axes[2]!.position;

test("a dry run gives the fields of view", async () => {
  await goToStart(rig);
  const { fields, points } = await rig.lab.scans.check(EXAMPLE_PLAN);
  expect({ points, ...fields }).toMatchObject({ points: 24, count: 4, widthUm: 32, heightUm: 32 });
  expect(fields!.listed[0]).toEqual({ name: "Pos0_r0_c0", xUm: 185.6, yUm: 85.6, zUm: 2, well: "" });
});

test("labrig autofocus finds the focus, goes back if there is none, and ends with labrig stop", async () => {
  await goToStart(rig);
  const dark = await rig.cli("autofocus", "--span", "10");
  expect(dark).toMatchObject({ code: 1, stderr: expect.stringContaining("No focus was found between -3 and 7") });
  expect(await height()).toBeCloseTo(2, 1);

  await (await rig.lab.instrument("light")).set({ emission: true });
  await (await rig.lab.instrument("shutter")).set({ open: true });
  const found = await rig.lab.scans.autofocus({ span: 10 });
  expect(found).toMatchObject({ stage: "xyz", axis: "z", startPosition: 2, position: expect.closeTo(0, 0) });
  expect(await height()).toBeCloseTo(found.position, 1);

  const endless = expect(rig.lab.scans.autofocus({ span: 100, points: 1000 })).rejects.toMatchObject({
    code: "stopped",
  });
  await until(async () => (await height())! < -10, "the search to begin");
  expect((await rig.cli("stop")).code).toBe(0);
  await endless;
  await goToStart(rig);
  expect((await (await rig.lab.camera()).status()).acquiring).toBe(false);
});

testWith("posix")("Ctrl-C ends labrig autofocus, and frees the stage", async () => {
  await goToStart(rig);
  const { child, ended } = rig.startCli("autofocus", "--span", "100", "--points", "1000");
  await until(async () => (await height())! < -10, "the search to begin");
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ code: 1, stderr: expect.stringContaining("The autofocus was stopped") });
  await goToStart(rig);
  expect((await (await rig.lab.camera()).status()).acquiring).toBe(false);

  const snapshot = await rig.cli("camera", "snapshot", "old.tiff", "--source", "camera");
  expect(snapshot).toMatchObject({ code: 0, stderr: expect.stringContaining("this is an old image") });
});

testWith(OME_READERS)("the example is a focused mosaic in two colours, and the same after kills", async () => {
  await goToStart(rig);
  const { code, stderr } = await rig.cli("scan", "run", EXAMPLE_PLAN, "--out", "whole");
  expect(code, stderr).toBe(0);
  expect(await lights()).toEqual({ emission: false, open: false });
  await runWithKills(rig, "killed", 21, ["scan", "camera", "scan"]);
  expect(await lights()).toEqual({ emission: false, open: false });

  const [whole, killed] = await readScans(rig, ["whole", "killed"]);
  for (const [at, image] of whole!.images.entries()) {
    expect(image).toMatchObject({
      axes: ["t", "c", "z", "y", "x"],
      shape: [1, 2, 3, 320, 320],
      channels: ["DAPI", "GFP"],
      scale: { z: 1, y: 0.1, x: 0.1 },
      units: { z: "micrometer", y: "micrometer", x: "micrometer" },
    });
    const first = whole!.images[0]!.translation;
    const [column, row] = [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ][at]!;
    expect(image.translation).toMatchObject({
      x: expect.closeTo(first.x! + 28.8 * column!, 1),
      y: expect.closeTo(first.y! + 28.8 * row!, 1),
      z: expect.closeTo(-1, 0),
    });
    const [below, middle, above] = whole!.sharpness[at]![1]!;
    expect(middle).toBeGreaterThan(Math.max(below!, above!));
  }
  expectSameFiles(killed!, whole!);
});
