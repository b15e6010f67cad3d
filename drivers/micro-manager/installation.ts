// A Micro-Manager installation: a folder of device adapters.
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { MiB } from "#base";
import { readTextFile } from "#system";
import { parseCfg, withoutComments, type Cfg } from "./cfg.js";

export function adapterFileName(adapter: string): string {
  if (process.platform === "win32") return `mmgr_dal_${adapter}.dll`;
  return process.platform === "darwin" ? `libmmgr_dal_${adapter}` : `libmmgr_dal_${adapter}.so.0`;
}

export async function readCfg(file: string): Promise<Cfg> {
  return parseCfg(await readTextFile(file, MiB, withoutComments), file);
}

/** None, for a folder that is absent or closed to this user. */
export function namesIn(folder: string): Promise<string[]> {
  return readdir(folder).catch(() => []);
}

export async function hasAdapters(folder: string): Promise<boolean> {
  return (await namesIn(folder)).some((name) => name.includes("mmgr_dal_"));
}

/** The folders into which Micro-Manager's installers, and those of pymmcore-plus, put theirs. */
function usualParents(): string[] {
  const { ProgramFiles = "C:\\Program Files", LOCALAPPDATA = homedir(), SystemDrive = "C:" } = process.env;
  if (process.platform === "win32")
    return [ProgramFiles, `${SystemDrive}\\`, join(LOCALAPPDATA, "pymmcore-plus", "pymmcore-plus", "mm")];
  return ["/usr/local/lib", "/opt", "/Applications", homedir(), join(homedir(), ".local/share/pymmcore-plus/mm")];
}

/** MICROMANAGER_PATH comes first, as it does for other programs, and then the newest by name. */
export async function findInstallations(): Promise<string[]> {
  const { MICROMANAGER_PATH: named } = process.env;
  const candidates = named ? [resolve(named)] : [];
  for (const parent of usualParents()) {
    const names = (await namesIn(parent)).filter((name) => /^micro-?manager/i.test(name));
    const newestFirst = names.sort((a, b) => b.localeCompare(a, "en", { numeric: true }));
    candidates.push(...newestFirst.map((name) => join(parent, name)));
  }
  const found: string[] = [];
  for (const folder of new Set(candidates)) if (await hasAdapters(folder)) found.push(folder);
  return found;
}

/** The installation that a configuration file lies in, or else the first on this PC. */
export async function installationFor(config: string): Promise<string | undefined> {
  const beside = dirname(resolve(config));
  return (await hasAdapters(beside)) ? beside : (await findInstallations())[0];
}
