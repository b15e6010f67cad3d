// OME-Zarr, as other people's validators and readers see it.
import { createHash } from "node:crypto";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { bytesOf, frameLength, newPixels, type FrameFormat } from "#frames";
import { formatNamed, openStack } from "#storage";
import {
  readSettings,
  ROOT,
  run,
  seededRandom,
  startLab,
  tempDir,
  testBlock,
  testWith,
  until,
  VENV_PYTHON,
  works,
} from "#testing";

const withReaders = testWith({
  install: "the packages of .ci/requirements.txt",
  present: () => works(VENV_PYTHON, "-c", "import yaozarrs"),
});

interface SeenImage {
  path: string;
  shape: number[];
  sha1: string;
  /** By t, c and z. */
  means: number[][][];
  translation: { z: number; y: number; x: number };
  frames: number[][];
}

/** The images of each store. Python takes long to start, so a test asks once. */
async function readStores(...paths: string[]): Promise<SeenImage[][]> {
  const script = join(ROOT, "integration-tests/python/read_ome_zarr.py");
  const { code, stdout, stderr } = await run(VENV_PYTHON, ["-B", script, ...paths]);
  if (code !== 0) throw new Error(`Python failed: ${stderr}`);
  return JSON.parse(stdout);
}

const sha1 = (bytes: Uint8Array) => createHash("sha1").update(bytes).digest("hex");

withReaders("recordings of every kind have their pixels, scale and times", async () => {
  const cases: [format: string, FrameFormat, noise: number][] = [
    ["zarr", { dtype: "u16", width: 70, height: 9 }, 1000],
    ["zarr-pyramid-compressed", { dtype: "u16", width: 601, height: 131 }, 40],
    ["zarr-pyramid-compressed", { dtype: "f32", width: 200, height: 100 }, 40],
    ["zarr-compressed", { dtype: "u8", width: 72, height: 5 }, 256],
    ["zarr-compressed", { dtype: "u8", width: 72, height: 51 }, 4],
    ["zarr-pyramid", { dtype: "u8", width: 64, height: 4, color: "rgb" }, 0],
  ];
  const random = seededRandom(7);
  const metadata = { camera: "kämera", model: "", pixelSizeUm: { x: 0.25, y: 0.5 } };
  const written = [];
  for (const [format, frame, noise] of cases) {
    const path = join(tempDir(), "run.ome.zarr");
    const pixels = newPixels(frame.dtype, 3 * frameLength(frame));
    const bytes = bytesOf(pixels.map((_, at) => (noise ? 100 + noise * random() : 10 * (at % 3))));
    const writer = await formatNamed(format).open(path, {
      mode: "create",
      frame,
      settings: {},
      metadata,
      warn: expect.unreachable,
    });
    await writer.write([{ ...testBlock(4, 3, frame), acquisitionId: 2, timestampS: 1000, periodS: 0.5, bytes }]);
    await writer.close();
    written.push({ path, frame, bytes });
  }

  const stores = await readStores(...written.map(({ path }) => path));
  for (const [at, { frame, bytes }] of written.entries()) {
    const grey = { shape: [3, 1, 1, frame.height, frame.width], sha1: sha1(bytes), channels: ["kämera"] };
    const rgb = { channels: ["red", "green", "blue"], means: Array(3).fill([[0], [10], [20]]) };
    expect(stores[at]).toMatchObject([
      {
        ...(frame.color ? rgb : grey),
        axes: "TCZYX",
        isPyramidTrue: true,
        pixelSizeUm: 0.25,
        units: { t: "second", y: "micrometer", x: "micrometer" },
        scale: { t: 0.5, y: 0.5, x: 0.25 },
        frames: [0, 1, 2].map((row) => [1000 + row / 2, 4 + row, 2, 0]),
      },
    ]);
  }
  expect(stores.flat()).toMatchObject([1, 3, 2, 1, 1, 2].map((levels) => ({ levels })));
});

const LAB = `
[cameras.main]
driver = "simulated"
width = 96
height = 64
pixel_size_um = 0.5
rotation_deg = 90
flipped = true
[cameras.side]
driver = "simulated"
width = 16
height = 16
[stages.xyz]
driver = "simulated-piezo"
travel_um = 2000
`;

/** Checks each row of a scan's table against the frame that it names, by that frame's mean. */
function expectRowsInImages(csvPath: string, images: SeenImage[], pathOf: (row: Record<string, string>) => string) {
  const [names, ...lines] = readFileSync(csvPath, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const rows = lines.map((cells) => Object.fromEntries(cells.map((cell, at) => [names![at]!, cell])));
  expect(rows.length).toBeGreaterThan(0);
  for (const row of rows) {
    const { means } = images.find(({ path }) => path === pathOf(row))!;
    const mean = means[Number(row["image.t"])]![Number(row["image.c"])]![Number(row["image.z"])];
    expect(mean, `point ${row.point}`).toBeCloseTo(Number(row["all.mean"]), 3);
  }
  return rows;
}

withReaders("scans and recordings open while they are written, after a kill, and when they are resumed", async () => {
  const started = await startLab({ config: LAB, flags: ["--only", "camera,stage,scan"] });
  const { lab, file } = started;
  const channels = [
    { name: "DAPI", exposure_s: 0.002 },
    { name: "µ & <2>", exposure_s: 0.004, color: "#ff00ff" },
  ];
  const common = { version: 2, camera: "main", channels, regions: [{ name: "all" }] };
  const tiles = { ...common, compress: true, settle_s: 0.1, z_stack: { bottom_um: 4, top_um: 6, step_um: 2 } };
  const positions = [{ name: "cell", x_um: 100, y_um: 200 }];
  await lab.scans.start({ ...tiles, positions, tiles: { columns: 3, rows: 1, overlap_percent: 0 } }, { name: "tiles" });
  await until(async () => (await lab.scans.status()).done >= 2, "two points");
  const [fetchedCsv, , fetched] = await lab.scans.fetch("tiles", tempDir());
  await started.killAndRestart("scan");
  if ((await lab.scans.status()).state !== "complete") await lab.scans.resume("tiles");
  await until(async () => (await lab.scans.status()).state === "complete", "the tiles");

  const plate = { rows: 2, columns: 3, spacing_um: [100, 100], a1_um: [0, 0], wells: ["A2", "B3"] };
  await lab.scans.run({ ...common, plate, time: { every_s: 0, points: 2 } }, { name: "plate" });
  await lab.scans.run({ version: 2, camera: ["main", "side"], frames: 3 }, { name: "one" });

  const camera = await lab.camera("main");
  await camera.startRecording({ path: "run.ome.zarr", format: "zarr-pyramid-compressed" });
  await until(async () => Number(await camera.get("recording/saved")) >= 3, "three frames");
  process.kill((await lab.devices()).find(({ name }) => name === "main")!.pid, "SIGKILL");
  const killed = join(tempDir(), "killed.ome.zarr");
  cpSync(file("run.ome.zarr"), killed, { recursive: true });
  const verdict = () => readSettings(file("run_settings.dat"))["save/status/verdict"];
  await until(() => verdict() === "interrupted", "the verdict");

  const own = ["tiles", "plate", "one", "one.side", "run"].map((name) => file(`${name}.ome.zarr`));
  const [partial, cutOff, mosaic, wells, one, side, recovered] = await readStores(fetched!, killed, ...own);
  expectRowsInImages(fetchedCsv!, partial!, (row) => row.position!);
  const rows = expectRowsInImages(file("tiles.csv"), mosaic!, (row) => row.position!);
  expect(rows).toHaveLength(12);
  // Turned and flipped, the camera's x runs against the stage's y, and its y against the stage's x.
  const placeOf = (row: Record<string, string>) => ({
    x: expect.closeTo(-row["xyz.y"]! - 23.75, 6),
    y: expect.closeTo(-row["xyz.x"]! - 15.75, 6),
    z: expect.closeTo(Number(row["xyz.z"]), 6),
  });
  expect(mosaic).toMatchObject(
    [0, 4, 8].map((point) => ({
      shape: [1, 2, 2, 64, 96],
      levels: 2,
      isPyramidTrue: true,
      channels: ["DAPI", "µ & <2>"],
      colors: [
        [0, 0, 1],
        [1, 0, 1],
      ],
      units: { z: "micrometer", y: "micrometer", x: "micrometer" },
      scale: { z: 2, y: 0.5, x: 0.5 },
      translation: placeOf(rows[point]!),
    })),
  );
  expect(Math.abs(mosaic![1]!.translation.x - mosaic![0]!.translation.x)).toBeCloseTo(48, 1);
  expect(readdirSync(file("tiles.ome.zarr/0/0"))).toEqual(["c.0.0.0.0.0", "zarr.json"]);

  expect(wells!.map(({ path }) => path)).toEqual(["A/2/0", "B/3/0"]);
  expectRowsInImages(file("plate.csv"), wells!, ({ well }) => `${well![0]}/${well![1]}/0`);
  expect(one).toMatchObject([{ path: "", shape: [3, 1, 1, 64, 96] }]);
  expect(side).toMatchObject([{ path: "", shape: [3, 1, 1, 16, 16] }]);

  const saved = readSettings(file("run_settings.dat"))["save/saved"];
  expect(cutOff![0]!.means.slice(0, 3)).toEqual(recovered![0]!.means.slice(0, 3));
  expect(recovered).toMatchObject([{ shape: [saved, 1, 1, 64, 96], isPyramidTrue: true, pixelSizeUm: 0.5 }]);
  expect(await openStack(file("run.ome.zarr"))).toMatchObject({ count: saved });
});
