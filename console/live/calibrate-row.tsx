import type { ReactNode } from "react";
import { ConfirmButton } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { useSampleStage } from "../stage/use-sample-stage.js";
import { lengthText } from "../viewer/lengths.js";

const QUESTION =
  "The stage will move by up to a third of the field, and come back. Is the sample lit, in focus and rich in detail?";

function describe({ camera: status }: Device): string {
  const calibration = status?.calibration;
  if (!calibration) return "No pixel size yet, so no scale bar and no double-click to centre.";
  const size = `A pixel is ${lengthText(calibration.pixelSizeUm)}.`;
  return calibration.orientation ? size : `${size} Its directions are assumed.`;
}

/** What is known of the camera's scale, and the way to measure it. */
export function CalibrateRow({ camera }: { camera: Device }): ReactNode {
  const { x, y, xyProblem } = useSampleStage(camera);
  if (!x || !y) return null;
  if (xyProblem) return <p className="hint">No double-click to centre. {xyProblem}</p>;
  const calibrate = async (): Promise<void> => {
    const axes = { stage: x.stage.name, xAxis: x.axis.name, yAxis: y.axis.name };
    const { pixelSizeUm, warnings } = (await api.calibration.calibrateCamera({ camera: camera.name, ...axes })).result!;
    const news = `Calibrated: a pixel is ${lengthText(pixelSizeUm)}.`;
    notify(warnings.length > 0 ? "warn" : "good", [news, ...warnings].join(" "));
  };
  return (
    <div className="row spread">
      <span className="hint">{describe(camera)}</span>
      <ConfirmButton question={QUESTION} onPress={calibrate}>
        Calibrate
      </ConfirmButton>
    </div>
  );
}
