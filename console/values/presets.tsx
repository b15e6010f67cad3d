import { useState, type ReactNode } from "react";
import { Button, ConfirmButton } from "../controls/button.js";
import { Switch } from "../controls/choices.js";
import { Form } from "../controls/form.js";
import { moment } from "../controls/format.js";
import { Problem, Section } from "../controls/parts.js";
import { Prompt } from "../controls/text-field.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import { isWithin, keyOf, named, setValues, type Address } from "../lab/device.js";
import { usePolled } from "../lab/use-polled.js";

/** A camera's values that say where data goes, and how much of it. They are not in view beside its presets. */
const FILE_BRANCHES = ["save", "snapshot", "autosave", "pretrigger"];

async function load(device: Address, name: string, keep: string[]): Promise<void> {
  const request = { ...named(device), name, keep };
  const first = await api.preset.loadPreset(request);
  // A filter's parameters exist only while it is loaded, and the preset has just chosen which that should be.
  const lacksFilter = first.changed.includes("filter/id") || first.skipped.some((path) => isWithin(path, "filter"));
  if (lacksFilter) await setValues(device, { "filter/load": true });
  const { skipped, unsafe, kept } = lacksFilter ? await api.preset.loadPreset(request) : first;
  const lacking = skipped.filter((path) => !unsafe.includes(path));
  const keptNote = kept.length > 0 ? " Its recording settings were left out." : "";
  if (skipped.length === 0) notify("good", `Loaded the preset “${name}”.${keptNote}`);
  // A service of release 1 keeps nothing.
  const moved = first.changed.filter((path) => isWithin(path, ...keep));
  if (moved.length > 0) notify("warn", `The preset also changed how files are saved: ${moved.join(", ")}.`);
  if (lacking.length > 0)
    notify("warn", `Loaded “${name}”, apart from values that the device now lacks: ${lacking.join(", ")}.`);
  if (unsafe.length > 0)
    notify("warn", `Loaded “${name}”, apart from values that have a safe state. Set ${unsafe.join(", ")} yourself.`);
}

function PresetList({ device }: { device: Address }): ReactNode {
  const [typed, setTyped] = useState("");
  const [withFiles, setWithFiles] = useState(false);
  const isCamera = device.kind === "camera";
  const keep = isCamera && !withFiles ? FILE_BRANCHES : [];
  const list = usePolled(keyOf(device), () => api.preset.listPresets(named(device)), 1000);
  const presets = list.data?.presets ?? [];
  const isTaken = presets.some(({ name }) => name === typed.trim());
  const save = async (): Promise<void> => {
    await api.preset.savePreset({ ...named(device), name: typed, overwrite: isTaken });
    setTyped("");
    list.refresh();
  };
  return (
    <div className="form">
      {presets.map(({ name, savedAtS }) => (
        <div key={name} className="row preset" role="group" aria-label={name}>
          <span title={`Saved ${moment(savedAtS)}`}>{name}</span>
          <Button onPress={() => load(device, name, keep)}>Load</Button>
          <ConfirmButton
            tone="quiet"
            icon="trash"
            label="Delete"
            question={`Delete the preset “${name}” for everyone?`}
            onPress={() => api.preset.deletePreset({ ...named(device), name }).then(list.refresh)}
          />
        </div>
      ))}
      {isCamera && presets.length > 0 && (
        <label className="field boolean">
          <span className="name">Load the recording settings too</span>
          <Switch checked={withFiles} onChange={setWithFiles} />
        </label>
      )}
      <Problem>{list.error}</Problem>
      <Form label="Save a preset" onSubmit={save}>
        {(busy) => (
          <>
            <Prompt
              label="Name of the preset"
              placeholder="Name the present settings"
              value={typed}
              onChange={setTyped}
            />
            <Button type="submit" busy={busy} disabled={!typed.trim()}>
              {isTaken ? "Replace" : "Save"}
            </Button>
          </>
        )}
      </Form>
    </div>
  );
}

export function Presets({ device, folded }: { device: Address; folded?: boolean }): ReactNode {
  return (
    <Section title="Presets" folded={folded}>
      <PresetList device={device} />
    </Section>
  );
}
