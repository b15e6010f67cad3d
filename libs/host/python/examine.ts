// Learns which filters a Python file has.
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { answerIsOptional, LabrigError, messageOf, MiB, reportedElsewhere } from "#base";
import { findPython, lastInstallFile, type Python } from "#python";
import { readTextFile, WorkerProxy } from "#system";
import type { Bundle } from "../bundle.js";
import { checkPythonFilter, type Declared } from "../declarations.js";
import { LOAD_DEADLINE_MS } from "../guard.js";
import { startPythonProcess } from "./process.js";

const MAX_SOURCE_BYTES = 16 * MiB;
const MAX_FILTERS = 100;
/** Any other file may be a script that moves a stage, so it is never run. */
const SIGN_OF_FILTER =
  /^\s*(from|import)\s+labrig\.filter\b|^\s*from\s+labrig\s+import\s.*\bfilter\b|^\s+_class_name\s*[=:]/m;
/** cam-control comes with these, so its filters import them without more ado. */
const USUAL_PACKAGES = ["scipy", "pandas", "numba", "imageio"];
/** Long enough to make the environment on a usual PC. The folder's other files wait meanwhile. */
const PREPARING_MS = 20_000;
/** A PC without internet fails slowly each time, and should not hold up the other files each time. */
const PREPARING_AGAIN_MS = 3000;

/** By file: the searches for Python whose outcome has not been reported yet. */
const searches = new Map<string, Promise<Python>>();
let searchesRunning = 0;
let patienceMs = PREPARING_MS;
let patienceEndsAtMs = 0;

function withoutComments(code: string): string {
  return code.replace(/#.*/g, "");
}

export function requirementsOf(code: string): string[] {
  const imports = withoutComments(code).match(/^(import .*|from \w+)/gm) ?? [];
  return USUAL_PACKAGES.filter((name) => imports.some((line) => new RegExp(`(^\\w+|,) +${name}\\b`).test(line)));
}

async function startSearch(requirements: string[]): Promise<Python> {
  if (searchesRunning === 0) patienceEndsAtMs = performance.now() + patienceMs;
  searchesRunning++;
  try {
    const python = await findPython({ requirements });
    patienceMs = PREPARING_MS;
    return python;
  } catch (error) {
    patienceMs = PREPARING_AGAIN_MS;
    throw error;
  } finally {
    searchesRunning--;
  }
}

/** Fails with `busy` if installing takes long. The work goes on, and a later call gets its outcome. */
async function findPythonSoon(file: string, requirements: string[]): Promise<Python> {
  const key = [file, ...requirements].join("\n");
  const search = searches.get(key) ?? startSearch(requirements);
  searches.set(key, search);
  const outOfPatience = sleep(Math.max(patienceEndsAtMs - performance.now(), 0), "late", { ref: false });
  if ((await Promise.race([search.catch(reportedElsewhere), outOfPatience])) === "late")
    throw new LabrigError(
      "busy",
      "labrig is still installing what it needs, and will load it then. See the lab's log.",
    );
  searches.delete(key);
  return search;
}

async function digestOf(code: string, helpers: string[]): Promise<string> {
  const hash = createHash("sha256").update(code);
  for (const path of helpers) hash.update((await readFile(path).catch(answerIsOptional)) ?? "");
  return hash.digest("hex").slice(0, 8);
}

/** As `examine`. */
export async function examinePython(
  file: string,
  inputs: Set<string>,
  mayDefer: boolean,
): Promise<{ bundle: Bundle; declared: Declared }> {
  const code = await readTextFile(file, MAX_SOURCE_BYTES, withoutComments);
  if (!SIGN_OF_FILTER.test(code))
    throw new LabrigError(
      "invalid_argument",
      `${file}: it was not run, since it neither imports labrig.filter nor has a _class_name. If it is no filter, start its name with _.`,
    );
  // Installing a package may mend the file.
  inputs.add(lastInstallFile());
  const requirements = requirementsOf(code);
  const python = await (mayDefer ? findPythonSoon(file, requirements) : findPython({ requirements })).catch(
    (error: unknown) => {
      throw new LabrigError(error instanceof LabrigError ? error.code : "not_ready", `${file}: ${messageOf(error)}`);
    },
  );
  const source = { file, code, python };
  const host = new WorkerProxy<{ describe(): { outlines: unknown[]; inputs: string[] } }>(
    startPythonProcess(source, inputs),
    { name: file, timeoutMs: LOAD_DEADLINE_MS, onCrash: reportedElsewhere },
  );
  const described = await host.call.describe().finally(() => host.close());
  // A filter that works must not lose its state to an install for another.
  inputs.delete(lastInstallFile());
  const helpers = described.inputs.filter((path) => path !== file);
  for (const path of helpers) inputs.add(path);
  if (described.outlines.length > MAX_FILTERS)
    throw new LabrigError("out_of_range", `${file}: a file can have ${MAX_FILTERS} filters.`);
  const digest = await digestOf(code, helpers);
  return {
    bundle: { file, code, sourceMap: "", digest, startProcess: () => startPythonProcess(source) },
    declared: { filters: described.outlines.map((outline) => checkPythonFilter(file, outline)) },
  };
}
