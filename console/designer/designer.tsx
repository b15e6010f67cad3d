import "./no-eval.js";
import { useState, type ReactNode } from "react";
import type { Control } from "#plugin";
import { Button } from "../controls/button.js";
import { OpenButton } from "../controls/open-button.js";
import { Card, Labelled, Problem } from "../controls/parts.js";
import { saveFile } from "../controls/save-file.js";
import { TextField } from "../controls/text-field.js";
import { messageOf } from "../lab/gateway.js";
import { usePreference } from "../lab/preferences.js";
import "../styles/designer.css";
import {
  checked,
  CONTROL_TYPES,
  EMPTY_DESIGN,
  fileStemOf,
  freeId,
  fromToml,
  inReadingOrder,
  toToml,
  withChanged,
  withNew,
  without,
  withRenamed,
  type Design,
} from "./design.js";
import { Grid, type Selection } from "./grid.js";
import { Properties } from "./properties.js";
import { SourceCard } from "./source-card.js";

const MAX_UNDO_STEPS = 100;
const MAX_FILE_BYTES = 1 << 20;

/** What the browser kept may be from another version of the console. */
function usable(stored: Design): Design {
  try {
    return checked(stored);
  } catch {
    return EMPTY_DESIGN;
  }
}

export default function Designer({ folder }: { folder: ReactNode }): ReactNode {
  const [stored, setDesign] = usePreference("design", EMPTY_DESIGN);
  const design = usable(stored);
  const [earlier, setEarlier] = useState<Design[]>([]);
  const [selection, setSelection] = useState<Selection>();
  const [problem, setProblem] = useState("");

  /** An edit that is refused changes nothing, so the source is always one that the lab would load. */
  const edit = (make: () => Design, nextSelection = selection): void => {
    try {
      setDesign(make());
    } catch (error) {
      return setProblem(messageOf(error));
    }
    setEarlier([...earlier, design].slice(-MAX_UNDO_STEPS));
    setSelection(nextSelection);
    setProblem("");
  };
  const undo = (): void => {
    setDesign(earlier.at(-1)!);
    setEarlier(earlier.slice(0, -1));
    setProblem("");
  };
  const add = (type: Control["type"]): void => {
    const id = freeId(design, type);
    edit(() => withNew(design, id, type, typeof selection === "object" ? selection : undefined), id);
  };
  const change = (id: string, keys: Record<string, unknown>): void => edit(() => withChanged(design, id, keys));
  const remove = (id: string): void => edit(() => without(design, id));
  const chosen = typeof selection === "string" && Object.hasOwn(design.controls, selection) ? selection : undefined;

  const tools = (
    <span className="row">
      <Button disabled={earlier.length === 0} rapid onPress={undo}>
        Undo
      </Button>
      <Button onPress={() => edit(() => EMPTY_DESIGN)}>New</Button>
      <OpenButton accept=".toml" maxBytes={MAX_FILE_BYTES} onText={(text) => edit(() => fromToml(text))} />
      <Button onPress={() => saveFile(`${fileStemOf(design)}.toml`, toToml(inReadingOrder(design)))}>
        Save the design
      </Button>
    </span>
  );
  return (
    <div className="designer">
      <div className="column">
        <Card title={`${design.icon ?? ""} ${design.name}`.trim() || "Form"} aside={tools}>
          <div className="row" role="group" aria-label="Add a control">
            {Object.entries(CONTROL_TYPES).map(([type, { title }]) => (
              <Button
                key={type}
                icon="plus"
                aria-label={`Add a ${title.toLowerCase()}`}
                onPress={() => add(type as Control["type"])}
              >
                {title}
              </Button>
            ))}
          </div>
          <Grid design={design} selection={selection} onSelect={setSelection} onChange={change} onRemove={remove} />
          <p className="hint">
            Choose a cell, and add a control. Drag it, or use the arrow keys, to move it. Shift and an arrow resize it.
          </p>
        </Card>
        <SourceCard design={design} folder={folder} />
      </div>
      <div className="column">
        <Problem>{problem}</Problem>
        <Card title="Plugin">
          <Labelled label="Name">
            <TextField value={design.name} onCommit={(name) => edit(() => checked({ ...design, name }))} />
          </Labelled>
          <Labelled label="Icon">
            <TextField
              value={design.icon ?? ""}
              onCommit={(icon) => edit(() => checked({ ...design, icon: icon || undefined }))}
            />
          </Labelled>
        </Card>
        {chosen && (
          <Card
            title={CONTROL_TYPES[design.controls[chosen]!.type].title}
            aside={<Button icon="trash" label="Remove the control" onPress={() => remove(chosen)} />}
          >
            <Properties
              key={chosen}
              id={chosen}
              control={design.controls[chosen]!}
              onRename={(id) => edit(() => withRenamed(design, chosen, id), id)}
              onChange={(keys) => change(chosen, keys)}
            />
          </Card>
        )}
      </div>
    </div>
  );
}
