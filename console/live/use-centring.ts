import { useEffect, useRef } from "react";
import { pixelToStage, type Point } from "../../libs/frames/calibration.js";
import { notify } from "../controls/toasts.js";
import { valueOf, type Device } from "../lab/device.js";
import { messageOf } from "../lab/gateway.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import type { Pointed } from "../viewer/pane.js";

/** Brings the point of the sample that was double-clicked to the middle of the view. Undefined with no stage. */
export function useCentring(camera: Device, filters?: Device): ((pointed: Pointed) => void) | undefined {
  const stage = useSampleStage(camera);
  const { x, xyUm, moving } = stage;
  /** Where the stage stands, and since when. Only a picture that was exposed since then shows that place. */
  const rest = useRef<{ placeUm: Point; sinceMs: number }>(undefined);
  const ditherUm = 2 * (x?.axis.tolerance ?? 0) * (x?.umPerUnit ?? 0);
  useEffect(() => {
    const before = rest.current?.placeUm;
    if (!xyUm || moving) rest.current = undefined;
    else if (!before || Math.hypot(xyUm.x - before.x, xyUm.y - before.y) > ditherUm)
      rest.current = { placeUm: xyUm, sinceMs: performance.now() };
  }, [xyUm, moving, ditherUm]);

  const centre = async ({ pixel, middle, calibration, arrivedAtMs }: Pointed): Promise<void> => {
    if (!xyUm) throw new Error(stage.xyProblem);
    if (!camera.camera?.calibration)
      throw new Error("The camera’s pixel size is not known. Press Calibrate, beside the image, to move by it.");
    if (!rest.current) throw new Error("The stage is still moving. Try again when it has stopped.");
    const isOfHere = arrivedAtMs !== undefined && arrivedAtMs - 1000 * camera.camera.exposureS > rest.current.sinceMs;
    if (!calibration || !isOfHere || valueOf(filters, "slowdown/enabled"))
      throw new Error("This picture may be of another place, so nothing moved. Go live, and double-click again.");
    const pointedUm = pixelToStage(calibration, xyUm, pixel);
    const middleUm = pixelToStage(calibration, xyUm, middle);
    await stage.moveTo({ x: xyUm.x + pointedUm.x - middleUm.x, y: xyUm.y + pointedUm.y - middleUm.y });
  };
  return x && ((pointed) => void centre(pointed).catch((error: unknown) => notify("warn", messageOf(error))));
}
