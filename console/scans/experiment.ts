// A plan of version 2 as the form holds it. Its keys are those of the plan's text: see docs/experiments.md.

export type Setpoint = number | string | boolean;
/** By names such as "wheel.filter". */
export type Settings = Record<string, Setpoint>;
export type PairUm = [x: number, y: number];

export interface Channel {
  name: string;
  set?: Settings;
  exposure_s?: number;
  focus_offset_um?: number;
  color?: string;
}

export interface Tiles {
  columns?: number;
  rows?: number;
  width_um?: number;
  height_um?: number;
  corners_um?: PairUm[];
  offsets_um?: PairUm[];
  overlap_percent?: number;
  snake?: boolean;
}

export interface Position {
  name?: string;
  x_um?: number;
  y_um?: number;
  z_um?: number;
  tiles?: Tiles;
}

export interface Plate {
  format?: number;
  rows?: number;
  columns?: number;
  a1_um: PairUm;
  spacing_um?: PairUm;
  rotation_deg?: number;
  z_um?: number;
  /** Wells, or blocks such as "B2:C5". Absent for all. */
  wells?: string[];
}

export interface ZStack {
  range_um?: number;
  bottom_um?: number;
  top_um?: number;
  step_um?: number;
  offsets_um?: number[];
  positions_um?: number[];
  reverse?: boolean;
}

export interface Autofocus {
  span_um?: number;
  span?: number;
  press?: string;
  channel?: string;
  on?: string[];
  required?: boolean;
}

/** It also carries every key that is not named here. */
export interface Plan {
  camera?: string | string[];
  xy_stage?: string;
  z_stage?: string;
  z_axis?: string;
  pixel_size_um?: number;
  um_per_pulse?: { x?: number; y?: number; z?: number };
  order?: string[];
  settle_s?: number;
  compress?: boolean;
  set?: Settings;
  time?: { every_s: number; points?: number; duration_s?: number };
  positions?: Position[];
  plate?: Plate;
  positions_file?: string;
  ignore_devices?: string[];
  tiles?: Tiles;
  z_stack?: ZStack;
  channels?: Channel[];
  autofocus?: Autofocus;
}

/** What a tick switches on. Of the three that say where to go, at most one is on. */
export const PLACE_PARTS = ["positions", "plate", "positions_file"] as const;
export const PARTS = ["time", ...PLACE_PARTS, "tiles", "z_stack", "channels", "autofocus"] as const;
export type Part = (typeof PARTS)[number];

export interface Experiment {
  /** With the parts that are off, so that a tick brings them back as they were. */
  plan: Plan;
  on: Part[];
  /** The names of channels that are defined, and are not to be taken. */
  unusedChannels: string[];
}

/** Channels are on from the start, since it is they that light the sample. */
export const BLANK_EXPERIMENT: Experiment = { plan: {}, on: ["channels"], unusedChannels: [] };

export const isPlacePart = (part: Part): boolean => PLACE_PARTS.some((each) => each === part);

export function switched(experiment: Experiment, part: Part, isOn: boolean): Experiment {
  const isRival = (other: Part): boolean => isOn && isPlacePart(part) && isPlacePart(other);
  const others = experiment.on.filter((other) => other !== part && !isRival(other));
  return { ...experiment, on: isOn ? [...others, part] : others };
}

/** Sets a part and switches it on. Undefined forgets it and switches it off. */
export function withPart<Key extends Part>(experiment: Experiment, part: Key, value: Plan[Key]): Experiment {
  return switched({ ...experiment, plan: { ...experiment.plan, [part]: value } }, part, value !== undefined);
}

export function usedChannels({ plan, on, unusedChannels }: Experiment): Channel[] {
  return on.includes("channels") ? (plan.channels ?? []).filter(({ name }) => !unusedChannels.includes(name)) : [];
}

/** Replaces the channel at this place, adds one at the end, or removes one. What names it follows a new name. */
export function withChannel(experiment: Experiment, at: number, channel: Channel | undefined): Experiment {
  const { channels = [], autofocus } = experiment.plan;
  const oldName = channels[at]?.name;
  const plan = { ...experiment.plan, channels: channels.toSpliced(at, 1, ...(channel ? [channel] : [])) };
  if (oldName && autofocus?.channel === oldName) plan.autofocus = { ...autofocus, channel: channel?.name };
  const unusedChannels = experiment.unusedChannels.flatMap((name) => (name === oldName ? (channel?.name ?? []) : name));
  return { ...experiment, plan, unusedChannels };
}
