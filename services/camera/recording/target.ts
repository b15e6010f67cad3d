// Decides which files a recording gets, given those that are there.
import { readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join, sep } from "node:path";
import { errnoOf, LabrigError } from "#support";
import { COMPANIONS, partNumber, partPath, stemOf } from "./file-names.js";
import { settingsPath, type Naming, type Target } from "./record.js";
import { describedName, readSidecar, type Sidecar } from "./sidecar-reading.js";

const foldCase = (name: string): string => (process.platform === "linux" ? name : name.toLowerCase());

async function namesIn(folder: string): Promise<Set<string>> {
  const names = await readdir(folder).catch((error: unknown) =>
    errnoOf(error) === "ENOENT" ? [] : Promise.reject(error as Error),
  );
  return new Set(names.map(foldCase));
}

/** The files that a naming asks for, with `suffix` for a rename. */
export function plainTarget({ base, extension, nameInFolder }: Naming, suffix = ""): Target {
  const path = nameInFolder ? join(base + suffix, nameInFolder + extension) : base + suffix + extension;
  return {
    path,
    companionPrefix: nameInFolder === "frames" ? base + suffix + sep : `${stemOf(path)}_`,
    append: false,
    firstPart: 0,
  };
}

function partsIn(names: Set<string>, path: string): number[] {
  const whole = foldCase(basename(path));
  return [...names].flatMap((name) => partNumber(name, whole) ?? []);
}

function holdsData(names: Set<string>, path: string): boolean {
  return names.has(foldCase(basename(path))) || partsIn(names, path).length > 0;
}

/** Returns whether the path was free of other recordings in progress. */
type Claim = (path: string) => Promise<boolean>;

async function freeName(naming: Naming, claim: Claim): Promise<Target> {
  const { base, extension, nameInFolder } = naming;
  const beside = nameInFolder ? undefined : await namesIn(dirname(base));
  for (let attempt = -1; ; attempt++) {
    const target = plainTarget(naming, attempt < 0 ? "" : String(attempt).padStart(3, "0"));
    const names = beside ?? (await namesIn(dirname(target.path)));
    const taken = [target.path, ...COMPANIONS.map((name) => target.companionPrefix + name)].some((path) =>
      names.has(foldCase(basename(path))),
    );
    if (taken || holdsData(names, stemOf(target.path) + extension)) continue;
    if ((await claim(target.path)) && (await claim(settingsPath(target)))) return target;
  }
}

/** `run.bin` and `run.tiff` would share `run_settings.dat`. Returns the other recording's name if it has it. */
function otherOwner(sidecar: Sidecar | undefined, target: Target, names: Set<string>): string | undefined {
  const name = sidecar && describedName(sidecar);
  return name && foldCase(name) !== foldCase(basename(target.path)) && holdsData(names, name) ? name : undefined;
}

export async function chooseTarget(naming: Naming, split: boolean, claim: Claim): Promise<Target> {
  const { onConflict } = naming;
  if (onConflict === "rename") return freeName(naming, claim);
  const target = plainTarget(naming);
  const long = { ...target, companionPrefix: `${target.path}_` };
  const busy = new LabrigError("busy", `${target.path} is still being recorded to. Choose another name, or wait.`);
  if (!(await claim(target.path))) throw busy;
  const withCompanions = async (wanted: Target): Promise<Target> => {
    for (const each of [wanted, long]) if (await claim(settingsPath(each))) return each;
    throw busy;
  };
  if (onConflict === "overwrite") return withCompanions(target);

  const names = await namesIn(dirname(target.path));
  const has = (path: string): boolean => names.has(foldCase(basename(path)));
  const shared = has(settingsPath(long)) || otherOwner(await readSidecar(settingsPath(target)), target, names);
  const chosen = await withCompanions(shared ? long : target);
  const parts = partsIn(names, target.path);
  if (onConflict === "append") {
    if (split ? has(target.path) : parts.length > 0 && !has(target.path)) {
      throw new LabrigError(
        "invalid_argument",
        `Cannot append to ${target.path}: it is ${split ? "not " : ""}split into files, and this recording is${split ? "" : " not"}. Choose another name.`,
      );
    }
    return {
      ...chosen,
      append: true,
      firstPart: split ? parts.reduce((next, part) => Math.max(next, part + 1), 0) : 0,
    };
  }
  const taken = [
    target.path,
    ...parts.slice(0, 1).map((part) => partPath(target.path, part)),
    ...COMPANIONS.map((name) => chosen.companionPrefix + name),
  ].find(has);
  if (taken)
    throw new LabrigError(
      "already_exists",
      `${taken} already exists. Choose another name, or ask to overwrite, append or rename (--on-conflict).`,
    );
  return chosen;
}

/** Clears away what would make a reader mistake the new recording for the old one, and no other recording's frames. */
export async function clearReplaced(target: Target, split: boolean): Promise<void> {
  const folder = dirname(target.path);
  const names = await namesIn(folder);
  for (const prefix of new Set([`${target.path}_`, target.companionPrefix])) {
    const old = await readSidecar(`${prefix}settings.dat`).catch(() => undefined);
    const wasSplit = Boolean(old?.settings["save/chunk_size"]);
    const sameName = old && foldCase(describedName(old)) === foldCase(basename(target.path));
    const firstFile = wasSplit ? partPath(target.path, 0) : target.path;
    const survivor = sameName && wasSplit !== split ? basename(firstFile) : otherOwner(old, target, names);
    for (const name of COMPANIONS.filter((each) => names.has(foldCase(basename(prefix + each))))) {
      // Scripts expect the newest recording's companions under the short names, so the other's move aside.
      await (survivor
        ? rename(prefix + name, join(folder, `${survivor}_${name}`))
        : rm(prefix + name, { force: true }));
    }
    if (!sameName || !wasSplit || !split) continue;
    // Only parts that the old settings file vouches for are known to be the old recording's.
    const end = Number(old.settings["save/first_part"]) + Number(old.settings["save/file_count"]);
    for (const part of partsIn(names, target.path))
      if (part > 0 && part < end) await rm(partPath(target.path, part), { force: true });
  }
}
