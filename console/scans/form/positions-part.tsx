import type { ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { Select } from "../../controls/choices.js";
import { OpenButton } from "../../controls/open-button.js";
import { Labelled, Problem } from "../../controls/parts.js";
import { TextField } from "../../controls/text-field.js";
import { positionAt, withNewPosition } from "../../map/marks.js";
import { isPlacePart, PLACE_PARTS, switched, withPart, type Part } from "../experiment.js";
import { MAX_PLAN_BYTES, usePositionList } from "../plan-files.js";
import { counted, TickedPart, type PartProps } from "./fields.js";

const SOURCES: Partial<Record<Part, string>> = {
  positions: "Places that I mark",
  plate: "Wells of a plate",
  positions_file: "A position list of Micro-Manager",
};

function Marked({ experiment, onChange, stage }: PartProps): ReactNode {
  const add = (): void => onChange(withNewPosition(experiment, positionAt(stage.xyUm!, stage.z?.positionUm)));
  return (
    <>
      <div className="row">
        <Button icon="plus" disabled={!stage.xyUm || stage.moving} onPress={add}>
          Add this position
        </Button>
        <span className="hint">They are listed with the map.</span>
      </div>
      <Problem tone="warn">{stage.xyProblem}</Problem>
    </>
  );
}

function Listed({ experiment, onChange }: PartProps): ReactNode {
  const [, setList] = usePositionList();
  const { positions_file: file, ignore_devices: ignored = [] } = experiment.plan;
  const open = (text: string, name: string): void => {
    setList({ [name]: text });
    onChange(withPart(experiment, "positions_file", name));
  };
  const ignore = (text: string): void => {
    const names = text
      .split(",")
      .map((name) => name.replaceAll('"', "").trim())
      .filter(Boolean);
    onChange({ ...experiment, plan: { ...experiment.plan, ignore_devices: names.length > 0 ? names : undefined } });
  };
  return (
    <>
      <div className="row">
        <OpenButton accept=".pos" maxBytes={MAX_PLAN_BYTES} onText={open} />
        <span className="file-name">{file ?? "Choose a .pos file."}</span>
      </div>
      {file && (
        <Labelled label="Leave out">
          <TextField value={ignored.join(", ")} onCommit={ignore} />
        </Labelled>
      )}
      {file && <p className="hint">Name any of the list’s devices that need not move, with commas between them.</p>}
    </>
  );
}

export function PositionsPart(props: PartProps): ReactNode {
  const { experiment, onChange } = props;
  const { plan } = experiment;
  const chosen = experiment.on.find(isPlacePart);
  const source = chosen ?? PLACE_PARTS.find((part) => plan[part]) ?? "positions";
  return (
    <TickedPart
      title="Positions"
      isOn={chosen !== undefined}
      onTick={(isOn) => onChange(switched(experiment, source, isOn))}
      summary={source === "positions" && counted(plan.positions?.length ?? 0, "position")}
    >
      <Select<Part>
        label="Where the positions come from"
        value={source}
        choices={PLACE_PARTS}
        captionOf={(part) => SOURCES[part]!}
        onChange={(part) => onChange(switched(experiment, part, true))}
      />
      {source === "positions" && <Marked {...props} />}
      {source === "plate" && <p className="hint">Choose the plate and its wells under “Wells”, by the map.</p>}
      {source === "positions_file" && <Listed {...props} />}
    </TickedPart>
  );
}
