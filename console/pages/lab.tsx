import { useState, type ReactNode } from "react";
import { DEVICE_KINDS } from "#contract/kinds";
import { Button } from "../controls/button.js";
import { caption } from "../controls/format.js";
import { Icon, isIconName } from "../controls/icon.js";
import { Badge, Card, Headings } from "../controls/parts.js";
import { keyOf, textOf, type Device } from "../lab/device.js";
import { apiUrl } from "../lab/gateway.js";
import { useLab } from "../lab/state.js";
import { stateOf } from "../shell/device-state.js";
import { Holder } from "../shell/holder.js";
import { Presets } from "../values/presets.js";
import { ValueBranches } from "../values/value-form.js";

const kindOf = ({ kind }: Device): string => (kind === "gateway" ? "Console and API server" : caption(kind));
const rankOf = ({ kind }: Device): number => DEVICE_KINDS.findIndex((each) => each === kind);

function DeviceRow({ device, shown, onToggle }: { device: Device; shown: boolean; onToggle(): void }): ReactNode {
  const { kind, name, host, version, camera, stage } = device;
  const { tone, word, why } = stateOf(device);
  return (
    <tr>
      <th scope="row">
        <span className="device-name">
          <Icon name={isIconName(kind) ? kind : "gateway"} />
          <span>
            {name}
            <small>
              {[kindOf(device), (camera ?? stage)?.model ?? textOf(device, "status/model")].filter(Boolean).join(" · ")}
            </small>
          </span>
        </span>
      </th>
      <td>
        {host}
        <small>{version && `labrig ${version}`}</small>
      </td>
      <td className="wide">
        <Badge tone={tone}>{word}</Badge>
        <small>{why}</small>
      </td>
      <td className="wide">
        <Holder device={device} />
        {device.online && !device.holder && <span className="hint">Nobody</span>}
      </td>
      <td className="end">
        {device.values.size > 0 && (
          <Button pressed={shown} onPress={onToggle}>
            Values
          </Button>
        )}
      </td>
    </tr>
  );
}

export function LabPage(): ReactNode {
  const devices = useLab().devices.toSorted((a, b) => rankOf(a) - rankOf(b));
  const [shownKey, setShownKey] = useState("");
  const shown = devices.find((device) => keyOf(device) === shownKey);
  return (
    <div className="page">
      <header className="row">
        <h1>Lab</h1>
        <span className="spacer" />
        <a href="manual/index.html" target="_blank">
          Manual
        </a>
        <a href="python/" target="_blank">
          Python package
        </a>
        <a href={apiUrl("openapi.json")} target="_blank">
          HTTP API
        </a>
      </header>
      <div className="with-detail">
        <div className="card">
          <table>
            <Headings names={["Device", "PC", "State", "Held by", ""]} />
            <tbody>
              {devices.map((device) => (
                <DeviceRow
                  key={keyOf(device)}
                  device={device}
                  shown={device === shown}
                  onToggle={() => setShownKey(device === shown ? "" : keyOf(device))}
                />
              ))}
            </tbody>
          </table>
        </div>
        {shown && (
          <Card key={shownKey} flush title={`${kindOf(shown)} ${shown.name}`}>
            <ValueBranches device={shown} entries={[...shown.values.values()]} />
            <Presets device={shown} folded />
          </Card>
        )}
      </div>
    </div>
  );
}
