import { closeSync, ftruncateSync, openSync, writeFileSync, writeSync } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { range, tempDir } from "#testing";
import { TiffFile } from "../tiff/directory.js";
import { encodeDirectories, encodeDirectory, encodeHeader, pageEntries } from "../tiff/encode.js";
import { firstPageEntries } from "../tiff/ome.js";
import { findFrameRow } from "./frame-times.js";
import { openRecording } from "./recording.js";
import { gapsOf } from "./settings.js";
import { StillSeeking } from "./source.js";

const anywhere = async (path: string) => path;
const frameAt = (timePoint: number) => ({ position: 0, timePoint, channel: 0, slice: 0 });

// Windows would write out the holes.
test.skipIf(process.platform === "win32")(
  "a TIFF of 50 GB opens by its first pages, and its last frame is found",
  async () => {
    const format = { dtype: "u16", width: 2048, height: 2048 } as const;
    const pages = 6000;
    const pixelOffsetOf = (page: number) => 2 ** 22 + page * 2 ** 23;
    const path = join(tempDir(), "long.btf");
    const file = openSync(path, "w");
    const put = (bytes: Uint8Array, offset: number) => writeSync(file, bytes, 0, bytes.length, offset);
    const image = { frame: format, timePoints: pages, slices: 1, channels: [{}] };
    const first = [...pageEntries(format, true, pixelOffsetOf(0)), ...firstPageEntries(image)];
    const rest = { format, big: true, count: pages - 1, offset: 8192 };
    put(encodeHeader(64, true), 0);
    put(encodeDirectory(first, true, 64, rest.offset).bytes, 64);
    put(encodeDirectories({ ...rest, pixelOffsetOf: (page) => pixelOffsetOf(page + 1) }), rest.offset);
    put(Uint8Array.of(7), pixelOffsetOf(pages - 1));
    ftruncateSync(file, pixelOffsetOf(pages));
    closeSync(file);

    const peek = vi.spyOn(TiffFile.prototype, "peek");
    const source = await openRecording(path, anywhere);
    expect(source.description).toMatchObject({ timePoints: pages, isCounting: false });
    expect(peek.mock.calls.length).toBeLessThan(30);
    peek.mockRestore();
    const readLast = () =>
      source
        .read(frameAt(pages - 1), 0)
        .catch((error: unknown) => (error instanceof StillSeeking ? readLast() : Promise.reject(error))) as ReturnType<
        typeof source.read
      >;
    expect((await readLast())!.bytes[0]).toBe(7);
  },
);

test("a raw recording that ends within a frame shows its whole frames", async () => {
  const folder = tempDir();
  writeFileSync(join(folder, "run_settings.dat"), "save/frame/dtype\t|u1\nsave/frame/shape\t(1, 2)\n");
  writeFileSync(join(folder, "run.bin"), Uint8Array.of(1, 2, 3, 4, 5));
  const source = await openRecording(join(folder, "run.bin"), anywhere);
  expect(source.description.timePoints).toBe(2);
  expect([...(await source.read(frameAt(1), 0))!.bytes]).toEqual([3, 4]);
});

test("gaps are placed by the frames that were saved, across acquisitions and appends", () => {
  const settings = {
    "save/earlier/0/status/verdict": "gaps",
    "save/earlier/0/frames_before": 0,
    "save/earlier/0/acquisitions": [[1, 100, 0]],
    "save/earlier/0/missing_ranges": [
      [103, 104],
      [106, 106],
    ],
    "save/earlier/0/missing_acquisitions": [1, 1],
    "save/frames_before": 10,
    "save/acquisitions": [
      [2, 0, 0],
      [3, 2, 5],
    ],
    "save/missing_ranges": [
      [0, 1],
      [4, 9],
    ],
    "save/missing_acquisitions": [3, 3],
  };
  const gaps = gapsOf(settings, (keys) => Number(keys.frames_before));
  expect(gaps.map(({ beforeFrame, missingFrames }) => [beforeFrame, missingFrames])).toEqual([
    [3, 2],
    [4, 1],
    [15, 2],
    [17, 6],
  ]);
});

test("every frame's row is found in a table of frames", async () => {
  const path = join(tempDir(), "run_frameinfo.dat");
  writeFileSync(path, ["save_index\tindex", ...range(0, 500).map((place) => `${place}\t${place + 7}`), ""].join("\n"));
  const file = await open(path);
  const rows = await Promise.all(range(0, 501).map((place) => findFrameRow(file, place)));
  await file.close();
  expect(rows).toEqual([...range(0, 500).map((place) => [place, place + 7]), undefined]);
});
