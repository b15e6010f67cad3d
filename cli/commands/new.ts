import { isAbsolute, relative, resolve, sep } from "node:path";
import { Option, type Command } from "commander";
import { LabrigError } from "#base";
import { loadLabConfig, pluginsFolders } from "#config";
import { KIND_NAMES, KINDS, sectionOf, type KindName } from "#devices/manifest";
import { DRIVERS } from "#drivers";
import { printer } from "../output.js";

async function pluginsFolder(broker?: string): Promise<string> {
  const [only, ...others] = pluginsFolders(broker);
  if (others.length > 0)
    throw new LabrigError(
      "invalid_argument",
      `Several labs are running on this PC. Choose a folder with --dir: ${[only, ...others].join(" or ")}.`,
    );
  return only ?? (await loadLabConfig({}, DRIVERS)).pluginsDir;
}

interface DriverFlags {
  dir?: string;
  kind: KindName;
  python?: boolean;
  json?: boolean;
}

/** A path as a config in this folder would give it. */
function fromHere(path: string): string {
  const rest = relative(".", path).replaceAll(sep, "/");
  return isAbsolute(rest) || /^\.\.(\/|$)/.test(rest) ? rest : `./${rest}`;
}

async function newDriver(this: Command, name: string): Promise<void> {
  const { dir = ".", kind, python, json } = this.optsWithGlobals<DriverFlags>();
  const { createDriver, createPythonDriver } = await import("../new/create.js");
  const { path, className } = await (python ? createPythonDriver : createDriver)(kind, name, resolve(dir));
  const file = fromHere(path);
  const folder = fromHere(dir) === "./" ? {} : { folder: fromHere(dir) };
  const keys = className ? { driver: "python", class: className, ...folder } : { driver: file };
  const config = [
    `[${sectionOf(kind)}.${KINDS[kind].exampleName}]`,
    ...Object.entries(keys).map(([key, value]) => `${key} = ${JSON.stringify(value)}`),
  ];
  printer(json)({ path, config: config.join("\n") }, [
    `Wrote ${path}`,
    `It works as it is, with a pretended ${kind}. Put these lines into a lab.toml in this folder:`,
    "",
    ...config,
    "",
    "Run it:   labrig up --config lab.toml",
    `Test it:  labrig driver test ${/\s/.test(file) ? JSON.stringify(file) : file}`,
    `Then replace the parts that are marked "Your device". docs/${python ? "python-" : ""}drivers.md explains the rest.`,
  ]);
}

export function addNewCommands(program: Command): void {
  const command = program
    .command("new")
    .description("write a filter, a plugin or a driver of your own to start from")
    .option("--dir <folder>", "by default, the plugins folder of the lab on this PC, and for a driver this folder");
  const creating = (kind: "filter" | "plugin", nextStep: (name: string) => string) =>
    async function (this: Command, name: string): Promise<void> {
      const { broker, dir, form, python, json } = this.optsWithGlobals<{
        broker?: string;
        dir?: string;
        form?: string;
        python?: boolean;
        json?: boolean;
      }>();
      const path = await (
        await import("../new/create.js")
      ).createSource(kind, name, resolve(dir ?? (await pluginsFolder(broker))), { formFile: form, python });
      printer(json)({ path }, [
        `Wrote ${path}`,
        `A running lab loads it each time that you save it. Try: ${nextStep(name)}`,
      ]);
    };
  command
    .command("filter")
    .description("write a working filter")
    .argument("<name>")
    .option("--python", "in Python, and not in TypeScript")
    .action(creating("filter", (name) => `labrig filter load ${name}`));
  command
    .command("plugin")
    .description("write a plugin, with a handler for each control")
    .argument("<name>")
    .option("--form <file>", "a TOML file that describes the form")
    .action(creating("plugin", (name) => `labrig plugin -p ${name} get`));
  command
    .command("driver")
    .description("write a working driver for a device of your own")
    .argument("<name>")
    .addOption(new Option("--kind <kind>", "the kind of device").choices(KIND_NAMES).makeOptionMandatory())
    .option("--python", "in Python, and not in TypeScript")
    .action(newDriver);
}
