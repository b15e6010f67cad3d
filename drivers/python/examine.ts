// Imports a driver in Python, to learn whether that works and which kind of device it gives. No device is opened.
import { LabrigError } from "#base";
import type { Finding, KindName, PythonClass } from "#devices/manifest";
import { findPython, pythonStatus, readyPython, run, type Python } from "#python";
import { withRemedy } from "./last-words.js";

/** Below the deadline of a check of `labrig doctor`. */
const DEADLINE_MS = 15_000;
const MAX_OUTPUT_CHARS = 300;
const ANSWER = /^labrig-answer:(.*)$/m;

interface Examined<Kind = KindName | "group"> {
  class: string;
  kind: Kind;
}

async function examine(python: Python, name: string, folder = ""): Promise<Examined> {
  const args = python.argsFor("labrig._host.examine", name, folder);
  const { output } = await run(python.executable, args, { env: python.env, timeoutMs: DEADLINE_MS });
  const json = ANSWER.exec(output)?.[1];
  if (!json)
    throw new LabrigError("device_error", `Importing ${name} ended Python. ${output.slice(-MAX_OUTPUT_CHARS)}`.trim());
  const answer = JSON.parse(json) as Examined | { failure: string };
  if ("failure" in answer) throw new LabrigError("device_error", withRemedy(answer.failure));
  return answer;
}

/** `name` is "MODULE:CLASS", or a module that has one driver. */
export async function findDriverClass(name: string, folder: string): Promise<Examined<KindName>> {
  const found = await examine(await findPython(), name, folder);
  if (found.kind !== "group") return { ...found, kind: found.kind };
  throw new LabrigError("invalid_argument", `${name} is a Group. Give one of its devices' names, and --config.`);
}

export async function checkDriverClass(kind: KindName, source: PythonClass): Promise<Finding> {
  const python = await readyPython({ requirements: source.packages, pinned: source.pinned });
  if (!python) {
    const { state, detail } = await pythonStatus();
    if (state === "absent") throw new LabrigError("not_ready", detail);
    return { warning: `${source.class} cannot be checked until labrig up has installed its packages.` };
  }
  const found = await examine(python, source.class, source.folder);
  const wanted = source.group ? "group" : kind;
  if (found.kind === wanted) return `${source.class} loads in Python ${python.version}.`;
  throw new LabrigError(
    "invalid_argument",
    `${source.class} is the class of a ${found.kind}, and the config needs that of a ${wanted}.`,
  );
}
