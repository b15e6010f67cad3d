// Whole scans against devices in this process, with aborts at chosen moments, failing disks and locked files.
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { LabrigError } from "#base";
import { injectDiskFaults, range, until } from "#testing";
import { scanRig } from "../../libs/testing/scan-rig.js";
import { newName } from "./names.js";

const STACK = { camera: "c", axes: [{ axis: "z", from: 1, to: 5, step: 1 }] };
const sweep = (value: string) => ({ plugin: "p", value, positions: [1, 2] });

test("an abort during a slow value sends no other, and sets the slow one back after it has been set", async () => {
  const { devices, scans, start, holdUp } = scanRig();
  const setting = holdUp("plugin.setValues");
  await start({ axes: [sweep("a"), sweep("b")] });
  await setting.arrived;
  const aborting = scans.abort("a", "a test");
  // A status is answered after the abort has been taken up, and a check of the disk gives the wind-down its turn.
  await scans.list();
  setting.release();
  expect(await aborting).toMatchObject({ state: "aborted", done: 0 });
  expect(devices.assigned).toEqual([{ a: 1 }, { a: 0 }]);
});

test("whoever follows a scan while the lab is ended is told that it was interrupted", async () => {
  const { scans, start, holdUp } = scanRig();
  const setting = holdUp("plugin.setValues");
  await start({ axes: [sweep("a")] });
  await setting.arrived;
  const followed = scans.status("a", 0.001);
  const closing = scans.close();
  // The wind-down outlasts the wait that the follower asked for.
  await setTimeout(20);
  setting.release();
  await closing;
  expect(await followed).toMatchObject({ state: "interrupted", done: 0 });
});

test("once a stage has been stopped, no further value is sent", async () => {
  const { devices, start, ended } = scanRig();
  devices.intercept = (call) => {
    if (call === "stage.renewLease" && devices.assigned.length > 0) throw new LabrigError("stopped", "It was stopped.");
  };
  await start({ axes: [{ axis: "z", positions: [1] }, sweep("a"), sweep("b")] });
  expect(await ended()).toMatchObject({ state: "aborted", done: 0 });
  expect(devices.assigned).toEqual([{ a: 1 }, { a: 0 }]);
});

test("an abort that comes while the scan is starting keeps it from its first move", async () => {
  const { devices, scans, start, holdUp } = scanRig();
  const describing = holdUp("camera.describeImages");
  const starting = start(STACK);
  await describing.arrived;
  const aborting = scans.abort("", "a test");
  describing.release();
  await starting;
  expect(await aborting).toMatchObject({ state: "aborted", done: 0 });
  expect(devices.calls).not.toContain("stage.move");
});

test("an abort while the scan takes up a camera again does not start that camera", async () => {
  const { devices, scans, start, holdUp } = scanRig();
  const reopening = new Promise<ReturnType<typeof holdUp>>((resolve) => {
    devices.intercept = (call) => {
      if (call !== "camera.takeImages") return;
      resolve(holdUp("camera.openImages"));
      throw new LabrigError("unavailable", "The camera is away.");
    };
  });
  await start(STACK);
  const { arrived, release } = await reopening;
  await arrived;
  const before = devices.calls.length;
  await scans.end("a", (run) => {
    run.stop({ state: "aborted", error: "" });
    release();
  });
  const after = devices.calls.slice(before);
  expect(after).toContain("camera.stopAcquisition");
  expect(after.filter((call) => /start|move|take|set/.test(call))).toEqual([]);
});

test("the images of a paused scan say so when it is aborted", async () => {
  const { devices, scans, pauseAfter } = scanRig();
  await pauseAfter(2, STACK);
  expect(devices.attributes.labrig.state).toBe("paused");
  await scans.abort("a", "a test");
  expect(devices.attributes.labrig).toMatchObject({ state: "aborted", done: 2, error: "It was aborted by a test." });
});

test.each(["table", "images"])(
  "after a failed sync of the %s, the scan fails and takes those points again",
  async (failing) => {
    const { devices, scans, pauseAfter, ended, pointsInTable } = scanRig();
    await pauseAfter(2, STACK);
    // As on Linux, only the first sync reports the loss.
    let failures = 1;
    injectDiskFaults(
      (call, path) => failing === "table" && call === "sync" && path.endsWith(".csv") && failures-- > 0 && "EIO",
    );
    devices.intercept = (call) => {
      if (failing === "images" && call === "camera.syncImages" && failures-- > 0)
        throw new LabrigError("file_error", "Cannot write: the disk reported an error.");
    };
    await scans.resume("a", "a test");
    expect(await ended()).toMatchObject({
      state: "failed",
      error: expect.stringContaining("the disk reported an error"),
      warnings: expect.arrayContaining([expect.stringContaining("may have lost the points from 2 on")]),
    });
    devices.frames.length = 0;
    await scans.resume("a", "a test");
    expect(await ended()).toMatchObject({ state: "complete" });
    expect(devices.frames.map(({ row }) => row)).toEqual([2, 3, 4]);
    expect(pointsInTable()).toEqual(range(0, 5));
  },
);

test("a sync that fails after the last point has been taken fails the scan", async () => {
  const { devices, scans, start, ended } = scanRig();
  const syncs = () => devices.calls.filter((call) => call === "camera.syncImages").length;
  devices.intercept = async (call) => {
    if (call === "camera.takeImages" && devices.frames.length === 4) await until(() => syncs() > 0, "a checkpoint");
    if (call !== "camera.syncImages" || syncs() > 1) return;
    await until(async () => (await scans.status("a")).done === 5, "the last point");
    throw new LabrigError("file_error", "The disk reported an error.");
  };
  await start(STACK);
  expect(await ended()).toMatchObject({ state: "failed", error: expect.stringContaining("disk reported an error") });
});

test("frames that a camera took before it crashed are synced by its successor", async () => {
  const { devices, start, ended } = scanRig();
  let isAway = false;
  devices.intercept = (call) => {
    const crashes = call === "camera.takeImages" && devices.frames.length === 2 && !isAway;
    if (crashes) isAway = true;
    if (crashes || (call === "camera.syncImages" && !isAway))
      throw new LabrigError("unavailable", "The camera is away.");
  };
  await start(STACK);
  expect(await ended()).toMatchObject({ state: "complete" });
  expect(devices.adoptedRows).toEqual([0, 1]);
});

test.each(["journal", "record"])(
  "a scan whose %s is of a newer version is refused, and left as it is",
  async (kind) => {
    const { scans, newService, pauseAfter, file, journalPath } = scanRig();
    await pauseAfter(2, STACK);
    const path = kind === "journal" ? journalPath() : file("a.scan.json");
    const newer = JSON.stringify({ ...JSON.parse(readFileSync(path, "utf8")), version: kind === "journal" ? 3 : 4 });
    writeFileSync(path, newer);
    for (const name of ["a", ""]) await expect(scans.resume(name, "a test")).rejects.toThrow("newer labrig");
    await expect(scans.abort("a", "a test")).rejects.toThrow("newer labrig");
    // The service lists its scans when it starts.
    await expect(newService().list()).resolves.toHaveLength(kind === "journal" ? 0 : 1);
    expect(readFileSync(path, "utf8")).toBe(newer);
  },
);

test("a scan of version 1 keeps its points and the order of its planes", async () => {
  const { devices, scans, pauseAfter, ended, file, record } = scanRig();
  await pauseAfter(1, { camera: "c", axes: [{ axis: "z", from: 4, to: 0, step: 2, relative: true }] });
  writeFileSync(file("a.scan.json"), JSON.stringify({ ...record(), version: 1, origins: { "s.z": 50 } }));
  await scans.resume("a", "a test");
  expect(await ended()).toMatchObject({ state: "complete" });
  expect(devices.frames.slice(1)).toMatchObject([
    { cell: [1], pulses: { z: 520 } },
    { cell: [2], pulses: { z: 500 } },
  ]);
  const coordinateTransformations = [{ scale: [-2, 1, 1] }, { translation: [54, 0, 0] }];
  expect(devices.attributes.multiscales).toMatchObject([{ datasets: [{ coordinateTransformations }] }]);
  expect(record().version).toBe(1);
});

test("a scan that was begun with steps finer than the motor's may finish, with a warning", async () => {
  const { devices, scans, pauseAfter, ended } = scanRig();
  await pauseAfter(2, STACK);
  devices.axes.z!.pulsesPerUnit = 0.5;
  await scans.resume("a", "a test");
  expect(await ended()).toMatchObject({ state: "complete", warnings: [expect.stringContaining("share a position")] });
});

test("the record says which points were taken with which settings", async () => {
  const { devices, scans, pauseAfter, holdUp, ended, record } = scanRig();
  devices.camera.exposure_s = 0.01;
  await pauseAfter(2, STACK);
  devices.camera.exposure_s = 0.16;
  const take = holdUp("camera.takeImages");
  await scans.resume("a", "a test");
  await take.arrived;
  await scans.end("a", (run) => {
    run.pause();
    take.release();
  });
  devices.camera.exposure_s = 0.01;
  await scans.resume("a", "a test");
  await ended();
  const changes = [
    { point: 2, settings: { "c.exposure_s": 0.16 } },
    { point: 3, settings: {} },
  ];
  expect(record().setting_changes).toEqual(changes);
  expect(devices.attributes.labrig.setting_changes).toEqual(changes);
});

test.each([
  ["binning", { roi: [0, 16, 0, 16], camera_binning: [2, 2] }, "binned 2x2"],
  ["region", { roi: [8, 16, 0, 8] }, "from column 8 and row 0"],
])("a scan is not resumed with frames of the same size and another %s", async (_, settings, words) => {
  const { devices, scans, pauseAfter } = scanRig();
  await pauseAfter(2, STACK);
  Object.assign(devices.camera, settings);
  await expect(scans.resume("a", "a test")).rejects.toThrow(words);
});

test.each([
  [[0, 1, 2, 3], [], 0.001],
  [[0, 1, 2.6, 3], ["the images have no time scale"], 1],
])("a time-lapse with frames after %j intervals says whether they are even", async (intervals, warnings, scale) => {
  const { devices, scans, pauseAfter, ended } = scanRig();
  devices.frameTimeS = (row) => 0.001 * intervals[row]!;
  await pauseAfter(1, { camera: "c", axes: [{ every_s: 0.001, points: 4 }] });
  await scans.resume("a", "a test");
  const uneven = (await ended()).warnings.filter((warning) => warning.includes("not evenly"));
  expect(uneven).toEqual(warnings.map((words) => expect.stringContaining(words)));
  const coordinateTransformations = [{ scale: [scale, 1, 1] }, {}];
  expect(devices.attributes.multiscales).toMatchObject([{ datasets: [{ coordinateTransformations }] }]);
});

test.each([
  [{ measured: true, tolerance: 0.2, position: 1 }, "the encoder of axis z reads 1, not 0"],
  [{ faults: ["alarm"] }, 'axis z reports "alarm"'],
  [{ position: undefined }, "is not known"],
])("an axis with %j is not scanned", async (change, words) => {
  const { devices, start } = scanRig();
  Object.assign(devices.axes.z!, change);
  await expect(start(STACK)).rejects.toThrow(words);
});

test.each(["bias_1.5V", "a.b.c", "list.csv.csv"])("the name %s is kept whole, and takes no other", async (given) => {
  const { start, ended, file } = scanRig();
  const name = given.replace(/\.csv$/, "");
  await start(STACK, name.split(".")[0]!);
  await ended(name.split(".")[0]!);
  await start(STACK, newName(given));
  const files = [file(`${name}.csv`), file(`${name}.scan.json`)];
  expect(await ended(name)).toMatchObject({ name, state: "complete", files, images: [{ path: `${name}.ome.zarr` }] });
  await expect(start(STACK, name)).rejects.toThrow(`${name}.csv already exists`);
});

test("a scan that is resumed while a spreadsheet shows its table goes on, and is complete once that is closed", async () => {
  const { devices, scans, newService, pauseAfter, ended, pointsInTable, record, file } = scanRig();
  await pauseAfter(2, STACK, true);
  let isShown = true;
  injectDiskFaults((call, path) => isShown && call === "open" && path.endsWith("a.csv") && "EBUSY");
  await scans.resume("a", "a test");
  expect(await ended()).toMatchObject({ state: "paused", done: 5, waiting: expect.stringContaining("a.csv") });
  expect(pointsInTable()).toEqual([0, 1]);

  await scans.close();
  const restarted = newService();
  isShown = false;
  await until(async () => (await restarted.status("a")).state === "complete", "the scan to be complete");
  expect(await restarted.status("a")).toMatchObject({ waiting: "", warnings: [] });
  expect(pointsInTable()).toEqual(range(0, 5));
  expect(tableFromIPC(readFileSync(file("a.arrow"))).numRows).toBe(5);
  expect(record().state).toBe("complete");
  expect(devices.attributes.labrig.state).toBe("complete");
  expect(devices.frames.map(({ row }) => row)).toEqual(range(0, 5));
});

test("rows that wait for a table which is then saved anew get a file of their own", async () => {
  const { scans, pauseAfter, ended, file, record } = scanRig();
  await pauseAfter(2, STACK);
  let isShown = true;
  injectDiskFaults((call, path) => isShown && call === "open" && path.endsWith("a.csv") && "EBUSY");
  await scans.resume("a", "a test");
  await ended();
  isShown = false;
  const saved = readFileSync(file("a.csv"), "utf8").replaceAll(",", ";");
  writeFileSync(file("a.csv"), saved);
  await until(async () => (await scans.status("a")).state === "failed", "the scan to fail");
  expect(record().error).toContain("a.from-point-2.csv");
  expect(readFileSync(file("a.from-point-2.csv"), "utf8")).toMatch(/^point,.*\s+2,.*\s+3,.*\s+4,.*\s+$/);
  expect(readFileSync(file("a.csv"), "utf8")).toBe(saved);
});

test("rows that were held through a pause are written in order once the table is free", async () => {
  const { devices, scans, start, holdUp, ended, pointsInTable } = scanRig();
  let isLocked = true;
  injectDiskFaults(
    (call, path) => isLocked && devices.frames.length > 1 && call === "write" && path.endsWith("a.csv") && "EBUSY",
  );
  const third = holdUp("camera.takeImages", 2);
  await start(STACK);
  await third.arrived;
  const paused = await scans.end("a", (run) => {
    run.pause();
    third.release();
  });
  expect(paused).toMatchObject({ done: 3, warnings: [expect.stringContaining("The table lacks its last rows")] });
  const last = holdUp("camera.takeImages", 1);
  await scans.resume("a", "a test");
  await last.arrived;
  expect(pointsInTable()).toEqual([0]);
  isLocked = false;
  last.release();
  expect(await ended()).toMatchObject({ state: "complete", warnings: [] });
  expect(pointsInTable()).toEqual(range(0, 5));
  expect(devices.frames.map(({ row }) => row)).toEqual(range(0, 5));
});

test("a record, an Arrow file and a journal that another program holds are written once it lets go", async () => {
  const { scans, pauseAfter, ended, record, file, journalPath } = scanRig();
  await pauseAfter(2, STACK, true);
  let isLocked = true;
  injectDiskFaults((call) => isLocked && call === "rename" && "EPERM");
  await scans.resume("a", "a test");
  await ended();
  expect(await scans.status("a")).toMatchObject({
    state: "complete",
    warnings: [expect.stringContaining("a.arrow"), expect.stringContaining("a.scan.json")],
  });
  isLocked = false;
  const journal = () => JSON.parse(readFileSync(journalPath(), "utf8"));
  await until(() => journal().status.state === "complete" && !journal().overdue, "the journal");
  expect(record()).toMatchObject({ state: "complete", done: 5, warnings: [] });
  expect(tableFromIPC(readFileSync(file("a.arrow"))).numRows).toBe(5);
  expect((await scans.status("a")).warnings).toEqual([]);
});
