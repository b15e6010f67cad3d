import type { ReactNode } from "react";
import type { ValueEntry } from "#contract";
import { Problem, Section } from "../controls/parts.js";
import { entriesOf, textOf, valueOf, type Device } from "../lab/device.js";
import { ValueForm } from "../values/value-form.js";

const STATE_WORDS: Record<string, string> = {
  none: "None yet",
  acquiring: "Being grabbed",
  valid: "Fits",
  wrong_size: "Of another size",
  wrong_settings: "Of other settings",
};

function inWords(entry: ValueEntry): ValueEntry {
  return entry.path === "background/state"
    ? { ...entry, indicator: STATE_WORDS[entry.indicator] ?? entry.indicator }
    : entry;
}

/** Whether subtraction is switched on, and yet the image is left as it is. */
function isIdle(filters: Device): boolean {
  if (!valueOf(filters, "background/enabled")) return false;
  const isSnapshot = textOf(filters, "background/method") === "snapshot";
  return isSnapshot ? textOf(filters, "background/state") !== "valid" : textOf(filters, "background/error") !== "";
}

/** For beside the image, since the change that spoils a background is made on another tab. */
export function BackgroundNotice({ filters }: { filters?: Device }): ReactNode {
  const why = textOf(filters, "background/error");
  return filters && why && isIdle(filters) && <Problem tone="warn">{`Nothing is subtracted. ${why}`}</Problem>;
}

export function BackgroundSection({ filters }: { filters: Device }): ReactNode {
  const isOn = valueOf(filters, "background/enabled") === true;
  const note = isIdle(filters) ? "Not subtracted" : isOn && "On";
  return (
    <Section title="Background" note={note} noteTone={note === "On" ? "busy" : "warn"}>
      <ValueForm device={filters} entries={entriesOf(filters, "background").map(inWords)} />
    </Section>
  );
}
