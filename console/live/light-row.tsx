import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Switch } from "../controls/choices.js";
import { caption } from "../controls/format.js";
import { Problem } from "../controls/parts.js";
import { useDevices } from "../lab/state.js";
import type { NamedValue } from "../scans/channels.js";
import { useSetting } from "../values/use-setting.js";
import { labelOf, ValueField } from "../values/value-field.js";
import { lightsOf } from "./light-path.js";

const captionOf = ({ device, entry }: NamedValue): string => `${caption(device.name)} ${labelOf(entry).toLowerCase()}`;

function LightSwitch({ light }: { light: NamedValue }): ReactNode {
  const { device, entry } = light;
  const { value, set, error } = useSetting(device, entry);
  // A switch would look off, and could only be turned on.
  const isUnknown = !device.online || (entry.readback ?? null) === null;
  return (
    <>
      {isUnknown ? (
        <Button onPress={() => set(false)}>{captionOf(light)} is unknown: switch off</Button>
      ) : (
        <label title={light.name}>
          <Switch checked={value === true} onChange={set} />
          {captionOf(light)}
        </label>
      )}
      <Problem>{error}</Problem>
    </>
  );
}

export function LightRow(): ReactNode {
  const lights = lightsOf(useDevices("instrument"));
  const switches = lights.filter(({ entry }) => entry.kind === "boolean");
  const levels = lights.filter(({ entry }) => entry.kind !== "boolean");
  return (
    lights.length > 0 && (
      <div className="form lights" role="group" aria-label="Light">
        {switches.length > 0 && (
          <div className="working-row">
            <span>Light</span>
            <span className="row">
              {switches.map((light) => (
                <LightSwitch key={light.name} light={light} />
              ))}
            </span>
          </div>
        )}
        {levels.map((light) => (
          <ValueField
            key={light.name}
            kind="instrument"
            name={light.device.name}
            entry={light.entry}
            label={captionOf(light)}
          />
        ))}
      </div>
    )
  );
}
