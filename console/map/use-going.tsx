import { useState, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import { messageOf } from "../lab/gateway.js";
import { movesTo, type PlaceUm } from "../stage/sample-axes.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { lengthText } from "../viewer/lengths.js";

/** A longer move may take the objective into a wall or the sample, and so is asked about. */
const FAR_UM = { xy: 1000, z: 50 };

export type Go = (placeUm: PlaceUm) => void;

/** Such as "12 mm sideways". Empty for a near place. */
function farness({ xyUm, z: focus }: SampleStage, { x, y, z }: PlaceUm): string {
  const sidewaysUm = xyUm ? Math.hypot((x ?? xyUm.x) - xyUm.x, (y ?? xyUm.y) - xyUm.y) : 0;
  const focusUm = z === undefined ? 0 : z - focus!.positionUm!;
  const legs = [
    sidewaysUm > FAR_UM.xy && `${lengthText(sidewaysUm)} sideways`,
    Math.abs(focusUm) > FAR_UM.z && `${lengthText(focusUm)} in z`,
  ];
  return legs.filter(Boolean).join(" and ");
}

/** Every move that the map makes. `question` shows while a far one waits for its answer. */
export function useGoing(stage: SampleStage): { go: Go; question: ReactNode } {
  const [asked, setAsked] = useState<{ placeUm: PlaceUm; text: string }>();
  const complain = (error: unknown): void => notify("bad", messageOf(error));
  const move = (placeUm: PlaceUm): void => {
    setAsked(undefined);
    stage.moveTo(placeUm).catch(complain);
  };
  const go: Go = (placeUm) => {
    try {
      // What cannot be done is refused before it is asked about.
      movesTo(stage, placeUm);
    } catch (error) {
      setAsked(undefined);
      return complain(error);
    }
    const far = farness(stage, placeUm);
    if (far) setAsked({ placeUm, text: `Move the stage ${far}?` });
    else move(placeUm);
  };
  const question = asked && (
    <div
      key={asked.text}
      className="map-question row"
      role="alertdialog"
      aria-label={asked.text}
      onKeyDown={({ key }) => key === "Escape" && setAsked(undefined)}
    >
      {asked.text}
      <Button tone="danger" onPress={() => move(asked.placeUm)}>
        Go
      </Button>
      <Button autoFocus onPress={() => setAsked(undefined)}>
        Cancel
      </Button>
    </div>
  );
  return { go, question };
}
