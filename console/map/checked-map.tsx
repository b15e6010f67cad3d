import { useMemo, type ReactNode } from "react";
import type { ScanEstimate } from "#contract";
import type { Device } from "../lab/device.js";
import { useEstimate } from "../scans/estimate.js";
import { experimentText, whatIsMissing } from "../scans/experiment-text.js";
import { isPlacePart } from "../scans/experiment.js";
import { filesNamedIn, usePositionList } from "../scans/plan-files.js";
import { useExperiment } from "../scans/use-experiment.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import { regionOf } from "./marks.js";
import { SampleMap } from "./sample-map.js";

interface CheckedMapProps {
  camera: Device;
  /** From the scan form's dry run, if it has one. */
  planned?: ScanEstimate["fields"];
}

/** The map with the plan's fields of view. It asks the lab for them if need be, as when the plan still lacks a channel. */
export function CheckedMap({ camera, planned }: CheckedMapProps): ReactNode {
  const [experiment] = useExperiment();
  const [positionList] = usePositionList();
  const { x, z, xyUm } = useSampleStage(camera);
  const places = { ...experiment, on: experiment.on.filter((part) => part === "tiles" || isPlacePart(part)) };
  const devices = { camera: camera.name, xy_stage: x?.stage.name, z_stage: z?.stage.name };
  const text = !planned && places.on.length > 0 && !whatIsMissing(places) ? experimentText(places, devices) : "";
  const followsStage = xyUm && !places.on.some(isPlacePart) && !regionOf(places);
  const place = followsStage ? `${Math.round(xyUm.x)} ${Math.round(xyUm.y)}` : "";
  const { estimate, error } = useEstimate("", text, filesNamedIn(text, positionList), place);
  const checked = error || typeof estimate === "string" ? undefined : estimate.fields;
  const listed = (planned ?? checked)?.listed;
  const fields = useMemo(
    () => listed?.flatMap(({ xUm, yUm }) => (xUm === undefined || yUm === undefined ? [] : [{ xUm, yUm }])),
    [listed],
  );
  return <SampleMap camera={camera} fields={fields} />;
}
