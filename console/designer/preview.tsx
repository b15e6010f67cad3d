import type { ReactNode } from "react";
import type { Json, ValueEntry } from "#contract";
import type { Control } from "#plugin";
import { formatter } from "#values/numbers";
import { FormCell } from "../values/form-cell.js";

const NO_DEVICE = { kind: "plugin", name: "" } as const;
/** A bar at its start would show nothing of its colour. */
const SHOWN_PROGRESS = 0.4;

type Look = Partial<ValueEntry> & { value: Json };

function lookOf(control: Control): Look {
  switch (control.type) {
    case "label":
    case "button":
      return { kind: "button", value: null };
    case "text":
      return { kind: "text", value: control.safe ?? control.value ?? "" };
    case "check":
      return { kind: "boolean", value: control.safe ?? control.value ?? false };
    case "select":
      return {
        kind: "choice",
        choices: [...control.choices],
        value: control.safe ?? control.value ?? control.choices[0]!,
      };
    case "number":
    case "slider": {
      const { min, max } = control;
      const nearestToZero = Math.min(Math.max(0, min ?? 0), max ?? Infinity);
      return { kind: "float", min, max, value: control.safe ?? control.value ?? nearestToZero };
    }
    case "reading":
      return { kind: "float", readOnly: true, value: 0 };
    case "progress": {
      const { min = 0, max = 1, unit, format } = control;
      const percent = unit || format ? {} : { indicator: `${100 * SHOWN_PROGRESS}%` };
      return {
        kind: "float",
        readOnly: true,
        display: "progress",
        min,
        max,
        value: min + SHOWN_PROGRESS * (max - min),
        ...percent,
      };
    }
    case "lamp":
      return { kind: "boolean", readOnly: true, display: "lamp", value: true, indicator: "on" };
  }
}

function entryOf(id: string, control: Control): ValueEntry {
  const look = lookOf(control);
  const { value } = look;
  const unit = ("unit" in control && control.unit) || "";
  const format = "format" in control ? control.format : undefined;
  const indicator = typeof value === "number" && format ? formatter(format)(value) : String(value);
  const usual = { label: "", choices: [], readOnly: false, customIndicator: false };
  return { path: `controls/${id}`, kind: "text", readback: value, indicator, unit, format, ...usual, ...look };
}

/** A control as the finished plugin will show it. It cannot be used. */
export function Preview({ id, control }: { id: string; control: Control }): ReactNode {
  const usual = {
    text: "",
    width: 1,
    height: 1,
    color: "",
    background: "",
    bold: false,
    italic: false,
    size: "normal",
  };
  return <FormCell inert address={NO_DEVICE} control={{ id, ...usual, ...control }} entry={entryOf(id, control)} />;
}
