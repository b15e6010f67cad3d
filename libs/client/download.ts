import { existsSync } from "node:fs";
import { mkdir, open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError, LabrigError, quote } from "#base";
import { stub, type Address, type Bus, type Stub } from "#bus";
import { FileService, type FileEntry } from "#contract";
import { makeFolder, whenUnlocked, windowsObjection } from "#system";

const AT_ONCE = 8;
const MAX_DEPTH = 32;
/** A virus scanner may take this long over the files that have just arrived, and Windows renames none meanwhile. */
const SCANNER_MS = 30_000;
/** Files that labrig is still writing, and will rename. */
const DRAFT_NAME = /^\.labrig-(part|\w+\.tmp)/;
/** These name the other parts of an OME-Zarr. Copied before their folder is listed, they name none that the copy lacks. */
const INDEX_NAMES = ["zarr.json", "OME"];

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
    // A file that grows is copied up to the size that it had at first.
    for (let offsetBytes = 0, endBytes: number | undefined; offsetBytes < (endBytes ?? 1);) {
      const { data, sizeBytes } = await calls.readFile({ path, offsetBytes });
      endBytes ??= sizeBytes;
      if (data.length === 0 && offsetBytes < endBytes)
        throw new LabrigError("file_error", `${path} shrank while it was being copied. Try again.`);
      await file.writeFile(data.subarray(0, endBytes - offsetBytes));
      offsetBytes += data.length;
    }
  } finally {
    await file.close();
  }
}

async function listFolder(calls: Stub<typeof FileService>, path: string, depth: number): Promise<FileEntry[]> {
  const entries: FileEntry[] = [];
  for (let more = true; more;) {
    const page = await calls.listFiles({ path, after: entries.at(-1)?.name ?? "" });
    entries.push(...page.entries);
    // Release 1 does not count what it leaves out, which on a mapped drive is everything. No store is empty.
    const seemsEmpty = depth === 0 && entries.length === 0;
    if (page.leftOut > 0 || seemsEmpty)
      throw new LabrigError(
        "file_error",
        `The PC that has ${path} cannot read all the files in it, so nothing was copied. Check that folder there.`,
      );
    more = page.more;
  }
  return entries.filter(({ name }) => !DRAFT_NAME.test(name));
}

async function copyFolder(calls: Stub<typeof FileService>, path: string, target: string, depth = 0): Promise<void> {
  if (depth > MAX_DEPTH) throw new LabrigError("file_error", `${path} has folders nested more than ${MAX_DEPTH} deep.`);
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
