import type { Point } from "../../libs/frames/calibration.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useDevices } from "../lab/state.js";
import { Store, useStore } from "../lab/store.js";
import { DIRECTIONS, findSampleAxes, movesTo, problemOf } from "./sample-axes.js";
import type { PlaceUm, SampleAxes, StageChoice } from "./sample-axes.js";

export interface SampleStage extends SampleAxes {
  /** Absent unless both x and y are known in µm. */
  xyUm?: Point;
  /** Why x and y, or z, cannot be used in µm. Empty if they can. */
  xyProblem: string;
  zProblem: string;
  moving: boolean;
  /** Resolves on arrival. It is refused while the stage moves, and if any target is beyond a limit. */
  moveTo(placeUm: PlaceUm): Promise<void>;
}

/** For the whole console, so that a second click anywhere is not a second move. */
const underWay = new Store(false);

async function move(axes: SampleAxes, placeUm: PlaceUm): Promise<void> {
  if (underWay.get()) throw new Error("The stage is still moving. Try again when it has stopped.");
  const moves = movesTo(axes, placeUm);
  underWay.set(true);
  try {
    for (const request of moves) await api.stage.move(request);
  } finally {
    underWay.set(false);
  }
}

export const useStageChoice = (): [StageChoice, (choice: StageChoice) => void] =>
  usePreference<StageChoice>("sample.stages", {});

/** The x, y and z that move the sample under this camera. */
export function useSampleStage(camera: Device | undefined): SampleStage {
  const [chosen] = useStageChoice();
  const axes = findSampleAxes(useDevices("stage"), camera, chosen);
  const isUnderWay = useStore(underWay);
  const xyProblem = problemOf(axes, "x", "y");
  return {
    ...axes,
    xyUm: xyProblem ? undefined : { x: axes.x!.positionUm!, y: axes.y!.positionUm! },
    xyProblem,
    zProblem: problemOf(axes, "z"),
    moving: isUnderWay || DIRECTIONS.some((direction) => axes[direction]?.axis.moving),
    moveTo: (placeUm) => move(axes, placeUm),
  };
}
