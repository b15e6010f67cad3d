// What needs no Python. python/tests has the rest, with real adapters.
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { tempDir } from "#testing";
import { adapterFileName } from "./installation.js";
import { judge } from "./survey.js";
import { checkPorts, detect, devicesOf, tableFor } from "./system.js";

const CFG = `Device,COM73,SerialManager,COM73
Device,Cam,DemoCamera,DCam
Device,Table,Acme,Acme XY
Device,Wheel,Acme,Acme Wheel
`;

async function installation(adapters: string[], text = CFG) {
  const folder = join(await tempDir(), "Micro-Manager-2.0");
  await mkdir(folder);
  for (const adapter of adapters) await writeFile(join(folder, adapterFileName(adapter)), "");
  const config = join(folder, "scope.cfg");
  await writeFile(config, text);
  return { folder, config };
}

afterEach(() => vi.unstubAllEnvs());

test("each absent adapter is named once, with its line", async () => {
  const table = await installation(["DemoCamera"]);
  await expect(devicesOf(table, "scope")).rejects.toThrow(
    /line 1: "COM73" needs the adapter SerialManager, .* line 3: "Table" needs the adapter Acme, and there is no \S+ labrig has looked in/,
  );
});

test("a folder without adapters is named", async () => {
  const table = await installation([]);
  await expect(devicesOf(table, "scope")).rejects.toThrow(`${table.folder} has no device adapters`);
});

test("an absent port is named with its line", async () => {
  const { config } = await installation([]);
  await expect(checkPorts(config)).rejects.toThrow(`${config}, line 1: There is no serial port COM73.`);
});

test.for([
  ["Device,A B,x,y\nDevice,A/B,x,y", {}, 'line 2: "A/B" would have the name "A-B", which is taken'],
  ["Device,scope,x,y", {}, 'line 1: "scope" would have the name "scope", which is taken'],
  ["Device,(),x,y", {}, 'names = { "()" = "other" }'],
  ["Device,A,x,y", { B: "b" }, 'micro_manager.scope.names has "B", which is no label'],
] as const)("a label that gives no name of its own is refused (%#)", async ([text, names, message]) => {
  const table = await installation([], text);
  await expect(devicesOf({ ...table, names }, "scope")).rejects.toThrow(message);
});

const SUBJECT = {
  config: "scope.cfg",
  folder: "MM",
  devices: [
    { label: "Cam", adapter: "DemoCamera", name: "DCam", line: 2 },
    { label: "Table", adapter: "Acme", name: "XY", line: 3 },
  ],
};

test.for([
  [{ interfaces: [71, 71], coreInterface: 75 }, 'labrig python install "pymmcore==11.2.1.71.*"'],
  [{ interfaces: [72, 72], coreInterface: 75 }, "install a newer Micro-Manager"],
  [{ interfaces: [99, 99], noCore: "No module named 'pymmcore'" }, "whose version has 99 as its fourth number"],
  [
    { interfaces: [75, 74], coreInterface: 75 },
    "line 3: the adapter Acme has device interface 74, and DemoCamera has 75",
  ],
  [{ at: 1, unloadable: "acme.dll is missing" }, "line 3: the adapter Acme does not load (acme.dll is missing)"],
  [
    { at: 1, interfaces: [75, 75], coreInterface: 75 },
    'line 3: the adapter Acme crashed when it was asked about "Table"',
  ],
])("adapters that cannot be used are explained (%#)", ([answers, message]) => {
  expect(() => judge(SUBJECT, answers as Parameters<typeof judge>[1])).toThrow(message as string);
});

test("detect finds an installation, and offers its one file that is not the demo's", async () => {
  const { folder, config } = await installation(["DemoCamera"]);
  await writeFile(join(folder, "MMConfig_demo.cfg"), CFG);
  vi.stubEnv("MICROMANAGER_PATH", folder);
  expect((await detect())[0]).toEqual({ description: `Micro-Manager in ${folder}`, keys: { config, folder } });
  await writeFile(join(folder, "second.cfg"), CFG);
  expect((await detect())[0]!.toDo).toBe("Set config to your microscope's file, such as scope.cfg, second.cfg");
});

test("an import names the installation that the file lies in", async () => {
  const { folder, config } = await installation(["DemoCamera"]);
  expect(await tableFor(config, CFG)).toEqual({
    description: "Its devices are Cam, Table, Wheel.",
    keys: { config, folder },
  });
});
