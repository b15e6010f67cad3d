import type { Command } from "commander";
import { note, printer, writeNewFile } from "../output.js";

export function addImportCommand(program: Command): void {
  program
    .command("import")
    .description("turn cam-control's settings.cfg, or a Micro-Manager configuration, into a config for labrig")
    .argument("<settings.cfg>")
    .option("-o, --out <file>", "write the config there, and not to the screen")
    .action(async function (this: Command, file: string) {
      const { out, json } = this.optsWithGlobals<{ out?: string; json?: boolean }>();
      const { convertSettingsFile } = await import("../import/settings.js");
      const { convertSystemFile } = await import("../import/systems.js");
      const { toml, leftOut, remarks } = (await convertSystemFile(file)) ?? (await convertSettingsFile(file));
      if (out !== undefined) await writeNewFile(out, toml);
      printer(json)(
        { toml, leftOut, remarks },
        out === undefined ? toml.trimEnd().split("\n") : `Wrote ${out}. Start it with: labrig up --config ${out}`,
      );
      for (const { line, key, reason } of leftOut)
        note(`${file}, line ${line}: ${key} was not carried over: ${reason}.`);
      for (const remark of remarks) note(remark);
    });
}
