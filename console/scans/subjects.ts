// What in the lab a scan can step through or read, by the keys that a draft uses.
import type { Json } from "#contract";
import type { StepLimits } from "#values/numbers";
import type { Device } from "../lab/device.js";

export interface Subject extends StepLimits {
  caption: string;
  unit: string;
  settable: boolean;
  /** The present position or value. */
  now?: number;
  /** For a value that is no number: all that it can be, and what it is now. */
  choices?: { all: Json[]; now: Json };
}

export function motorsOf(devices: Device[]): Map<string, Subject> {
  const motors = new Map<string, Subject>();
  for (const { name: stage, stage: status } of devices)
    for (const { name, unit, position: now } of status?.axes ?? [])
      motors.set(`axis ${stage} ${name}`, { caption: `Stage ${stage}: axis ${name}`, unit, now, settable: true });
  return motors;
}

export function numbersOf(devices: Device[]): Map<string, Subject> {
  const numbers = new Map<string, Subject>();
  for (const { kind: owner, name, values } of devices) {
    for (const { path, kind, unit, min, max, readOnly, value } of values.values()) {
      // A filter's indicator is text by its kind, and a number by its value.
      if (kind !== "float" && kind !== "integer" && typeof value !== "number") continue;
      const subject = { caption: `${path} (${owner} ${name})`, integer: kind === "integer", settable: !readOnly };
      numbers.set(`value ${owner} ${name} ${path}`, { ...subject, unit, min, max, now: Number(value) });
    }
  }
  return numbers;
}

/** The instruments' switches and choices, such as a shutter and a filter wheel. */
export function choicesOf(devices: Device[]): Map<string, Subject> {
  const subjects = new Map<string, Subject>();
  for (const { kind: owner, name, values } of devices.filter(({ kind }) => kind === "instrument")) {
    for (const { path, kind, choices, readOnly, value: now = null } of values.values()) {
      if ((kind !== "choice" && kind !== "boolean") || path === "status/connected") continue;
      const all = kind === "choice" ? choices : [false, true];
      const subject = { caption: `${path} (${owner} ${name})`, unit: "", settable: !readOnly };
      subjects.set(`value ${owner} ${name} ${path}`, { ...subject, choices: { all, now } });
    }
  }
  return subjects;
}
