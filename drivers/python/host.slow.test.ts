// Drivers in Python through the real processes: their frames, their faults, and a group in one host.
import { copyFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { beforeAll, describe, expect } from "vitest";
import { isRunning } from "#system";
import { PYTHON, ROOT, startLab, tempDir, testWith, until, works, type TestLab } from "#testing";

const hasNumpy = works(PYTHON, "-c", "import numpy");
const test = testWith({ install: "python3-numpy", present: () => hasNumpy });

const table = (name: string, className: string, more = "") =>
  `[${name}]\ndriver = "python"\nclass = "faulty_drivers:${className}"\n${more}\n`;
const member = (name: string, more = "") => table(name, "Microscope", `group = "scope"\n${more}`);

/** A folder with the drivers and a config, in which the drivers leave their notes. */
function labFolder(config: string) {
  const folder = tempDir();
  const path = (name: string) => join(folder, name);
  copyFileSync(join(ROOT, "drivers/python/stand-in/faulty_drivers.py"), path("faulty_drivers.py"));
  writeFileSync(path("lab.toml"), config);
  const events = () => (existsSync(path("events.txt")) ? readFileSync(path("events.txt"), "utf8").split("\n") : []);
  return {
    path,
    events,
    forgetEvents: () => writeFileSync(path("events.txt"), ""),
    happened: (event: string) => until(() => events().includes(event), event),
    start: (...flags: string[]) =>
      startLab({
        flags: ["--config", path("lab.toml"), ...flags],
        env: { LABRIG_PYTHON: PYTHON, LABRIG_CACHE: path("cache") },
      }),
  };
}

const failureOf = (work: Promise<unknown>) =>
  work.then(
    () => "It did not fail.",
    (error: Error) => error.message,
  );

async function whenConnected(rig: TestLab, name: string) {
  const instrument = await rig.lab.instrument(name);
  await until(async () => (await instrument.status()).connected, `${name} to be connected`);
  return instrument;
}

describe("devices with a host each", () => {
  let files: ReturnType<typeof labFolder>;
  let rig: TestLab;

  beforeAll(async () => {
    if (!hasNumpy) return;
    files = labFolder(
      table("cameras.main", "Streamer", "ring_mb = 1") +
        table("instruments.laser", "Laser", "args = { max_mw = 7 }\nmemory_mb = 200") +
        '[instruments.draft]\ndriver = "python"\nclass = "draft:Laser"\n',
    );
    writeFileSync(files.path("draft.py"), "import os\nimport acme_sdk\n");
    rig = await files.start("--only", "camera,instrument");
  }, 120_000);

  test("a driver that cannot be imported says why, and opens once it is mended", async () => {
    const draft = await rig.lab.instrument("draft");
    expect((await draft.status()).error).toMatch(/labrig python install acme_sdk[^]*draft\.py", line 2/);
    writeFileSync(files.path("draft.py"), "from faulty_drivers import Laser\n");
    await whenConnected(rig, "draft");
  });

  test("a recording has each frame's own pixels, and names the frames that the camera lost", async () => {
    const camera = await rig.lab.camera();
    await camera.set({ camera_binning: [2, 2] });
    const started = await camera.startRecording({ path: "gaps.bin", frames: 8 });
    await expect(camera.waitForRecording(started.id)).rejects.toMatchObject({ code: "incomplete" });
    expect(await camera.recording(started.id)).toMatchObject({
      verdict: "gaps",
      width: 8,
      height: 4,
      missing: [{ first: 3, last: 4 }],
    });
    const bytes = readFileSync(started.path);
    expect([0, 1, 2, 3, 4, 5].map((frame) => bytes.readUInt16LE(frame * 64 + 62))).toEqual([0, 1, 2, 5, 6, 7]);
    await camera.stop();
  });

  test("a setting changes the pixels' type and another's limits, and a listed feature is read on request", async () => {
    const camera = await rig.lab.camera();
    await camera.set({ mode: "rgb" });
    const { path } = await camera.record({ path: "rgb.bin", frames: 1 });
    await camera.stop();
    expect([...readFileSync(path).subarray(0, 6)]).toEqual([1, 2, 3, 1, 2, 3]);
    expect((await camera.values("gain"))[0]).toMatchObject({ max: 2 });
    expect(await camera.feature("Serial number")).toBe("A1");
  });

  test("a crash ends a recording with its frames and the traceback, and the camera returns", async () => {
    const camera = await rig.lab.camera();
    await camera.set({ mode: "crash" });
    const started = await camera.startRecording({ path: "crash.bin", frames: 100 });
    await expect(camera.waitForRecording(started.id)).rejects.toMatchObject({ code: "incomplete" });
    const ended = await camera.recording(started.id);
    expect(ended).toMatchObject({ verdict: "interrupted", saved: 6, missed: 2, lastIndex: 7 });
    expect(ended!.error).toMatch(/crashed: Segmentation fault[^]*faulty_drivers\.py", line \d+ in read/);
    await until(async () => (await camera.status()).connected, "the camera to return");
    await camera.stop();
  });

  test("the class gets its args, and neither an exception nor a print costs the connection", async () => {
    const laser = await whenConnected(rig, "laser");
    await expect(laser.set({ power: 8 })).rejects.toMatchObject({ code: "out_of_range" });
    expect(await failureOf(laser.set({ raise: true }))).toMatch(/ZeroDivisionError[^]*faulty_drivers\.py", line \d+/);
    await laser.set({ print: true, power: 7 });
    await until(() => rig.output.stderr.includes('laser: {"id": 1, "result": "from C"}'), "the print");
    expect(await laser.get("reopened")).toBe(false);
  });

  test('a reply of "0" does not pass for true', async () => {
    const laser = await whenConnected(rig, "laser");
    await laser.values("on");
    expect((await laser.status()).error).toMatch(/get of on must return a bool, not '0'/);
  });

  test("Stop all interrupts a long call, and then writes the safe value", async () => {
    const laser = await whenConnected(rig, "laser");
    const waiting = failureOf(laser.set({ wait: true }));
    await files.happened("laser waits");
    await rig.lab.stopAll();
    expect(await waiting).toMatch(/interrupted/);
    expect({ power: await laser.get("power"), reopened: await laser.get("reopened") }).toEqual({
      power: 0,
      reopened: false,
    });
  });

  for (const [button, expected] of Object.entries({
    segfault: /crashed: Segmentation fault[^]*in segfault/,
    hang: /(did not return|has not returned) within 0\.3 s[^]*in wait_for_file/,
    hold: /holds up all of Python[^]*in hold_the_interpreter/,
    leak: /more than 200 MiB[^]*in leak/,
  }))
    test(`"${button}" fails with the traceback, and the instrument returns in a new process`, async () => {
      const laser = await whenConnected(rig, "laser");
      const pid = await laser.get("pid");
      expect(await failureOf(laser.set({ [button]: true }))).toMatch(expected);
      await until(async () => ![pid, null].includes(await laser.get("pid")), "a new process");
      expect(await laser.get("reopened")).toBe(true);
    });

  test("a host answers nothing to a program that lacks its token", async () => {
    const folders = readdirSync(files.path("cache/hosts")).map((name) => files.path(`cache/hosts/${name}`));
    expect(folders.map((folder) => statSync(folder).mode & 0o077)).toEqual([0, 0, 0]);
    const { port } = JSON.parse(readFileSync(join(folders[0]!, "address.json"), "utf8"));
    const socket = connect(port, "127.0.0.1");
    socket.write('{"token":"wrong"}\n');
    expect(await socket.toArray()).toEqual([]);
  });
});

describe("a group whose services two launchers run", () => {
  let files: ReturnType<typeof labFolder>;
  let rig: TestLab;
  let second: TestLab;

  beforeAll(async () => {
    if (!hasNumpy) return;
    const others = ["stages.focus", "stages.table", "instruments.shutter", "instruments.lamp"].map((each) =>
      member(each),
    );
    files = labFolder([member("cameras.camera", "ring_mb = 1"), ...others].join(""));
    rig = await files.start("--only", "camera,instrument");
    second = await files.start("--only", "stage", "--broker", rig.ready.broker);
  }, 120_000);

  test("it is opened once, and a long move holds up only its own lane, where Stop all has to wait", async () => {
    const focus = await rig.lab.stage("focus");
    const [shutter, lamp] = await Promise.all([whenConnected(rig, "shutter"), whenConnected(rig, "lamp")]);
    expect(files.events().filter((event) => event.startsWith("microscope"))).toEqual([
      "microscope opened, reopened=False",
    ]);
    await shutter.set({ power: 1 });
    const moving = failureOf(focus.move({ z: 5 }));
    await files.happened("move began");

    await lamp.set({ power: 2 });
    await (await rig.lab.camera()).start();
    await (await rig.lab.camera()).latestFrame();
    await (await rig.lab.camera()).stop();
    expect(await shutter.get("power")).toBe(1);
    expect((await focus.status()).axes[0]).toMatchObject({ moving: true });

    const queued = failureOf(shutter.set({ power: 3 }));
    expect(await failureOf(focus.stop())).toMatch(/has to wait, since move of "focus" is under way/);
    const stopping = rig.lab.stopAll();
    await files.happened("lamp power 0.0");
    expect(await queued).toMatch(/interrupted/);
    writeFileSync(files.path("arrive"), "");
    await Promise.all([stopping, moving]);
    await files.happened("shutter power 0.0");
    expect(files.events()).not.toContain("shutter power 3.0");
  });

  test("a call that overruns fails with its traceback, and the other devices go on", async () => {
    const lamp = await whenConnected(rig, "lamp");
    const pid = await lamp.get("pid");
    expect(await failureOf(lamp.set({ hang: true }))).toMatch(/has not returned within 0\.3 s[^]*in wait_for_file/);
    expect(await (await rig.lab.instrument("shutter")).get("pid")).toBe(pid);
    writeFileSync(files.path("never"), "");
  });

  test("after a crash the group knows that it is reopened, and nothing is moved or lit", async () => {
    const lamp = await whenConnected(rig, "lamp");
    files.forgetEvents();
    expect(await failureOf(lamp.set({ segfault: true }))).toMatch(/"scope" crashed: Segmentation fault/);
    await whenConnected(rig, "lamp");
    expect(files.events()).toEqual(["microscope opened, reopened=True", ""]);
  });

  test("with every process of the lab killed, the host makes its devices safe and ends", async () => {
    const lamp = await whenConnected(rig, "lamp");
    const stage = await rig.lab.stage("table");
    await lamp.set({ power: 4 });
    await until(() => stage.move({ x: 1 }, { wait: false }).catch(() => false), "the stage to return");
    await files.happened("drift began");
    const hostPid = Number(await lamp.get("pid"));
    const { camera, instrument, broker } = rig.ready.pids;
    for (const pid of [rig.child.pid, second.child.pid]) process.kill(pid!, "SIGSTOP");
    for (const pid of [camera, instrument, second.ready.pids.stage, rig.child.pid, second.child.pid, broker])
      process.kill(pid, "SIGKILL");
    await until(() => !isRunning(hostPid), "the host to end");
    expect(files.events()).toEqual(expect.arrayContaining(["lamp power 0.0", "drift stopped", "lamp closed"]));
    expect(files.events().at(-2)).toBe("microscope closed");
  });
});
