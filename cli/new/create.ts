import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fileError, LabrigError, quote } from "#base";
import { readTomlFile } from "#config/shape";
import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract";
import type { KindName } from "#devices";
import { BUILT_IN } from "#filter";
import type { PluginOutline } from "#plugin";
import { formShape, pluginSource } from "#plugin/form";
import { makeFolder } from "#system";
import { writeNewFile } from "../output.js";
import { DRIVER_SOURCES } from "./driver-sources.js";
import { filterSource, PYTHON_FILTER_SOURCE } from "./filter-source.js";
import { PYTHON_DRIVER_SOURCES, pythonNames } from "./python-driver-sources.js";

const FIRST_CONTROLS: PluginOutline["controls"] = {
  frames: { type: "number", text: "Frames", value: 10, min: 1, integer: true, row: 1, column: 1 },
  go: { type: "button", text: "Go", row: 1, column: 2 },
};

/** Lets an editor find labrig's types, though labrig is not installed in the folder. */
function editorConfig(): string {
  const typesOf = (name: string): [string, string[]] => [
    name,
    [fileURLToPath(import.meta.resolve(name)).replace(/js$/, "d.ts")],
  ];
  const paths = Object.fromEntries(["labrig", "labrig/driver", "labrig/filter", "labrig/plugin"].map(typesOf));
  const compilerOptions = {
    strict: true,
    target: "es2023",
    module: "preserve",
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    paths,
  };
  return `${JSON.stringify({ compilerOptions }, null, 2)}\n`;
}

function checkName(name: string, what: string): void {
  if (!DEVICE_NAME.test(name))
    throw new LabrigError("invalid_argument", `${quote(name)} cannot name a ${what}: use ${DEVICE_NAME_RULE}.`);
}

/** Returns the new file's path. */
async function writeSource(folder: string, name: string, source: string, extension = "ts"): Promise<string> {
  await makeFolder(folder).catch((error: unknown) => Promise.reject(fileError("make the folder", folder, error)));
  const path = join(folder, `${name}.${extension}`);
  await writeNewFile(path, source);
  // A tsconfig.json that is there already is the user's.
  const editorFile = join(folder, "tsconfig.json");
  if (extension === "ts" && !existsSync(editorFile)) await writeNewFile(editorFile, editorConfig());
  return path;
}

export async function createSource(
  kind: "filter" | "plugin",
  name: string,
  folder: string,
  { formFile, python }: { formFile?: string; python?: boolean } = {},
): Promise<string> {
  checkName(name, kind);
  if (kind === "filter" && BUILT_IN.some(({ id }) => id === name))
    throw new LabrigError("already_exists", `"${name}" is a built-in filter. Choose another name.`);
  if (python && /^base$/i.test(name))
    throw new LabrigError("invalid_argument", "base.py is the name of cam-control's base classes. Choose another.");
  if (python) return writeSource(folder, name, PYTHON_FILTER_SOURCE, "py");
  const form = formFile === undefined ? { name, controls: FIRST_CONTROLS } : await readTomlFile(formFile, formShape);
  return writeSource(folder, name, kind === "filter" ? filterSource(name) : pluginSource(form));
}

interface NewDriver {
  path: string;
  /** For one in Python, what its config's `class` says. */
  className?: string;
}

export async function createDriver(kind: KindName, name: string, folder: string): Promise<NewDriver> {
  checkName(name, "driver");
  return { path: await writeSource(folder, name, DRIVER_SOURCES[kind](name)) };
}

export async function createPythonDriver(kind: KindName, name: string, folder: string): Promise<NewDriver> {
  checkName(name, "driver");
  const { module, className } = pythonNames(name, kind);
  const path = await writeSource(folder, module, PYTHON_DRIVER_SOURCES[kind](className), "py");
  return { path, className: `${module}:${className}` };
}
