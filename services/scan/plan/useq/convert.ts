// Turns a sequence of useq-schema into a plan of version 2 with the same points, or says what labrig cannot do.
import { quote } from "#base";
import { checkShape } from "#config/shape";
import type { CameraStatus } from "#contract";
import type { Devices } from "../devices.js";
import { refusal } from "../sequence.js";
import { fieldOf, heightUmOf, widthUmOf } from "../version2/field.js";
import { deviceNameOf, valuePathOf } from "../version2/labels.js";
import { experimentShape, type ChannelEntry, type ExperimentFile } from "../version2/schema.js";
import type { Pair } from "./grids.js";
import { parseSequence, type ParsedSequence } from "./parse.js";
import { placesOf } from "./places.js";
import { LOOP_OF_LETTER, loopOrderOf, stackOf, timeOf } from "./steps.js";

/** A sequence decides these, so the plan that names it cannot. */
const SEQUENCE_KEYS = ["time", "positions", "positions_file", "plate", "tiles", "z_stack", "order"] as const;
const FOCUS_BUTTON = "full_focus";

/** The one instrument that has a value of this path. */
async function ownerOf(path: string, devices: Devices, where: string, remedy: string): Promise<string> {
  const owners = await devices.instrumentsWith(path);
  if (owners.length === 1) return owners[0]!;
  const found = owners.length === 0 ? "no instrument has" : `${owners.join(" and ")} each have`;
  throw refusal(
    where,
    `${found} a value ${quote(path)}. Name the sequence in a plan, as sequence = "FILE", ${remedy}.`,
  );
}

/** A channel that the plan defines is used in place of the configuration that has its name. */
async function channelsOf(
  sequence: ParsedSequence,
  { channels: defined = [], z_stack: stack, time }: ExperimentFile,
  devices: Devices,
  warnings: string[],
): Promise<ChannelEntry[]> {
  const entries: ChannelEntry[] = [];
  for (const [at, { config, group, exposure, z_offset: offsetUm, ...rest }] of (sequence.channels ?? []).entries()) {
    const where = `channels[${at + 1}]`;
    if (!rest.do_stack && stack)
      throw refusal(where, "labrig takes every channel in every plane. Set do_stack, or make it a scan of its own.");
    if (rest.acquire_every > 1 && time)
      throw refusal(
        where,
        "labrig takes every channel in every round. Set acquire_every to 1, or make it a scan of its own.",
      );
    if (offsetUm !== 0 && !stack)
      warnings.push(`Channel ${quote(config)} has a z_offset, which useq-schema applies only with a z_plan.`);
    let entry = defined.find(({ name }) => name === config);
    if (!entry) {
      const path = valuePathOf(group);
      const owner = await ownerOf(path, devices, where, `and define ${quote(config)} there under [[channels]]`);
      entry = { name: config, set: { [`${owner}.${path}`]: config } };
    }
    const isTaken = entries.some(({ name }) => name === config);
    const isExposure = (name: string): boolean => exposure !== undefined && name.endsWith(".exposure_s");
    entries.push({
      ...entry,
      name: isTaken ? `${config}_${at}` : config,
      set: Object.fromEntries(Object.entries(entry.set ?? {}).filter(([name]) => !isExposure(name))),
      exposure_s: exposure === undefined ? entry.exposure_s : exposure / 1000,
      focus_offset_um: (stack && offsetUm) || entry.focus_offset_um,
    });
  }
  return entries;
}

async function autofocusOf(
  { autofocus_plan: plan }: ParsedSequence,
  { autofocus: defined }: ExperimentFile,
  devices: Devices,
): Promise<Partial<ExperimentFile["autofocus"]>> {
  if (!plan) return defined;
  const on = plan.axes.map((letter) => LOOP_OF_LETTER[letter]);
  if (defined) return { on, ...defined };
  const { autofocus_device_name: label, autofocus_motor_offset: offset } = plan;
  const name = label
    ? deviceNameOf(label)
    : await ownerOf(FOCUS_BUTTON, devices, "autofocus_plan", "and give that an [autofocus]");
  return {
    on,
    press: `${name}.${FOCUS_BUTTON}`,
    set: offset === undefined ? undefined : { [`${name}.offset`]: offset },
  };
}

function cameraOf({ channels = [] }: ParsedSequence): string | undefined {
  const [only, other] = new Set(channels.flatMap(({ camera }) => camera ?? []));
  if (other) throw refusal("channels", "labrig takes every channel with the same camera. Run a scan for each.");
  return only && deviceNameOf(only);
}

/** Along the stage's axes, to which a camera that is turned by a quarter shows its sides exchanged. */
function stageFieldUm(file: ExperimentFile, camera: CameraStatus): Pair {
  const field = fieldOf(file, camera);
  if (!field)
    throw refusal("grid_plan", `it needs fov_width and fov_height, or the size of a pixel. ${camera.whyUncalibrated}`);
  const isTurned = Math.abs(Math.round(field.rotation_deg / 90)) % 2 === 1;
  return isTurned ? [heightUmOf(field), widthUmOf(field)] : [widthUmOf(field), heightUmOf(field)];
}

/** `around` is the plan that names the sequence. It says what a sequence cannot, such as which camera to use. */
export async function planOfSequence(
  text: string,
  source: string,
  around: ExperimentFile,
  devices: Devices,
): Promise<{ file: ExperimentFile; warnings: string[] }> {
  const clash = around.axes.length > 0 ? "axes" : SEQUENCE_KEYS.find((key) => around[key] !== undefined);
  if (clash) throw refusal(clash, `${source} decides that. Leave it out, or leave out sequence.`);
  const sequence = parseSequence(text, source);
  if (sequence.setup)
    throw refusal("setup", "labrig cannot carry out that event. Remove it, and set the devices beforehand.");
  const file = {
    ...around,
    sequence: undefined,
    camera: around.camera ?? cameraOf(sequence) ?? (await devices.onlyCamera()),
  };
  const camera = await devices.camera([file.camera].flat()[0]!);
  const warnings: string[] = [];
  Object.assign(
    file,
    placesOf(sequence, () => stageFieldUm(file, camera)),
  );
  file.time = timeOf(sequence);
  file.z_stack = stackOf(sequence);
  file.order = loopOrderOf(sequence, file, warnings);
  const channels = await channelsOf(sequence, file, devices, warnings);
  if (channels.length > 0) file.channels = channels;
  else if (!file.order.includes("channels")) file.order.push("channels");
  const autofocus = await autofocusOf(sequence, around, devices);
  return { file: checkShape(experimentShape, { ...file, autofocus }, source), warnings };
}
