import { Command } from "commander";
import { VERSION } from "#system";
import { addAutofocusCommand } from "./commands/autofocus.js";
import { addCameraCommands } from "./commands/camera.js";
import { addDetectCommand } from "./commands/detect.js";
import { addDoctorCommand } from "./commands/doctor.js";
import { addDriverCommands } from "./commands/driver.js";
import { addFilterCommands } from "./commands/filter.js";
import { addImportCommand } from "./commands/import.js";
import { addInstrumentCommands } from "./commands/instrument.js";
import { addLeaseCommands } from "./commands/lease.js";
import { addNetworkCommands } from "./commands/network.js";
import { addNewCommands } from "./commands/new.js";
import { addPluginCommands } from "./commands/plugin.js";
import { addPythonCommands } from "./commands/python.js";
import { addRecordCommands } from "./commands/record.js";
import { addRunCommand } from "./commands/run.js";
import { addScanCommands } from "./commands/scan.js";
import { addSimulateCommand } from "./commands/simulate.js";
import { addStageCommands } from "./commands/stage.js";
import { addStatusCommand } from "./commands/status.js";
import { addStopCommand } from "./commands/stop.js";
import { addUpCommand } from "./commands/up.js";

const COMMANDS = [
  addUpCommand,
  addStatusCommand,
  addStopCommand,
  addCameraCommands,
  addRecordCommands,
  addFilterCommands,
  addStageCommands,
  addInstrumentCommands,
  addScanCommands,
  addAutofocusCommand,
  addLeaseCommands,
  addPluginCommands,
  addNewCommands,
  addRunCommand,
  addSimulateCommand,
  addNetworkCommands,
  addImportCommand,
  addDetectCommand,
  addDoctorCommand,
  addDriverCommands,
  addPythonCommands,
];

/** The `labrig` command, with all its subcommands and flags. */
export function createProgram(): Command {
  const program = new Command("labrig")
    .description("Runs a lab's cameras, stages and instruments, and drives them.")
    .version(VERSION)
    .option("--broker <url>", "the lab's broker; by default LABRIG_BROKER, or the lab on this PC")
    .option("--json", "print results as JSON")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see how it is used.")
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}
