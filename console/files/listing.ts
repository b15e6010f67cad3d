import type { FileEntry } from "#contract";
import { api } from "../lab/api.js";
import { named, type Address } from "../lab/device.js";

/** A folder is read no further than this, by name. */
export const MAX_ENTRIES = 5000;
/** Every broker passes on this much of a file at a time. */
const PIECE_BYTES = 60_000;
/** What a recording's side files add to its stem, or to its whole name if another recording has that stem too. */
const SIDE_FILE = /_((settings|frameinfo|frametimes|eventlog)\.dat|background(_\d+)?\.bin)$/i;
const EXTENSION = /\.scan\.json$|\.ome\.zarr$|\.\w+$/i;
const STORE_ENDING = ".ome.zarr";
const NO_IMAGES = /\.(csv|json|arrow|png|toml|txt|log|pos|part|zip|ya?ml)$/i;

/** A folder, or the files and OME-Zarr stores that share a stem. */
export interface Group {
  stem: string;
  isFolder: boolean;
  modifiedAtS: number;
  files: FileEntry[];
}

export interface Listing {
  path: string;
  roots: string[];
  /** Newest first. */
  groups: Group[];
  isCut: boolean;
}

/** A number makes a file a part only if there is a part 0, and it has no settings of its own: it may be a date. */
export function stemOf(name: string, names: Set<string>): string {
  const owner = name.replace(SIDE_FILE, "");
  if (owner && owner !== name) {
    const isWholeName = owner.includes(".") && (names.has(owner) || names.has(owner.replace(EXTENSION, "_0000$&")));
    return isWholeName ? owner.replace(EXTENSION, "") : owner;
  }
  const stem = name.replace(EXTENSION, "") || name;
  const [, whole, ending] = /^(.+)_\d{4,}(\.ome\.zarr|\.\w+)$/.exec(name) ?? [];
  const isPart =
    names.has(`${whole}_0000${ending}`) && !names.has(`${whole}${ending}`) && !names.has(`${stem}_settings.dat`);
  return isPart ? whole! : stem;
}

/** The names by which to open what a group holds: a scan's table, or one file of each recording. */
export function viewableIn({ stem, files }: Group): string[] {
  const names = files.map(({ name }) => name);
  if (names.includes(`${stem}.scan.json`) && names.includes(`${stem}.csv`)) return [`${stem}.csv`];
  const hasSettings = names.some((name) => name.endsWith("_settings.dat"));
  const images = names.filter((name) =>
    hasSettings ? !SIDE_FILE.test(name) && !NO_IMAGES.test(name) : /\.(tiff?|btf|tf8|bin|raw|ome\.zarr)$/i.test(name),
  );
  const endingOf = (name: string): string | undefined => EXTENSION.exec(name)?.[0];
  const firstByEnding = new Map(images.toReversed().map((name) => [endingOf(name), name]));
  return [...firstByEnding.values()].sort();
}

function grouped(entries: FileEntry[]): Group[] {
  const groups = new Map<string, Group>();
  const names = new Set(entries.map(({ name }) => name));
  for (const entry of entries) {
    const { name, modifiedAtS } = entry;
    const isStore = entry.isFolder && name.endsWith(STORE_ENDING);
    const isFolder = entry.isFolder && !isStore;
    const stem = isFolder ? name : stemOf(name, names);
    const key = isFolder ? `${stem}/` : stem;
    const group = groups.get(key) ?? { stem, isFolder, modifiedAtS, files: [] };
    group.modifiedAtS = Math.max(group.modifiedAtS, modifiedAtS);
    if (!isFolder) group.files.push(entry);
    groups.set(key, group);
  }
  return [...groups.values()].sort((a, b) => b.modifiedAtS - a.modifiedAtS);
}

export async function readFolder(device: Address, path: string): Promise<Listing> {
  const entries: FileEntry[] = [];
  for (;;) {
    const page = await api.file.listFiles({ ...named(device), path, after: entries.at(-1)?.name ?? "" });
    entries.push(...page.entries);
    if (!page.more || entries.length >= MAX_ENTRIES) return { ...page, groups: grouped(entries), isCut: page.more };
  }
}

/** What a recording's settings file says of it. Empty if its first piece does not say. */
export async function readVerdict(device: Address, path: string): Promise<string> {
  const { data } = await api.file.readFile({ ...named(device), path });
  // Bytes travel as Base64.
  return /^save\/status\/verdict\t\W?(\w+)/m.exec(atob(String(data)))?.[1] ?? "";
}

/** What a scan's record says of it. The state is among its last keys. */
export async function readScanState(device: Address, path: string, sizeBytes: number): Promise<string> {
  for (const offsetBytes of new Set([0, Math.max(sizeBytes - PIECE_BYTES, 0)])) {
    const { data } = await api.file.readFile({ ...named(device), path, offsetBytes });
    const state = /^ {2}"state": "(\w+)"/m.exec(atob(String(data)))?.[1];
    if (state) return state;
  }
  return "";
}
