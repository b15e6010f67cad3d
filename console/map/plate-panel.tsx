import type { ReactNode } from "react";
import { STANDARD_PLATES } from "../../libs/frames/plates.js";
import { Button } from "../controls/button.js";
import { Select } from "../controls/choices.js";
import { TextField } from "../controls/text-field.js";
import { notify } from "../controls/toasts.js";
import type { PairUm, Plate } from "../scans/experiment.js";
import { useExperiment } from "../scans/use-experiment.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { pairOf, withPlate } from "./marks.js";
import { PlaceFields } from "./place-fields.js";
import type { Go } from "./use-going.js";
import { PlateLayout } from "./wells.js";

const NO_PLATE = "None";
const FORMATS = [NO_PLATE, ...Object.keys(STANDARD_PLATES)];

interface PlatePanelProps {
  stage: SampleStage;
  go: Go;
  /** The plate has come, gone or changed its place. */
  onPlaced: () => void;
}

export function PlatePanel({ stage, go, onPlaced }: PlatePanelProps): ReactNode {
  const [experiment, setExperiment] = useExperiment();
  const { plate } = experiment.plan;
  const hereUm = stage.moving ? undefined : stage.xyUm;
  const place = (next: Plate | undefined): void => {
    setExperiment(withPlate(experiment, next));
    onPlaced();
  };
  const chooseFormat = (format: string): void => {
    if (format === NO_PLATE) return place(undefined);
    const fresh = { format: Number(format), a1_um: plate?.a1_um ?? pairOf(stage.xyUm ?? { x: 0, y: 0 }), wells: [] };
    // The directions are the stage's, and so hold for any plate.
    const { pitchUm } = new PlateLayout(fresh);
    const spacing = plate?.spacing_um?.map((stepUm) => Math.sign(stepUm) * pitchUm) as PairUm | undefined;
    place({ ...fresh, spacing_um: spacing });
  };
  const formatChoice = (
    <label className="map-field">
      Plate
      <Select
        label="Plate"
        value={plate ? String(plate.format ?? `${plate.rows} × ${plate.columns}`) : NO_PLATE}
        choices={FORMATS}
        captionOf={(format) => (format === NO_PLATE ? format : `${format} wells`)}
        onChange={chooseFormat}
      />
    </label>
  );
  if (!plate) return formatChoice;

  const layout = new PlateLayout(plate);
  const [x, y] = plate.a1_um;
  const typeWells = (text: string): void => {
    const blocks = text.replace(/\s*:\s*/g, ":").match(/[^\s,;]+/g) ?? [];
    const wrong = blocks.find((block) => !layout.named(block));
    if (wrong) return notify("warn", `“${wrong}” is no well of this plate. Write wells as A1, B2:C5.`);
    setExperiment(withPlate(experiment, layout.withChosen(new Set(blocks.flatMap((block) => layout.named(block)!)))));
  };
  const direction = (label: string, side: 0 | 1): ReactNode => {
    const choices = [`+${"xy"[side]}`, `−${"xy"[side]}`];
    const stepUm = layout.spacingUm[side];
    return (
      <label className="map-field">
        {label}
        <Select
          label={label}
          value={choices[stepUm > 0 ? 0 : 1]!}
          choices={choices}
          onChange={() => place({ ...plate, spacing_um: layout.spacingUm.with(side, -stepUm) as PairUm })}
        />
      </label>
    );
  };
  return (
    <>
      {formatChoice}
      <label className="map-field">
        Wells
        <TextField
          label="Wells"
          value={plate.wells?.join(", ") ?? layout.withChosen(layout.chosen()).wells!.join(", ")}
          onCommit={typeWells}
        />
      </label>
      <p className="hint">
        {layout.chosen().size} of {layout.wells.length} chosen. Click or drag over them, or type A1, B2:C5.
      </p>
      <div className="map-entry">
        <p className="hint">Bring the centre of well A1 under the objective, then:</p>
        <div className="row">
          <Button disabled={!hereUm} onPress={() => place({ ...plate, a1_um: pairOf(hereUm!) })}>
            A1 is here
          </Button>
          <Button disabled={!hereUm} onPress={() => go({ x, y })}>
            Go to A1
          </Button>
        </div>
        <PlaceFields
          of="A1"
          placeUm={{ x, y }}
          onChange={(side, valueUm) => place({ ...plate, a1_um: pairOf({ x, y, [side]: valueUm }) })}
        />
        {direction("A2 lies towards", 0)}
        {direction("B1 lies towards", 1)}
      </div>
    </>
  );
}
