// A configuration file does not say which of its devices are cameras or stages, so the adapters are asked.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { LabrigError, quote, shorten } from "#base";
import { findPython, howToInstall, run, type Python } from "#python";
import type { CfgDevice } from "./cfg.js";
import { adapterFileName, hasAdapters } from "./installation.js";
import { NEWEST_INTERFACE, pymmcoreFor } from "./versions.js";

const DEADLINE_MS = 120_000;
const MARK = "labrig-survey:";

/** All that survey.py has said before it ended. */
export interface Answers {
  /** The device that it was last busy with. */
  at?: number;
  /** Why that device's adapter does not load. */
  unloadable?: string;
  /** What that device's adapter has, in place of the device. */
  offered?: string[];
  interfaces?: number[];
  /** Why pymmcore does not load. */
  noCore?: string;
  coreInterface?: number;
  types?: number[];
}

export interface Survey {
  deviceInterface: number;
  /** Micro-Manager's number for the type of each device. */
  types: number[];
}

export interface Subject {
  config: string;
  folder: string;
  devices: CfgDevice[];
}

const refusal = (message: string): LabrigError => new LabrigError("invalid_argument", message);

async function checkAdaptersExist({ config, folder, devices }: Subject): Promise<void> {
  if (!(await hasAdapters(folder)))
    throw refusal(`${folder} has no device adapters. Set folder to where Micro-Manager is installed.`);
  const absent = devices.filter(({ adapter }) => !existsSync(join(folder, adapterFileName(adapter))));
  const firstOfEach = absent.filter((device) => absent.find(({ adapter }) => adapter === device.adapter) === device);
  if (firstOfEach.length === 0) return;
  const causes = firstOfEach.map(
    ({ line, label, adapter }) =>
      `${config}, line ${line}: ${quote(label)} needs the adapter ${adapter}, and there is no ${adapterFileName(adapter)}.`,
  );
  throw refusal(
    `${causes.join(" ")} labrig has looked in ${folder}. Set folder to the Micro-Manager that runs this file.`,
  );
}

async function ask(python: Python, { folder, devices }: Subject): Promise<Answers> {
  const listed = devices.map(({ adapter, name }) => ({ adapter, name, file: join(folder, adapterFileName(adapter)) }));
  const args = python.argsFor("labrig.micro_manager.survey", JSON.stringify({ folder, devices: listed }));
  const { output } = await run(python.executable, args, { env: python.env, timeoutMs: DEADLINE_MS });
  const lines = output.split(/\r?\n/).filter((line) => line.startsWith(MARK));
  if (lines.length === 0)
    throw new LabrigError("not_ready", `Python could not ask Micro-Manager's adapters: ${output.trim().slice(-500)}`);
  return Object.assign({}, ...lines.map((line) => JSON.parse(line.slice(MARK.length)) as Answers)) as Answers;
}

function deviceFailure({ config, devices }: Subject, { at = 0, unloadable, offered }: Answers): LabrigError {
  const { line, label, adapter, name } = devices[at]!;
  const where = `${config}, line ${line}: the adapter ${adapter}`;
  if (unloadable !== undefined)
    return refusal(
      `${where} does not load (${shorten(unloadable)}). Install the maker's software for ${quote(label)}, and check that this Micro-Manager is for 64 bits.`,
    );
  if (offered) return refusal(`${where} has no device ${quote(name)}. It has: ${offered.join(", ") || "none"}.`);
  return refusal(`${where} crashed when it was asked about ${quote(label)}. Check that Micro-Manager loads this file.`);
}

/** The one interface that all the adapters have. */
function interfaceIn(subject: Subject, answers: Answers): number {
  const { config, devices } = subject;
  const { interfaces } = answers;
  if (!interfaces) throw deviceFailure(subject, answers);
  const odd = interfaces.findIndex((each) => each !== interfaces[0]);
  if (odd < 0) return interfaces[0]!;
  throw refusal(
    `${config}, line ${devices[odd]!.line}: the adapter ${devices[odd]!.adapter} has device interface ${interfaces[odd]}, and ${devices[0]!.adapter} has ${interfaces[0]}. Take both from one installation of Micro-Manager.`,
  );
}

function coreFailure({ folder }: Subject, wanted: number, { coreInterface, noCore }: Answers): LabrigError {
  const found = noCore === undefined ? `Python's pymmcore has ${coreInterface}` : `pymmcore does not load (${noCore})`;
  const [release] = pymmcoreFor(wanted);
  let remedy = "No pymmcore was published for that, so install a newer Micro-Manager.";
  if (release) remedy = `They need ${release}. ${howToInstall(release)}`;
  else if (wanted > NEWEST_INTERFACE)
    remedy = `They need a pymmcore whose version has ${wanted} as its fourth number. ${howToInstall("pymmcore==VERSION")}`;
  return new LabrigError(
    "not_ready",
    `The adapters in ${folder} have device interface ${wanted}, and ${found}. ${remedy}`,
  );
}

export function judge(subject: Subject, answers: Answers): Survey {
  const deviceInterface = interfaceIn(subject, answers);
  if (answers.coreInterface !== deviceInterface) throw coreFailure(subject, deviceInterface, answers);
  if (!answers.types) throw deviceFailure(subject, answers);
  return { deviceInterface, types: answers.types };
}

/** It opens no device. `ports` need their adapter too, and are not asked about, since one may be unplugged. */
export async function survey(subject: Subject, ports: CfgDevice[]): Promise<Survey> {
  await checkAdaptersExist({ ...subject, devices: [...ports, ...subject.devices] });
  const first = await ask(await findPython(), subject);
  const deviceInterface = interfaceIn(subject, first);
  const pinned = pymmcoreFor(deviceInterface);
  const isSettled = first.coreInterface === deviceInterface || pinned.length === 0;
  return judge(subject, isSettled ? first : await ask(await findPython({ pinned }), subject));
}
