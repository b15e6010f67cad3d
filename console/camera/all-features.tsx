import { useId, useState, type ReactNode } from "react";
import type { CameraFeature } from "#contract";
import { Button } from "../controls/button.js";
import { Select, Switch } from "../controls/choices.js";
import { NumberField } from "../controls/number-field.js";
import { Problem, Section } from "../controls/parts.js";
import { Prompt, TextField } from "../controls/text-field.js";
import { useAction } from "../controls/use-action.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { usePolled } from "../lab/use-polled.js";

/** Features have no events, and reading them all takes the camera a while. So it is done only while they are in view. */
const REREAD_MS = 2000;

type SetFeature = (value: string | number | boolean) => void;

async function listFeatures(device: string): Promise<CameraFeature[]> {
  const features: CameraFeature[] = [];
  let offset = 0;
  do {
    const page = await api.camera.listFeatures({ device, offset });
    features.push(...page.features);
    offset = page.nextOffset;
  } while (offset > 0);
  return features;
}

function matches({ name, label, category, description }: CameraFeature, search: string): boolean {
  return [name, label, category, description].some((text) => text.toLowerCase().includes(search.toLowerCase()));
}

function valueText({ type, value, unit }: CameraFeature): string {
  if (value === null || value === undefined) return "—";
  const shown = type === "float" ? Number(Number(value).toPrecision(6)) : value;
  return `${String(shown)} ${unit}`.trim();
}

function whyFixed({ managedBy, locked }: CameraFeature): string | undefined {
  if (managedBy) return `Set through ${managedBy}`;
  return locked ? "Locked by other settings, or while the camera runs" : undefined;
}

function editorFor({ type, value, choices, min, max, unit }: CameraFeature, id: string, set: SetFeature): ReactNode {
  if (type === "boolean") return <Switch id={id} checked={value === true} onChange={set} />;
  if (type === "choice") return <Select id={id} value={String(value ?? "")} choices={choices} onChange={set} />;
  if (typeof value !== "number") return <TextField id={id} value={String(value ?? "")} onCommit={set} />;
  return <NumberField {...{ id, value, min, max, unit }} integer={type === "integer"} onCommit={set} />;
}

function FeatureField(props: { device: string; feature: CameraFeature; onSet: () => void }): ReactNode {
  const { device, feature, onSet } = props;
  const { name, label, type, description, step } = feature;
  const id = useId();
  const action = useAction();
  const set: SetFeature = (value) =>
    action.run(() => api.camera.setFeature({ device, name, value: String(value) }).finally(onSet));
  const title = [name, description, step && `In steps of ${step}`, whyFixed(feature)].filter(Boolean).join("\n");
  // A feature that is locked only while the camera runs can be set, since setting it stops the camera first.
  const isFixed = feature.readOnly || feature.managedBy !== "" || (feature.locked && feature.value === null);
  if (type === "command")
    return (
      <div className="row">
        <Button title={title} disabled={isFixed} busy={action.busy} onPress={() => set(1)}>
          {label}
        </Button>
        <Problem>{action.error}</Problem>
      </div>
    );
  if (isFixed)
    return (
      <div className="field indicator" title={title}>
        <span className="name">{label}</span>
        <span className="reading">{valueText(feature)}</span>
      </div>
    );
  return (
    <div className={`field ${type}`} title={title}>
      <label className="name" htmlFor={id}>
        {label}
      </label>
      {editorFor(feature, id, set)}
      <Problem>{action.error}</Problem>
    </div>
  );
}

function FeatureBrowser({ device }: { device: string }): ReactNode {
  const list = usePolled(device, () => listFeatures(device), REREAD_MS);
  const [search, setSearch] = useState("");
  const found = list.data?.filter((feature) => matches(feature, search.trim())) ?? [];
  const fieldsOf = (category: string): ReactNode => (
    <div className="form">
      {found
        .filter((feature) => feature.category === category)
        .map((feature) => (
          <FeatureField key={feature.name} device={device} feature={feature} onSet={list.refresh} />
        ))}
    </div>
  );
  return (
    <>
      <div className="row">
        <Prompt label="Search features" placeholder="Search" value={search} onChange={setSearch} />
      </div>
      <Problem>{list.error}</Problem>
      {!list.data && !list.error && <p className="hint">Reading the camera's features…</p>}
      {list.data && found.length === 0 && <p className="hint">No feature was found.</p>}
      {[...new Set(found.map(({ category }) => category))].map((category) => (
        <div key={category} role="group" aria-label={category || "General"}>
          <h4>{category || "General"}</h4>
          {fieldsOf(category)}
        </div>
      ))}
    </>
  );
}

export function AllFeatures({ camera }: { camera: Device }): ReactNode {
  return (
    camera.camera?.connected && (
      <Section title="All features" folded>
        <FeatureBrowser key={camera.name} device={camera.name} />
      </Section>
    )
  );
}
