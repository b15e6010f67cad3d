// Lasers on the wire, as an instrument and behind a plugin, and a stage's output, through every way of stopping.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { connect } from "#client";
import { defer, smallCamera, startLab, tempDir, until, type TestLab } from "#testing";
import { startLaser, type Laser } from "../laser.js";
import { startController } from "../windows/controller.js";

const pluginSource = (port: number) => `
import { once } from "node:events";
import { connect } from "node:net";
import { definePlugin } from "labrig/plugin";

async function send(command: string) {
  const socket = connect(${port}, "127.0.0.1");
  socket.write(command + "\\nPOW?\\n");
  await once(socket, "data").finally(() => socket.destroy());
}

export default definePlugin({
  name: "Diode",
  controls: {
    emission: { type: "check", safe: false, row: 1, column: 1 },
    power: { type: "number", row: 2, column: 1 },
    flash: { type: "button", row: 3, column: 1 },
    crash: { type: "button", row: 4, column: 1 },
  },
  change: { emission: ({ value }) => send("EMI " + Number(value)), power: ({ value }) => send("POW " + value) },
  click: {
    async flash() {
      for (;;) await send("EMI 1").then(() => new Promise((resolve) => setTimeout(resolve, 20)));
    },
    crash: () => process.exit(1),
  },
  makeSafe: () => send("AUX 0"),
});
`;

let rig: TestLab;
let laser: Laser;
let diode: Laser;
let controller: Awaited<ReturnType<typeof startController>>;
let scanCount = 0;

async function startRig() {
  [laser, diode, controller] = await Promise.all([startLaser(), startLaser(), startController()]);
  const dataDir = tempDir();
  mkdirSync(join(dataDir, "plugins"));
  writeFileSync(join(dataDir, "plugins/diode.ts"), pluginSource(diode.port));
  const config = `${smallCamera()}${controller.config}outputs.1.safe = false\n${laser.config()}`;
  rig = await startLab({ config, dataDir });
}

const instrument = () => rig.lab.device("instrument", "laser");
const plugin = () => rig.lab.plugin("diode");
const lights = () => ({
  laser: !laser.isDark(),
  diode: diode.state.EMI === 1 || diode.state.AUX === 1,
  output: controller.controller.answer("DO") !== "0",
});
const DARK = { laser: false, diode: false, output: false };
const LIT = { laser: true, diode: true, output: true };
const untilDark = () => until(() => !Object.values(lights()).includes(true), "every light to go off");
const post = async (path: string, request: object) => {
  const url = `http://127.0.0.1:${rig.ready.http}/api/v1/${path}`;
  return (await fetch(url, { method: "POST", body: JSON.stringify(request) })).json();
};

async function lightAll() {
  await (await instrument()).set({ power: 80, emission: true });
  await (await plugin()).set({ "controls/power": 80, "controls/emission": true });
  await (await rig.lab.stage()).set({ "outputs/1": true });
  diode.state.AUX = 1;
  expect(lights()).toEqual(LIT);
}

/** Returns once the first of the powers is set. */
async function startSweep({ owner = { instrument: "laser", value: "power" } as object, points = 2000 } = {}) {
  const name = `sweep-${++scanCount}`;
  await rig.lab.scans.start({ settle_s: 0.05, axes: [{ ...owner, from: 4, to: 5, points }] }, { name });
  await until(async () => (await rig.lab.scans.status(name)).done > 0, "a point");
  return name;
}

const ending = (name: string) =>
  until(async () => {
    const status = await rig.lab.scans.status(name);
    return status.state === "running" ? undefined : status;
  }, "the scan to end");

describe("in a running lab", () => {
  beforeAll(startRig);

  test("labrig stop makes everything safe, and says what it read back and what it did not", async () => {
    await lightAll();
    const name = await startSweep();
    laser.writes.length = 0;
    const { code, stdout } = await rig.cli("stop");
    expect({ code, ...lights() }).toEqual({ code: 0, ...DARK });
    expect(stdout).toMatch(/instrument +laser +emission is Off\. power is 0 mW\./);
    expect(stdout).toMatch(/plugin +diode .*controls\/emission should be Off, but has no read-back\./);
    expect(stdout).toMatch(/stage +xy +Stopped every axis\. outputs\/1 is Off\./);
    expect(stdout).toContain('Not confirmed, so check these yourself: plugin "diode".');
    expect((await ending(name)).state).toBe("aborted");
    expect(laser.writes).not.toContain("POW 80");
  });

  test("an aborted scan leaves no light on, and sets a power back only behind a closed shutter", async () => {
    await lightAll();
    const name = await startSweep({ owner: { plugin: "diode", value: "controls/power" } });
    diode.writes.length = 0;
    const { warnings } = await rig.lab.scans.abort(name);
    expect(lights()).toEqual(DARK);
    expect(diode.writes.slice(diode.writes.indexOf("POW 80"))).toEqual(["POW 80"]);
    expect(diode.writes).toContain("EMI 0");
    expect(warnings.at(-1)).toMatch(/^Made safe: instrument "laser", plugin "diode", stage "xy"\./);
  });

  test("a scan that is aborted leaves alone what somebody else holds", async () => {
    await lightAll();
    const hold = await (await plugin()).hold();
    await rig.lab.scans.abort(await startSweep());
    await hold.release();
    expect(lights()).toEqual({ ...DARK, diode: true });
  });

  test("a pause rests what the scan sweeps, and a scan that completes leaves what its last run found", async () => {
    await lightAll();
    await ending(await startSweep({ points: 2 }));
    expect(laser.state).toEqual({ POW: 80, EMI: 1 });

    const name = await startSweep({ points: 30 });
    expect((await rig.lab.scans.pause(name)).state).toBe("paused");
    expect(laser.state).toEqual({ POW: 0, EMI: 1 });
    await rig.lab.scans.resume(name);
    expect((await ending(name)).state).toBe("complete");
    expect(laser.writes.slice(-2)).toEqual(["POW 5", "POW 0"]);
  });

  test("a scan that is resumed and completes gives no more advice on resuming", async () => {
    await lightAll();
    const name = await startSweep({ points: 30 });
    expect((await rig.lab.scans.abort(name)).warnings.join()).toContain("Before you resume");
    await rig.lab.scans.resume(name);
    const { state, warnings } = await ending(name);
    expect(state).toBe("complete");
    expect(warnings.join()).toContain("Made safe");
    expect(warnings.join()).not.toContain("Before you resume");
  });

  test("a power within its tolerance of 0 is safe, is reported as it was read, and comes back as 0", async () => {
    const device = await instrument();
    const power = async () => (await device.values()).find(({ path }) => path === "power");
    laser.setDarkReading(-0.001);
    try {
      expect((await rig.cli("stop")).stdout).toContain("power is -0.001 mW.");
      expect(await power()).toMatchObject({ readback: -0.001, safe: 0, isSafe: true });
      const preset = { kind: "instrument", device: "laser", name: "dark" };
      await post("preset/SavePreset", preset);

      expect((await ending(await startSweep({ points: 2 }))).state).toBe("complete");
      expect(laser.writes.slice(-2)).toEqual(["POW 5", "POW 0"]);

      await device.set({ power: 0.02 });
      expect(await power()).toMatchObject({ isSafe: false });
      expect(await post("preset/LoadPreset", preset)).toEqual({
        changed: ["power"],
        kept: [],
        skipped: [],
        unsafe: [],
      });
      expect(laser.state.POW).toBe(0);
    } finally {
      laser.setDarkReading(0);
    }
  });

  test("anybody can switch off a laser that a scan holds, which ends the scan", async () => {
    await lightAll();
    const name = await startSweep();
    await expect((await instrument()).set({ power: 1 })).rejects.toMatchObject({ code: "busy" });
    await (await instrument()).set({ emission: false });
    expect(laser.state.EMI).toBe(0);
    expect(await ending(name)).toMatchObject({
      state: "aborted",
      error: expect.stringMatching(/its safe state|make it safe|was made safe/),
    });
    expect(lights()).toEqual(DARK);
  });

  test("a preset switches nothing on unless it is asked to", async () => {
    await lightAll();
    const preset = { kind: "plugin", device: "diode", name: "bright" };
    await post("preset/SavePreset", preset);
    await (await plugin()).set({ "controls/emission": false, "controls/power": 1 });
    const skipped = ["controls/emission"];
    expect(await post("preset/LoadPreset", preset)).toEqual({
      changed: ["controls/power"],
      kept: [],
      skipped,
      unsafe: skipped,
    });
    expect(diode.state.EMI).toBe(0);
    await post("preset/LoadPreset", { ...preset, includeUnsafe: true });
    expect(diode.state.EMI).toBe(1);
  });

  test("a plugin's handler that keeps switching the light on is ended", async () => {
    await lightAll();
    const flashing = (await plugin()).set({ "controls/flash": true }).catch((error) => error.code);
    await until(() => diode.writes.slice(-2).join() === "EMI 1,EMI 1", "the flashes");
    await rig.lab.stopAll();
    expect({ flashing: await flashing, ...lights() }).toEqual({ flashing: "stopped", ...DARK });
  });

  test("a plugin that crashes, or whose service is killed, comes back dark and shows that", async () => {
    await lightAll();
    await rig.killAndRestart("filters");
    await until(() => !lights().diode, "the diode to go off");
    expect(await (await plugin()).get("controls")).toMatchObject({ emission: false, power: 80 });

    await lightAll();
    await expect((await plugin()).set({ "controls/crash": true })).rejects.toThrow("its process ended");
    await until(() => !lights().diode, "the diode to go off again");
  });

  test("a laser that was out of reach is named, and made safe when it is back, also by a new process", async () => {
    await lightAll();
    laser.plugIn(false);
    const { code, stderr } = await rig.cli("stop");
    expect({ code, ...lights() }).toEqual({ code: 1, ...DARK, laser: true });
    expect(stderr).toContain('The instrument "laser": Could not make emission, power safe, and labrig keeps trying.');
    expect(await rig.metric("safe_state_owed", '"laser"')).toBe(1);
    await rig.killAndRestart("instrument");
    laser.plugIn(true);
    await untilDark();
    await until(async () => (await rig.metric("safe_state_owed", '"laser"')) === 0, "the debt to be paid");
  });

  test("the lights go off when the scan service is killed", async () => {
    await lightAll();
    const name = await startSweep();
    await rig.killAndRestart("scan");
    expect({ state: (await ending(name)).state, ...lights() }).toEqual({ state: "interrupted", ...DARK });
    await (await instrument()).breakLease();
  });

  test("a client's light goes off when the client dies, and one that nobody holds stays on", async () => {
    await rig.lab.stopAll();
    await lightAll();
    const client = await connect({ broker: rig.ready.broker });
    defer(() => client.close());
    await (await client.device("instrument", "laser")).hold();
    await client.close();
    await until(laser.isDark, "the lease to lapse");
    expect(lights()).toEqual({ ...LIT, laser: false });
  });
});

test.skipIf(process.platform === "win32").each(["SIGINT", "SIGKILL"] as const)(
  "%s to the launcher leaves every light off",
  async (signal) => {
    await startRig();
    await lightAll();
    await startSweep();
    rig.child.kill(signal);
    await rig.ended;
    await untilDark();
    expect(laser.writes.filter((write) => write === "POW 80")).toHaveLength(1);
  },
);
