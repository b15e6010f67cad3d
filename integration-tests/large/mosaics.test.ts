import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { python, run, startLab, tempDir, testWith, VENV_PYTHON } from "#testing";
import { mosaicReaders, seamsOf } from "../mosaic-seams.js";

const flags = ["--only", "camera,stage,instrument,scan"];

testWith(mosaicReaders)(
  "the beads of Micro-Manager's demo camera are continuous across seams, once it is measured",
  async () => {
    const found = await run(VENV_PYTHON, ["-c", "import mm_test_adapters as a; print(a.device_adapter_path())"]);
    const folder = found.stdout.trim();
    const cfg = join(tempDir(), "beads.cfg");
    const demo = readFileSync(join(folder, "MMConfig_demo.cfg"), "utf8");
    writeFileSync(cfg, `${demo}\nProperty,Camera,Mode,Fluorescent Beads\n`);
    const config = `[micro_manager.scope]\nconfig = ${JSON.stringify(cfg)}\nfolder = ${JSON.stringify(folder)}\n`;
    const { lab, file } = await startLab({ config, flags, env: { LABRIG_PYTHON: VENV_PYTHON } });
    const camera = await lab.camera();
    const scope = await lab.instrument("scope");

    // The beads move by a pixel for each µm, whatever the configuration says of the objective.
    await scope.set({ Objective: "20X" });
    expect(await camera.get("calibration/pixel_size_um")).toBe(0.5);
    const { pixelSizeUm } = await camera.calibrate();
    expect(Math.abs(pixelSizeUm - 1)).toBeLessThan(0.002);
    await lab.scans.run({ version: 2, tiles: { columns: 3, rows: 3, overlap_percent: 30 } }, { name: "beads" });
    const { mosaics } = await lab.scans.mosaic();
    const { tiles, edges, worstPx } = await seamsOf(mosaics[0]!.path, file("beads.ome.zarr"), { stripPx: 72 });
    expect(tiles).toBe(9);
    expect(edges).toBeGreaterThanOrEqual(12);
    expect(worstPx).toBeLessThan(1);
    await scope.set({ Objective: "40X" });
    expect(await camera.get("calibration/pixel_size_um")).toBe(0.25);
  },
);

testWith("python", "linux")("a mosaic past 4 GiB is a BigTIFF, and is written in little memory", async () => {
  const config = `
[cameras.main]
driver = "simulated"
width = 256
height = 256
ring_mb = 8
pixel_size_um = 0.1
rotation_deg = 180

[stages.xyz]
driver = "simulated-piezo"
travel_um = 10000`;
  const { lab } = await startLab({ config, flags });
  await lab.scans.run({
    version: 2,
    tiles: {
      offsets_um: [
        [0, 0],
        [4700, 4700],
      ],
    },
  });
  const { pid } = (await lab.devices()).find(({ kind }) => kind === "camera")!;
  const { mosaics } = await lab.scans.mosaic();
  const peakKib = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))![1]);
  expect(peakKib).toBeLessThan(600 * 1024);
  const check = `
plane = tifffile.memmap(sys.argv[1], mode="r")
corners = [plane[:256, :256], plane[-256:, -256:], plane[-256:, :256]]
print(json.dumps({"big": tifffile.TiffFile(sys.argv[1]).is_bigtiff, "shape": plane.shape, "lit": [bool(each.all()) for each in corners]}))`;
  expect(await python(check, mosaics[0]!.path)).toEqual({
    big: true,
    shape: [47_256, 47_256],
    lit: [true, true, false],
  });
});
