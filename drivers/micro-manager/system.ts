// From [micro_manager.NAME] to the lab's devices, and back from what this PC has to that table.
import { join, resolve } from "node:path";
import { LabrigError, log, messageOf, quote } from "#base";
import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract/kinds";
import { checkSerialPort, type Found, type KindName, type SystemDevice, type ValuesOf } from "#devices/manifest";
import { isMicroManagerCfg, isSerialPort, nameFor, parseCfg, type CfgDevice } from "./cfg.js";
import { findInstallations, installationFor, namesIn, readCfg } from "./installation.js";
import type { SYSTEM_KEYS } from "./keys.js";
import { survey } from "./survey.js";

type Table = ValuesOf<typeof SYSTEM_KEYS>;

/** Micro-Manager's numbers for types of device. */
const TYPES = { camera: 2, focusStage: 5, xyStage: 6, port: 7 };
/** Any other type is an instrument. */
const KINDS: Record<number, KindName> = {
  [TYPES.camera]: "camera",
  [TYPES.focusStage]: "stage",
  [TYPES.xyStage]: "stage",
};
const DEMO_CFG = "MMConfig_demo.cfg";

const refusal = (message: string): LabrigError => new LabrigError("invalid_argument", message);

/** The name of each device. No two may have one name, nor that of the table, since plans name a device without its kind. */
function namesOf(devices: CfgDevice[], { config, names = {} }: Table, tableName: string): string[] {
  const stray = Object.keys(names).find((label) => !devices.some((device) => device.label === label));
  if (stray !== undefined)
    throw refusal(`micro_manager.${tableName}.names has ${quote(stray)}, which is no label in ${config}.`);
  const taken = new Set([tableName]);
  return devices.map(({ label, line }) => {
    const name = Object.hasOwn(names, label) ? String(names[label]) : nameFor(label);
    const remedy = `Give it another in [micro_manager.${tableName}], as in names = { ${quote(label)} = "other" }.`;
    const subject = `${config}, line ${line}: ${quote(label)} would have the name ${quote(name)}`;
    if (!DEVICE_NAME.test(name)) throw refusal(`${subject}; expected ${DEVICE_NAME_RULE}. ${remedy}`);
    if (taken.has(name)) throw refusal(`${subject}, which is taken. ${remedy}`);
    taken.add(name);
    return name;
  });
}

/** By an XY stage's label, that of the focus stage which is its z. */
function zAxesOf(
  { config, z_axes = {} }: Table,
  tableName: string,
  typeOf: (label: string) => number | undefined,
): Map<string, string> {
  const zAxes = new Map<string, string>();
  for (const [xy, given] of Object.entries(z_axes)) {
    const z = String(given);
    const isFree = ![...zAxes.values()].includes(z);
    if (typeOf(xy) !== TYPES.xyStage || typeOf(z) !== TYPES.focusStage || !isFree)
      throw refusal(
        `micro_manager.${tableName}.z_axes has ${quote(xy)} = ${quote(z)}; expected the labels of an XY stage and of a focus stage of its own, in ${config}.`,
      );
    zAxes.set(xy, z);
  }
  return zAxes;
}

export async function devicesOf(table: Table, tableName: string): Promise<SystemDevice[]> {
  const { config } = table;
  const cfg = await readCfg(config);
  for (const warning of cfg.warnings) log(warning);
  const devices = cfg.devices.filter((device) => !isSerialPort(device));
  if (devices.length === 0) throw refusal(`${config} has only serial ports, and no device.`);
  const names = namesOf(devices, table, tableName);
  const folder = table.folder ?? (await installationFor(config));
  if (folder === undefined)
    throw refusal(`No Micro-Manager was found on this PC. Set micro_manager.${tableName}.folder to where it is.`);

  const { deviceInterface, types } = await survey({ config, folder, devices }, cfg.devices.filter(isSerialPort));
  const zAxes = zAxesOf(table, tableName, (label) => types[devices.findIndex((device) => device.label === label)]);
  const shared = { driver: "micro-manager", system: tableName, config, folder, device_interface: deviceInterface };
  const given = devices.flatMap(({ label }, at): SystemDevice[] => {
    const type = types[at]!;
    if (type === TYPES.port || [...zAxes.values()].includes(label)) return [];
    const joined = zAxes.has(label) && { z_label: zAxes.get(label) };
    return [{ kind: KINDS[type] ?? "instrument", name: names[at]!, table: { ...shared, label, ...joined } }];
  });
  return [{ kind: "instrument", name: tableName, table: { ...shared, label: "Core" } }, ...given];
}

/** It opens none, since a running lab may have them. */
export async function checkPorts(config: string): Promise<string> {
  const ports = (await readCfg(config)).devices.filter(isSerialPort);
  const failures: string[] = [];
  for (const { name, line } of ports)
    await checkSerialPort(name).catch((error: unknown) =>
      failures.push(`${config}, line ${line}: ${messageOf(error)}`),
    );
  if (failures.length > 0) throw new LabrigError("not_found", failures.join(" "));
  return ports.map(({ name }) => name).join(", ") || "It needs none.";
}

/** Only the user knows which of several files is today's microscope. */
export async function detect(): Promise<Found[]> {
  const found: Found[] = [];
  for (const folder of await findInstallations()) {
    const own = (await namesIn(folder)).filter((name) => /\.cfg$/i.test(name) && name !== DEMO_CFG).sort();
    const others = own.length > 1 ? `, such as ${own.join(", ")}` : "";
    found.push({
      description: `Micro-Manager in ${folder}`,
      keys: { config: join(folder, own[0] ?? DEMO_CFG), folder },
      toDo: own.length === 1 && found.length === 0 ? undefined : `Set config to your microscope's file${others}`,
    });
  }
  return found;
}

export async function tableFor(file: string, text: string): Promise<Found | undefined> {
  if (!isMicroManagerCfg(text)) return undefined;
  const devices = parseCfg(text, file).devices.filter((device) => !isSerialPort(device));
  const folder = await installationFor(file);
  return {
    description: `Its devices are ${devices.map(({ label }) => nameFor(label)).join(", ")}.`,
    keys: { config: resolve(file), folder },
    toDo: folder ? undefined : "No Micro-Manager was found on this PC. Add folder, to say where it is installed.",
  };
}
