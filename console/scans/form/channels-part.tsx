import { useState, type ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { NumberField } from "../../controls/number-field.js";
import { TextField } from "../../controls/text-field.js";
import { notify } from "../../controls/toasts.js";
import { useLab } from "../../lab/state.js";
import { switched, usedChannels, withChannel, withPart, type Channel, type Settings } from "../experiment.js";
import { GroupedSelect } from "../grouped-select.js";
import { captionOf, colourFor, freeName, newChannel, selectorsOf } from "../new-channel.js";
import { ChannelDetails } from "./channel-details.js";
import { counted, TickedPart, type PartProps } from "./fields.js";

interface RowProps extends PartProps {
  at: number;
  isOpen: boolean;
  onOpen: (at: number | undefined) => void;
}

function ChannelRow({ experiment, onChange, camera, at, isOpen, onOpen }: RowProps): ReactNode {
  const { devices } = useLab();
  const channels = experiment.plan.channels!;
  const channel = channels[at]!;
  const { name, color = colourFor(name) } = channel;
  const set = (next: Partial<Channel>): void => onChange(withChannel(experiment, at, { ...channel, ...next }));
  const use = (isUsed: boolean): void => {
    const others = experiment.unusedChannels.filter((other) => other !== name);
    onChange({ ...experiment, unusedChannels: isUsed ? others : [...others, name] });
  };
  const rename = (text: string): void => {
    if (text.trim()) set({ name: freeName(text.trim(), channels.toSpliced(at, 1)) });
  };
  const takePresent = (): void => {
    const { set: settings, exposure_s } = newChannel(devices, camera);
    set({ set: settings, exposure_s });
    notify("good", `${name} now has the present settings.`);
  };
  const moveUp = (): void => {
    onChange(withPart(experiment, "channels", channels.toSpliced(at - 1, 2, channel, channels[at - 1]!)));
    onOpen(at - 1);
  };
  const remove = (): void => {
    onChange(withChannel(experiment, at, undefined));
    onOpen(undefined);
  };
  return (
    <div className="form" role="group" aria-label={`Channel ${name}`}>
      <div className="channel-row">
        <input
          type="checkbox"
          aria-label={`Take ${name}`}
          checked={!experiment.unusedChannels.includes(name)}
          onChange={({ target }) => use(target.checked)}
        />
        <input
          type="color"
          aria-label="Colour"
          title="Colour"
          value={`#${color.replace("#", "")}`}
          onChange={({ target }) => set({ color: target.value })}
        />
        <TextField label="Name" value={name} onCommit={rename} />
        <NumberField
          label="Exposure"
          unit="s"
          min={1e-6}
          value={channel.exposure_s ?? null}
          onCommit={(value) => set({ exposure_s: value })}
        />
        <Button aria-expanded={isOpen} onPress={() => onOpen(isOpen ? undefined : at)} rapid>
          {isOpen ? "Less" : "More"}
        </Button>
      </div>
      {isOpen && (
        <div className="step form">
          <ChannelDetails channel={channel} onChange={set} />
          <div className="row">
            <Button onPress={takePresent}>Update from the lab</Button>
            {at > 0 && <Button onPress={moveUp}>Move up</Button>}
            <span className="spacer" />
            <Button icon="trash" label={`Remove ${name}`} onPress={remove} />
          </div>
        </div>
      )}
    </div>
  );
}

export function ChannelsPart(props: PartProps): ReactNode {
  const { experiment, onChange, camera } = props;
  const { devices } = useLab();
  const [openAt, setOpenAt] = useState<number>();
  const channels = experiment.plan.channels ?? [];
  const add = (choice?: Settings): void => {
    const channel = newChannel(devices, camera, choice);
    onChange(withChannel(experiment, channels.length, { ...channel, name: freeName(channel.name, channels) }));
  };
  const offers = selectorsOf(devices).flatMap((selector) =>
    selector.entry.choices.filter(Boolean).map((choice) => ({
      group: captionOf(selector),
      caption: choice,
      onChoose: () => add({ [selector.name]: choice }),
    })),
  );
  return (
    <TickedPart
      title="Channels"
      isOn={experiment.on.includes("channels")}
      onTick={(isOn) => onChange(switched(experiment, "channels", isOn))}
      summary={counted(usedChannels(experiment).length, "channel")}
    >
      {channels.map((_, at) => (
        <ChannelRow key={at} {...props} at={at} isOpen={at === openAt} onOpen={setOpenAt} />
      ))}
      <div className="row">
        {offers.length > 0 && <GroupedSelect label="Add a channel" offers={offers} />}
        <Button
          icon="plus"
          title="Add a channel with the filters, light and exposure as they are now"
          onPress={() => add()}
        >
          Take the present settings
        </Button>
      </div>
    </TickedPart>
  );
}
