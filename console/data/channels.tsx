import type { ReactNode } from "react";
import type { StoredChannel } from "#contract";
import { Button } from "../controls/button.js";
import { Switch } from "../controls/choices.js";
import type { ColourMap, Levels } from "../viewer/colour-maps.js";
import { LevelsBar } from "../viewer/levels-bar.js";
import type { StoredPicture } from "./fetching.js";

/** How a channel is shown. */
export interface Look {
  isOn: boolean;
  colour: string;
  /** For an image that has one channel. */
  map: ColourMap;
  /** Absent while they are automatic. */
  levels?: Levels;
}

export const channelName = ({ name }: StoredChannel, at: number): string => name || `Channel ${at + 1}`;

export const levelsOf = ({ levels }: Look, picture?: StoredPicture): Levels =>
  levels ?? picture?.statistics ?? { low: 0, high: 1 };

interface ChannelProps {
  name: string;
  look: Look;
  picture?: StoredPicture;
  isAlone: boolean;
  onLook: (change: Partial<Look>) => void;
  onSolo: () => void;
}

export function ChannelControls({ name, look, picture, isAlone, onLook, onSolo }: ChannelProps): ReactNode {
  return (
    <div className="stored-channel" role="group" aria-label={isAlone ? "Levels" : name}>
      {!isAlone && (
        <div className="row">
          <label className="row spacer">
            <Switch aria-label={`Show ${name}`} checked={look.isOn} onChange={(isOn) => onLook({ isOn })} />
            <b>{name}</b>
          </label>
          <input
            type="color"
            aria-label={`Colour of ${name}`}
            value={`#${look.colour}`}
            onChange={({ target }) => onLook({ colour: target.value.slice(1) })}
          />
          <Button tone="quiet" title={`Show ${name} alone`} onPress={onSolo}>
            Only
          </Button>
        </div>
      )}
      {look.isOn && (
        <LevelsBar
          statistics={picture?.statistics}
          levels={levelsOf(look, picture)}
          automatic={!look.levels}
          map={isAlone && !picture?.color ? look.map : undefined}
          onLevels={(levels) => onLook({ levels: levels && { low: levels.low, high: levels.high } })}
          onMap={(map) => onLook({ map })}
        />
      )}
    </div>
  );
}
