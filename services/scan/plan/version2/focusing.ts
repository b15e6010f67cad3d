import { quote } from "#base";
import type { Devices } from "../devices.js";
import type { Channel } from "../experiment.js";
import type { Dimension, Focusing } from "../plan.js";
import { cleaned } from "../range.js";
import { refusal } from "../sequence.js";
import type { NamedValues } from "./channels.js";
import { inUnitsOf, type SampleAxes } from "./sample-axes.js";
import type { ExperimentFile, LoopName } from "./schema.js";

export interface FocusingParts {
  devices: Devices;
  axes: SampleAxes;
  values: NamedValues;
  channels: Channel[];
  loops: Record<LoopName, Dimension[]>;
}

export async function focusingOf(
  entry: NonNullable<ExperimentFile["autofocus"]>,
  { devices, axes, values, channels, loops }: FocusingParts,
): Promise<Focusing> {
  const where = "autofocus";
  const channel = channels.find(({ name }) => entry.channel === undefined || name === entry.channel);
  if (!channel)
    throw refusal(
      where,
      `there is no channel ${quote(entry.channel)}. Name one of ${channels.map(({ name }) => quote(name)).join(", ")}.`,
    );
  if (entry.set && !entry.press)
    throw refusal(where, "set goes with press. A search takes the settings of its channel.");
  const motor = await axes.motor("z", where);
  const inUnits = async (lengthUm: number | undefined): Promise<number | undefined> =>
    lengthUm === undefined ? undefined : cleaned(lengthUm / (await axes.moved("z", where)).umPerUnit);
  const span = entry.span ?? (await inUnits(entry.span_um)) ?? 0;
  const tolerance = entry.tolerance ?? (await inUnits(entry.tolerance_um)) ?? span / 100;
  const named = entry.on?.flatMap((name) => loops[name]);
  const common = { motor, span, tolerance, points: entry.points, required: entry.required, loops: named };
  if (!entry.press) {
    const offset = channel.focusOffsetUm && inUnitsOf(await axes.moved("z", where), channel.focusOffsetUm);
    return { ...common, lighting: { channel, offset } };
  }
  const button = await devices.namedButton(entry.press, where);
  return { ...common, hardware: { button, settings: await values.setpoints(entry.set, where) } };
}
