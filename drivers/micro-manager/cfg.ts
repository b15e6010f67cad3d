// Reads a Micro-Manager configuration file, as far as labrig has to know it. Micro-Manager's own core loads it.
import { LabrigError, quote } from "#base";

const MAX_DEVICES = 256;
const COMMANDS =
  `Device Property Label Delay ImageSynchro Config ConfigGroup ConfigPixelSize PixelSize_um PixelSizeAffine
  PixelSizeAngle_dxdz PixelSizeAngle_dydz PixelSizeOptimalZ_Um Parent FocusDirection Equipment`.split(/\s+/);
const SERIAL_ADAPTER = "SerialManager";

export interface CfgDevice {
  label: string;
  adapter: string;
  /** The adapter's own name for this kind of device. For a serial port, the port's. */
  name: string;
  line: number;
}

export interface Cfg {
  devices: CfgDevice[];
  /** About the lines that Micro-Manager would skip in silence. */
  warnings: string[];
}

export const isSerialPort = ({ adapter }: CfgDevice): boolean => adapter === SERIAL_ADAPTER;

/** Tells it from cam-control's settings.cfg, whose fields are separated by white space. */
export function isMicroManagerCfg(text: string): boolean {
  return /^(Device,[^,\n]+,|Property,Core,)/m.test(text);
}

/** Blanks the comments, in which a misread letter does no harm. */
export const withoutComments = (text: string): string => text.replace(/^#.*/gm, "");

function deviceOn(fields: string[], line: number, earlier: CfgDevice[]): CfgDevice | string {
  const [, label, adapter, name] = fields;
  if (fields.length !== 4 || !label || !adapter || !name) return "expected Device,LABEL,ADAPTER,NAME";
  if (!/^[\w +.-]+$/.test(adapter)) return `${quote(adapter)} is not the name of an adapter`;
  if (label === "Core") return 'the label "Core" is Micro-Manager\'s own';
  const twin = earlier.find((device) => device.label === label);
  if (twin) return `the label ${quote(label)} is on line ${twin.line} too`;
  if (earlier.length === MAX_DEVICES) return `a configuration can have at most ${MAX_DEVICES} devices`;
  return { label, adapter, name, line };
}

export function parseCfg(text: string, file: string): Cfg {
  const devices: CfgDevice[] = [];
  const unknown: string[] = [];
  for (const [index, line] of text.split("\n").entries()) {
    // Like the core, it takes several commas for one.
    const fields = line.split(",").filter((field) => field !== "");
    const [command = ""] = fields;
    if (command.trim() === "" || command.trimStart().startsWith("#")) continue;
    if (!COMMANDS.includes(command))
      unknown.push(`${file}, line ${index + 1}: Micro-Manager skips this line, since ${quote(command)} is no command.`);
    if (command !== "Device") continue;
    const device = deviceOn(fields, index + 1, devices);
    if (typeof device === "string") throw new LabrigError("invalid_argument", `${file}, line ${index + 1}: ${device}.`);
    devices.push(device);
  }
  if (devices.length === 0)
    throw new LabrigError(
      "invalid_argument",
      `${file} has no Device line. Give the file that Micro-Manager's Hardware Configuration Wizard has saved.`,
    );
  return { devices, warnings: unknown.slice(0, 10) };
}

/** A device's name in the lab. It is empty if the label has no letter or digit that a name can hold. */
export function nameFor(label: string): string {
  const name = label.replace(/[^\w-]/gu, "-").replace(/^[-_]+/, "");
  return name.slice(0, 64);
}
