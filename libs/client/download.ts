import { existsSync } from "node:fs";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError, LabrigError, quote } from "#base";
import { INDEX_NAMES, listFolder, readPieces, stub, type Address, type Bus, type Stub } from "#bus";
import { FileService, type FileEntry } from "#contract";
import { makeFolder, whenUnlocked, windowsObjection } from "#system";

const AT_ONCE = 8;
/** A virus scanner may take this long over the files that have just arrived, and Windows renames none meanwhile. */
const SCANNER_MS = 30_000;

export interface Remote {
  address: Address;
  path: string;
  isFolder: boolean;
}

/** The other PC chooses the names, and must not choose where they lead. */
function within(folder: string, name: string): string {
  if (/[\\/:]|^\.{0,2}$/.test(name))
    throw new LabrigError("file_error", `${quote(name)} cannot be a file's name here.`);
  const objection = windowsObjection(name);
  if (objection) throw new LabrigError("file_error", `${quote(name)} cannot be a file's name here: ${objection}.`);
  return join(folder, name);
}

async function copyFile(calls: Stub<typeof FileService>, path: string, target: string): Promise<void> {
  const file = await open(target, "wx");
  try {
    for await (const piece of readPieces(calls, path)) await file.writeFile(piece);
  } finally {
    await file.close();
  }
}

async function copyFolder(calls: Stub<typeof FileService>, path: string, target: string, depth = 0): Promise<void> {
  await mkdir(target);
  const copy = ({ name, isFolder }: FileEntry): Promise<void> => {
    const from = `${path}/${name}`;
    const to = within(target, name);
    return isFolder ? copyFolder(calls, from, to, depth + 1) : copyFile(calls, from, to);
  };
  let entries = await listFolder(calls, path, depth);
  const indexes = INDEX_NAMES.flatMap((name) => entries.filter((entry) => entry.name === name));
  if (indexes.length > 0) {
    for (const entry of indexes) await copy(entry);
    entries = await listFolder(calls, path, depth);
    entries = entries.filter(({ name }) => !indexes.some((copied) => copied.name === name));
  }
  const copySome = async (): Promise<void> => {
    for (let entry = entries.pop(); entry; entry = entries.pop()) await copy(entry);
  };
  const copies = Array.from({ length: depth < 2 ? AT_ONCE : 1 }, copySome);
  try {
    await Promise.all(copies);
  } finally {
    // After a failure, the other copies must have ended before their folder is removed.
    entries.length = 0;
    await Promise.allSettled(copies);
  }
}

/** Copies files and folders of other PCs into `folder`. They appear together and whole, and replace nothing. */
export async function download(bus: Bus, remotes: Remote[], folder: string): Promise<string[]> {
  const targets = remotes.map(({ path }) => within(folder, path.split(/[\\/]/).at(-1)!));
  const drafts = targets.map((target) => `${target}.part-${process.pid}`);
  const taken = targets.find((target) => existsSync(target));
  if (taken) throw new LabrigError("already_exists", `${taken} already exists. Fetch into another folder.`);
  const placed: string[] = [];
  try {
    await makeFolder(folder);
    for (const [at, { address, path, isFolder }] of remotes.entries())
      await (isFolder ? copyFolder : copyFile)(stub(bus.commands, FileService, address), path, drafts[at]!);
    for (const [at, target] of targets.entries()) {
      await whenUnlocked(() => rename(drafts[at]!, target), SCANNER_MS);
      placed.push(target);
    }
    return targets;
  } catch (error) {
    const remove = (path: string): Promise<void> => whenUnlocked(() => rm(path, { recursive: true, force: true }));
    await Promise.allSettled([...drafts, ...placed].map(remove));
    throw fileError("copy to", folder, error);
  }
}
