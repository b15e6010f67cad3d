// What other people's readers, and plain ImageJ, make of recordings and snapshots.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect } from "vitest";
import { parseSettings } from "#cam-control";
import { tiff } from "#storage";
import { ROOT, run, startLab, tempDir, testBlock, testWith, until, VENV_PYTHON, works, type TestLab } from "#testing";

const IMAGEJ = "/usr/share/java/ij.jar";
const imageJ = {
  install: "default-jdk-headless libij-java",
  present: () => existsSync(IMAGEJ) && works("javac", "-version"),
};
const omeReaders = {
  install: "the packages of .ci/requirements.txt",
  present: () => works(VENV_PYTHON, "-c", "import ome_types"),
};
const withReaders = testWith(omeReaders, imageJ);

const SHOW = `class Show { public static void main(String[] paths) {
  for (String path : paths) {
    var image = new ij.io.Opener().openImage(path);
    var scale = image.getCalibration();
    var last = image.getStack().getProcessor(image.getStackSize());
    System.out.printf(java.util.Locale.ROOT,
      "{'frames': %d, 'slices': %d, 'unit': '%s', 'pixel': [%.6f, %.6f], 'intervalS': %s, 'lastPixel': %d}%n",
      image.getNFrames(), image.getNSlices(), scale.getUnit().replace('\\u00b5', 'u'),
      scale.pixelWidth, scale.pixelHeight, scale.frameInterval, last.get(0));
  }
} }`;

async function inImageJ(...paths: string[]) {
  const source = join(tempDir(), "Show.java");
  writeFileSync(source, SHOW);
  const { code, stdout, stderr } = await run("java", ["-Djava.awt.headless=true", "-cp", IMAGEJ, source, ...paths]);
  expect(code, stderr).toBe(0);
  const lines = stdout.trim().split("\n");
  return lines.map((line) => JSON.parse(line.replaceAll("'", '"')));
}

async function inOmeReaders(...paths: string[]) {
  const script = join(ROOT, "integration-tests/python/read_ome_tiff.py");
  const { code, stdout, stderr } = await run(VENV_PYTHON, ["-B", script, ...paths]);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

const CONFIG = `
[cameras.main]
driver = "simulated"
width = 64
height = 48
pixel_size_um = 0.1625

[stages.xyz]
driver = "simulated-piezo"

[instruments.light]
driver = "simulated-light"

[instruments.absent]
driver = "text"
serial = "/no/such/port"
values.power = { type = "float", unit = "mW", get = "POW?" }
`;

let rig: TestLab;

beforeAll(async () => {
  rig = await startLab({ config: CONFIG, flags: ["--only", "camera,stage,instrument"] });
});

withReaders("recordings and snapshots say how, when and where they were taken, after a kill too", async () => {
  const camera = await rig.lab.camera();
  const stage = await rig.lab.stage();
  await stage.move({ x: 12.5, y: 20, z: 3 });
  await (await rig.lab.instrument("light")).set({ power: 5 });
  await camera.set({ exposure_s: 0.01, "binning/enabled": true, "binning/x": 2, "binning/y": 1 });
  await camera.record({ path: "run.tiff", frames: 3 });
  await stage.move({ x: 30 });
  await camera.set({ exposure_s: 0.02 });
  await camera.record({ path: "run.tiff", frames: 2, onConflict: "append" });
  await camera.snapshot({ path: "now.tiff" });
  await camera.stop();
  await camera.snapshot({ path: "old.tiff" });
  await camera.startRecording({ path: "cut.tiff" });
  await until(() => readFileSync(rig.file("cut_settings.dat"), "utf8").includes("stage/xyz/x"), "the lab's values");
  await rig.killAndRestart("camera");
  const { saved } = (await camera.recording())!;

  const paths = ["run", "now", "old", "cut"].map((name) => rig.file(`${name}.tiff`));
  const [[recording, now, old, cut], shown] = await Promise.all([inOmeReaders(...paths), inImageJ(...paths)]);

  expect(recording).toMatchObject({
    sizes: { T: 5, C: 1, Z: 1, Y: 48, X: 32 },
    pixelUm: [0.325, 0.1625],
    exposuresS: [0.01, 0.01, 0.01, 0.02, 0.02],
    notes: [
      { first_frame: "0", "instrument/light/power": "5 mW", "instrument/absent/power": "unknown" },
      { first_frame: "3", camera: "main", pixel_size_x: "0.325 µm" },
    ],
  });
  const near = (place: number[]) => place.map((position) => expect.closeTo(position, 1));
  const nowhere = [null, null, null];
  expect(recording.positionsUm).toEqual([near([12.5, 20, 3]), nowhere, nowhere, near([30, 20, 3]), nowhere]);
  const settings = parseSettings(readFileSync(rig.file("run_settings.dat"), "utf8"));
  const firstS = Number(/unix_s=(\S+)/.exec(recording.pageNames[0])![1]);
  expect(firstS + recording.timesS[3]).toBeCloseTo(Number(settings["save/first_frame_timestamp"]), 5);
  expect(firstS + recording.timesS[4]).toBeCloseTo(Number(settings["save/last_frame_timestamp"]), 5);
  expect(recording.intervalS).toBeCloseTo(recording.timesS[4] / 4, 5);
  const powerAt = (settings["lab/names"] as string[]).indexOf("instrument/light/power");
  expect((settings["lab/values"] as number[])[powerAt]).toBe(5);

  expect(now).toMatchObject({ sizes: { T: 1 }, exposuresS: [0.02], positionsUm: [near([30, 20, 3])] });
  expect(old).toMatchObject({ pixelUm: [0.325, 0.1625], positionsUm: [nowhere], notes: [{ stage: "unknown" }] });
  expect(cut).toMatchObject({ sizes: { T: saved }, notes: [{ "instrument/light/power": "5 mW" }] });
  expect(cut.timesS).toHaveLength(saved);

  const scale = { slices: 1, unit: "micron", pixel: [0.325, 0.1625] };
  expect(shown).toMatchObject([
    { ...scale, frames: 5, intervalS: recording.intervalS },
    { ...scale, frames: 1 },
    { ...scale, frames: 1 },
    { ...scale, frames: saved },
  ]);
});

withReaders("a file that was never closed, an RGB one, and one with two pixel sizes and awkward names", async () => {
  const grey = { dtype: "u8", width: 7, height: 3 } as const;
  const rgb = { ...grey, color: "rgb" } as const;
  const [unclosed, colour, mixed] = ["unclosed", "colour", "mixed"].map((name) => join(tempDir(), `${name}.tiff`));
  const warnings: string[] = [];
  const readings = [{ name: 'instrument/a/<b> & "c"', value: "x\u0000\n</OME>😀", unit: "°C" }];
  async function record(path: string, frame: typeof grey, sizeUm: number) {
    const metadata = {
      camera: "c",
      model: "m",
      pixelSizeUm: { x: sizeUm, y: sizeUm },
      lab: { readings, positionUm: {} },
    };
    const warn = (warning: string) => warnings.push(warning);
    const writer = await tiff.open(path, { mode: "extend", frame, settings: {}, metadata, warn });
    for (const first of [0, 1, 2]) await writer.write([{ ...testBlock(first, 1, frame), timestampS: 1e9 + first / 4 }]);
    return writer;
  }
  const stillOpen = await record(unclosed!, grey, 2);
  await (await record(colour!, rgb, 2)).close();
  await (await record(mixed!, grey, 2)).close();
  await (await record(mixed!, grey, 3)).close();

  const [read, shown] = await Promise.all([
    inOmeReaders(unclosed!, colour!, mixed!),
    inImageJ(unclosed!, colour!, mixed!),
  ]);
  await stillOpen.close();
  const text = "x\ufffd\n</OME>😀 °C";
  expect(read).toMatchObject([
    { sizes: { T: 3, Z: 1 }, pixelUm: [2, 2], intervalS: 0.25 },
    { sizes: { T: 3, C: 1, S: 3 }, timesS: [0, 0.25, 0.5], notes: [{ 'instrument/a/<b> & "c"': text }] },
    { sizes: { T: 6 }, pixelUm: [null, null], notes: [{ pixel_size_x: "2 µm" }, { pixel_size_x: "3 µm" }] },
  ]);
  expect(shown).toMatchObject([
    { frames: 3, slices: 1, pixel: [2, 2], intervalS: 0.25, lastPixel: 2 },
    { frames: 3, slices: 1, pixel: [2, 2] },
    { frames: 6, unit: "pixel", lastPixel: 2 },
  ]);
  expect(warnings).toEqual([expect.stringContaining("another pixel size")]);
});
