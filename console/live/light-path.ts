// Which of the instruments' values a microscopist wants beside the image.
import type { ValueEntry } from "#contract";
import type { Device } from "../lab/device.js";
import { isLight, type NamedValue } from "../scans/channels.js";

const POWER_UNITS = ["W", "mW", "%"];

function settingsOf(instruments: Device[], wanted: (entry: ValueEntry, device: Device) => boolean): NamedValue[] {
  return instruments.flatMap((device) =>
    [...device.values.values()]
      .filter((entry) => !entry.readOnly && wanted(entry, device))
      .map((entry) => ({ name: `${device.name}.${entry.path}`, device, entry })),
  );
}

/** What has a safe state, the power of such an instrument, and an automatic shutter. */
export function lightsOf(instruments: Device[]): NamedValue[] {
  const lights = settingsOf(instruments, () => true).filter(isLight);
  return settingsOf(instruments, (entry, device) => {
    const ofDevice = lights.filter((light) => light.device === device);
    const isPower = ofDevice.length > 0 && POWER_UNITS.includes(entry.unit);
    return isPower || entry.path === "auto_shutter" || ofDevice.some((light) => light.entry === entry);
  });
}

/** The choices that are named for a channel, or else those that are named for a filter. */
export function channelChoicesOf(instruments: Device[]): NamedValue[] {
  const choices = settingsOf(instruments, ({ kind }) => kind === "choice");
  const channels = choices.filter(({ entry }) => /^channels?$/i.test(entry.path));
  return channels.length > 0 ? channels : choices.filter(({ entry }) => /channel|filter|cube/i.test(entry.path));
}

/** The buttons of instruments that focus by themselves. */
export const focusButtonsOf = (instruments: Device[]): string[] =>
  settingsOf(instruments, ({ kind, path }) => kind === "button" && path === "full_focus").map(({ name }) => name);
