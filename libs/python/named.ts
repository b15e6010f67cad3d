// The interpreter that LABRIG_PYTHON names. labrig installs nothing into it unasked.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LabrigError } from "#base";
import { baseVariables, isRecentEnough, OLDEST_PYTHON, probe, type Interpreter } from "./interpreter.js";
import { interpreterIn } from "./places.js";

/** Windows's `set NAME="C:\a b\python.exe"` makes the quotes a part of the value. */
export function namedPython(): string | undefined {
  return process.env.LABRIG_PYTHON?.trim().replace(/^"(.*)"$/, "$1") || undefined;
}

/** The variable may also name an environment's folder. */
export async function namedInterpreter(): Promise<Interpreter> {
  const named = namedPython()!;
  const inFolder = [interpreterIn(named), join(named, "python.exe")].find((path) => existsSync(path));
  const python = await probe([inFolder ?? named], baseVariables());
  const remedy = `Set it to the path of Python ${OLDEST_PYTHON} or later, or unset it to use labrig's own environment.`;
  if ("failure" in python) {
    const cause = python.failure.includes("ENOENT") ? "does not exist" : `does not run as Python (${python.failure})`;
    throw new LabrigError("not_ready", `LABRIG_PYTHON names ${named}, which ${cause}. ${remedy}`);
  }
  if (!isRecentEnough(python))
    throw new LabrigError("not_ready", `LABRIG_PYTHON names ${named}, which is Python ${python.version}. ${remedy}`);
  return python;
}
