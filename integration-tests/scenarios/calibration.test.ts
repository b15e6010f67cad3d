// Calibrations and mosaics, through the real processes.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { python, startLab, testWith, until, type TestLab } from "#testing";
import { mosaicReaders, seamsOf } from "../mosaic-seams.js";

const CONFIG = `
[cameras.turned]
driver = "simulated"
width = 200
height = 160
light = "light"
wheel = "wheel"
mount_rotation_deg = 90
mount_flipped = true

[cameras.askew]
driver = "simulated"
width = 200
height = 160
mount_rotation_deg = -176.5
objective = "turret.filter"
pixel_size_um = { DAPI = 0.2, GFP = 0.103 }

[stages.xyz]
driver = "simulated-piezo"
travel_um = 5000

[instruments.light]
driver = "simulated-light"

[instruments.wheel]
driver = "simulated-wheel"

[instruments.turret]
driver = "simulated-wheel"
`;

let rig: TestLab;

beforeAll(async () => {
  rig = await startLab({ config: CONFIG, flags: ["--only", "camera,stage,instrument,scan"] });
  for (const name of ["turned", "askew"]) await (await rig.lab.camera(name)).configure({ exposureS: 0.02 });
});

async function set(instrument: string, values: Record<string, number | boolean | string>) {
  await (await rig.lab.instrument(instrument)).set(values);
}

const sizeOf = async (camera: string) => (await rig.lab.camera(camera)).get("calibration/pixel_size_um");

async function targets() {
  const { axes } = await (await rig.lab.stage()).status();
  return axes.slice(0, 2).map(({ target }) => target);
}

describe("calibration", () => {
  test("a dark sample is refused, and the stage and the camera are as they were", async () => {
    await (await rig.lab.stage()).move({ x: 30, y: -20 });
    const { code, stderr } = await rig.cli("camera", "calibrate", "--camera", "turned");
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringMatching(/Switch on the light.*The stage is where it was/),
    });
    expect(await (await rig.lab.camera("turned")).status()).toMatchObject({ acquiring: false });
    expect(await sizeOf("turned")).toBe(null);
  });

  test("a camera that is turned and flipped is measured, and the stage is put back", async () => {
    await set("wheel", { filter: "GFP" });
    await set("light", { emission: true, power: 20 });
    const { code, stdout, stderr } = await rig.cli("camera", "calibrate", "--camera", "turned", "--json");
    expect(code, stderr).toBe(0);
    const { pixelSizeUm, orientation, residualPx } = JSON.parse(stdout);
    expect(Math.abs(pixelSizeUm / 0.1 - 1)).toBeLessThan(0.002);
    expect(Math.abs(orientation.rotationDeg - 90)).toBeLessThan(0.1);
    expect(orientation).toMatchObject({ stage: "xyz", flipped: true });
    expect(residualPx).toBeLessThan(0.2);
    expect(await sizeOf("turned")).toBe(pixelSizeUm);
    expect(await targets()).toEqual([30, -20]);
  });

  test("a binned region of a running camera gives the unbinned size, for the objective in use alone", async () => {
    const camera = await rig.lab.camera("askew");
    await set("turret", { filter: "DAPI" });
    expect(await sizeOf("askew")).toBe(0.2);
    await camera.configure({ roi: { x0: 20, x1: 200, y0: 0, y1: 160 }, binning: { x: 2, y: 1 } });
    await camera.start();
    const result = await camera.calibrate();
    expect(result).toMatchObject({ objective: "DAPI", warnings: [expect.stringContaining("taken to be 0.2 µm")] });
    expect(Math.abs(result.pixelSizeUm / 0.1 - 1)).toBeLessThan(0.002);
    expect(Math.abs(result.orientation!.rotationDeg + 176.5)).toBeLessThan(0.1);
    expect(await camera.status()).toMatchObject({
      acquiring: true,
      armedFrames: 0,
      calibration: { pixelWidthUm: 2 * result.pixelSizeUm },
    });
    await camera.stop();
    await camera.configure({ roi: { x0: 0, x1: 200, y0: 0, y1: 160 }, binning: { x: 1, y: 1 } });

    for (const [filter, size] of [
      ["GFP", 0.103],
      ["mCherry", null],
      ["DAPI", result.pixelSizeUm],
    ] as const) {
      await set("turret", { filter });
      expect(await sizeOf("askew"), filter).toBe(size);
    }
  });

  test("a recording's event log says that the objective was changed", async () => {
    const camera = await rig.lab.camera("askew");
    await camera.startRecording({ path: "turning.bin" });
    await set("turret", { filter: "GFP" });
    await set("turret", { filter: "DAPI" });
    await camera.stopRecording();
    await camera.stop();
    expect(readFileSync(rig.file("turning_eventlog.dat"), "utf8")).toContain("The pixel size is now 0.103 um");
  });

  test("the pixel size is unknown while the objective's instrument is away", async () => {
    const before = await sizeOf("askew");
    const { pid } = (await rig.lab.devices()).find(({ name }) => name === "turret")!;
    process.kill(pid, "SIGSTOP");
    try {
      await until(async () => (await sizeOf("askew")) === null, "the pixel size to be unknown");
      await expect((await rig.lab.camera("askew")).calibrate()).rejects.toThrow(/objective is not known/);
    } finally {
      process.kill(pid, "SIGCONT");
    }
    await until(async () => (await sizeOf("askew")) === before, "the pixel size to be back");
  });

  test.each(["Stop all", "an abort"])("%s ends it where it is, and frees the devices", async (how) => {
    const camera = await rig.lab.camera("askew");
    const stage = await rig.lab.stage();
    const before = await sizeOf("askew");
    await stage.move({ x: 30, y: -20 });
    await stage.set({ "x/speed": 0.1 });
    const outcome = camera.calibrate().catch((error: unknown) => error);
    await until(async () => (await stage.status()).axes[0]!.moving, "the first move");
    await expect(stage.move({ z: 1 })).rejects.toThrow(/held by the calibration/);
    await (how === "Stop all" ? rig.lab.stopAll() : camera.abortCalibration());
    expect(await outcome).toMatchObject({
      code: "stopped",
      message: expect.stringContaining("not put back to x=30 y=-20"),
    });
    expect((await stage.status()).axes[0]!.moving).toBe(false);
    await stage.set({ "x/speed": 2000 });
    expect(await sizeOf("askew")).toBe(before);
  });

  test("with too little room it is refused, and the stage is put back", async () => {
    await (await rig.lab.stage()).move({ x: 30, y: -20 });
    await expect((await rig.lab.camera("askew")).calibrate({ maxMoveUm: 0.5 })).rejects.toThrow(
      /as far as it may go.*where it was/,
    );
    expect(await targets()).toEqual([30, -20]);
  });
});

describe("mosaics", () => {
  const tiles = { columns: 3, rows: 2, overlap_percent: 40 };

  async function seamsWith(camera: string, name: string, plan: object = { tiles }) {
    await rig.lab.scans.run({ version: 2, camera, ...plan }, { name });
    const { mosaics } = await rig.lab.scans.mosaic(name);
    return seamsOf(mosaics[0]!.path, rig.file(`${name}.ome.zarr`), { stripPx: 28 });
  }

  testWith(mosaicReaders)("the sample is continuous by the measured calibrations, and not by a wrong one", async () => {
    await set("light", { emission: true, power: 20 });
    // Along the stage's axes, these lie between the pixels of a camera that is askew.
    const offsets_um = [0, 10.04].flatMap((y) => [0, 11.97, 24.05].map((x) => [x, y]));
    const results = {
      turned: await seamsWith("turned", "turned"),
      offGrid: await seamsWith("askew", "off-grid", { tiles: { offsets_um } }),
    };
    for (const [name, { tiles: found, edges, worstPx }] of Object.entries(results)) {
      expect({ found, edges }, name).toEqual({ found: 6, edges: 14 });
      expect(worstPx, name).toBeLessThan(1);
    }
    await set("turret", { filter: "GFP" });
    expect((await seamsWith("askew", "wrong")).worstPx).toBeGreaterThan(2);
  });

  testWith("python")("each well has a file, and a choice of planes holds those planes", async () => {
    const plan = {
      version: 2,
      camera: "turned",
      plate: { rows: 1, columns: 2, spacing_um: [50, 50], a1_um: [0, 0] },
      tiles: { columns: 2, rows: 1 },
      time: { every_s: 0, points: 2 },
      z_stack: { range_um: 2, step_um: 1 },
      channels: ["DAPI", "GFP"].map((name) => ({ name, exposure_s: 0.002, set: { "wheel.filter": name } })),
    };
    await rig.lab.scans.run(plan, { name: "wells" });
    const { mosaics } = await rig.lab.scans.mosaic("wells");
    expect(mosaics.map(({ path }) => path)).toEqual(
      ["A1", "A2"].map((well) => rig.file(`wells.mosaic_${well}.ome.tif`)),
    );
    const choice = ["--site", "A2", "--channel", "GFP", "--z", "0,2", "--t", "1", "--out", "some"];
    expect(await rig.cli("scan", "mosaic", ...choice)).toMatchObject({ code: 0, stderr: "" });
    const compare = `
whole, some = (tifffile.imread(path) for path in sys.argv[1:])
print(json.dumps({"shape": whole.shape, "same": np.array_equal(whole[1, ::2, 1], some), "step": 'PhysicalSizeZ="2"' in tifffile.tiffcomment(sys.argv[2])}))`;
    expect(await python(compare, mosaics[1]!.path, rig.file("some_A2.ome.tif"))).toEqual({
      shape: [2, 3, 2, 160, 380],
      same: true,
      step: true,
    });
    const claims = `print(json.dumps([name for name in ("TimeIncrement", "PhysicalSizeZ") if name in tifffile.tiffcomment(sys.argv[1])]))`;
    await rig.lab.scans.run({ version: 2, camera: "turned", tiles: plan.tiles }, { name: "once" });
    expect(await python(claims, (await rig.lab.scans.mosaic("once")).mosaics[0]!.path)).toEqual([]);
  });

  test("an export that is aborted leaves no file", async () => {
    const farApart = {
      offsets_um: [
        [0, 0],
        [2000, 2000],
      ],
    };
    await rig.lab.scans.run({ version: 2, camera: "askew", tiles: farApart }, { name: "vast" });
    await (await rig.lab.stage()).move({ x: 0, y: 0 });
    const exports = () => readdirSync(rig.dataDir).filter((name) => name.startsWith("vast.mosaic"));
    const controller = new AbortController();
    const outcome = rig.lab.scans.mosaic("vast", { signal: controller.signal }).catch((error: unknown) => error);
    await until(() => exports().length > 0, "the export to begin");
    controller.abort();
    expect(await outcome).toMatchObject({ code: "stopped" });
    expect(exports()).toEqual([]);
  });

  test("what cannot be exported is refused, and leaves no file", async () => {
    const { scans } = rig.lab;
    await scans.run({ version: 2, camera: "askew", tiles }, { name: "faulty" });
    await scans.mosaic("faulty");
    await expect(scans.mosaic("faulty")).rejects.toMatchObject({ code: "already_exists" });
    await expect(scans.mosaic("faulty", { path: "../outside.tif" })).rejects.toMatchObject({ code: "forbidden" });
    await expect(scans.mosaic("faulty", { channels: ["RFP"] })).rejects.toThrow(/no channel "RFP"/);
    await expect(scans.mosaic("faulty", { slices: [1] })).rejects.toThrow(/no slice 1/);

    rmSync(join(rig.file("faulty.ome.zarr"), "2/0/c.0.0.0.0.0"));
    await expect(scans.mosaic("faulty", { path: "holed.tif" })).rejects.toMatchObject({ code: "incomplete" });
    expect(readdirSync(rig.dataDir).filter((name) => name.startsWith("holed"))).toEqual([]);
    const holed = await scans.mosaic("faulty", { path: "holed.tif", allowMissing: true });
    expect(holed).toMatchObject({ mosaics: [{ missingFrames: 1 }], warnings: [expect.stringContaining("not whole")] });
    expect(existsSync(rig.file("holed.tif"))).toBe(true);

    await scans.run({ version: 2, camera: "askew" }, { name: "single" });
    await expect(scans.mosaic("single")).rejects.toThrow(/has no tiles/);
  });
});
