// What a channel means for the lab's devices.
import type { Json, ValueEntry } from "#contract";
import type { Device } from "../lab/device.js";
import type { Channel, Settings } from "./experiment.js";

export interface NamedValue {
  /** As a plan has it, such as "wheel.filter". */
  name: string;
  device: Device;
  entry: ValueEntry;
}

export function findValue(devices: Device[], name: string): NamedValue | undefined {
  const dot = name.indexOf(".");
  const path = name.slice(dot + 1);
  const device = devices.find((each) => each.name === name.slice(0, dot) && each.values.has(path));
  return device && { name, device, entry: device.values.get(path)! };
}

/** As for a scan, a light is a value that has a safe state. */
export const isLight = ({ entry }: NamedValue): boolean => entry.safe !== undefined && entry.safe !== null;

function valuesOf(devices: Device[], settings: Settings = {}): (NamedValue & { setpoint: Json })[] {
  return Object.entries(settings).flatMap(([name, setpoint]) => {
    const value = findValue(devices, name);
    return value ? [{ ...value, setpoint }] : [];
  });
}

/** Whether the filters and the like stand as the channel has them. Its lights and its exposure do not count. */
export function isInForce(devices: Device[], channel: Channel): boolean {
  const steady = valuesOf(devices, channel.set).filter((value) => !isLight(value));
  return steady.length > 0 && steady.every(({ entry, setpoint }) => entry.value === setpoint);
}

export interface ChannelUse {
  camera: Device | undefined;
  /** All that are defined. The lights of the others go off. */
  channels: Channel[];
  /** "same" switches the channel's lights on only if a channel's light is on now. */
  light: "on" | "same";
}

/** What to set, in order: lights go off first and come on last. */
export function stepsToChannel(devices: Device[], channel: Channel, use: ChannelUse): [Device, string, Json][] {
  const missing = Object.keys(channel.set ?? {}).find((name) => !findValue(devices, name));
  if (missing) throw new Error(`Channel ${channel.name} sets ${missing}, which the lab does not have now.`);
  const own = valuesOf(devices, channel.set);
  const lightsOf = ({ set }: Channel): NamedValue[] => valuesOf(devices, set).filter(isLight);
  const isOn = ({ entry }: NamedValue): boolean => entry.isSafe === false;
  const isShining = (each: Channel): boolean => lightsOf(each).length > 0 && lightsOf(each).every(isOn);
  const lit = use.light === "on" || use.channels.some(isShining) ? own.filter(isLight) : [];
  const strays = use.channels.flatMap(lightsOf).filter((light) => isOn(light) && !(light.name in (channel.set ?? {})));

  const steps: [Device, string, Json][] = [];
  for (const { device, entry } of new Map(strays.map((light) => [light.name, light])).values())
    steps.push([device, entry.path, entry.safe!]);
  for (const { device, entry, setpoint } of own.filter((value) => !isLight(value)))
    steps.push([device, entry.path, setpoint]);
  if (use.camera && channel.exposure_s !== undefined) steps.push([use.camera, "exposure_s", channel.exposure_s]);
  for (const { device, entry, setpoint } of lit) steps.push([device, entry.path, setpoint]);
  return steps;
}
