import type { Command } from "commander";
import { loadLabConfig } from "#config";
import { DRIVERS } from "#drivers";
import { printer } from "../output.js";

export function addDetectCommand(program: Command): void {
  program
    .command("detect")
    .description(
      "list this PC's cameras, serial ports, USB stages and Micro-Manager, as config to paste; it needs no lab",
    )
    .option("--config <file>", "also use the vendors' libraries that this file names")
    .addHelpText("after", "\nTo find GigE cameras it broadcasts on every network of this PC.")
    .action(async function (this: Command) {
      const { config, json } = this.optsWithGlobals<{ config?: string; json?: boolean }>();
      const { detect, configLines } = await import("../setup/detect.js");
      const found = await detect(await loadLabConfig({ config }, DRIVERS));
      const lines = configLines(found);
      printer(json)({ ...found, config: lines.join("\n") }, lines);
    });
}
