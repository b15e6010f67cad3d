import type { Point } from "../../libs/frames/calibration.js";
import type { Device } from "../lab/device.js";
import type { Experiment } from "../scans/experiment.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import type { Scene } from "./draw.js";
import { nameOf, placeOf, regionOf, type Corners } from "./marks.js";
import { outlineOf } from "./view.js";
import { PlateLayout } from "./wells.js";

function travelOf({ x, y }: SampleStage): Corners | undefined {
  const min = placeOf({ x_um: x?.minUm, y_um: y?.minUm });
  const max = placeOf({ x_um: x?.maxUm, y_um: y?.maxUm });
  return min && max && [min, max];
}

function fieldOf(camera: Device | undefined): Point[] | undefined {
  const { calibration, frameWidth: x1 = 0, frameHeight: y1 = 0 } = camera?.camera ?? {};
  return calibration && outlineOf(calibration, { x: 0, y: 0 }, { x0: 0, y0: 0, x1, y1 });
}

/** What the map shows of the microscope. */
export function labScene(camera: Device | undefined, stage: SampleStage): Pick<Scene, "travel" | "stage" | "field"> {
  return { travel: travelOf(stage), stage: stage.xyUm, field: fieldOf(camera) };
}

/** What the map shows of the experiment. */
export function markedScene(experiment: Experiment): Pick<Scene, "positions" | "plate" | "region"> {
  const { plan, on } = experiment;
  const corners = regionOf(experiment);
  const positions = (plan.positions ?? []).flatMap((position, at) => {
    const place = placeOf(position);
    return place
      ? { name: nameOf(position, at), place: { ...place, z: position.z_um }, isOn: on.includes("positions") }
      : [];
  });
  return {
    positions,
    plate: plan.plate && { layout: new PlateLayout(plan.plate), isOn: on.includes("plate") },
    region: corners && { corners, isOn: on.includes("tiles") },
  };
}
