// From cam-control's settings.cfg to a lab's TOML.
import { stringify } from "smol-toml";
import { LabrigError, MiB, oneLine, quote } from "#base";
import { DEVICE_NAME, type Json } from "#contract";
import { readTextFile } from "#system";
import { driverTable } from "./drivers.js";
import { Lines, type LeftOut } from "./lines.js";
import { assignPorts, hostOf, serversOf } from "./servers.js";

const MAX_CAMERAS = 100;

export interface Conversion {
  toml: string;
  leftOut: LeftOut[];
  /** What the user must check or do, beyond the lines that were left out. */
  remarks: string[];
}

const isSize = (value: Json): value is number => typeof value === "number" && value >= 1 && value <= MiB * MiB;

/** A name that labrig allows stays as it is, and the others are fitted around those. */
function deviceNames(cameras: string[], remarks: string[]): Map<string, string> {
  const taken = new Set(cameras.filter((camera) => DEVICE_NAME.test(camera)));
  const names = new Map<string, string>();
  for (const camera of cameras) {
    let name = camera;
    if (!DEVICE_NAME.test(camera)) {
      const plain = camera.replace(/[^\w-]+/g, "_").replace(/^[_-]+/, "");
      const base = plain.slice(0, 60) || "camera";
      name = base;
      for (let number = 2; taken.has(name); number++) name = `${base}_${number}`;
      taken.add(name);
      remarks.push(`The camera ${quote(camera)} is named ${name}, since a name has only letters, digits, - and _.`);
    }
    names.set(camera, name);
  }
  return names;
}

function camerasOf(lines: Lines): string[] {
  const under = (branch: string): string[] => {
    const pattern = new RegExp(`^${branch}/([^/]+)/`);
    return [...new Set(lines.keys.flatMap((key) => pattern.exec(key)?.[1] ?? []))];
  };
  const cameras = [under("cameras"), under("css"), ["main"]].find((found) => found.length > 0)!;
  lines.checkCount(cameras, "cameras", MAX_CAMERAS);
  return cameras;
}

/** The camera that cam-control ran without asking. */
function selectedOf(lines: Lines, cameras: string[]): string | undefined {
  const line = lines.find(undefined, "select_camera");
  if (!line) return undefined;
  const selected = cameras.find((camera) => camera === String(line.value));
  lines.leaveOut(line.key, selected ? "labrig runs all the cameras at once" : "it names none of the cameras");
  return selected;
}

function reasonFor(key: string): string {
  if (key.startsWith("cameras/")) return "it is a setting of cam-control's own driver or window";
  if (/^\s/.test(key)) return "a line that begins with // opens a branch, and is no comment";
  if (key.startsWith("dlls/")) return "none of the cameras uses that library in labrig";
  return /\/(port|ip|max_queue_ram)$/.test(key) ? "it applies to none of the cameras" : "labrig has no such setting";
}

function commentBlock(title: string, lines: string[]): string {
  return lines.length === 0 ? "" : `\n# ${title}\n${lines.map((line) => `# ${oneLine(line)}\n`).join("")}`;
}

export function convertSettings(text: string, file: string): Conversion {
  const lines = new Lines(text, file);
  if (!lines.keys.some((key) => /^(css|cameras|plugins|saving|interface|dlls|frame_processing)\//.test(key))) {
    const hint = lines.keys.some((key) => key.startsWith(" "))
      ? " A line that begins with // is no comment: use #."
      : "";
    throw new LabrigError(
      "invalid_argument",
      `${file} has none of cam-control's settings; expected lines such as "plugins/serv/parameters/port 18923".${hint}`,
    );
  }
  const remarks: string[] = [];
  const cameras = camerasOf(lines);
  const selected = selectedOf(lines, cameras);
  const served = serversOf(lines, cameras);
  const ports = assignPorts(lines, served, selected, remarks);
  const host = hostOf(lines, served, selected, remarks);
  const drivers = new Map<string, Record<string, Json>>();
  for (const camera of new Set([selected ?? cameras[0]!, ...cameras]))
    drivers.set(camera, driverTable(lines, camera, drivers, remarks));
  const tables: Record<string, Record<string, Json>> = {};
  for (const [camera, name] of deviceNames(cameras, remarks)) {
    const queue = lines.take(camera, "saving/max_queue_ram", "a number of bytes, such as 4294967296", isSize);
    tables[name] = {
      ...drivers.get(camera),
      tcp_port: ports.get(camera)!,
      ...(queue && { queue_mb: Math.ceil(queue.value / MiB) }),
    };
  }
  lines.leaveOutRest(reasonFor);

  const leftOut = lines.leftOut.sort((a, b) => a.line - b.line);
  const distinct = [...new Set(remarks)];
  const config = stringify({ version: 1, ...(host && { lab: { host } }), cameras: tables }).trimEnd();
  const reasons = leftOut.map(({ key, reason }) => `${key}: ${reason}`);
  const comments = commentBlock("To check:", distinct) + commentBlock("Not carried over:", reasons);
  return { toml: `${config}\n${comments}`, leftOut, remarks: distinct };
}

/** Of all the file's text, only paths are carried over letter by letter, so only they need the right code page. */
function onlyPaths(text: string): string {
  const lines = text.split("\n");
  return lines
    .map((line) => (/camfile|applet|dlls|pfcam/.test(line) && !line.trimStart().startsWith("#") ? line : ""))
    .join("\n");
}

export async function convertSettingsFile(file: string): Promise<Conversion> {
  return convertSettings(await readTextFile(file, MiB, onlyPaths), file);
}
