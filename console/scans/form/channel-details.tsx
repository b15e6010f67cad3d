import type { ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { Select, Switch } from "../../controls/choices.js";
import { caption } from "../../controls/format.js";
import { NumberField } from "../../controls/number-field.js";
import { Labelled } from "../../controls/parts.js";
import { useLab } from "../../lab/state.js";
import { findValue, isLight, type NamedValue } from "../channels.js";
import type { Channel, Setpoint } from "../experiment.js";
import { GroupedSelect } from "../grouped-select.js";
import { captionOf, hasAutoShutter, lightsOf, settableValues } from "../new-channel.js";
import { Tick } from "./fields.js";

interface SetpointProps {
  value: NamedValue;
  setpoint: Setpoint | undefined;
  onChange: (setpoint: Setpoint) => void;
}

function SetpointField({ value, setpoint, onChange }: SetpointProps): ReactNode {
  const { kind, choices, unit, min, max } = value.entry;
  const label = captionOf(value);
  if (kind === "boolean") return <Switch aria-label={label} checked={setpoint === true} onChange={onChange} />;
  if (kind === "choice")
    return (
      <Select label={label} value={String(setpoint ?? "")} choices={choices.filter(Boolean)} onChange={onChange} />
    );
  if (kind === "text") return <span>{String(setpoint)}</span>;
  const number = typeof setpoint === "number" ? setpoint : null;
  return <NumberField {...{ label, unit, min, max }} integer={kind === "integer"} value={number} onCommit={onChange} />;
}

/** What a channel sets, what lights it, and where its focus is. */
export function ChannelDetails({
  channel,
  onChange,
}: {
  channel: Channel;
  onChange: (channel: Channel) => void;
}): ReactNode {
  const { devices } = useLab();
  const settings = channel.set ?? {};
  const set = (name: string, setpoint: Setpoint | undefined): void => {
    const others = Object.fromEntries(Object.entries(settings).filter(([other]) => other !== name));
    onChange({ ...channel, set: setpoint === undefined ? others : { ...settings, [name]: setpoint } });
  };
  const lights = lightsOf(devices);
  const steadyNames = Object.keys(settings).filter((name) => !lights.some((light) => light.name === name));
  const offers = settableValues(devices)
    .filter((value) => !isLight(value) && !(value.name in settings))
    .map(({ name, device, entry }) => ({
      group: caption(device.name),
      caption: entry.label || caption(entry.path),
      onChoose: () =>
        set(
          name,
          (entry.value as Setpoint | null) ?? entry.choices[0] ?? (entry.kind === "boolean" ? false : (entry.min ?? 0)),
        ),
    }));
  return (
    <>
      {steadyNames.map((name) => {
        const value = findValue(devices, name);
        const label = value ? captionOf(value) : name;
        return (
          <div key={name} className="setting">
            <span>{label}</span>
            {value ? (
              <SetpointField value={value} setpoint={settings[name]} onChange={(next) => set(name, next)} />
            ) : (
              <span className="hint">Not in this lab now</span>
            )}
            <Button tone="quiet" icon="close" label={`Do not set ${label}`} onPress={() => set(name, undefined)} />
          </div>
        );
      })}
      {offers.length > 0 && <GroupedSelect label="Also set" offers={offers} />}
      {lights.length > 0 && <small>On only for the exposure</small>}
      {hasAutoShutter(devices) && <p className="hint">Micro-Manager’s automatic shutter opens by itself.</p>}
      {lights.map((light) => {
        const { name, entry } = light;
        const setpoint = settings[name] ?? (entry.safe as Setpoint);
        const choose = (next: Setpoint): void => set(name, next === entry.safe ? undefined : next);
        if (entry.safe === false)
          return <Tick key={name} label={captionOf(light)} checked={setpoint === true} onChange={choose} />;
        return (
          <div key={name} className="setting">
            <span>{captionOf(light)}</span>
            <SetpointField value={light} setpoint={setpoint} onChange={choose} />
          </div>
        );
      })}
      <Labelled label="Focus offset">
        <NumberField
          label="Focus offset"
          unit="µm"
          value={channel.focus_offset_um ?? 0}
          onCommit={(value) => onChange({ ...channel, focus_offset_um: value || undefined })}
        />
      </Labelled>
    </>
  );
}
