// Finds a Python on this PC from which labrig can make its environment.
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import { LabrigError, messageOf } from "#base";
import { isRecentEnough, OLDEST_PYTHON, probe, type Interpreter } from "./interpreter.js";

const CONDA_FOLDERS = ["miniforge3", "miniconda3", "anaconda3"];
/** Makers' packages come late for a new Python, so the settled versions are tried first. */
const VERSIONS = ["3.12", "3.13", "3.11", "3.10", "3.14"];

/** Windows would look in the current folder too, and would stop at the first match, which may be the Store's stub. */
function onPath(name: string): string[] {
  const folders = (process.env.PATH ?? "").split(delimiter).map((folder) => folder.replaceAll('"', ""));
  return folders.filter(isAbsolute).map((folder) => join(folder, name));
}

function pythonOrgFolders(parent: string): string[] {
  try {
    const names = readdirSync(parent).filter((name) => /^Python3\d+$/i.test(name));
    return names.map((name) => join(parent, name));
  } catch {
    return [];
  }
}

function windowsCandidates(): string[][] {
  const { LOCALAPPDATA = "", ProgramFiles = "", ProgramData = "" } = process.env;
  // By default, neither python.org's installer nor conda's puts Python on the PATH.
  const folders = [
    ...[join(LOCALAPPDATA, "Programs", "Python"), ProgramFiles].flatMap(pythonOrgFolders),
    ...[homedir(), LOCALAPPDATA, ProgramData].flatMap((parent) => CONDA_FOLDERS.map((name) => join(parent, name))),
  ];
  return [
    ...onPath("python.exe").map((path) => [path]),
    ...onPath("py.exe").map((path) => [path, "-3"]),
    ...folders.filter(isAbsolute).map((folder) => [join(folder, "python.exe")]),
  ];
}

function posixCandidates(): string[][] {
  const names = ["python3", "python", ...VERSIONS.map((version) => `python${version}`)];
  const condas = CONDA_FOLDERS.map((name) => join(homedir(), name, "bin", "python"));
  return [...names.flatMap(onPath), ...condas].map((path) => [path]);
}

/** The Store's programs are links that Node cannot look at, though it can run them. */
function mayExist(path: string): boolean {
  return existsSync(path) || /[\\/]WindowsApps[\\/]/i.test(path);
}

function objectionTo(python: Interpreter): string | undefined {
  if (!isRecentEnough(python)) return `is Python ${python.version}, which is too old`;
  if (!python.is64Bit && process.arch.endsWith("64")) return "is a 32-bit Python";
  if (!python.hasVenv) return "cannot make environments without the package python3-venv";
  return undefined;
}

function remedy(): string {
  if (process.platform === "linux") return "Install one (on Debian or Ubuntu: sudo apt install python3-venv)";
  return "Install the 64-bit one from https://www.python.org/downloads/";
}

/** The first suitable Python, or an error that says what is wrong with each that was found. */
export async function discoverPython(env: NodeJS.ProcessEnv): Promise<Interpreter> {
  const candidates = process.platform === "win32" ? windowsCandidates() : posixCandidates();
  const objections = new Map<string, string>();
  for (const program of candidates.filter(([path]) => mayExist(path!))) {
    const found = await probe(program, env).catch((error: unknown) => ({ failure: messageOf(error) }));
    if ("failure" in found) {
      // The stub that only offers to open the Microsoft Store is no Python at all.
      if (!/Microsoft Store|ENOENT/.test(found.failure))
        objections.set(found.failure, ` ${program[0]} does not run (${found.failure}).`);
      continue;
    }
    const objection = objectionTo(found);
    if (!objection) return found;
    if (!objections.has(objection)) objections.set(objection, ` ${found.executable} ${objection}.`);
  }
  throw new LabrigError(
    "not_ready",
    `No usable Python ${OLDEST_PYTHON} or later was found on this PC.${[...objections.values()].join("")} ` +
      `${remedy()}, or set LABRIG_PYTHON to an interpreter that has NumPy.`,
  );
}
