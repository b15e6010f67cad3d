import { readdir } from "node:fs/promises";
import { answerIsOptional, LabrigError } from "#base";
import type { Finding } from "#devices/manifest";
import { pythonStatus } from "#python";

/** A PC without Python is in order. Python drivers have checks of their own. */
export async function checkPython(pluginsDir: string): Promise<Finding> {
  const { state, detail } = await pythonStatus();
  if (state === "ready" || state === "pending") return detail;
  if (state === "broken") throw new LabrigError("not_ready", detail);
  const files = (await readdir(pluginsDir).catch(answerIsOptional)) ?? [];
  const filter = files.find((name) => /^[^_].*\.py$/i.test(name));
  if (filter) return { warning: `${filter} in the plugins folder cannot be loaded. ${detail}` };
  return "There is none. Only drivers and filters that are written in Python need it.";
}
