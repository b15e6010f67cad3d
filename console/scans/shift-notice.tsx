import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Problem } from "../controls/parts.js";
import { usePreference } from "../lab/preferences.js";
import { useGoing } from "../map/use-going.js";
import type { PlaceUm } from "../stage/sample-axes.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import type { Experiment } from "./experiment.js";
import { wayBack } from "./way-back.js";

/** Where the stage stood when this browser last started an experiment. */
export const useLastStart = (): [PlaceUm, (placeUm: PlaceUm) => void] => usePreference<PlaceUm>("scan.lastStart", {});

export const placeOf = ({ xyUm, z }: SampleStage): PlaceUm => ({ ...xyUm, z: z?.positionUm });

/** Says that another Start would take other fields or planes than the last one did, and offers the way back. */
export function ShiftNotice({ experiment, stage }: { experiment: Experiment; stage: SampleStage }): ReactNode {
  const [lastStart, setLastStart] = useLastStart();
  const { go, question } = useGoing(stage);
  const back = wayBack(experiment, lastStart, placeOf(stage));
  const isHeld = [stage.x, stage.z].some((axis) => axis?.stage.holder);
  if (!back || isHeld) return null;
  return (
    <div className="shift-notice">
      <Problem tone="warn">
        {`The stage is ${back.distance} from where the last experiment began, so the next one is shifted by as much.`}
      </Problem>
      <div className="row">
        <Button disabled={stage.moving} onPress={() => go(back.placeUm)}>
          Go back there
        </Button>
        <Button onPress={() => setLastStart({})}>Stay here</Button>
      </div>
      {question}
    </div>
  );
}
