import { useMemo, type ReactNode } from "react";
import type { Device } from "../lab/device.js";
import { useEstimate } from "../scans/estimate.js";
import { experimentText, whatIsMissing } from "../scans/experiment-text.js";
import { isPlacePart } from "../scans/experiment.js";
import { filesNamedIn, usePositionList } from "../scans/plan-files.js";
import { useExperiment } from "../scans/use-experiment.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import { regionOf } from "./marks.js";
import { SampleMap } from "./sample-map.js";

/** The map for a page that has no scan form. It asks the lab itself where the experiment's fields of view are. */
export function CheckedMap({ camera }: { camera: Device }): ReactNode {
  const [experiment] = useExperiment();
  const [positionList] = usePositionList();
  const { x, z, xyUm } = useSampleStage(camera);
  const places = { ...experiment, on: experiment.on.filter((part) => part === "tiles" || isPlacePart(part)) };
  const devices = { camera: camera.name, xy_stage: x?.stage.name, z_stage: z?.stage.name };
  const text = places.on.length > 0 && !whatIsMissing(places) ? experimentText(places, devices) : "";
  const followsStage = xyUm && !places.on.some(isPlacePart) && !regionOf(places);
  const place = followsStage ? `${Math.round(xyUm.x)} ${Math.round(xyUm.y)}` : "";
  const { estimate, error } = useEstimate("", text, filesNamedIn(text, positionList), place);
  const listed = error || typeof estimate === "string" ? undefined : estimate.fields?.listed;
  const fields = useMemo(
    () => listed?.flatMap(({ xUm, yUm }) => (xUm === undefined || yUm === undefined ? [] : [{ xUm, yUm }])),
    [listed],
  );
  return <SampleMap camera={camera} fields={fields} />;
}
