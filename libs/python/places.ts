// Where labrig keeps what belongs to Python.
import { createRequire } from "node:module";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";

/** The Python project of this installation, with its pyproject.toml. */
export const PROJECT_FOLDER = join(dirname(createRequire(import.meta.url).resolve("labrig/package.json")), "python");
/** The folder that holds the package `labrig`. */
export const PACKAGE_SOURCE = join(PROJECT_FOLDER, "src");

/** Not under AppData, since Windows hides from other programs what the Microsoft Store's Python writes there. */
export function pythonFolder(): string {
  return resolve(process.env.LABRIG_CACHE || join(homedir(), ".labrig"), "python");
}

export function environmentFolder(): string {
  return join(pythonFolder(), "env");
}

/** `labrig python install` rewrites this file, so that a running lab can try again what lacked a package. */
export function lastInstallFile(): string {
  return join(pythonFolder(), "last-install.txt");
}

/** The interpreter of a virtual environment. */
export function interpreterIn(folder: string): string {
  return process.platform === "win32" ? join(folder, "Scripts", "python.exe") : join(folder, "bin", "python");
}
