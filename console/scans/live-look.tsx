import type { ReactNode } from "react";
import { LiveButton } from "../camera/actions.js";
import { roiTool } from "../camera/roi-tool.js";
import type { Device } from "../lab/device.js";
import { useDevices } from "../lab/state.js";
import { useCentring } from "../live/use-centring.js";
import { WorkingPanel } from "../live/working-panel.js";
import { Viewer } from "../viewer/viewer.js";

/** The image and the focus beside the form, for finding what "Use this as top" is to take. */
export function LiveLook({ camera }: { camera: Device }): ReactNode {
  const filters = useDevices("filters").find(({ name }) => name === camera.name);
  const onCentre = useCentring(camera, filters);
  return (
    <div className="live-look">
      <div>
        <Viewer
          {...{ camera, filters, onCentre }}
          regionTool={roiTool(camera)}
          actions={<LiveButton camera={camera} />}
        />
      </div>
      <WorkingPanel camera={camera} />
    </div>
  );
}
