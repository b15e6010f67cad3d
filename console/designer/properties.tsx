import type { ReactNode } from "react";
import type { Control } from "#plugin";
import { parseNumber } from "#values/numbers";
import { Select, Switch } from "../controls/choices.js";
import { Labelled } from "../controls/parts.js";
import { TextField } from "../controls/text-field.js";

/** A list of texts is a choice among them. The first stands for leaving the key out. */
type Editor = "text" | "number" | "flag" | "list" | readonly string[];

const LABELS: Record<string, string> = {
  text: "Caption",
  choices: "Choices, with ; between",
  value: "First value",
  safe: "Value after Stop all",
  min: "Least",
  max: "Most",
  integer: "Whole numbers",
  outside: "Beyond the limits",
  unit: "Unit",
  format: "Format, such as .2f",
  row: "Row",
  column: "Column",
  width: "Width in cells",
  height: "Height in cells",
  color: "Colour",
  background: "Background",
  bold: "Bold",
  italic: "Italic",
  size: "Size",
};
const NONE = "";
const PLACE: Record<string, Editor> = { row: "number", column: "number", width: "number", height: "number" };
const LOOK: Record<string, Editor> = {
  color: "text",
  background: "text",
  bold: "flag",
  italic: "flag",
  size: [NONE, "small", "normal", "large"],
};
const FORMATTED: Record<string, Editor> = { unit: "text", format: "text" };
const LIMITS: Record<string, Editor> = { min: "number", max: "number" };

function ownEditors(control: Control): Record<string, Editor> {
  switch (control.type) {
    case "text":
      return { value: "text", safe: "text" };
    case "check":
      return { value: "flag", safe: [NONE, "off", "on"] };
    case "select":
      return { choices: "list", value: [NONE, ...control.choices], safe: [NONE, ...control.choices] };
    case "number":
    case "slider":
      return {
        value: "number",
        ...LIMITS,
        integer: "flag",
        outside: [NONE, "clip", "refuse"],
        ...FORMATTED,
        safe: "number",
      };
    case "reading":
      return FORMATTED;
    case "progress":
      return { ...LIMITS, ...FORMATTED };
    default:
      return {};
  }
}

/** An empty field leaves the key out. A text that is no number is passed on, to be refused by name. */
function typedValue(editor: Editor, text: string): unknown {
  if (text.trim() === "") return undefined;
  if (editor === "number") return parseNumber(text, "") ?? text;
  if (editor !== "list") return text;
  const items = text.split(";").map((item) => item.trim());
  return items.filter((item) => item !== "");
}

function editorOf(editor: Editor, value: unknown, set: (value: unknown) => void): ReactNode {
  if (editor === "flag") return <Switch checked={value === true} onChange={(on) => set(on || undefined)} />;
  if (typeof editor === "string") {
    const text = Array.isArray(value) ? value.join("; ") : String(value ?? "");
    return <TextField value={text} onCommit={(typed) => set(typedValue(editor, typed))} />;
  }
  const captionOf = (choice: string): string => choice || "—";
  return (
    <Select
      value={String(value ?? NONE)}
      choices={editor}
      captionOf={captionOf}
      onChange={(choice) => set(choice || undefined)}
    />
  );
}

interface PropertiesProps {
  id: string;
  control: Control;
  onRename(id: string): void;
  onChange(change: Record<string, unknown>): void;
}

export function Properties({ id, control, onRename, onChange }: PropertiesProps): ReactNode {
  const field = ([key, editor]: [string, Editor]): ReactNode => {
    let value = (control as unknown as Record<string, unknown>)[key];
    let set = (next: unknown): void => onChange({ [key]: next });
    // A switch's safe state has three answers: none, off and on.
    if (control.type === "check" && key === "safe") {
      value = control.safe === undefined ? undefined : ["off", "on"][Number(control.safe)];
      set = (next) => onChange({ safe: next === undefined ? undefined : next === "on" });
    }
    return (
      <Labelled key={key} label={LABELS[key]!}>
        {editorOf(editor, value, set)}
      </Labelled>
    );
  };
  const editors = { text: "text" as const, ...ownEditors(control), ...PLACE, ...LOOK };
  return (
    <div className="form">
      <Labelled label="Id in the code">
        <TextField value={id} onCommit={onRename} />
      </Labelled>
      {Object.entries(editors).map(field)}
    </div>
  );
}
