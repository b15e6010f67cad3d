// Gives the interpreter for a driver or a filter: the one that LABRIG_PYTHON names, or else labrig's own.
import { existsSync } from "node:fs";
import { LabrigError } from "#base";
import {
  ensureEnvironment,
  hasPinned,
  inspectEnvironment,
  install,
  installPinned,
  ownVariables,
  pinnedFolder,
  withEnvironmentLock,
} from "./environment.js";
import { activated, baseVariables, withFolders, type Interpreter } from "./interpreter.js";
import { namedInterpreter, namedPython } from "./named.js";
import { PACKAGE_SOURCE } from "./places.js";
import { isMet, nameOf } from "./requirements.js";

export const NUMPY = "numpy>=1.22";

/** With `python -m`, a user's random.py in the current folder would hide the standard one from labrig and NumPy. */
const RUN_MODULE = [
  "import sys",
  "sys.path[:] = filter(None, sys.path)",
  "import runpy",
  "runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)",
].join("; ");

export interface PythonNeeds {
  /** Packages besides NumPy, each as "name", "name>=1.2", "name==1.2.3" or "name==1.2.*". */
  requirements?: readonly string[];
  /**
   * Packages of which another driver may need another version, as "name==1.2.*". Each is installed apart, without its
   * dependencies. LABRIG_PYTHON's interpreter may have any version, so the driver checks that it fits.
   */
  pinned?: readonly string[];
}

/** To run a module: `spawn(python.executable, python.argsFor("labrig.x"), { env: python.env, windowsHide: true })`. */
export interface Python {
  /** On Windows this may be a launcher, whose child is the real interpreter and ends with it. */
  executable: string;
  version: string;
  /** This installation's `labrig` is on the path, and output is unbuffered UTF-8. */
  env: NodeJS.ProcessEnv;
  /** Like `-m`, but the current folder is not on the path. */
  argsFor(module: string, ...args: string[]): string[];
}

function runnable(python: Interpreter, env: NodeJS.ProcessEnv, folders: string[]): Python {
  return {
    executable: python.executable,
    version: python.version,
    env: withFolders(activated(env, python), "PYTHONPATH", [PACKAGE_SOURCE, ...folders]),
    argsFor: (module, ...args) => ["-c", RUN_MODULE, module, ...args],
  };
}

/** What to tell a user who lacks packages, as a sentence without its full stop, since it ends with a command. */
export function howToInstall(...requirements: string[]): string {
  const words = requirements.map((requirement) => (/^[\w.-]+$/.test(requirement) ? requirement : `"${requirement}"`));
  return `To install ${words.length > 1 ? "them" : "it"}, run: labrig python install ${words.join(" ")}`;
}

/** The usual modules whose package has another name. */
const PACKAGES_OF_MODULES = new Map([
  ["cv2", "opencv-python"],
  ["PIL", "pillow"],
  ["serial", "pyserial"],
  ["skimage", "scikit-image"],
  ["sklearn", "scikit-learn"],
  ["usb", "pyusb"],
  ["yaml", "pyyaml"],
]);

/** As `howToInstall`, for the name in a ModuleNotFoundError. */
export function howToGetModule(module: string): string {
  const top = module.split(".")[0]!;
  return howToInstall(PACKAGES_OF_MODULES.get(top) ?? top);
}

function unmet(python: Interpreter, { requirements = [] }: PythonNeeds): string[] {
  return [...new Set([NUMPY, ...requirements])].filter((requirement) => !isMet(requirement, python.packages));
}

/** What labrig's own environment has yet to install. */
function missingFromOwn(python: Interpreter, needs: PythonNeeds): string[] {
  return [...unmet(python, needs), ...(needs.pinned ?? []).filter((pin) => !hasPinned(python, pin))];
}

async function findNamed(needs: PythonNeeds): Promise<Python> {
  const python = await namedInterpreter();
  const absentPins = (needs.pinned ?? []).filter((pin) => !python.packages.has(nameOf(pin)));
  const missing = [...unmet(python, needs), ...absentPins];
  if (missing.length === 0) return runnable(python, baseVariables(), []);
  throw new LabrigError(
    "not_ready",
    `LABRIG_PYTHON names ${namedPython()}, which lacks ${missing.join(", ")}. ${howToInstall(...missing)}`,
  );
}

async function prepareOwn(needs: PythonNeeds): Promise<Interpreter> {
  let python = await ensureEnvironment();
  const missing = unmet(python, needs);
  // Building from source needs a compiler, and fails with pages of output.
  if (missing.length > 0) python = await install(python, missing, { flags: ["--prefer-binary"] });
  for (const pin of needs.pinned ?? []) {
    if (!hasPinned(python, pin)) await installPinned(python, pin);
  }
  return python;
}

function withPinned(python: Interpreter, { pinned = [] }: PythonNeeds): Python {
  const folders = pinned.map(pinnedFolder).filter((folder) => existsSync(folder));
  return runnable(python, ownVariables(), folders);
}

/** Like `findPython`, but it changes nothing. Undefined if labrig's own environment has yet to be made or added to. */
export async function readyPython(needs: PythonNeeds = {}): Promise<Python | undefined> {
  if (namedPython()) return findNamed(needs);
  const found = await inspectEnvironment();
  if (found.state !== "ready" || missingFromOwn(found.python, needs).length > 0) return undefined;
  return withPinned(found.python, needs);
}

/**
 * The interpreter that meets `needs`. The first time, this makes labrig's environment and installs into it, which can
 * take minutes, and says so in the log. Failures have the code `not_ready`, and give the remedy.
 */
export async function findPython(needs: PythonNeeds = {}): Promise<Python> {
  return (await readyPython(needs)) ?? withPinned(await withEnvironmentLock(() => prepareOwn(needs)), needs);
}
