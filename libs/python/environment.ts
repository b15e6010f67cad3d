// labrig's own Python environment. Whoever changes it holds its lock.
import { existsSync, readdirSync } from "node:fs";
import { readFile, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { fileError, LabrigError, log } from "#base";
import { replaceFile, takeProcessLock, whenUnlocked } from "#system";
import { discoverPython } from "./discover.js";
import { activated, baseVariables, probe, type Interpreter } from "./interpreter.js";
import { pipInstall, type PipOptions } from "./pip.js";
import { environmentFolder, interpreterIn, pythonFolder } from "./places.js";
import { isMet } from "./requirements.js";
import { causeIn, run } from "./run.js";

const LOCK_WAIT_MS = 35 * 60_000;
const VENV_DEADLINE_MS = 10 * 60_000;

/** Written last, so an environment without it was cut off while it was being made. */
interface Stamp {
  version: 1;
  /** Such as "3.12". Packages are built for one such version. */
  python: string;
}

export type EnvironmentState =
  { state: "absent" } | { state: "broken"; cause: string } | { state: "ready"; python: Interpreter };

const stampFile = (): string => join(environmentFolder(), "labrig.json");
const minorOf = (version: string): string => version.split(".", 2).join(".");

/** Another Python's PYTHONHOME would make this one load the wrong standard library. */
export function ownVariables(): NodeJS.ProcessEnv {
  return { ...baseVariables(), PYTHONHOME: undefined };
}

/** Packages on the user's PYTHONPATH must not count as installed, since the next start may have no such variable. */
function probeOwn(): ReturnType<typeof probe> {
  return probe([interpreterIn(environmentFolder()), "-I"], ownVariables());
}

async function readStamp(): Promise<Stamp | undefined> {
  try {
    return JSON.parse(await readFile(stampFile(), "utf8")) as Stamp;
  } catch {
    return undefined;
  }
}

/** Changes nothing. A half-made environment counts as absent. */
export async function inspectEnvironment(): Promise<EnvironmentState> {
  const stamp = await readStamp();
  if (!stamp) return { state: "absent" };
  const python = await probeOwn();
  if ("failure" in python) return { state: "broken", cause: "the Python that it was made from no longer runs" };
  if (minorOf(python.version) !== stamp.python)
    return { state: "broken", cause: `it was made from Python ${stamp.python}, which has been replaced` };
  return { state: "ready", python };
}

async function removeFolder(folder: string): Promise<void> {
  try {
    await whenUnlocked(() => rm(folder, { recursive: true, force: true }));
  } catch (error) {
    throw fileError("delete", folder, error);
  }
}

async function moveFolder(from: string, to: string): Promise<void> {
  await removeFolder(to);
  try {
    await whenUnlocked(() => rename(from, to));
  } catch (error) {
    throw fileError("move", from, error);
  }
}

/** The packages of an environment that cannot run, read from its folders' names. */
function packagesLeftIn(folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const names = paths.flatMap((path) => /site-packages[\\/]([^\\/-]+)-[^\\/]+\.dist-info$/.exec(path)?.[1] ?? []);
  return [...new Set(names)].filter((name) => !["pip", "setuptools", "numpy"].includes(name));
}

/** A broken environment is kept, since it may hold a maker's package that is hard to get again. */
async function setAside(cause: string): Promise<void> {
  const old = `${environmentFolder()}-old`;
  await moveFolder(environmentFolder(), old);
  log(`labrig's Python environment has to be made again: ${cause}. The old one is now ${old}.`);
  const left = packagesLeftIn(old);
  if (left.length > 0) log(`To get its packages back, run: labrig python install ${left.join(" ")}`);
}

/** The environment's interpreter. The environment is made first, if it is absent or broken. */
export async function ensureEnvironment(): Promise<Interpreter> {
  const found = await inspectEnvironment();
  if (found.state === "ready") return found.python;
  const folder = environmentFolder();
  const base = await discoverPython(ownVariables());
  if (found.state === "broken") await setAside(found.cause);
  await removeFolder(folder);

  log(`Making labrig's Python environment in ${folder}, from ${base.executable} (Python ${base.version}).`);
  const env = activated(ownVariables(), base);
  const made = await run(base.executable, ["-I", "-m", "venv", folder], { env, timeoutMs: VENV_DEADLINE_MS });
  const python = made.ok ? await probeOwn() : { failure: causeIn(made.output) };
  if ("failure" in python)
    throw new LabrigError("not_ready", `${base.executable} could not make an environment: ${python.failure}`);
  const stamp: Stamp = { version: 1, python: minorOf(python.version) };
  await replaceFile(stampFile(), JSON.stringify(stamp), { fsync: true });
  return python;
}

export type InstallOptions = Partial<Pick<PipOptions, "flags" | "onOutput">>;

/** Installs into the environment, and returns its interpreter with the new list of packages. */
export async function install(
  python: Interpreter,
  requirements: string[],
  { flags = [], onOutput }: InstallOptions = {},
): Promise<Interpreter> {
  log(`Installing ${requirements.join(", ")} into labrig's Python environment.`);
  await pipInstall(python, requirements, { env: activated(ownVariables(), python), isolated: true, flags, onOutput });
  const after = await probeOwn();
  if ("failure" in after) throw new LabrigError("not_ready", `Python no longer starts: ${after.failure}`);
  const added = [...after.packages].filter(([name, version]) => python.packages.get(name) !== version);
  log(`Installed ${added.map((entry) => entry.join(" ")).join(", ") || "nothing new"}.`);
  return after;
}

/** A pinned package has a folder of its own, so that two drivers can have different versions of it. */
export function pinnedFolder(requirement: string): string {
  return join(environmentFolder(), "pinned", requirement.replace(/[^\w.]+/g, "-").replace(/[.-]+$/, ""));
}

export function hasPinned(python: Interpreter, requirement: string): boolean {
  return isMet(requirement, python.packages) || existsSync(pinnedFolder(requirement));
}

export async function installPinned(python: Interpreter, requirement: string): Promise<void> {
  const folder = pinnedFolder(requirement);
  const draft = `${folder}-draft`;
  log(`Installing ${requirement} into ${folder}.`);
  await removeFolder(draft);
  const flags = ["--no-deps", "--only-binary", ":all:", "--target", draft];
  await pipInstall(python, [requirement], { env: activated(ownVariables(), python), isolated: true, flags });
  await moveFolder(draft, folder);
}

/** The last change that this process began. The lock's file keeps out only other processes. */
let lastChange: Promise<unknown> = Promise.resolve();

/** Runs `change` when nothing else is changing the environment. */
export function withEnvironmentLock<T>(change: () => Promise<T>): Promise<T> {
  const result = lastChange.then(async () => {
    const release = await takeProcessLock(join(pythonFolder(), "changing.lock"), {
      waitMs: LOCK_WAIT_MS,
      busy: "Another process is preparing labrig's Python environment.",
    });
    try {
      return await change();
    } finally {
      release();
    }
  });
  lastChange = Promise.allSettled([result]);
  return result;
}
