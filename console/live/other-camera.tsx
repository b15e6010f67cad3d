import type { ReactNode } from "react";
import { LiveButton } from "../camera/actions.js";
import type { Device } from "../lab/device.js";
import { useDevices } from "../lab/state.js";
import { ValueField } from "../values/value-field.js";
import { Pane } from "../viewer/pane.js";
import { standardSource } from "../viewer/streams.js";
import { useCameraView } from "../viewer/use-camera-view.js";
import { useCentring } from "./use-centring.js";

/** A second camera's image, with its own zoom, levels and exposure. */
export function OtherCamera({ camera }: { camera: Device }): ReactNode {
  const filters = useDevices("filters").find(({ name }) => name === camera.name);
  const { viewport, setViewport, flips } = useCameraView(camera);
  const exposure = camera.values.get("exposure_s");
  const onCentre = useCentring(camera, filters);
  return (
    <Pane
      title={`Camera ${camera.name}`}
      source={standardSource(camera, filters)}
      onViewport={setViewport}
      {...{ camera, filters, viewport, flips, onCentre }}
    >
      <div className="other-camera">
        <LiveButton camera={camera} />
        {exposure && (
          <ValueField kind="camera" name={camera.name} entry={exposure} label={`Exposure of ${camera.name}`} />
        )}
      </div>
    </Pane>
  );
}
