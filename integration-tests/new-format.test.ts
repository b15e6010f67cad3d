// A format needs its own file and a line in the list. This one is a folder, with a JSON file for each frame.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { openStack, type FileFormat } from "#storage";
import { tempDir } from "#testing";
import { addSaveOptions } from "../cli/commands/save-options.js";
import { chooseName } from "../services/camera/recording/naming.js";
import type { SaveValues } from "../services/camera/recording/save-values.js";
import { recorderRig } from "./recorder-rig.js";

vi.mock("../libs/storage/formats/list.js", async (original) => {
  const { mkdir, readdir, readFile, rm, stat, writeFile } = await import("node:fs/promises");
  const countFrames = async (path: string) => (await readdir(path)).length;
  const readFrame = async (path: string, place: number) => JSON.parse(await readFile(`${path}/${place}`, "utf8"));
  const toy: FileFormat = {
    name: "toy",
    family: "toy",
    extensions: [".toy.tiff"],
    isForRecordings: true,
    isFolder: true,
    fileDtype: () => "u16",
    async open(path, { mode, frame, settings }) {
      if (mode === "replace") await rm(path, { recursive: true, force: true });
      await mkdir(path, { recursive: mode === "extend" });
      const framesBefore = await countFrames(path);
      let next = framesBefore;
      return {
        framesBefore,
        async write(blocks) {
          for (const { bytes, count, timestampS, periodS } of blocks) {
            const size = bytes.length / count;
            for (let at = 0; at < count; at++) {
              const pixels = [...bytes.subarray(at * size, (at + 1) * size)];
              const timeS = timestampS + at * periodS;
              await writeFile(`${path}/${next++}`, JSON.stringify({ frame, settings, timeS, pixels }));
            }
          }
        },
        checkStillThere: async () => void (await stat(path)),
        sync: async () => {},
        close: async () => {},
      };
    },
    countFrames,
    recover: countFrames,
    async read(path) {
      if (!path.endsWith(".toy.tiff")) return undefined;
      const read = async (place: number) => Uint8Array.from((await readFrame(path, place)).pixels);
      const { frame: format } = await readFrame(path, 0);
      return { format, count: await countFrames(path), warnings: [], read, close: async () => {} };
    },
  };
  const { FORMATS } = await original<{ FORMATS: FileFormat[] }>();
  return { FORMATS: [...FORMATS, toy] };
});

test("the CLI offers it, its extension chooses it, and names that labrig makes get that extension", () => {
  expect(addSaveOptions(new Command()).helpInformation()).toMatch(/"zarr-pyramid-compressed",\s+"toy"/);
  const off = { value: false };
  const save = { path: { value: "run" }, makeFolder: off, addDatetime: off, onConflict: { value: "rename" } };
  const values = { save } as SaveValues;
  const chosen = { format: "toy", naming: { base: expect.stringMatching(/run$/), extension: ".toy.tiff" } };
  expect(chooseName({ path: "run.toy.tiff" }, values, tempDir(), false)).toMatchObject(chosen);
  expect(chooseName({ format: "toy" }, values, tempDir(), false)).toMatchObject(chosen);
});

test("it gets frames in its own type, with their times and settings, and is appended to and replayed", async () => {
  const { record, file, settings } = await recorderRig();
  await record("run.toy.tiff", 2, { settings: { "cam/gain": 3 } });
  const appended = await record("run.toy.tiff", 3, { onConflict: "append" });
  expect(appended).toMatchObject({ verdict: "complete", format: "toy", dtype: "<u2", warnings: [] });
  expect(settings("run_settings.dat")).toMatchObject({ "save/format": "toy", "save/frames_before": 2 });
  const second = JSON.parse(readFileSync(file("run.toy.tiff/1"), "utf8"));
  expect(second).toMatchObject({ settings: { "cam/gain": 3 }, timeS: expect.closeTo(1_700_000_000.00065, 5) });

  const stack = await openStack(file("run.toy.tiff"));
  expect({ count: stack.count, last: [...(await stack.read(4))] }).toEqual({
    count: 5,
    last: [10, 0, 10, 0, 10, 0, 10, 0],
  });
  const asTiff = record("run.toy.tiff", 1, { onConflict: "append", format: "tiff" });
  await expect(asTiff).rejects.toThrow("it is toy, and this recording is tiff");
});

test("it is split, overwritten, and recovered after a crash", async () => {
  const { record, start, deliver, folder, journalDir, names } = await recorderRig();
  await record("run.toy.tiff", 6, { framesPerFile: 2 });
  const recording = await start("run.toy.tiff", { framesPerFile: 2, onConflict: "overwrite" });
  deliver(3);
  await recording.saved(3);
  expect(names()).toEqual(["run_0000.toy.tiff", "run_0001.toy.tiff", "run_settings.dat"]);
  expect(readdirSync(join(folder, "run_0001.toy.tiff"))).toEqual(["0"]);

  const journalAtCrash = tempDir();
  cpSync(journalDir, journalAtCrash, { recursive: true });
  const { history } = await recorderRig({ folder, journalDir: journalAtCrash });
  expect(history.at(-1)).toMatchObject({ verdict: "interrupted", saved: 3, fileCount: 2 });
});
