import { memo, useId, type CSSProperties, type ReactNode } from "react";
import type { Json, ValueEntry } from "#contract";
import { withUnit } from "#values/numbers";
import { Button } from "../controls/button.js";
import { Select, Switch } from "../controls/choices.js";
import { caption, quantity } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { Meter, Problem } from "../controls/parts.js";
import { TextField } from "../controls/text-field.js";
import { useAction } from "../controls/use-action.js";
import { setValues, type Address } from "../lab/device.js";
import { useSetting, type Setting } from "./use-setting.js";

/** The contract does not name a list's items, so these are the usual meanings. */
const ITEM_NAMES: Record<string, string[]> = { roi: ["x0", "x1", "y0", "y1"], camera_binning: ["x", "y"] };

interface FieldProps extends Address {
  entry: ValueEntry;
  /** In place of the entry's own. */
  label?: string;
  slider?: boolean;
  style?: CSSProperties;
}

export const labelOf = ({ label, path }: ValueEntry): string => label || caption(path.split("/").at(-1)!);

function readbackOf({ readback = null, indicator, customIndicator, unit, format }: ValueEntry): string {
  if (customIndicator) return indicator;
  if (readback === null) return "—";
  if (typeof readback === "number" && format) return withUnit(indicator, unit);
  // Without a format, seconds and bytes read better with a prefix.
  if (typeof readback === "number" && ["s", "B"].includes(unit)) return quantity(readback, unit);
  return `${indicator} ${unit}`.trim() || "—";
}

function editorFor(entry: ValueEntry, { value, set }: Setting, id: string, label: string, slider?: boolean): ReactNode {
  const { kind, min, max, unit, format } = entry;
  if (kind === "boolean") return <Switch id={id} checked={value === true} onChange={set} />;
  if (kind === "choice") return <Select id={id} value={String(value ?? "")} choices={entry.choices} onChange={set} />;
  if (Array.isArray(value) && value.every((item) => typeof item === "number")) {
    const itemField = (item: number, at: number): ReactNode => {
      const name = ITEM_NAMES[entry.path]?.[at] ?? String(at + 1);
      return (
        <label key={at}>
          <span>{name}</span>
          <NumberField
            label={`${label} ${name}`}
            value={item}
            onCommit={(next) => set((value as Json[]).with(at, next))}
          />
        </label>
      );
    };
    return <span className="items">{value.map(itemField)}</span>;
  }
  if (kind !== "float" && kind !== "integer") return <TextField id={id} value={String(value ?? "")} onCommit={set} />;
  const number = typeof value === "number" ? value : null;
  const integer = kind === "integer";
  const clips = entry.outside === "clip";
  if (!slider) return <NumberField {...{ id, min, max, unit, integer, format, clips }} value={number} onCommit={set} />;
  const step = integer ? 1 : (max! - min!) / 1000;
  return (
    <input
      type="range"
      {...{ id, min, max, step }}
      value={number ?? min}
      onChange={({ target }) => set(target.valueAsNumber)}
    />
  );
}

function Editable({ entry, label = labelOf(entry), slider, style, ...address }: FieldProps): ReactNode {
  const setting = useSetting(address, entry);
  const id = useId();
  const differs = JSON.stringify(entry.readback) !== JSON.stringify(entry.value);
  const hasReadback = differs || entry.customIndicator || ["float", "integer", "list"].includes(entry.kind);
  return (
    <div className={`field ${entry.kind}`} style={style}>
      <label className="name" htmlFor={id} title={entry.path}>
        {label}
      </label>
      {editorFor(entry, setting, id, label, slider)}
      {hasReadback && (
        <span className={`readback ${differs ? "differs" : ""}`} title={`In force: ${readbackOf(entry)}`}>
          {readbackOf(entry)}
        </span>
      )}
      <Problem>{setting.error}</Problem>
    </div>
  );
}

function Pressable({ entry, label = labelOf(entry), style, ...address }: FieldProps): ReactNode {
  const action = useAction();
  const press = (): void => action.run(() => setValues(address, { [entry.path]: true }));
  return (
    <>
      <Button title={entry.path} style={style} busy={action.busy} onPress={press}>
        {label}
      </Button>
      <Problem>{action.error}</Problem>
    </>
  );
}

function Reading({ entry, label = labelOf(entry), style }: FieldProps): ReactNode {
  const { readback, display, min = 0, max = 1 } = entry;
  const isLit = readback === true || (typeof readback === "number" && readback !== 0);
  const share = typeof readback === "number" ? (readback - min) / (max - min) : 0;
  // A lamp or a bar takes the control's colour. Its text keeps the theme's, which can be read in light and dark.
  const drawn = { ...style, color: undefined, "--own-tone": style?.color || undefined };
  return (
    <div className={`field indicator ${display ? `as-${display}` : ""}`} style={display ? drawn : style}>
      <span className="name" title={entry.path}>
        {label}
      </span>
      <span className="reading">
        {display === "lamp" && <span className={`bulb ${isLit ? "lit" : ""}`} aria-hidden />}
        {readbackOf(entry)}
      </span>
      {display === "progress" && <Meter label={label} share={share} />}
    </div>
  );
}

/** Any entry of a value tree, drawn from what it says of itself. */
export const ValueField = memo(function ValueField(props: FieldProps): ReactNode {
  const { entry } = props;
  if (entry.kind === "button") return <Pressable {...props} />;
  if (!entry.readOnly) return <Editable {...props} />;
  if (/(^|\/)error$/.test(entry.path)) return <Problem>{String(entry.value ?? "")}</Problem>;
  return <Reading {...props} />;
});
