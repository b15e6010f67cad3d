import { basename, dirname, resolve } from "node:path";
import { LabrigError, quote } from "#base";
import { configureDevices, isDriverFile, labNotes, loadLabConfig, type DeviceConfigs } from "#config";
import {
  KIND_NAMES,
  sectionOf,
  type DeviceConfig,
  type KindName,
  type StageConfig,
  type StageContractOptions,
} from "#devices";
import { DRIVERS, loadPythonExaminer, loadPythonHosts } from "#drivers";
import { testCamera, testInstrument, testStage, type CheckResult } from "#drivers/contract";
import { onEnding } from "#system";
import { note, printer } from "../output.js";

export interface TestFlags {
  config?: string;
  move?: boolean;
  range?: StageContractOptions["ranges"];
  home?: "plus" | "minus";
  set?: Record<string, string>;
  json?: boolean;
}

interface Device {
  kind: KindName;
  name: string;
  config: DeviceConfig;
}

const refusal = (message: string): LabrigError => new LabrigError("invalid_argument", message);
const tableOf = ({ kind, name }: Device): string => `${sectionOf(kind)}.${name}`;

function devicesIn(configs: DeviceConfigs): Device[] {
  return KIND_NAMES.flatMap((kind) =>
    Object.entries<DeviceConfig>(configs[sectionOf(kind)]).map(([name, config]) => ({ kind, name, config })),
  );
}

/** Such as my_camera.py or drivers/my_devices.py:MyCamera. */
const PYTHON_FILE = /^(.+)\.py(:[^:\\/]+)?$/i;

async function deviceOfPythonFile(stem: string, className = ""): Promise<Device> {
  const folder = dirname(resolve(stem));
  const found = await (await loadPythonExaminer()).findDriverClass(basename(stem) + className, folder);
  const tables = { [sectionOf(found.kind)]: { test: { driver: "python", class: found.class } } };
  return devicesIn(await configureDevices(tables, DRIVERS.builtIn, folder))[0]!;
}

/** A device that has the driver in this file, with the defaults of its keys. */
async function deviceOfFile(file: string | undefined): Promise<Device> {
  const [, stem, className] = PYTHON_FILE.exec(file ?? "") ?? [];
  if (stem) return deviceOfPythonFile(stem, className);
  if (file === undefined || !isDriverFile(file))
    throw refusal(
      "Give the file of a driver, such as ./my-camera.ts or my_camera.py, or a device's name and --config.",
    );
  const driver = await DRIVERS.load(resolve(file));
  const required = Object.entries(driver.keys ?? {}).find(([, key]) => key.required);
  if (required) throw refusal(`${file} needs its key ${required[0]}. Put the device in a config, and give --config.`);
  const tables = { [sectionOf(driver.kind)]: { test: { driver: driver.id } } };
  return devicesIn(await configureDevices(tables, [driver], "."))[0]!;
}

async function deviceOfConfig(wanted: string | undefined, file: string): Promise<Device> {
  const config = await loadLabConfig({ config: file }, DRIVERS);
  if (labNotes().some(({ configPath }) => configPath === config.configPath))
    throw new LabrigError(
      "busy",
      `A lab is running with ${file}. Stop it first, since the test opens the device itself.`,
    );
  const all = devicesIn(config);
  const isWanted = (device: Device): boolean =>
    wanted === undefined || [device.name, tableOf(device)].includes(wanted) || device.config.driver === resolve(wanted);
  const found = all.filter(isWanted);
  if (found.length === 1) return found[0]!;
  const cause = found.length === 0 ? `has no device ${quote(wanted ?? "")}` : "has several devices";
  throw refusal(`${file} ${cause}. Name one of ${all.map(tableOf).join(", ")}.`);
}

/** Each axis keeps within both its soft limits and its --range. */
function stageOptions({ axes = {} }: StageConfig, { move, range = {}, home }: TestFlags): StageContractOptions {
  if (!move)
    throw refusal(
      "This test MOVES every axis of the stage, by a tenth of its range and back, and sets its position for a moment. Take the sample out, and give --move. To narrow an axis's range, add --range x=MIN:MAX.",
    );
  const ranges = { ...axes };
  for (const [axis, { min = -Infinity, max = Infinity }] of Object.entries(range)) {
    const soft = axes[axis];
    ranges[axis] = { min: Math.max(min, soft?.min ?? min), max: Math.min(max, soft?.max ?? max) };
  }
  return { ranges, homeDirection: home && ({ plus: 1, minus: -1 } as const)[home] };
}

function suiteFor({ kind, name, config }: Device, flags: TestFlags, signal: AbortSignal): AsyncIterable<CheckResult> {
  switch (kind) {
    case "camera":
      return testCamera(name, config, signal);
    case "stage":
      return testStage(name, config, stageOptions(config, flags), signal);
    case "instrument":
      return testInstrument(name, config, flags.set, signal);
  }
}

/** One fault often fails many checks, and is told once. A traceback keeps its lines. */
function linesOf({ name, result, detail }: CheckResult, earlier: CheckResult[]): string[] {
  const isRepeated = result === "failed" && earlier.some((check) => check.detail === detail);
  const [headline, ...rest] = isRepeated ? ["As above."] : detail.split("\n");
  const mark = result === "failed" ? "FAILED" : result;
  const first = `${mark.padEnd(7)}  ${name}${headline && `: ${headline}`}`;
  return [first, ...rest.map((line) => `         ${line}`)];
}

/** Returns whether the driver has passed. */
export async function testDriver(wanted: string | undefined, flags: TestFlags): Promise<boolean> {
  const device = flags.config === undefined ? await deviceOfFile(wanted) : await deviceOfConfig(wanted, flags.config);
  const interruption = new AbortController();
  const suite = suiteFor(device, flags, interruption.signal);
  const hosts = device.config.traits.python && new (await loadPythonHosts()).PythonHosts(`test ${process.pid}`);
  hosts?.add(device.kind, device.name, device.config);
  await hosts?.start();
  const stopListening = onEnding(() => {
    note("Ending the test.");
    interruption.abort();
  });
  const print = printer(flags.json);
  const checks: CheckResult[] = [];
  try {
    for await (const check of suite) {
      if (!flags.json) print(check, linesOf(check, checks));
      checks.push(check);
    }
  } finally {
    await hosts?.stop();
    stopListening();
  }
  if (interruption.signal.aborted) throw new LabrigError("stopped", "The test was interrupted.");
  const ok = checks.every(({ result }) => result !== "failed");
  print({ ok, checks }, ok ? "The driver has passed." : "The driver has failed.");
  return ok;
}
