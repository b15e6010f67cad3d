// Asks an interpreter what it is and which packages it has.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { messageOf } from "#base";
import { compareVersions, normalName, type Packages } from "./requirements.js";
import { causeIn, run } from "./run.js";

export const OLDEST_PYTHON = "3.10";
/** A first start from a slow disk, under a virus scanner, takes many seconds. */
const PROBE_DEADLINE_MS = 60_000;
const ANSWER = "labrig-probe:";

/** Even Python 2 can run this, and so be told apart from no Python at all. */
const PROBE = `
import sys
sys.path = [folder for folder in sys.path if folder]
import json
facts = {"executable": sys.executable, "version": "%d.%d.%d" % sys.version_info[:3], "is64Bit": sys.maxsize > 2**32}
facts.update(prefixes=[], hasVenv=False, packages=[])
if sys.version_info >= (3, 8):
    from importlib import metadata, util
    facts["prefixes"] = [sys.prefix, sys.base_prefix]
    facts["hasVenv"] = all(util.find_spec(name) for name in ("venv", "ensurepip"))
    for package in metadata.distributions():
        try:
            about = package.metadata
            facts["packages"].append([about["Name"].strip(), about["Version"].strip()])
        except Exception:
            pass
print("${ANSWER}" + json.dumps(facts))
`;

export interface Interpreter {
  executable: string;
  /** Such as "3.12.4". */
  version: string;
  is64Bit: boolean;
  /** Whether it can make an environment that has pip. Debian's cannot, without python3-venv. */
  hasVenv: boolean;
  /** Its own folder, and that of the Python that it was made from. */
  prefixes: string[];
  packages: Packages;
}

/** Rejects only if the program gives no answer in time. `program` is a command with its first arguments. */
export async function probe(program: string[], env: NodeJS.ProcessEnv): Promise<Interpreter | { failure: string }> {
  const [command, ...args] = program;
  const { output } = await run(command!, [...args, "-c", PROBE], { env, timeoutMs: PROBE_DEADLINE_MS }).catch(
    (error: unknown) => {
      // Node refuses some files, such as a .bat, before it starts them.
      if (error instanceof Error && "errno" in error) return { output: messageOf(error) };
      throw error;
    },
  );
  const answer = new RegExp(`${ANSWER}(\\{.*\\})`).exec(output)?.[1];
  if (!answer) return { failure: causeIn(output) || "it gave no answer" };
  const facts = JSON.parse(answer) as Omit<Interpreter, "packages"> & { packages: [string, string][] };
  // Of two packages with one name, Python imports the first.
  const packages = facts.packages.reverse().map(([name, version]) => [normalName(name), version] as const);
  return { ...facts, packages: new Map(packages) };
}

export function isRecentEnough({ version }: Interpreter): boolean {
  return compareVersions(version, OLDEST_PYTHON) >= 0;
}

/** This process's variables, for a Python whose output labrig reads. */
export function baseVariables(): NodeJS.ProcessEnv {
  return { ...process.env, PYTHONIOENCODING: "utf-8:backslashreplace", PYTHONUNBUFFERED: "1" };
}

/** Puts folders at the front of a variable such as PATH, which Windows may spell Path. */
export function withFolders(env: NodeJS.ProcessEnv, variable: string, folders: string[]): NodeJS.ProcessEnv {
  const spelled = process.platform === "win32" && Object.keys(env).find((key) => key.toUpperCase() === variable);
  const key = spelled || variable;
  return { ...env, [key]: [...folders, env[key]].filter(Boolean).join(delimiter) };
}

/** On Windows, conda's NumPy and SSL find their DLLs only in folders that `conda activate` puts on the PATH. */
export function activated(env: NodeJS.ProcessEnv, { prefixes }: Interpreter): NodeJS.ProcessEnv {
  const conda = prefixes.find((prefix) => existsSync(join(prefix, "conda-meta")));
  if (process.platform !== "win32" || !conda) return env;
  return withFolders(env, "PATH", [conda, join(conda, "Library", "bin")]);
}
