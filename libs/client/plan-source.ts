import { dirname, resolve } from "node:path";
import { LabrigError, MiB, withoutHashComments } from "#base";
import type { Json } from "#contract";
import { readTextFile } from "#system";

/**
 * The path of a TOML or JSON file, or the same structure as an object; or the path of a sequence of useq-schema. The
 * files that a plan names are found from its folder, or the present one.
 */
export type PlanSource = string | Record<string, Json>;

const MAX_BYTES = 16 * MiB;

/** A text that names no files comes out empty. The scan service says what is wrong with JSON or YAML. */
async function keysOf(text: string, path: string): Promise<Record<string, unknown>> {
  if (/\.ya?ml$/i.test(path)) return {};
  if (!text.trimStart().startsWith("{"))
    return (await import("#config/shape")).tomlData(text, path) as Record<string, unknown>;
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch {
    return {};
  }
}

/** The plan's text under "", and that of each file that it names. */
export async function readPlan(source: PlanSource): Promise<Map<string, string>> {
  if (typeof source !== "string" && (typeof source !== "object" || source === null))
    throw new LabrigError("wrong_type", "Give the plan as the path of a TOML file, or as an object.");
  const isFile = typeof source === "string";
  const text = isFile ? await readTextFile(source, MAX_BYTES, withoutHashComments) : JSON.stringify(source);
  const { axes, positions_file: positions, sequence } = isFile ? await keysOf(text, source) : source;
  const lists = ((Array.isArray(axes) ? axes : []) as ({ file?: unknown } | null)[]).map((entry) => entry?.file);
  const parts = new Map([["", text]]);
  for (const name of [...lists, positions, sequence])
    if (name && typeof name === "string")
      parts.set(name, await readTextFile(resolve(isFile ? dirname(source) : ".", name), MAX_BYTES));
  return parts;
}
