import { useEffect, useLayoutEffect, type ReactNode } from "react";
import type { Device } from "../lab/device.js";
import { useDevices } from "../lab/state.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import { onShown } from "../viewer/shown.js";
import { collectorOf } from "./seen.js";

function Follower({ camera }: { camera: Device }): ReactNode {
  const stage = useSampleStage(camera);
  useLayoutEffect(() => collectorOf(camera.name).follow(camera, stage));
  return null;
}

/** Shows nothing. It lets the map fill in on whatever page is showing. */
export function MapKeeper(): ReactNode {
  useEffect(() => onShown((shown) => collectorOf(shown.camera).offerShown(shown)), []);
  return useDevices("camera").map((camera) => <Follower key={camera.name} camera={camera} />);
}
