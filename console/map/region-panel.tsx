import type { ReactNode } from "react";
import type { Point } from "../../libs/frames/calibration.js";
import { Button } from "../controls/button.js";
import { useExperiment } from "../scans/use-experiment.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { lengthText } from "../viewer/lengths.js";
import { regionOf, withRegion, type Corners } from "./marks.js";
import { PlaceFields } from "./place-fields.js";

const CORNERS = ["the first corner", "the opposite corner"];

export function RegionPanel({ stage }: { stage: SampleStage }): ReactNode {
  const [experiment, setExperiment] = useExperiment();
  const region = regionOf(experiment);
  const hereUm = stage.moving ? undefined : stage.xyUm;
  const setCorner = (at: number, placeUm: Point): void =>
    setExperiment(withRegion(experiment, (region ?? [placeUm, placeUm]).with(at, placeUm) as Corners));
  return (
    <>
      {region ? (
        <div className="row spread">
          <span>
            {lengthText(Math.abs(region[1].x - region[0].x))} × {lengthText(Math.abs(region[1].y - region[0].y))}
          </span>
          <Button
            tone="quiet"
            icon="close"
            label="Remove the region"
            onPress={() => setExperiment(withRegion(experiment, undefined))}
          />
        </div>
      ) : (
        <p className="hint">Drag out a region on the map, or take the stage to two of its corners.</p>
      )}
      {CORNERS.map((name, at) => (
        <div key={name} className="map-entry">
          <Button disabled={!hereUm} onPress={() => setCorner(at, hereUm!)}>
            Put {name} here
          </Button>
          {region && (
            <PlaceFields
              of={name}
              placeUm={region[at]!}
              onChange={(side, valueUm) => setCorner(at, { ...region[at]!, [side]: valueUm })}
            />
          )}
        </div>
      ))}
    </>
  );
}
