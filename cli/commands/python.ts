import type { Command } from "commander";
import { columns, printer } from "../output.js";

export function addPythonCommands(program: Command): void {
  const python = program.command("python").description("manage the Python in which drivers and filters run");
  python
    .command("status")
    .description("show the interpreter and its packages")
    .action(async function (this: Command) {
      const status = await (await import("#python")).pythonStatus();
      printer(this.optsWithGlobals<{ json?: boolean }>().json)(status, [
        status.detail,
        ...columns(Object.entries(status.packages)),
      ]);
      if (status.state === "absent" || status.state === "broken") process.exitCode = 1;
    });
  python
    .command("install")
    .description("add packages with pip; with none, only make the environment")
    .argument("[package...]", "such as scipy, pymeasure==0.15.0, or a maker's wheel or folder")
    .option("--from <folder>", "take the packages from this folder of wheels, and not from the internet")
    .action(async function (this: Command, packages: string[]) {
      const { from, json } = this.optsWithGlobals<{ from?: string; json?: boolean }>();
      const { installPackages } = await import("#python");
      const executable = await installPackages(packages, { from, onOutput: (text) => process.stderr.write(text) });
      printer(json)({ executable }, `${executable} is ready.`);
    });
}
