// Stand-ins on pyLabLib's real interface classes, through the real processes.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CLI, readPixels, readSettings, ROOT, run, startLab, tempDir, testWith, until } from "#testing";
import { VENV_PYTHON, works } from "#testing";

const test = testWith({
  install: "the packages of .ci/requirements.txt",
  present: () => works(VENV_PYTHON, "-c", "import importlib.util as u; assert u.find_spec('pylablib')"),
});
const env = { LABRIG_PYTHON: VENV_PYTHON, PYTHONDONTWRITEBYTECODE: "1" };

const camera = (name: string, className: string, more = "") => `
[cameras.${name}]
driver = "pylablib"
class = "pylablib_cameras:${className}"
folder = '${join(ROOT, "python/tests/stand_ins")}'
${more}
`;

for (const className of ["CooledCamera", "GenicamCamera"])
  test(`${className} passes the cameras' contract`, async () => {
    const config = join(tempDir(), "lab.toml");
    writeFileSync(config, camera("main", className));
    const { code, stdout, stderr } = await run(process.execPath, [CLI, "driver", "test", "main", "--config", config], {
      env,
    });
    expect(code, stdout + stderr).toBe(0);
    expect(stdout).toMatch(/ok +takes exactly the frames of each trigger/);
  });

test("a cam-control script finds each camera's own parameters, and a recording names its losses", async () => {
  const config = camera("cooled", "CooledCamera", "args = { drop = [5, 6] }") + camera("genicam", "GenicamCamera");
  const started = await startLab({ config, env });
  const cooled = await started.tcp();
  await until(async () => (await cooled.get("cam/camstat/connection")) === "Connected", "the camera");

  const wanted = {
    exposure: 0.002,
    frame_period: 0.004,
    temperature: -60,
    cooler: true,
    EMCCD_gain: [200, true],
    trigger_mode: "ext_start",
  };
  expect(await cooled.call("cam/param/set", { ...wanted, roi: [5, 30, 0, 8, 2, 2], colour: 1 })).toEqual({
    result: "success",
    ignored: ["colour"],
  });
  expect((await cooled.call("cam/param/get")).value).toMatchObject({
    ...wanted,
    roi: [4, 28, 0, 8, 2, 2],
    roi_limits: [
      [4, 64, 4, 4, 4],
      [4, 48, 4, 4, 4],
    ],
  });
  await until(async () => (await cooled.get("cam/cam/temperature_monitor")) === -60, "the next reading");
  expect((await cooled.request("cam/param/get", { name: "temperature_monitor" })).text).toContain('"value": -60.0');
  expect(await cooled.set("cam/cam/EMCCD_gain", 30)).toEqual([30, true]);
  expect(await cooled.set("cam/cam/trigger_mode", "int")).toBe("int");
  await expect(cooled.call("cam/param/set", { vsspeed: 9 })).rejects.toThrow(/wrong_argument: .*goes up to 4/);
  await expect(cooled.set("cam/cam/temperature_monitor", 1)).rejects.toThrow("can only be read");
  await expect(cooled.set("cam/cam/colour", 1)).rejects.toThrow("There is no value");

  const path = started.file("run.bin");
  await cooled.call("save/start", { path, batch_size: 10 });
  await cooled.call("cam/acq/start");
  await until(async () => (await cooled.get("cam/savestat/saving")) === "Saving done", "the end of saving");
  await cooled.call("cam/acq/stop");
  expect(await cooled.call("save/status")).toMatchObject({ missed: 2, missing_ranges: [[5, 6]] });
  const firstPixels = [...readPixels(path, "u16")].filter((_, position) => position % (12 * 4) === 0);
  expect(firstPixels.slice(0, 8)).toEqual([0, 1, 2, 3, 4, 7, 8, 9]);
  expect(readSettings(started.file("run_settings.dat"))).toMatchObject({
    "cam/temperature": -60,
    "cam/EMCCD_gain": [30, true],
    "gui/cam/cam/vsspeed": 1,
  });

  const genicam = await started.lab.camera("genicam");
  await until(async () => (await genicam.status()).connected, "the other camera");
  await genicam.set({ pixel_format: "Mono16" });
  expect(await genicam.setFeature("Analog.Black_Level", "12")).toBe("12");
  await expect(genicam.setFeature("Acquisition.ExposureTime", "5")).rejects.toThrow("cannot be set");
  expect(await genicam.status()).toMatchObject({
    dtype: "<u2",
    warnings: [expect.stringContaining("no frame counter")],
  });
  const port = await started.tcp(started.ready.tcp_ports.genicam);
  expect((await port.call("cam/param/get", { name: "roi" })).value).toEqual([0, 64, 0, 48]);
});
