// A snapshot that takes a new frame.
import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import type { Camera } from "#client";
import { smallCamera, startLab, type TestLab } from "#testing";

let rig: TestLab;
let camera: Camera;

beforeAll(async () => {
  rig = await startLab({ config: `${smallCamera()}[stages.sim]\ndriver = "simulated"\n` });
  camera = await rig.lab.camera();
});

let snapshots = 0;
async function pixels(options: Parameters<Camera["snapshot"]>[0]) {
  const { path } = await camera.snapshot({ path: `snap-${snapshots++}.bin`, ...options });
  return readFileSync(path).toString("hex");
}

test.each([
  { source: "standard", triggered: true },
  { source: "camera", triggered: true },
  { source: "standard", triggered: false },
])("a stopped camera takes a new frame only if asked, and stays stopped: %j", async ({ source, triggered }) => {
  await camera.set({ scan_triggers: triggered });
  const first = await pixels({ source, newFrame: true });
  const second = await pixels({ source, newFrame: true });
  expect(second).not.toBe(first);
  expect(await camera.status()).toMatchObject({ acquiring: false, armedFrames: 0 });
  if (triggered) expect(await pixels({ source })).toBe(second);
});

test("its TIFF has the lab's state, also from the command line", async () => {
  await (await rig.lab.stage()).move({ x: 37 });
  const { code, stderr } = await rig.cli("camera", "snapshot", rig.file("here.tiff"), "--new-frame");
  expect(code, stderr).toBe(0);
  expect(readFileSync(rig.file("here.tiff"), "latin1")).toMatch(/stage\/sim\/x[^<]*>37\b/);
});

test("a running camera's frame in progress is not taken, and the camera runs on", async () => {
  await camera.configure({ exposureS: 0.2 });
  await camera.start();
  const before = await camera.latestFrame();
  await camera.snapshot({ path: "running.bin", newFrame: true });
  expect((await camera.latestFrame()).index).toBeGreaterThanOrEqual(before.index + 2);
  expect(await camera.status()).toMatchObject({ acquiring: true });
  await camera.stop();
});

test("an armed camera refuses, and stays armed", async () => {
  await camera.arm();
  await expect(camera.snapshot({ newFrame: true })).rejects.toMatchObject({ code: "busy" });
  expect(await camera.status()).toMatchObject({ armedFrames: 1 });
  await camera.disarm();
});
