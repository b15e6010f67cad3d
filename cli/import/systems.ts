// Another program's configuration that labrig loads as it is, so that the config only has to name it.
import { MiB } from "#base";
import { DRIVERS } from "#drivers";
import { readTextFile } from "#system";
import { tableLines } from "../setup/detect.js";
import type { Conversion } from "./settings.js";

/** Undefined for a file that is no system's. */
export async function convertSystemFile(file: string): Promise<Conversion | undefined> {
  const text = await readTextFile(file, MiB, "any code page");
  for (const system of DRIVERS.systems) {
    const found = await system.tableFor(file, text);
    if (!found) continue;
    const { toDo, ...table } = found;
    const lines = ["version = 1", "", ...tableLines(`${system.section}.${system.exampleName}`, table)];
    return { toml: lines.join("\n"), leftOut: [], remarks: toDo ? [toDo] : [] };
  }
  return undefined;
}
