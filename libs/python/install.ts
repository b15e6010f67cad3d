// Installs the packages that the user asks for.
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { LabrigError, log, triedAgainLater } from "#base";
import { replaceFile } from "#system";
import { ensureEnvironment, install, withEnvironmentLock } from "./environment.js";
import { NUMPY } from "./find.js";
import { activated, baseVariables, type Interpreter } from "./interpreter.js";
import { namedInterpreter, namedPython } from "./named.js";
import { pipInstall, type PipOptions } from "./pip.js";
import { lastInstallFile } from "./places.js";
import { isMet } from "./requirements.js";

type Options = Pick<PipOptions, "flags" | "onOutput">;

/** No host runs without NumPy. */
function withNumPy(python: Interpreter, packages: string[]): string[] {
  return isMet(NUMPY, python.packages) ? packages : [...new Set([...packages, NUMPY])];
}

async function installIntoNamed(packages: string[], options: Options): Promise<Interpreter> {
  const python = await namedInterpreter();
  const wanted = withNumPy(python, packages);
  if (wanted.length === 0) return python;
  log(`Installing ${wanted.join(", ")} into ${python.executable}, which LABRIG_PYTHON names.`);
  await pipInstall(python, wanted, { ...options, env: activated(baseVariables(), python), isolated: false });
  return python;
}

async function installIntoOwn(packages: string[], options: Options): Promise<Interpreter> {
  const python = await ensureEnvironment();
  const wanted = withNumPy(python, packages);
  return wanted.length === 0 ? python : install(python, wanted, options);
}

/**
 * Installs into the interpreter that labrig uses, and returns its path. A package is anything that pip takes, such as a
 * name, a wheel or a folder. With `from`, a folder of wheels, the network is not used.
 */
export async function installPackages(
  packages: string[],
  { from, onOutput }: { from?: string; onOutput?: (text: string) => void } = {},
): Promise<string> {
  if (from !== undefined && !existsSync(from))
    throw new LabrigError("not_found", `There is no folder ${from}. Give the one that has the .whl files.`);
  const source = from === undefined ? [] : ["--no-index", "--find-links", resolve(from)];
  const options = { flags: ["--prefer-binary", ...source], onOutput };
  const python = namedPython()
    ? await installIntoNamed(packages, options)
    : await withEnvironmentLock(() => installIntoOwn(packages, options));
  const note = `${new Date().toISOString()} ${packages.join(" ")}\n`;
  await replaceFile(lastInstallFile(), note, { fsync: false }).catch(triedAgainLater);
  return python.executable;
}
