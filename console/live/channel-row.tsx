import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import { useAction } from "../controls/use-action.js";
import { setValues, type Device } from "../lab/device.js";
import { useDevices, useLab } from "../lab/state.js";
import { useKept } from "../lab/use-kept.js";
import { applyChannel } from "../scans/apply-channel.js";
import { isInForce } from "../scans/channels.js";
import { useChannels } from "../scans/use-experiment.js";
import { channelChoicesOf } from "./light-path.js";

interface ChoicesProps {
  label: string;
  names: string[];
  chosen?: string;
  hasKeys: boolean;
  onChoose: (name: string) => Promise<unknown>;
}

function Choices({ label, names, chosen, hasKeys, onChoose }: ChoicesProps): ReactNode {
  // One for all the buttons, so that the settings of two channels never mix.
  const action = useAction((message) => notify("bad", message));
  return (
    <div className="working-row" role="group" aria-label={label}>
      <span>{label}</span>
      <span className="row">
        {names.map((name, at) => (
          <Button
            key={name}
            pressed={name === chosen}
            busy={action.busy}
            aria-keyshortcuts={hasKeys && at < 9 ? String(at + 1) : undefined}
            onPress={() => action.run(() => onChoose(name))}
          >
            {name}
          </Button>
        ))}
      </span>
    </div>
  );
}

/** The user's channels, or while there are none the lab's own choices. */
export function ChannelRow({ camera }: { camera: Device }): ReactNode {
  const { devices } = useLab();
  const instruments = useDevices("instrument");
  const channels = useChannels();
  const [lastName, setLastName] = useKept("live.channel", "");
  if (channels.length > 0) {
    // Channels that differ only in their light or exposure are all in force at once.
    const inForce = channels.filter((channel) => isInForce(devices, channel)).map(({ name }) => name);
    const choose = async (name: string): Promise<void> => {
      const channel = channels.find((each) => each.name === name)!;
      await applyChannel(channel, { camera, channels, light: "same" });
      setLastName(name);
    };
    const chosen = inForce.includes(lastName) ? lastName : inForce[0];
    return (
      <Choices label="Channel" hasKeys names={channels.map(({ name }) => name)} chosen={chosen} onChoose={choose} />
    );
  }
  const choices = channelChoicesOf(instruments);
  return choices.map(({ name, device, entry }, at) => (
    <Choices
      key={name}
      label={choices.length > 1 ? name : "Channel"}
      hasKeys={at === 0}
      names={entry.choices.filter(Boolean)}
      chosen={device.online ? String(entry.readback) : undefined}
      onChoose={(choice) => setValues(device, { [entry.path]: choice })}
    />
  ));
}
