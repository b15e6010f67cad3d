import { useState, type ReactNode } from "react";
import { Button, ConfirmButton } from "../controls/button.js";
import { count } from "../controls/format.js";
import { TextField } from "../controls/text-field.js";
import { notify } from "../controls/toasts.js";
import { messageOf } from "../lab/gateway.js";
import { withPart, type Position } from "../scans/experiment.js";
import { useExperiment } from "../scans/use-experiment.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { nameOf, positionAt, withNewPosition, withPosition } from "./marks.js";
import { PlaceFields } from "./place-fields.js";
import type { Go } from "./use-going.js";

const ROWS_AT_ONCE = 50;

export function PositionList({ stage, go }: { stage: SampleStage; go: Go }): ReactNode {
  const [experiment, setExperiment] = useExperiment();
  const [rows, setRows] = useState(ROWS_AT_ONCE);
  const { positions = [] } = experiment.plan;
  const here = stage.xyUm && !stage.moving ? positionAt(stage.xyUm, stage.z?.positionUm) : undefined;
  const edit = (at: number, change: Position | undefined): void => {
    try {
      setExperiment(withPosition(experiment, at, change));
    } catch (error) {
      notify("warn", messageOf(error));
    }
  };
  return (
    <>
      <div className="row spread">
        <Button icon="plus" disabled={!here} onPress={() => setExperiment(withNewPosition(experiment, here!))}>
          Mark where the stage is
        </Button>
        {positions.length > 1 && (
          <ConfirmButton
            tone="quiet"
            icon="trash"
            label="Remove all"
            question={`Remove all ${count(positions.length)} positions?`}
            onPress={() => setExperiment(withPart(experiment, "positions", undefined))}
          />
        )}
      </div>
      {positions.slice(0, rows).map((position, at) => {
        const name = nameOf(position, at);
        const placeUm = { x: position.x_um, y: position.y_um, z: position.z_um };
        return (
          <div key={at} className="map-entry" role="group" aria-label={name}>
            <div className="row spread">
              <TextField label={`Name of ${name}`} value={name} onCommit={(text) => edit(at, { name: text.trim() })} />
              <Button aria-label={`Go to ${name}`} disabled={!here} onPress={() => go(placeUm)}>
                Go
              </Button>
              <Button title="Take x, y and z from the stage" disabled={!here} onPress={() => edit(at, here)}>
                Update
              </Button>
              <Button tone="quiet" icon="close" label={`Remove ${name}`} onPress={() => edit(at, undefined)} />
            </div>
            <PlaceFields
              of={name}
              placeUm={placeUm}
              onChange={(side, valueUm) => edit(at, { [`${side}_um`]: valueUm })}
            />
          </div>
        );
      })}
      {positions.length > rows && (
        <Button onPress={() => setRows(rows + ROWS_AT_ONCE)}>Show more of the {count(positions.length)}</Button>
      )}
    </>
  );
}
