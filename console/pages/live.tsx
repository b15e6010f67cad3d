import type { ReactNode } from "react";
import { CameraActions } from "../camera/actions.js";
import { CameraPanel } from "../camera/camera-panel.js";
import { RecordingPanel } from "../camera/recording-panel.js";
import { roiTool } from "../camera/roi-tool.js";
import { Button } from "../controls/button.js";
import { Select, Tabs } from "../controls/choices.js";
import { Empty } from "../controls/parts.js";
import { BackgroundNotice } from "../filters/background-section.js";
import { loadedFilter } from "../filters/filter-section.js";
import { ProcessingPanel } from "../filters/processing-panel.js";
import { readingsOf } from "../instruments/history.js";
import { ReadingsPanel } from "../instruments/readings-panel.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useDevices } from "../lab/state.js";
import { CalibrateRow } from "../live/calibrate-row.js";
import { Keys } from "../live/keys.js";
import { OtherCamera } from "../live/other-camera.js";
import { useCentring } from "../live/use-centring.js";
import { WorkingPanel } from "../live/working-panel.js";
import { CheckedMap } from "../map/checked-map.js";
import { useChosen } from "../shell/device-picker.js";
import { DeviceNotice } from "../shell/device-state.js";
import { StagePanel } from "../stage/stage-panel.js";
import { Viewer } from "../viewer/viewer.js";
import "../styles/live.css";

interface ViewProps {
  camera: Device;
  filters?: Device;
}

function Images({ camera, filters }: ViewProps): ReactNode {
  const hasStage = useDevices("stage").length > 0;
  const others = useDevices("camera").filter(({ name }) => name !== camera.name);
  const [sideBySide, setSideBySide] = usePreference("live.sideBySide", true);
  const [showsMap, setShowsMap] = usePreference("live.map", false);
  const [otherName, chooseOther] = usePreference(`live.beside.${camera.name}`, "");
  const other = others.find(({ name }) => name === otherName);
  const onCentre = useCentring(camera, filters);
  const hasFilter = loadedFilter(filters) !== "";
  const extras = (
    <>
      {hasFilter && (
        <Button
          icon="columns"
          label="Show the filtered image too"
          pressed={sideBySide}
          onPress={() => setSideBySide(!sideBySide)}
        />
      )}
      {others.length > 0 && (
        <Select
          label="Second camera"
          value={other?.name ?? ""}
          choices={["", ...others.map(({ name }) => name)]}
          captionOf={(name) => (name ? `With “${name}”` : "One camera")}
          onChange={chooseOther}
        />
      )}
      {hasStage && (
        <Button aria-keyshortcuts="M" pressed={showsMap} onPress={() => setShowsMap(!showsMap)}>
          Map
        </Button>
      )}
      <Keys />
    </>
  );
  return (
    <Viewer
      {...{ camera, filters, extras, onCentre }}
      second={hasFilter && sideBySide ? "filtered" : undefined}
      regionTool={roiTool(camera)}
      actions={<CameraActions camera={camera} />}
    >
      {other && <OtherCamera key={other.name} camera={other} />}
      {hasStage && showsMap && (
        <div className="pane map-pane">
          <div>
            <CheckedMap camera={camera} />
          </div>
        </div>
      )}
    </Viewer>
  );
}

function Settings({ camera, filters }: ViewProps): ReactNode {
  const stages = useDevices("stage");
  const meters = useDevices("instrument").filter((instrument) => readingsOf(instrument).length > 0);
  const [tab, setTab] = usePreference("live.tab", "Camera");
  const stagePanel = (
    <>
      <StagePanel stages={stages} />
      {camera.camera?.calibration?.orientation && (
        <div className="card-body">
          <CalibrateRow camera={camera} />
        </div>
      )}
    </>
  );
  const panels = {
    Camera: <CameraPanel camera={camera} />,
    Recording: <RecordingPanel camera={camera} />,
    ...(filters && { Processing: <ProcessingPanel filters={filters} /> }),
    ...(stages.length > 0 && { Stage: stagePanel }),
    ...(meters.length > 0 && { Readings: <ReadingsPanel instruments={meters} /> }),
  };
  return <Tabs panels={panels} chosen={tab} onChoose={setTab} />;
}

export function LivePage(): ReactNode {
  const camera = useChosen("camera");
  const filters = useDevices("filters").find(({ name }) => name === camera?.name);
  if (!camera)
    return (
      <Empty icon="camera" title="This lab has no camera">
        Add one to the config file, or start the lab that has it on this broker.
      </Empty>
    );
  return (
    <div key={camera.name} className="workbench live">
      <div className="bench">
        <DeviceNotice device={camera} />
        <BackgroundNotice filters={filters} />
        <Images camera={camera} filters={filters} />
      </div>
      <aside className="side">
        <WorkingPanel camera={camera} />
        <Settings camera={camera} filters={filters} />
      </aside>
    </div>
  );
}
