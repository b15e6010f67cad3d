import fs, { cpSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { open, type FileHandle } from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { dirname, join, relative } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Calibration } from "#contract";
import { frameBytes } from "#frames";
import { injectDiskFaults, range, tempDir, testWith } from "#testing";
import { openStack } from "../open-stack.js";
import type { ScanLayout } from "./placement.js";
import { openOmeZarr } from "./reader.js";
import { imageBytes, ScanStore, type StoreShape, type TakenFrame } from "./scan-store.js";

const SHAPE: StoreShape = {
  sizes: { t: 1, c: 2, z: 1 },
  positions: 2,
  frame: { dtype: "u8", width: 64, height: 4 },
  compressed: false,
};
const LAYOUT: ScanLayout = {
  channels: ["DAPI", "<GFP>"].map((name) => ({ name, color: "00FF00" })),
  time_step_s: 2,
  z_step: 1,
  z_is_in_um: true,
};
const PLATE = { name: "plate", rows: ["A", "B"], columns: ["1", "2"] };
const CALIBRATION: Calibration = {
  pixelSizeUm: 0.5,
  pixelWidthUm: 0.5,
  pixelHeightUm: 0.5,
  centerXPx: 31.5,
  centerYPx: 1.5,
  objective: "",
  orientation: { stage: "", xAxis: "x", yAxis: "y", rotationDeg: 90, flipped: false },
};
const POINTS = 4;

/** The points take both channels at one position, and then at the next. */
function frameAt(point: number): TakenFrame {
  const index = Math.floor(point / 2);
  const well = { name: `B${index + 1}`, row: 1, column: index, field: 0 };
  return {
    position: { index, name: `place ${index}`, site: "", well, stageUm: { x: 100 * index, y: 20, z: 7 } },
    cell: { t: 0, c: point % 2, z: 0 },
    point,
    calibration: CALIBRATION,
    bytes: new Uint8Array(frameBytes(SHAPE.frame)).fill(point + 1),
  };
}

const newPath = () => join(tempDir(), "a.ome.zarr");

async function openStore(path: string, shape = SHAPE, layout = LAYOUT) {
  const store = await ScanStore.open(path, "one", shape);
  onTestFinished(() => store.close());
  await store.describe({ layout });
  return store;
}

function filesOf(path: string) {
  const entries = readdirSync(path, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const files = entries.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(files.map((file) => [relative(path, file), readFileSync(file, "latin1")]));
}

/** The first pixel of each of the first points, as a reader finds them. */
async function firstPixels(path: string, points: number) {
  const store = await openOmeZarr(path);
  const frames = range(0, points).map(frameAt);
  return Promise.all(
    frames.map(async ({ position, cell }) => (await store.readPlane(store.images[position.index]!, cell))?.[0]),
  );
}

async function fileHandlePrototype() {
  const handle = await open(import.meta.filename);
  await handle.close();
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  return Object.getPrototypeOf(handle) as FileHandle;
}

/** Calls `keep` before each write and each rename. */
async function beforeEachChange(keep: () => void) {
  const prototype = await fileHandlePrototype();
  const { writev } = prototype;
  const { renameSync } = fs;
  vi.spyOn(prototype, "writev").mockImplementation(function (this: FileHandle, pieces, position) {
    keep();
    return writev.call(this, pieces, position);
  });
  vi.spyOn(fs.promises, "rename").mockImplementation(async (from, to) => {
    keep();
    renameSync(from, to);
  });
  syncBuiltinESMExports();
}

describe.each([
  { kind: "a series", shape: SHAPE, layout: LAYOUT },
  { kind: "a compressed plate", shape: { ...SHAPE, compressed: true }, layout: { ...LAYOUT, plate: PLATE } },
])("$kind", ({ shape, layout }) => {
  test("opens after a kill at any moment, and resumes to the same bytes", async () => {
    const path = newPath();
    const store = await openStore(path, shape, layout);
    const kills: { copy: string; done: number }[] = [];
    let done = 0;
    await beforeEachChange(() => {
      if (done !== 1 && done !== 2) return;
      const copy = newPath();
      cpSync(path, copy, { recursive: true });
      kills.push({ copy, done });
    });
    for (; done < POINTS; done++) await store.write(frameAt(done));
    expect(kills.length).toBeGreaterThan(10);

    for (const [at, kill] of kills.entries()) {
      expect(await firstPixels(kill.copy, kill.done)).toEqual(range(1, kill.done));
      const resumed = await openStore(kill.copy, shape, layout);
      // The table can be some rows behind the images.
      for (let point = at % 2 === 0 ? kill.done : 0; point < POINTS; point++) await resumed.write(frameAt(point));
      expect(filesOf(kill.copy)).toEqual(filesOf(path));
    }
  });
});

test("an image lies where the stage stood, in the camera's axes, at every level", async () => {
  const path = newPath();
  const store = await openStore(path);
  await store.write(frameAt(2));
  const { images } = await openOmeZarr(path);
  expect(images).toMatchObject([
    {
      path: "1",
      name: "place 1",
      units: { t: "second", z: "micrometer", y: "micrometer", x: "micrometer" },
      attributes: { position: 1, stage_um: { x: 100, y: 20, z: 7 } },
      levels: [
        { width: 64, scale: { t: 2, x: 0.5 }, translation: { x: 20 - 15.75, y: -100 - 0.75, z: 7 } },
        { width: 32, scale: { t: 2, x: 1 }, translation: { x: 20 - 15.5, y: -100 - 0.5, z: 7 } },
      ],
    },
  ]);
});

test("a plane that has not been taken is told from one that the image cannot have", async () => {
  const path = newPath();
  await (await openStore(path)).write(frameAt(0));
  expect(await firstPixels(path, 2)).toEqual([1, undefined]);
  const store = await openOmeZarr(path);
  await expect(store.readPlane(store.images[0]!, { t: 0, c: 2, z: 0 })).rejects.toThrow("has no plane");
  await expect(openOmeZarr(dirname(path))).rejects.toThrow("is not a labrig recording");
  expect(await openStack(path)).toMatchObject({ count: 2, warnings: [expect.stringContaining("not complete")] });
});

test("a frame that is taken again, and no longer fits its place, costs no other", async () => {
  const path = newPath();
  const store = await openStore(path, { ...SHAPE, compressed: true });
  for (const point of [0, 1]) await store.write(frameAt(point));
  await store.write({ ...frameAt(0), bytes: frameAt(0).bytes.map((_, at) => 9 + at * at * 31) });
  expect(await firstPixels(path, 2)).toEqual([9, 2]);
});

test("what a power cut has emptied or cut short is written anew", async () => {
  const path = newPath();
  const store = await openStore(path);
  for (const point of range(0, POINTS)) await store.write(frameAt(point));
  const whole = filesOf(path);
  const shard = join(path, "0/0/c.0.0.0.0.0");
  truncateSync(shard, statSync(shard).size - 10);
  for (const file of ["1/zarr.json", "1/1/zarr.json", "1/0/c.0.0.0.0.0", "OME/zarr.json"])
    writeFileSync(join(path, file), "");
  const resumed = await openStore(path);
  for (const point of [1, 2, 3]) await resumed.write(frameAt(point));
  expect(filesOf(path)).toEqual(whole);
});

testWith("linux")("a sync covers the files and folders of frames from before a crash", async () => {
  const path = newPath();
  await (await openStore(path)).write(frameAt(0));
  const store = await openStore(path);
  const synced = new Set<string>();
  vi.spyOn(await fileHandlePrototype(), "sync").mockImplementation(async function (this: FileHandle) {
    synced.add(relative(path, fs.readlinkSync(`/proc/self/fd/${this.fd}`)));
  });
  store.adopt(0, frameAt(0).cell);
  await store.sync();
  const flushedWhenWritten = [".labrig-series", "zarr.json"];
  expect([...synced, ...flushedWhenWritten].sort()).toEqual(
    ["", "..", ...readdirSync(path, { recursive: true })].sort(),
  );
});

test("a list that another program holds keeps no frame waiting, and is written when it is free", async () => {
  const path = newPath();
  const store = await openStore(path);
  await store.write(frameAt(0));
  let isLocked = true;
  injectDiskFaults((call, file) => isLocked && call === "rename" && file.endsWith(join("OME", "zarr.json")) && "EBUSY");
  await store.write(frameAt(2));
  await expect(store.sync()).rejects.toMatchObject({ code: "busy" });
  isLocked = false;
  await store.sync();
  expect((await openOmeZarr(path)).images).toHaveLength(2);
});

test("a time step that turns out to be untrue is taken from every image, also of a closed store", async () => {
  const path = newPath();
  const store = await openStore(path);
  for (const point of [0, 2]) await store.write(frameAt(point));
  await ScanStore.restate(path, "one", { layout: { ...LAYOUT, time_step_s: undefined } });
  const { images } = await openOmeZarr(path);
  expect(images.map(({ units }) => units.t ?? "none")).toEqual(["none", "none"]);
  await expect(ScanStore.restate(path, "another", {})).rejects.toThrow("already exists");
});

test("each channel is shown up to twice its first frame's brightest pixel, in all images", async () => {
  const path = newPath();
  const store = await openStore(path);
  for (const point of range(0, POINTS)) await store.write(frameAt(point));
  for (const image of ["0", "1"]) {
    const { channels } = JSON.parse(readFileSync(join(path, image, "zarr.json"), "utf8")).attributes.ome.omero;
    expect(channels).toMatchObject([2, 4].map((end) => ({ window: { min: 0, max: 255, start: 0, end } })));
  }
});

test("a frame of another magnification is refused", async () => {
  const store = await openStore(newPath());
  await store.write(frameAt(0));
  const calibration = { ...CALIBRATION, pixelWidthUm: 0.25 };
  await expect(store.write({ ...frameAt(1), calibration })).rejects.toThrow("Use one objective");
});

test("the estimate of an image's size is a little above the truth", async () => {
  const path = newPath();
  const shape: StoreShape = { ...SHAPE, positions: 1, frame: { dtype: "u16", width: 1024, height: 600 } };
  const store = await openStore(path, shape);
  for (const point of [0, 1]) await store.write({ ...frameAt(point), bytes: new Uint8Array(frameBytes(shape.frame)) });
  const ratio = imageBytes(shape) / Object.values(filesOf(path)).join("").length;
  expect(ratio).toBeGreaterThan(1);
  expect(ratio).toBeLessThan(1.03);
});
