import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { beforeAll, expect, test } from "vitest";
import type { FrameFact, StoredDescription } from "#contract";
import type { StoredPictureHeader } from "#frames/view";
import { startLab, tempDir, testWith, until, type TestLab } from "#testing";
import { openStack } from "#storage";
import { openOmeZarr } from "#storage/ome-zarr";

const camera = (name: string, keys: string) =>
  `[cameras.${name}]\ndriver = "simulated"\npixel_size_um = 0.5\nrotation_deg = 0\nstage = "xyz"\n${keys}\n`;
const CONFIG = `${camera("grey", "width = 600\nheight = 520")}${camera("rgb", 'width = 32\nheight = 24\ncolor = "rgb"')}
[stages.xyz]\ndriver = "simulated-piezo"\ntravel_um = 2000`;

let rig: TestLab;
beforeAll(async () => {
  rig = await startLab({ config: CONFIG, flags: ["--only", "camera,stage,scan,gateway"] });
});

const get = (route: string, query: Record<string, string>) =>
  fetch(`http://127.0.0.1:${rig.ready.http}/api/v1/${route}?${new URLSearchParams(query)}`);

async function call<T>(name: string, request: object) {
  const body = JSON.stringify({ kind: "camera", device: "grey", ...request });
  const response = await fetch(`http://127.0.0.1:${rig.ready.http}/api/v1/viewing/${name}`, { method: "POST", body });
  return (await response.json()) as T;
}
const described = (path: string) => call<StoredDescription>("DescribeStored", { path });

async function factsOf(path: string, frame: object) {
  const { facts } = await call<{ facts: FrameFact[] }>("DescribeFrame", { path, frame });
  return Object.fromEntries(facts.map(({ name, text }) => [name, text]));
}

async function picture(path: string, frame: object, more = {}) {
  const request = JSON.stringify({ device: "grey", path, frame, width: 4096, height: 4096, ...more });
  const response = await get("picture", { request });
  const bytes = Buffer.from(await response.arrayBuffer());
  expect(response.ok || bytes.toString()).toBe(true);
  const start = 4 + bytes.readUInt32LE();
  return { ...(JSON.parse(bytes.toString("utf8", 4, start)) as StoredPictureHeader), bytes: bytes.subarray(start) };
}

async function frameOf(name: string, position: number) {
  const stack = await openStack(rig.file(name));
  return Buffer.from(await stack.read(position).finally(() => stack.close()));
}

test.each(["bin", "tiff", "ome.zarr"])("a .%s shows its own pixels, and each frame's exposure", async (ending) => {
  for (const name of ["grey", "rgb"]) {
    const device = await rig.lab.camera(name);
    const path = `${name}-${ending.at(-1)}.${ending}`;
    for (const exposureS of [0.01, 0.02]) {
      await device.configure({ exposureS });
      await device.record({ path, frames: 2, onConflict: "append" });
      await device.stop();
    }
    expect(await described(path)).toMatchObject({ timePoints: 4, state: "complete", channels: [{}], gapCount: 0 });
    expect((await picture(path, { timePoint: 2 })).bytes.equals(await frameOf(path, 2))).toBe(true);
    expect(await factsOf(path, { timePoint: 1 })).toMatchObject({ exposure: "0.01" });
    expect(await factsOf(path, { timePoint: 2 })).toMatchObject({ exposure: "0.02" });
  }
});

test.each(["bin", "tiff"])("a split .%s opens whole by any of its parts", async (ending) => {
  const device = await rig.lab.camera("rgb");
  const path = `split-${ending}.${ending}`;
  await device.record({ path, frames: 5, framesPerFile: 3 });
  await device.record({ path, frames: 4, framesPerFile: 3, onConflict: "append" });
  await device.stop();
  const part = (number: number) => `split-${ending}_000${number}.${ending}`;
  for (const name of [path, part(1)]) expect(await described(name)).toMatchObject({ timePoints: 9, warnings: [] });
  expect((await picture(part(1), { timePoint: 6 })).bytes.equals(await frameOf(part(2), 1))).toBe(true);
});

test("a mosaic is the exported one, is reduced from the pyramid, and projects the maximum", async () => {
  const plan = { version: 2, camera: "grey", tiles: { columns: 2, rows: 1 }, z_stack: { range_um: 1, step_um: 1 } };
  await rig.lab.scans.run(plan, { name: "tiles" });
  await rig.lab.scans.mosaic("tiles");
  const path = "tiles.ome.zarr";
  expect(await described(path)).toMatchObject({
    positions: 2,
    slices: 2,
    pixelSizeUm: 0.5,
    mosaics: [{ height: 520 }],
  });
  const exported = await frameOf("tiles.mosaic.ome.tif", 1);
  expect((await picture(path, { slice: 1 }, { mosaic: true })).bytes.equals(exported)).toBe(true);
  expect((await picture("tiles.mosaic.ome.tif", { slice: 1 })).bytes.equals(exported)).toBe(true);
  const small = await picture(path, {}, { mosaic: true, width: 280, height: 280 });
  expect(small.tile).toMatchObject({ step: 4, height: 130 });

  const store = await openOmeZarr(rig.file(path));
  const halved = async (z: number) =>
    new Uint16Array((await store.readPlane(store.images[1]!, { t: 0, c: 0, z }, 1))!.buffer);
  const [low, high] = await Promise.all([halved(0), halved(1)]);
  const projected = await picture(path, { position: 1 }, { projection: true, width: 300, height: 260 });
  expect(projected.bytes.equals(Buffer.from(low.map((value, at) => Math.max(value, high[at]!)).buffer))).toBe(true);
  expect(await factsOf("tiles.csv", { position: 1, slice: 1 })).toMatchObject({
    point: "3",
    "grey.exposure_s": expect.any(String),
  });
});

test("a running scan in colour shows what it has so far, and downloads whole", async () => {
  const plan = { version: 2, camera: "rgb", time: { every_s: 600, points: 2 }, tiles: { columns: 2, rows: 1 } };
  await rig.lab.scans.start(plan, { name: "slow" });
  await until(async () => (await rig.lab.scans.status("slow")).done === 2);
  const path = "slow.ome.zarr";
  expect(await described(path)).toMatchObject({ state: "running", timePoints: 2, positions: 2 });
  const { tile, bytes, isWhole } = await picture(path, {}, { mosaic: true });
  expect(isWhole).toBe(true);
  const firstPixel = (await picture(path, {})).bytes.subarray(0, bytes.length / tile!.width / tile!.height);
  expect(bytes.subarray(0, firstPixel.length)).toEqual(firstPixel);
  expect(await picture(path, { timePoint: 1 })).toMatchObject({ isWhole: false, bytes: { length: 0 } });
  expect(await factsOf("slow.csv", { timePoint: 1 })).toEqual({});

  const files = unzipSync(
    new Uint8Array(await (await get("download.zip", { kind: "scan", path: "slow.csv" })).arrayBuffer()),
  );
  expect(Buffer.from(files["slow.csv"]!)).toEqual(readFileSync(rig.file("slow.csv")));
  expect(Object.keys(files)).toContain("slow.ome.zarr/1/0/zarr.json");
  await rig.lab.scans.abort("slow");
});

test("a scan of version 1 has its points as positions", async () => {
  const axes = [
    { axis: "x", positions: [0, 5, 10] },
    { axis: "z", positions: [0, 1] },
  ];
  await rig.lab.scans.run({ camera: "rgb", frames: 2, axes }, { name: "old" });
  expect(await described("old.ome.zarr")).toMatchObject({ state: "complete", timePoints: 2, positions: 3, slices: 2 });
  const frame = { timePoint: 1, position: 2, slice: 0 };
  expect((await picture("old.ome.zarr", frame)).bytes.equals(await frameOf("old.ome.zarr", 10))).toBe(true);
  expect(await factsOf("old.csv", frame)).toMatchObject({ point: "4", "xyz.x.target": "10" });
});

testWith("posix")("only what lies in the save roots is shown, and bad requests say why", async () => {
  const outside = tempDir();
  writeFileSync(join(outside, "secret.bin"), "secret");
  const settings = "save/frame/dtype\t|u1\nsave/frame/shape\t(1, 2)\nsave/chunk_size\t3\nsave/first_part\t0\n";
  writeFileSync(rig.file("linked_settings.dat"), settings);
  writeFileSync(rig.file("linked_0000.bin"), "public");
  symlinkSync(join(outside, "secret.bin"), rig.file("linked_0001.bin"));
  writeFileSync(rig.file("linked_0002.bin"), "public");
  mkdirSync(rig.file("folder"));
  const failure = async (path: string, more = {}) =>
    (await call<{ error: object }>("ReadPicture", { path, width: 9, height: 9, ...more })).error;
  expect(await failure(join(outside, "secret.bin"))).toMatchObject({ code: "forbidden" });
  expect(await failure("linked.bin", { frame: { timePoint: 3 } })).toMatchObject({ code: "forbidden" });
  expect(await failure("linked.bin", { frame: { timePoint: 9 } })).toMatchObject({ code: "out_of_range" });
  expect(await failure("linked.bin", { mosaic: true })).toMatchObject({ code: "out_of_range" });
  expect(await failure("linked.bin", { width: 0 })).toMatchObject({ code: "out_of_range" });
  expect(await failure("folder")).toMatchObject({ code: "file_error" });
  expect((await get("download.zip", { device: "grey", path: join(outside, "a.ome.zarr") })).status).toBe(403);
});
