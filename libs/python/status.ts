// Says which Python labrig uses, and whether it works. Nothing is made or installed.
import { messageOf } from "#base";
import { discoverPython } from "./discover.js";
import { inspectEnvironment, ownVariables } from "./environment.js";
import { howToInstall, NUMPY, readyPython } from "./find.js";
import type { Interpreter } from "./interpreter.js";
import { namedInterpreter, namedPython } from "./named.js";
import { environmentFolder } from "./places.js";
import { causeIn, run } from "./run.js";

const IMPORT_DEADLINE_MS = 60_000;

export interface PythonStatus {
  /** `pending`: labrig will prepare it when it is needed. `absent`: this PC has no Python to do that with. */
  state: "ready" | "pending" | "absent" | "broken";
  detail: string;
  executable?: string;
  /** The installed versions, by name. */
  packages: Record<string, string>;
}

async function statusOf(python: Interpreter, whose: string): Promise<PythonStatus> {
  const facts = { executable: python.executable, packages: Object.fromEntries([...python.packages].sort()) };
  const subject = `${python.executable} (Python ${python.version}, ${whose})`;
  const ready = await readyPython();
  if (!ready) return { state: "pending", detail: `${subject} lacks NumPy. ${howToInstall(NUMPY)}`, ...facts };
  // A package can be listed and yet not load, as when an install was cut off or a DLL is missing.
  const { ok, output } = await run(ready.executable, ready.argsFor("labrig.filter._classes"), {
    env: ready.env,
    timeoutMs: IMPORT_DEADLINE_MS,
  });
  if (ok) return { state: "ready", detail: `${subject} works.`, ...facts };
  const remedy = namedPython()
    ? "Install NumPy there again."
    : `Delete ${environmentFolder()}, and labrig makes it anew.`;
  return { state: "broken", detail: `${subject} cannot load NumPy: ${causeIn(output)}. ${remedy}`, ...facts };
}

async function statusOfOwn(): Promise<PythonStatus> {
  const found = await inspectEnvironment();
  if (found.state === "ready") return statusOf(found.python, "labrig's own environment");
  const fault = found.state === "broken" ? `labrig's environment has to be made again: ${found.cause}. ` : "";
  try {
    const { executable, version } = await discoverPython(ownVariables());
    const plan = `When Python is needed, labrig will make an environment from ${executable} (Python ${version}).`;
    return { state: "pending", detail: fault + plan, packages: {} };
  } catch (error) {
    return { state: "absent", detail: fault + messageOf(error), packages: {} };
  }
}

export async function pythonStatus(): Promise<PythonStatus> {
  try {
    return namedPython() ? await statusOf(await namedInterpreter(), "from LABRIG_PYTHON") : await statusOfOwn();
  } catch (error) {
    return { state: "broken", detail: messageOf(error), packages: {} };
  }
}
