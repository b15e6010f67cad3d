// Runs examples/experiment.toml on the example microscope, whole and with kills, and compares what other readers find.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { startLab, type TestLab } from "./lab.js";
import { ROOT, run, until } from "./processes.js";
import { seededRandom } from "./random.js";
import { VENV_PYTHON, works } from "./rigs.js";

export const EXAMPLE_PLAN = join(ROOT, "examples/experiment.toml");
const POINTS = 24;
const PATIENCE_MS = 300_000;
/** These say what was asked for, and so are the same in every run. */
const PLANNED = ["point", "position.name", "channel.name", "wheel.filter", "main.exposure_s", "image.c", "image.z"];

export const OME_READERS = {
  install: `the packages of .ci/requirements.txt, for ${VENV_PYTHON}`,
  present: () => works(VENV_PYTHON, "-c", "import importlib.util as u; assert u.find_spec('ngff_zarr')"),
};

export interface ReadScan {
  rows: Record<string, string>[];
  images: { translation: Record<string, number> }[];
  files: string[];
  /** By frame: its correlation with the same frame of the first scan that was read. */
  likeness: number[];
  /** By position, channel and plane. */
  means: number[][][];
  sharpness: number[][][];
}

/** The camera's region is small, to keep the test quick. */
export async function startMicroscope() {
  const config = join(ROOT, "examples/microscope.toml");
  const rig = await startLab({ flags: ["--config", config, "--only", "camera,stage,instrument,scan"] });
  await (await rig.lab.camera()).configure({ roi: { x0: 352, x1: 672, y0: 352, y1: 672 } });
  return rig;
}

/** The plan counts from where the stage stands. */
export async function goToStart({ lab }: TestLab) {
  await (await lab.stage()).move({ x: 200, y: 100, z: 2 });
}

/** Kills the scan service or the camera at moments that `seed` picks, and resumes the scan until it is complete. */
export async function runWithKills(rig: TestLab, name: string, seed: number, victims: ("scan" | "camera")[]) {
  const { scans } = rig.lab;
  const random = seededRandom(seed);
  await goToStart(rig);
  await scans.start(EXAMPLE_PLAN, { name });
  for (const [at, victim] of victims.entries()) {
    const point = Math.floor(((at + random()) * (POINTS - 4)) / victims.length);
    const hasReached = async () => {
      const { done, state } = await scans.status(name);
      return done >= point || state !== "running";
    };
    await until(hasReached, `point ${point}`, PATIENCE_MS);
    // This picks the moment within the point. Nothing is waited for.
    await sleep(random() * 60);
    await rig.killAndRestart(victim);
    if ((await scans.status(name)).state === "interrupted") await scans.resume(name);
  }
  await scans.wait(name);
}

export async function readScans(rig: TestLab, names: string[]): Promise<ReadScan[]> {
  const script = join(ROOT, "integration-tests/python/read_experiment.py");
  const { stdout, stderr } = await run(VENV_PYTHON, ["-B", script, ...names.map(rig.file)]);
  expect(stdout, stderr).not.toBe("");
  return JSON.parse(stdout);
}

/** The sensor, the stage and the autofocus have noise, so pixels and places are compared within it. */
export function expectSameFiles(scan: ReadScan, whole: ReadScan) {
  const planned = ({ rows }: ReadScan) => rows.map((row) => PLANNED.map((name) => row[name]).join());
  expect(planned(scan)).toEqual(planned(whole));
  expect(scan.files).toEqual(whole.files);
  for (const [at, image] of scan.images.entries()) {
    const { x, y, z } = whole.images[at]!.translation;
    const translation = { x: expect.closeTo(x!, 1), y: expect.closeTo(y!, 1), z: expect.closeTo(z!, 0) };
    expect(image).toMatchObject({ ...whole.images[at], translation });
  }
  expect(scan.likeness).toHaveLength(POINTS);
  expect(Math.min(...scan.likeness)).toBeGreaterThan(0.97);
}
