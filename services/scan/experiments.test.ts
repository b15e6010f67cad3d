// Scans of version 2 against devices in this process: what is sent, and when.
import { expect, test, vi } from "vitest";
import { LabrigError } from "#base";
import { fakeMicroscope } from "../../libs/testing/fake-microscope.js";
import { scanRig } from "../../libs/testing/scan-rig.js";
import type { FocusRequest } from "./run/focus-once.js";

const channel = (name: string, more = {}) => ({ name, set: { "scope.Channel": name, "scope.lamp": true }, ...more });
const ROW = { version: 2, tiles: { columns: 3, rows: 1 }, channels: [channel("GFP")] };

function microscopeRig() {
  const { devices, scope } = fakeMicroscope();
  const count = (call: string) => devices.calls.filter((each) => each === call).length;
  /** Fails the first such call. */
  function failOnce(failing: string, code: "unavailable" | "device_error", before?: () => void) {
    devices.intercept = (call) => {
      if (call !== failing || count(failing) > 1) return;
      before?.();
      throw new LabrigError(code, "It is away.");
    };
  }
  return { ...scanRig(devices), scope, count, failOnce };
}

test("the light is on for each exposure and for nothing else, and all is set back", async () => {
  const { devices, scope, start, ended } = microscopeRig();
  const seen: Record<string, string[]> = { "stage.move": [], "camera.takeImages": [], "camera.finishImages": [] };
  devices.intercept = (call) =>
    void seen[call]?.push(scope.lamp ? `${scope.Channel} ${devices.camera.exposure_s}` : "dark");
  scope.lamp = true;
  await start({ ...ROW, channels: [channel("DAPI", { exposure_s: 0.02 }), channel("GFP")] });
  expect(await ended()).toMatchObject({ state: "complete", done: 6 });
  expect(seen).toEqual({
    "stage.move": Array(3).fill("dark"),
    "camera.takeImages": Array(3).fill(["DAPI 0.02", "GFP 0.1"]).flat(),
    "camera.finishImages": Array(6).fill("dark"),
  });
  expect({ filter: scope.Channel, exposureS: devices.camera.exposure_s }).toEqual({ filter: "Cy5", exposureS: 0.1 });
});

test("the wheel turns while the stage moves, and no frame is taken before both are there", async () => {
  const { scope, start, ended, holdUp, count } = microscopeRig();
  const move = holdUp("stage.move");
  await start(ROW);
  await move.arrived;
  await vi.waitFor(() => expect(scope.Channel).toBe("GFP"));
  expect(count("camera.takeImages")).toBe(0);
  move.release();
  expect((await ended()).state).toBe("complete");
});

test("the stage goes on while frames are stored, but neither the row nor the next exposure does", async () => {
  const { devices, start, ended, holdUp, count, pointsInTable } = microscopeRig();
  const storing = holdUp("camera.finishImages");
  await start(ROW);
  await storing.arrived;
  await vi.waitFor(() => expect(devices.axes.x!.positionPulses).toBe(0));
  expect({ rows: pointsInTable(), takes: count("camera.takeImages") }).toEqual({ rows: [], takes: 1 });
  storing.release();
  expect((await ended()).state).toBe("complete");
  expect(devices.frames.map(({ pulses }) => pulses.x)).toEqual([-90_000, 0, 90_000]);
});

test("an outage while frames are stored repeats no move and no exposure", async () => {
  const { start, ended, count, failOnce, pointsInTable } = microscopeRig();
  failOnce("camera.finishImages", "unavailable");
  await start(ROW);
  expect((await ended()).state).toBe("complete");
  expect({ moves: count("stage.move"), takes: count("camera.takeImages") }).toEqual({ moves: 3, takes: 3 });
  expect(pointsInTable()).toEqual([0, 1, 2]);
});

test("frames that a camera lost before it had stored them are taken again, at their own place", async () => {
  const { devices, start, ended, count, pointsInTable } = microscopeRig();
  devices.intercept = (call) => {
    if (call === "camera.finishImages" && count(call) <= 2) throw new LabrigError("unavailable", "They are gone.");
  };
  await start(ROW);
  expect((await ended()).state).toBe("complete");
  expect(devices.frames.map(({ row, pulses }) => `${row} ${pulses.x}`)).toEqual([
    "0 -90000",
    "0 -90000",
    "1 0",
    "2 90000",
  ]);
  expect(pointsInTable()).toEqual([0, 1, 2]);
});

test("the light is off while the scan waits for a camera", async () => {
  const { devices, scope, start, ended, count } = microscopeRig();
  const lampAtRecovery: unknown[] = [];
  devices.intercept = (call) => {
    if (call === "camera.openImages" && count("camera.takeImages") > 0) lampAtRecovery.push(scope.lamp);
    if (call === "camera.takeImages" && count(call) === 1) throw new LabrigError("unavailable", "It is away.");
  };
  await start(ROW);
  expect((await ended()).state).toBe("complete");
  expect(lampAtRecovery).toEqual([false]);
});

test("frames that cannot be stored fail the scan, in the dark and without their row", async () => {
  const { scope, start, ended, failOnce, pointsInTable } = microscopeRig();
  failOnce("camera.finishImages", "device_error");
  await start(ROW);
  expect(await ended()).toMatchObject({ state: "failed", done: 0 });
  expect({ lamp: scope.lamp, rows: pointsInTable() }).toEqual({ lamp: false, rows: [] });
});

test("a pause lets a move that has begun arrive, and resuming does not send it again", async () => {
  const { devices, scans, start, ended, count } = microscopeRig();
  const gates = new Map<string, () => void>();
  devices.intercept = (call) => {
    const isHeld =
      (call === "stage.move" && count(call) === 2) || (call === "camera.finishImages" && count(call) === 1);
    return isHeld ? new Promise<void>((resolve) => gates.set(call, resolve)) : undefined;
  };
  await start(ROW);
  await vi.waitFor(() => expect(gates.size).toBe(2));
  const pausing = scans.end("a", (run) => run.pause());
  await vi.waitFor(async () => {
    gates.get("camera.finishImages")!();
    expect((await scans.status("a")).done).toBe(1);
  });
  gates.get("stage.move")!();
  expect(await pausing).toMatchObject({ state: "paused", done: 1 });
  await scans.resume("a", "a test");
  expect((await ended()).state).toBe("complete");
  expect({ moves: count("stage.move"), stops: count("stage.stop") }).toEqual({ moves: 3, stops: 0 });
});

test("a scan is resumed with its own tiles and settings, and not through another objective", async () => {
  const { devices, scans, scope, ended, pauseAfter } = microscopeRig();
  await pauseAfter(1, { ...ROW, channels: [channel("DAPI"), { name: "plain" }] });
  const { calibration } = devices.cameraStatus;
  devices.cameraStatus.calibration = { ...calibration!, pixelWidthUm: 1, pixelHeightUm: 1 };
  await expect(scans.resume("a", "a test")).rejects.toThrow("laid out for a field of 100 by 80 µm");
  devices.cameraStatus.calibration = calibration;
  scope.Channel = "GFP";
  const filters: unknown[] = [];
  devices.intercept = (call) => {
    if (call === "camera.takeImages") filters.push(scope.Channel);
  };
  await scans.resume("a", "a test");
  expect((await ended()).state).toBe("complete");
  expect(filters).toEqual(["Cy5", "DAPI", "Cy5", "DAPI", "Cy5"]);
  expect(devices.frames.map(({ pulses }) => pulses.x! / 1000)).toEqual([-90, -90, 0, 0, 90, 90]);
});

test("a channel that turns out to change the size of a pixel fails the scan before its frame", async () => {
  const { devices, scope, start, ended } = microscopeRig();
  const { calibration } = devices.cameraStatus;
  devices.intercept = () => {
    devices.cameraStatus.calibration = { ...calibration!, pixelWidthUm: scope.Channel === "GFP" ? 1 : 0.5 };
  };
  await start({ ...ROW, channels: [channel("DAPI"), channel("GFP")] });
  expect(await ended()).toMatchObject({ state: "failed", done: 1, error: expect.stringContaining("to 1 by 0.5 µm") });
  expect(devices.frames).toHaveLength(1);
});

test("a channel whose preset undoes another of its values fails the scan before its frame", async () => {
  const { devices, scope, start, ended } = microscopeRig();
  const wheel = { filter: "red", "status/connected": true };
  devices.addInstrument("wheel", wheel, {
    filter: { kind: "choice", choices: ["red", "green"] },
    "status/connected": {},
  });
  devices.intercept = () => {
    if (scope.Channel === "GFP") wheel.filter = "green";
  };
  const behindRed = (name: string) => ({ name, set: { "scope.Channel": name, "wheel.filter": "red" } });
  await start({ ...ROW, channels: [behindRed("DAPI"), behindRed("GFP")] });
  const error = expect.stringContaining('In channel "GFP", wheel.filter is "green" and not "red"');
  expect(await ended()).toMatchObject({ state: "failed", done: 1, error });
  expect(devices.frames).toHaveLength(1);
});

test("a group in which no preset holds has to be set by every channel", async () => {
  const { scope, check } = fakeMicroscope();
  scope.Channel = "";
  await expect(check({ channels: [channel("GFP"), { name: "plain" }] })).rejects.toThrow(
    "only some of them set scope.Channel",
  );
  expect((await check({ channels: [channel("GFP"), channel("DAPI")] })).points).toBe(2);
});

/** Each press of the instrument's button raises z by 2 µm, or fails after it has. */
function withHardwareFocus(fails = false) {
  const rig = microscopeRig();
  const { devices, scope } = rig;
  Object.defineProperty(scope, "full_focus", {
    get: () => false,
    set() {
      devices.axes.z!.positionPulses += 2000;
      if (fails) throw new LabrigError("device_error", "No reflection.");
    },
  });
  return { ...rig, heights: () => devices.frames.map(({ pulses }) => pulses.z! / 1000) };
}
const PRESS = { press: "scope.full_focus" };

test("a hardware autofocus moves z at each tile, and the stack counts from there", async () => {
  const { start, ended, heights, devices } = withHardwareFocus();
  await start({ ...ROW, z_stack: { offsets_um: [0, 0.5] }, autofocus: { ...PRESS, set: { "scope.offset": 7 } } });
  expect((await ended()).state).toBe("complete");
  expect(heights()).toEqual([2, 2.5, 4, 4.5, 6, 6.5]);
  expect(devices.assigned.filter((values) => "offset" in values)).toEqual([{ offset: 7 }, { offset: 0 }]);
});

test("between the places where it focuses, a scan follows the focus map from the focus that it found", async () => {
  const { start, ended, heights } = withHardwareFocus();
  const map = [
    { x_um: 0, y_um: 0, z_um: 10 },
    { x_um: 90, y_um: 0, z_um: 11 },
  ];
  await start({ ...ROW, focus_map: map, autofocus: { ...PRESS, on: ["positions"] } });
  expect((await ended()).state).toBe("complete");
  expect(heights()).toEqual([11, 12, 13]);
});

test("a hardware autofocus that fails is taken back, and fails the scan unless it is optional", async () => {
  const { start, ended, heights } = withHardwareFocus(true);
  await start({ ...ROW, autofocus: PRESS });
  expect(await ended()).toMatchObject({ state: "failed", error: expect.stringContaining("No reflection") });
  await start({ ...ROW, autofocus: { ...PRESS, required: false } }, "b");
  expect(await ended("b")).toMatchObject({ state: "complete", warnings: [expect.stringContaining("no focus")] });
  expect(heights()).toEqual([0, 0, 0]);
});

test("as a call of its own, a hardware autofocus leaves the camera alone and frees what it held", async () => {
  const { scans, devices, count } = withHardwareFocus();
  const found = await scans.autofocus(PRESS as FocusRequest, "a test");
  expect(found).toEqual({ stage: "s", axis: "z", unit: "um", position: 2, startPosition: 0 });
  expect(devices.calls.filter((call) => /^camera\.(?!get)/.test(call))).toEqual([]);
  expect(count("stage.releaseLease")).toBe(1);
  expect(count("instrument.releaseLease")).toBe(1);
});

test("only its own caller ends an autofocus, and a move that is under way is stopped", async () => {
  const { scans, count, holdUp } = microscopeRig();
  const move = holdUp("stage.move");
  const focusing = expect(scans.autofocus({ span: 10 } as FocusRequest, "a test")).rejects.toMatchObject({
    code: "stopped",
  });
  await move.arrived;
  await scans.abortAutofocus("somebody else");
  expect(count("stage.stop")).toBe(0);
  const aborting = scans.abortAutofocus("a test");
  await vi.waitFor(() => expect(count("stage.stop")).toBe(1));
  move.release();
  await Promise.all([aborting, focusing]);
  expect({ moves: count("stage.move"), releases: count("stage.releaseLease") }).toEqual({ moves: 1, releases: 1 });
});
