import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Tabs } from "../controls/choices.js";
import type { Experiment } from "../scans/experiment.js";
import { useExperiment } from "../scans/use-experiment.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { regionOf, withPlate, withPositions, withRegion } from "./marks.js";
import { PlatePanel } from "./plate-panel.js";
import { PositionList } from "./position-list.js";
import { RegionPanel } from "./region-panel.js";
import type { Go } from "./use-going.js";

export type ListName = "Positions" | "Wells" | "Region";

interface MapListsProps {
  stage: SampleStage;
  go: Go;
  chosen: ListName;
  onChoose: (name: ListName) => void;
  onPlatePlaced: () => void;
}

/** The experiment with a list's marks in its plan. Undefined if they are in it already, or there are none. */
function withListOn(experiment: Experiment, name: ListName): Experiment | undefined {
  const { plan, on } = experiment;
  const region = regionOf(experiment);
  if (name === "Positions" && plan.positions && !on.includes("positions"))
    return withPositions(experiment, plan.positions);
  if (name === "Wells" && plan.plate && plan.plate.wells?.length !== 0 && !on.includes("plate"))
    return withPlate(experiment, plan.plate);
  return name === "Region" && region && !on.includes("tiles") ? withRegion(experiment, region) : undefined;
}

/** All that can be marked on the map, without a pointer. */
export function MapLists({ stage, go, chosen, onChoose, onPlatePlaced }: MapListsProps): ReactNode {
  const [experiment, setExperiment] = useExperiment();
  const switchedOn = withListOn(experiment, chosen);
  const panel = (list: ReactNode): ReactNode => (
    <div className="form">
      {switchedOn && (
        <div className="row spread hint">
          Left out of the plan.
          <Button onPress={() => setExperiment(switchedOn)}>Use in the plan</Button>
        </div>
      )}
      {list}
    </div>
  );
  const panels = {
    Positions: panel(<PositionList stage={stage} go={go} />),
    Wells: panel(<PlatePanel stage={stage} go={go} onPlaced={onPlatePlaced} />),
    Region: panel(<RegionPanel stage={stage} />),
  };
  return (
    <div className="map-lists">
      <Tabs panels={panels} chosen={chosen} onChoose={(name) => onChoose(name as ListName)} />
    </div>
  );
}
