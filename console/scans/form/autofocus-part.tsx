import type { ReactNode } from "react";
import { Select } from "../../controls/choices.js";
import { NumberField } from "../../controls/number-field.js";
import { Labelled } from "../../controls/parts.js";
import { useDevices } from "../../lab/state.js";
import { usedChannels, withPart, type Autofocus } from "../experiment.js";
import { Tick, ticked, TickedPart, type PartProps } from "./fields.js";

const SEARCH: Autofocus = { span_um: 20 };
const OCCASIONS: Record<string, string[] | undefined> = {
  "At every field": undefined,
  "At each position": ["time", "positions"],
  "Once a round": ["time"],
  "Only at the start": [],
};

export function AutofocusPart({ experiment, onChange, stage }: PartProps): ReactNode {
  const buttons = useDevices("instrument").flatMap(({ name, values }) =>
    [...values.values()]
      .filter(({ kind, path }) => kind === "button" && /focus/i.test(path))
      .map(({ path }) => `${name}.${path}`),
  );
  const first = buttons[0] ? { press: buttons[0] } : SEARCH;
  const focus = experiment.plan.autofocus ?? first;
  const { press = "", on, required } = focus;
  const channels = usedChannels(experiment).map(({ name }) => name);
  const set = (next: Autofocus): void => onChange(withPart(experiment, "autofocus", { ...focus, ...next }));
  const choose = (button: string): void =>
    onChange(withPart(experiment, "autofocus", { ...(button ? { press: button } : SEARCH), on, required }));
  const spanKey = focus.span === undefined ? "span_um" : "span";
  return (
    <TickedPart
      title="Autofocus"
      isOn={experiment.on.includes("autofocus")}
      onTick={(isOn) => onChange(ticked(experiment, "autofocus", isOn, first))}
    >
      {(press || buttons.length > 0) && (
        <Labelled label="Focus by">
          <Select
            label="Focus by"
            value={press}
            choices={["", ...buttons]}
            captionOf={(button) => (button ? `The device ${button.split(".")[0]}` : "The sharpest image")}
            onChange={choose}
          />
        </Labelled>
      )}
      {!press && (
        <Labelled label="Range to search">
          <NumberField
            label="Range to search"
            unit={spanKey === "span" ? stage.z?.axis.unit : "µm"}
            min={0.001}
            value={focus[spanKey] ?? null}
            onCommit={(value) => set({ [spanKey]: value })}
          />
        </Labelled>
      )}
      {!press && channels.length > 1 && (
        <Labelled label="In the channel">
          <Select
            label="In the channel"
            value={channels.find((name) => name === focus.channel) ?? channels[0]!}
            choices={channels}
            onChange={(channel) => set({ channel })}
          />
        </Labelled>
      )}
      <Labelled label="When">
        <Select
          label="When"
          value={
            Object.keys(OCCASIONS).find((name) => OCCASIONS[name]?.join() === on?.join()) ?? "As in the plan’s text"
          }
          choices={Object.keys(OCCASIONS)}
          onChange={(name) => set({ on: OCCASIONS[name] })}
        />
      </Labelled>
      <Tick
        label="Go on if no focus is found"
        checked={required === false}
        onChange={(goesOn) => set({ required: !goesOn })}
      />
    </TickedPart>
  );
}
