// From cam-control's settings.cfg to a lab's TOML.
import { stringify } from "smol-toml";
import { settingsLines, type SettingsLine } from "#cam-control";
import { DEVICE_NAME, type Json } from "#contract";
import { DEFAULT_PORTS, LabrigError, MiB, oneLine, quote, shorten } from "#support";

const MAX_PORT = 65535;
/** Of cameras, and of server plugins. Each camera is looked up under each server. */
const MAX_NAMES = 100;
const QUEUE_KEY = "saving/max_queue_ram";
const SIMULATED = /^simul/i;

export interface LeftOut {
  line: number;
  key: string;
  reason: string;
}

/** The file's lines by key. It remembers which were used, so that all others can be listed. */
class Lines {
  readonly leftOut: LeftOut[] = [];
  private readonly byKey = new Map<string, SettingsLine>();
  private readonly used = new Set<string>();
  private readonly told = new Set<string>();

  constructor(
    text: string,
    private readonly file: string,
  ) {
    for (const line of settingsLines(text)) {
      const key = line.key.split("/").filter(Boolean).join("/");
      const earlier = this.byKey.get(key);
      if (earlier) this.leftOut.push({ line: earlier.line, key, reason: `line ${line.line} replaces it` });
      this.byKey.set(key, { ...line, key });
    }
  }

  get keys(): string[] {
    return [...this.byKey.keys()];
  }

  peek(key: string): Json | undefined {
    return this.byKey.get(key)?.value;
  }

  /** The first of the keys that the file has. Its value must be what `expected` says. */
  take<T extends Json>(
    keys: string[],
    expected: string,
    holds: (value: Json) => value is T,
  ): { key: string; value: T } | undefined {
    const found = keys.map((key) => this.byKey.get(key)).find(Boolean);
    if (!found) return undefined;
    const { line, key, value } = found;
    if (value === undefined || !holds(value)) {
      throw new LabrigError(
        "invalid_argument",
        `${this.file}, line ${line}: ${shorten(key)} ${value === undefined ? "has no value" : `is ${quote(value)}`}; expected ${expected}.`,
      );
    }
    this.used.add(key);
    return { key, value };
  }

  leaveOut(key: string, reason: string): void {
    this.used.add(key);
    if (this.told.has(`${key} ${reason}`)) return;
    this.told.add(`${key} ${reason}`);
    this.leftOut.push({ line: this.byKey.get(key)!.line, key, reason });
  }

  checkCount(names: string[], what: string): void {
    if (names.length > MAX_NAMES)
      throw new LabrigError(
        "out_of_range",
        `${this.file} has more than ${MAX_NAMES} ${what}. Remove those that you do not use.`,
      );
  }

  leaveOutRest(reasonFor: (key: string) => string): void {
    for (const key of this.keys) if (!this.used.has(key)) this.leaveOut(key, reasonFor(key));
  }
}

const isText = (value: Json): value is string => typeof value === "string";
const isHost = (value: Json): value is string => isText(value) && /^[\w.:%-]{0,253}$/.test(value);
const isPort = (value: Json): value is number =>
  Number.isInteger(value) && Number(value) > 0 && Number(value) <= MAX_PORT;
const isSize = (value: Json): value is number => typeof value === "number" && value >= 1 && value <= MiB * MiB;

/** A camera's own setting comes before the common one. */
const forCamera = (camera: string, keys: string[]): string[] => [...keys.map((key) => `css/${camera}/${key}`), ...keys];

function serverKeys(lines: Lines, parameter: string): string[] {
  const classKeys = lines.keys.filter(
    (key) => /^(css\/[^/]+\/)?plugins\/[^/]+\/class$/.test(key) && lines.peek(key) === "server",
  );
  lines.checkCount(classKeys, "server plugins");
  for (const key of classKeys) lines.take([key], "text", isText);
  return [...classKeys.map((key) => key.split("/").at(-2)!), "serv"].map(
    (plugin) => `plugins/${plugin}/parameters/${parameter}`,
  );
}

function deviceName(theirs: string, taken: object): string {
  const base = DEVICE_NAME.test(theirs)
    ? theirs
    : theirs
        .replace(/[^\w-]+/g, "_")
        .replace(/^[_-]+/, "")
        .slice(0, 60) || "camera";
  let name = base;
  for (let number = 2; Object.hasOwn(taken, name); number++) name = `${base}_${number}`;
  return name;
}

function cameraTables(lines: Lines, names: string[]): Record<string, Record<string, Json>> {
  const tables: Record<string, Record<string, Json>> = {};
  const portKeys = serverKeys(lines, "port");
  const ports = names.map((camera) => lines.take(forCamera(camera, portKeys), "a port from 1 to 65535", isPort));
  const used = new Set(ports.flatMap((port) => (port?.key.startsWith("css/") ? port.value : [])));
  const given = new Set<number>();
  for (const [position, camera] of names.entries()) {
    const kind = lines.take([`cameras/${camera}/kind`], "the kind of camera", isText);
    if (kind && !SIMULATED.test(kind.value))
      lines.leaveOut(
        kind.key,
        /bitflow/i.test(kind.value)
          ? `the camera is set up as a simulated one; "labrig detect" prints the table for the real one`
          : `labrig has no driver for ${quote(kind.value)}, so the camera is set up as a simulated one; for a GigE Vision or USB3 Vision camera, try "labrig detect"`,
      );
    const asked = ports[position];
    // As cam-control does when its port is taken.
    let port = asked?.value ?? DEFAULT_PORTS.tcp;
    while (given.has(port) || (used.has(port) && !(port === asked?.value && asked.key.startsWith("css/"))))
      port = port < MAX_PORT ? port + 1 : DEFAULT_PORTS.tcp;
    given.add(port);
    if (asked && port !== asked.value)
      lines.leaveOut(asked.key, `another camera has that port, so ${quote(camera)} gets ${port}`);
    const queue = lines.take(forCamera(camera, [QUEUE_KEY]), "a number of bytes, such as 4294967296", isSize);
    tables[deviceName(camera, tables)] = {
      driver: "simulated",
      tcp_port: port,
      ...(queue && { queue_mb: Math.ceil(queue.value / MiB) }),
    };
  }
  return tables;
}

function hostOf(lines: Lines, names: string[]): string | undefined {
  const hostKeys = serverKeys(lines, "ip");
  const [first, ...others] = names.flatMap(
    (camera) => lines.take(forCamera(camera, hostKeys), "an address, such as 127.0.0.1", isHost) ?? [],
  );
  for (const { key, value } of others)
    if (value !== first!.value) lines.leaveOut(key, `all cameras share one address, which is ${first!.value}`);
  return first?.value;
}

function reasonFor(key: string): string {
  if (key.startsWith("cameras/")) return "it is a setting of cam-control's own driver or window";
  if (key === "select_camera") return "labrig runs all the cameras at once";
  return /\/(port|ip|max_queue_ram)$/.test(key) ? "it applies to none of the cameras" : "labrig has no such setting";
}

export function convertSettings(text: string, file: string): { toml: string; leftOut: LeftOut[] } {
  const lines = new Lines(text, file);
  if (!lines.keys.some((key) => /^(css|cameras|plugins|saving|interface|dlls|frame_processing)\//.test(key))) {
    throw new LabrigError(
      "invalid_argument",
      `${file} has none of cam-control's settings; expected lines such as "plugins/serv/parameters/port 18923".`,
    );
  }
  const under = (branch: string): string[] => [
    ...new Set(lines.keys.flatMap((key) => new RegExp(`^${branch}/([^/]+)/`).exec(key)?.[1] ?? [])),
  ];
  const names = [under("cameras"), under("css"), ["main"]].find((found) => found.length > 0)!;
  lines.checkCount(names, "cameras");
  const cameras = cameraTables(lines, names);
  const host = hostOf(lines, names);
  lines.leaveOutRest(reasonFor);

  const leftOut = lines.leftOut.sort((a, b) => a.line - b.line);
  const remarks = leftOut.map(({ key, reason }) => `# ${oneLine(`${key}: ${reason}`)}\n`).join("");
  return {
    toml: `${stringify({ version: 1, ...(host && { lab: { host } }), cameras }).trimEnd()}\n${remarks && `\n# Not carried over:\n${remarks}`}`,
    leftOut,
  };
}
