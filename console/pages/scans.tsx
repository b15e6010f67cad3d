import { useState, type ReactNode } from "react";
import { Select, Tabs } from "../controls/choices.js";
import { Empty, Problem } from "../controls/parts.js";
import { api } from "../lab/api.js";
import type { Device } from "../lab/device.js";
import { useDevices } from "../lab/state.js";
import { useStore } from "../lab/store.js";
import { usePolled } from "../lab/use-polled.js";
import { CheckedMap } from "../map/checked-map.js";
import { LiveLook } from "../scans/live-look.js";
import { EXPERIMENT, Planner, usePlannerMode } from "../scans/planner.js";
import { hasPlot, ScanPlot } from "../scans/scan-plot.js";
import { ScanProgress } from "../scans/scan-progress.js";
import { plannedFields, useExperiment } from "../scans/use-experiment.js";
import { DeviceNotice } from "../shell/device-state.js";
import "../styles/scans.css";

const MAP = "Map of the sample";
const LIVE = "Live image";
const PLOT = "Plot";

function PlannedMap({ camera }: { camera: Device }): ReactNode {
  return <CheckedMap camera={camera} planned={useStore(plannedFields)} />;
}

function ScansView({ service }: { service: Device }): ReactNode {
  const list = usePolled("scans", () => api.scan.listScans({}), 1500);
  const names = list.data?.scans.map(({ name }) => name) ?? [];
  /** A new scan, whoever starts it, takes the place of the one that was chosen. */
  const [choice, setChoice] = useState<{ name: string; newest?: string }>();
  const name = choice && choice.newest === names[0] ? choice.name : names[0];
  const choose = (chosen: string): void => setChoice({ name: chosen, newest: names[0] });
  const status = usePolled(name ?? "", async () => (name ? (await api.scan.getScan({ name })).scan : undefined), 300);
  const scan = status.data;

  const [{ plan }] = useExperiment();
  const cameras = useDevices("camera");
  const camera = cameras.find((each) => each.name === [plan.camera].flat()[0]) ?? cameras[0];
  const [mode] = usePlannerMode(camera);
  const panels = {
    ...(camera && (mode === EXPERIMENT || (scan && !hasPlot(scan))) && { [MAP]: <PlannedMap camera={camera} /> }),
    ...(camera && mode === EXPERIMENT && { [LIVE]: <LiveLook key={camera.name} camera={camera} /> }),
    ...(scan && hasPlot(scan) && { [PLOT]: <ScanPlot key={scan.name} scan={scan} /> }),
  };
  const shown = Object.values(panels);
  const [panel, setPanel] = useState(MAP);
  return (
    <div className="workbench scans">
      <div className="bench">
        <DeviceNotice device={service} />
        <Problem>{list.error ?? status.error}</Problem>
        {scan && (
          <ScanProgress
            service={service}
            scan={scan}
            picker={
              <Select
                label="Scan to show"
                value={scan.name}
                choices={[...new Set([scan.name, ...names])]}
                onChange={choose}
              />
            }
            onChanged={status.refresh}
          />
        )}
        {shown.length > 1 ? <Tabs panels={panels} chosen={panel} onChoose={setPanel} /> : shown[0]}
        {list.data && !name && shown.length === 0 && (
          <Empty icon="scan" title="No scans yet">
            Add an axis to the plan, look at the estimate, and start. The curve or the map fills in here.
          </Empty>
        )}
      </div>
      <Planner camera={camera} onStarted={choose} />
    </div>
  );
}

export function ScansPage(): ReactNode {
  const [service] = useDevices("scan");
  if (service) return <ScansView service={service} />;
  return (
    <Empty icon="scan" title="No scan service is running">
      A lab has one, unless it was started with --only.
    </Empty>
  );
}
