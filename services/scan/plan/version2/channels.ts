import { quote } from "#base";
import type { CameraStatus, Json } from "#contract";
import type { Devices } from "../devices.js";
import type { Channel } from "../experiment.js";
import type { DeviceValue, Dimension } from "../plan.js";
import { listOf, refusal, type Setpoint } from "../sequence.js";
import type { ExperimentFile, Settings } from "./schema.js";

type Setpoints = Map<DeviceValue, Setpoint>;

/** The values that a plan sets by name, such as "laser.power". Each has one object. */
export class NamedValues {
  private readonly known = new Map<string, DeviceValue>();

  constructor(
    private readonly devices: Devices,
    private readonly cameras: CameraStatus[],
    private readonly general: Dimension[],
  ) {}

  async setpoints(settings: Settings | undefined, where: string): Promise<Setpoints> {
    const setpoints: Setpoints = new Map();
    for (const [name, setpoint] of Object.entries(settings ?? {})) {
      const value = this.known.get(name) ?? (await this.find(name, where));
      await this.devices.checkSettable(value, listOf([setpoint]), where);
      this.checkKeepsScale(value, setpoint, where);
      setpoints.set(value, setpoint);
    }
    return setpoints;
  }

  private async find(name: string, where: string): Promise<DeviceValue> {
    const value = await this.devices.namedValue(name, where);
    if (this.general.some(({ sweep }) => sweep?.value.column === value.column))
      throw refusal(where, `${name} is also swept under [[axes]]. Leave one of the two out.`);
    this.known.set(name, value);
    return value;
  }

  /** The images' scale and the tiles are worked out before anything is set. */
  private checkKeepsScale({ address, entry, column }: DeviceValue, setpoint: Setpoint, where: string): void {
    const isBinning = address.kind === "camera" && entry.path.startsWith("binning/");
    const isObjective =
      entry.kind === "choice" &&
      entry.value !== "" &&
      this.cameras.some((each) => each.calibration?.objective === entry.value);
    const isRescaling =
      Array.isArray(entry.rescaling) &&
      entry.rescaling.includes(String(setpoint)) &&
      this.cameras.some((each) => each.calibration);
    if (isRescaling || ((isBinning || isObjective) && setpoint !== entry.value))
      throw refusal(
        where,
        `${column} changes the size of a pixel, which is one for the whole scan. Set it beforehand.`,
      );
  }
}

const isLight = ({ entry }: DeviceValue): boolean => entry.safe !== undefined;

/** What a channel gets for a value that only others set: the plan's own setpoint, or what was there before the scan. */
function fallbackOf(value: DeviceValue, held: Setpoints, valuesBefore: Record<string, Json>): Setpoint {
  const fallback = held.get(value) ?? valuesBefore[value.column] ?? value.entry.value;
  // A group of presets is empty while none of them holds, and nothing can bring that back.
  const isEmptyChoice = value.entry.kind === "choice" && fallback === "" && !held.has(value);
  if (["number", "string", "boolean"].includes(typeof fallback) && !isEmptyChoice) return fallback as Setpoint;
  throw refusal(
    "channels",
    `only some of them set ${value.column}, and it is not known for the others. Set it in each.`,
  );
}

/** A channel's frames never depend on which channel came before, so each sets all that any of them sets. */
export async function channelsOf(
  file: ExperimentFile,
  cameras: CameraStatus[],
  values: NamedValues,
  valuesBefore: Record<string, Json>,
): Promise<Channel[]> {
  const entries = file.channels ?? [{ name: cameras[0]!.name }];
  const held = await values.setpoints(file.set, "set");
  const asked: Setpoints[] = [];
  for (const [at, { name, set, exposure_s: exposureS }] of entries.entries()) {
    const where = `channels[${at + 1}]`;
    if (entries.findIndex((other) => other.name === name) < at)
      throw refusal(where, `there is a channel ${quote(name)} already. Give it another name.`);
    const exposures = exposureS === undefined ? [] : cameras.map((camera) => `${camera.name}.exposure_s`);
    const twice = exposures.find((each) => set?.[each] !== undefined);
    if (twice) throw refusal(where, `it has both exposure_s and ${twice}. Leave one out.`);
    const settings = { ...set, ...Object.fromEntries(exposures.map((each) => [each, exposureS!])) };
    asked.push(await values.setpoints(settings, where));
  }

  const switched = new Set(asked.flatMap((setpoints) => [...setpoints.keys()]).filter(isLight));
  const both = [...switched].find((value) => held.has(value));
  if (both) throw refusal("set", `${both.column} would stay on, and a channel switches it too. Leave one out.`);
  const steady = [...new Set([held, ...asked].flatMap((each) => [...each.keys()]))].filter(
    (each) => !switched.has(each),
  );
  return entries.map(({ name, color, focus_offset_um: focusOffsetUm = 0 }, at) => ({
    name,
    color: color?.replace("#", "").toUpperCase(),
    focusOffsetUm,
    settings: new Map(steady.map((value) => [value, asked[at]!.get(value) ?? fallbackOf(value, held, valuesBefore)])),
    lights: new Map([...asked[at]!].filter(([value]) => switched.has(value))),
  }));
}
