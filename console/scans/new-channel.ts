// Makes channels out of what the lab has, so that nobody needs to know the path of a value.
import { caption } from "../controls/format.js";
import { textOf, valueOf, type Device } from "../lab/device.js";
import { isLight, type NamedValue } from "./channels.js";
import { usedChannels, type Channel, type Experiment, type Setpoint, type Settings } from "./experiment.js";

const SETTABLE_KINDS = ["float", "integer", "boolean", "choice"];
const DYE_COLOURS: [RegExp, string][] = [
  [/dapi|hoechst|bfp|405|blue/i, "#3c78ff"],
  [/cfp|445|cyan/i, "#00ffff"],
  [/gfp|fitc|488|green/i, "#00ff00"],
  [/yfp|514|yellow/i, "#ffff00"],
  [/cy5|6[34]\d|far.?red/i, "#ff00ff"],
  [/cherry|rfp|rhod|tritc|cy3|5[569]\d|red/i, "#ff0000"],
];

/** All that a channel can set. */
export function settableValues(devices: Device[]): NamedValue[] {
  return devices
    .filter(({ kind }) => kind === "instrument" || kind === "plugin")
    .flatMap((device) =>
      [...device.values.values()]
        .filter(({ kind, readOnly }) => SETTABLE_KINDS.includes(kind) && !readOnly)
        .map((entry) => ({ name: `${device.name}.${entry.path}`, device, entry })),
    );
}

export const captionOf = ({ device, entry }: NamedValue): string =>
  `${caption(device.name)}: ${entry.label || caption(entry.path)}`;

export const lightsOf = (devices: Device[]): NamedValue[] => settableValues(devices).filter(isLight);

/** The instrument that has a Micro-Manager configuration's groups. */
const scopeOf = (devices: Device[]): Device | undefined => devices.find(({ values }) => values.has("auto_shutter"));

export const hasAutoShutter = (devices: Device[]): boolean => valueOf(scopeOf(devices), "auto_shutter") === true;

const isShutter = ({ device, entry }: NamedValue): boolean =>
  /shutter/i.test(`${device.name} ${textOf(device, "status/model")}`) && entry.kind === "boolean";
/** Pumps, valves and heaters have safe states too, and no channel may switch them unasked. */
const seemsToShine = (value: NamedValue): boolean =>
  isShutter(value) || /light|laser|lamp|emission|(?<![a-z])led/i.test(value.name);
const isOn = ({ entry }: NamedValue): boolean => entry.isSafe === false;

/** The wheels, or Micro-Manager's groups, whose choices are channels. */
export function selectorsOf(devices: Device[]): NamedValue[] {
  const choices = settableValues(devices).filter(
    (value) => value.entry.kind === "choice" && !isLight(value) && !/objective|nosepiece/i.test(value.name),
  );
  const groups = choices.filter(({ device, entry }) => device === scopeOf(devices) && entry.path !== "shutter");
  const channelGroups = groups.filter(({ entry }) => /channel/i.test(entry.path));
  if (channelGroups.length > 0) return channelGroups;
  return groups.length > 0 ? groups : choices.filter(({ device }) => device.kind === "instrument");
}

/** The lab's only source and its only shutter. Of several none is guessed, since it could be the wrong laser. */
function obviousLights(devices: Device[]): NamedValue[] {
  const scope = scopeOf(devices);
  if (scope) {
    const shutter = textOf(scope, "shutter").replaceAll(/[^\w-]+/g, "-");
    return hasAutoShutter(devices) ? [] : lightsOf(devices).filter(({ name }) => name === `${shutter}.open`);
  }
  const switches = lightsOf(devices).filter((light) => seemsToShine(light) && light.entry.safe === false);
  const sources = switches.filter((each) => !isShutter(each));
  return [switches.filter(isShutter), sources].flatMap((some) => (some.length === 1 ? some : []));
}

function presentSettings(values: NamedValue[]): Settings {
  const known = values.filter(({ entry }) => entry.value !== null && entry.value !== undefined && entry.value !== "");
  return Object.fromEntries(known.map(({ name, entry }) => [name, entry.value as Setpoint]));
}

/** The obvious lights, and other sources and shutters that are on now, with their powers. */
function lighting(devices: Device[]): Settings {
  const isAutomatic = (light: NamedValue): boolean => light.entry.path === "open" && hasAutoShutter(devices);
  const shining = lightsOf(devices).filter((light) => isOn(light) && !isAutomatic(light) && seemsToShine(light));
  const obvious = obviousLights(devices);
  const powers = settableValues(devices).filter(
    (value) =>
      !isLight(value) &&
      /power|intensity/i.test(value.entry.path) &&
      [...shining, ...obvious].some(({ device }) => device === value.device),
  );
  return {
    ...presentSettings([...powers, ...shining]),
    ...Object.fromEntries(obvious.map(({ name }) => [name, true])),
  };
}

export function freeName(wanted: string, channels: Channel[]): string {
  let name = wanted;
  for (let number = 2; channels.some((channel) => channel.name === name); number++) name = `${wanted} ${number}`;
  return name;
}

export const colourFor = (name: string): string => DYE_COLOURS.find(([dye]) => dye.test(name))?.[1] ?? "#ffffff";

/** A channel with the present exposure and light, and with `choice` or else the present filters. */
export function newChannel(devices: Device[], camera: Device | undefined, choice?: Settings): Channel {
  const present = Object.entries(presentSettings(selectorsOf(devices)));
  // Micro-Manager's groups share their wheels, so one of them is enough.
  const filters = choice ?? Object.fromEntries(scopeOf(devices) ? present.slice(0, 1) : present);
  const name = String(Object.values(filters)[0] ?? "Channel");
  const exposureS = valueOf(camera, "exposure_s");
  return {
    name,
    exposure_s: typeof exposureS === "number" ? exposureS : undefined,
    color: colourFor(name),
    set: { ...filters, ...lighting(devices) },
  };
}

/** Whether frames with these settings look set to be dark. `others` are those of the channels that are taken too. */
function wouldBeDark(devices: Device[], settings: Settings, others: Settings[] = []): boolean {
  const isLit = (light: NamedValue): boolean => {
    if (light.name in settings) return settings[light.name] !== light.entry.safe;
    return isOn(light) && !others.some((other) => light.name in other);
  };
  const lights = lightsOf(devices).filter(seemsToShine);
  if (lights.length === 0 || hasAutoShutter(devices)) return false;
  const groups = scopeOf(devices) ? [lights] : [lights.filter(isShutter), lights.filter((each) => !isShutter(each))];
  return groups.some((group) => group.length > 0 && !group.some(isLit));
}

/** Empty unless some of the experiment's images look set to be dark. */
export function darknessWarning(devices: Device[], experiment: Experiment): string {
  const held = experiment.plan.set ?? {};
  const channels = usedChannels(experiment);
  if (channels.length === 0)
    return wouldBeDark(devices, held)
      ? "The light is off, so the images may be dark. Tick Channels: a channel lights each exposure."
      : "";
  const all = channels.map(({ set = {} }) => set);
  const dark = channels.filter(({ set }) => wouldBeDark(devices, { ...held, ...set }, all)).map(({ name }) => name);
  return dark.length > 0 ? `${dark.join(" and ")} may be dark. Choose the light under the channel’s “More”.` : "";
}
