import { cpSync, mkdirSync, readdirSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatNamed, openStack } from "#storage";
import { openOmeZarr } from "#storage/ome-zarr";
import { tempDir } from "#testing";
import { recorderRig } from "./recorder-rig.js";

async function timeAxis(path: string) {
  const { sizes, units, levels } = (await openOmeZarr(path)).images[0]!;
  return { frames: sizes.t, unit: units.t, step: levels[0]!.scale.t };
}

test("a recording can be read while it grows, and has a time step only while its frames have no gap", async () => {
  const { start, deliver, record, file } = await recorderRig();
  const recording = await start("run.ome.zarr");
  deliver(3);
  await recording.saved(3);
  expect(await timeAxis(file("run.ome.zarr"))).toEqual({ frames: 3, unit: "second", step: 0.0004 });
  deliver(5000);
  await recording.saved(5003);
  expect(await recording.stop()).toMatchObject({ verdict: "complete", format: "zarr", warnings: [] });
  expect(await timeAxis(file("run.ome.zarr"))).toEqual({ frames: 5003, unit: "second", step: 0.0004 });
  expect(readdirSync(file("run.ome.zarr/0"))).toHaveLength(4);

  deliver(1);
  await record("run.ome.zarr", 2, { onConflict: "append", format: "zarr-compressed" });
  expect(await timeAxis(file("run.ome.zarr"))).toEqual({ frames: 5005, unit: undefined, step: 1 });
  expect([...(await (await openStack(file("run.ome.zarr"))).read(5004))]).toEqual([10, 10, 10, 10]);
});

test("after a power cut, a recording keeps the frames that are whole, and gets its verdict", async () => {
  const { start, deliver, folder, journalDir } = await recorderRig();
  const recording = await start("run.ome.zarr");
  deliver(5);
  await recording.saved(5);
  const journalAtCrash = tempDir();
  cpSync(journalDir, journalAtCrash, { recursive: true });
  const shard = join(folder, "run.ome.zarr/0/c.0.0.0.0.0");
  truncateSync(shard, statSync(shard).size - 5);
  const { history } = await recorderRig({ folder, journalDir: journalAtCrash });
  expect(history.at(-1)).toMatchObject({ verdict: "interrupted", saved: 3 });
  expect(await timeAxis(join(folder, "run.ome.zarr"))).toMatchObject({ frames: 3, unit: "second" });
});

test("a recording is overwritten and split, and any other folder is left alone", async () => {
  const { record, file, names } = await recorderRig();
  await record("run.zarr", 4);
  await record("run.zarr", 2, { onConflict: "overwrite" });
  expect((await openStack(file("run.zarr"))).count).toBe(2);
  await record("parts.ome.zarr", 3, { framesPerFile: 2 });
  expect(names().join(" ")).toBe(
    "parts_0000.ome.zarr parts_0001.ome.zarr parts_settings.dat run.zarr run_settings.dat",
  );

  mkdirSync(file("thesis.zarr/0"), { recursive: true });
  writeFileSync(file("thesis.zarr/0/notes.txt"), "");
  await expect(record("thesis.zarr", 1, { onConflict: "overwrite" })).rejects.toThrow("not a recording");
  await expect(record("thesis.zarr", 1, { onConflict: "append" })).rejects.toThrow("not a recording");
  expect(readdirSync(file("thesis.zarr"), { recursive: true })).toHaveLength(2);
});

test("a kill before the store was described leaves no frames, and nothing in the way", async () => {
  const { record, file } = await recorderRig();
  mkdirSync(file("run.zarr/0"), { recursive: true });
  expect(await formatNamed("zarr").recover(file("run.zarr"), { dtype: "u8", width: 4, height: 1 })).toBe(0);
  expect(await record("run.zarr", 1, { onConflict: "append" })).toMatchObject({ verdict: "complete", saved: 1 });
});
