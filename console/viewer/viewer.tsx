import { useState, type ReactNode } from "react";
import type { Region } from "../../services/gateway/http/messages.js";
import { Button } from "../controls/button.js";
import { notify } from "../controls/toasts.js";
import type { Device } from "../lab/device.js";
import { messageOf } from "../lab/gateway.js";
import { useKept } from "../lab/use-kept.js";
import { clamp, WHOLE_FRAME } from "./geometry.js";
import { Pane, type Pointed } from "./pane.js";
import type { Picture } from "./picture-stream.js";
import { standardSource } from "./streams.js";
import { useCameraView } from "./use-camera-view.js";
import { ZOOM_STEP } from "./use-gestures.js";

export interface RegionTool {
  label: string;
  /** Whether it changes what the camera takes. Otherwise it only measures. */
  crops?: boolean;
  /** A region to draw on the standard image. */
  marked?: Region;
  apply(region: Region, picture: Picture): Promise<unknown>;
}

interface ViewerProps {
  camera: Device;
  filters?: Device;
  /** A stream of the filter service, to stand beside the standard image. */
  second?: string;
  regionTool: RegionTool;
  /** For the toolbar, before and after its own buttons. */
  actions: ReactNode;
  extras?: ReactNode;
  onCentre?: (pointed: Pointed) => void;
  /** Further panes. */
  children?: ReactNode;
}

/** A camera's images, which share their zoom, flips and line cut. */
export function Viewer(props: ViewerProps): ReactNode {
  const { camera, filters, second, regionTool, actions, extras, onCentre, children } = props;
  const { viewport, setViewport, line, setLine, flips, setFlips } = useCameraView(camera);
  const [isCutting, setCutting] = useKept(`cutting.${camera.name}`, false);
  // It is not kept, since a drag would crop on one page and measure on another.
  const [isMarking, setMarking] = useState(false);
  const setTool = (tool: "pan" | "region" | "cut"): void => {
    setCutting(tool === "cut");
    setMarking(tool === "region");
  };

  const onRegion = (region: Region, picture: Picture): void => {
    setTool("pan");
    regionTool.apply(region, picture).catch((error: unknown) => notify("bad", messageOf(error)));
  };
  const zoom = (factor: number): void => setViewport({ ...viewport, zoom: clamp(viewport.zoom * factor, 0.5, 512) });
  const shared = {
    camera,
    filters,
    viewport,
    flips,
    onViewport: setViewport,
    cutting: isCutting ? { line, onLine: setLine } : undefined,
  };

  return (
    <div className="viewer">
      <div className="toolbar">
        {actions}
        <span className="spacer" />
        <span className="group" role="group" aria-label="Tools">
          <Button icon="pointer" label="Pan" pressed={!isCutting && !isMarking} onPress={() => setTool("pan")} />
          <Button
            icon={regionTool.crops ? "region" : "measure"}
            label={regionTool.label}
            title={regionTool.crops ? `${regionTool.label}, to crop the camera to it` : regionTool.label}
            pressed={isMarking}
            onPress={() => setTool(isMarking ? "pan" : "region")}
          />
          <Button
            icon="cut"
            label="Line cut"
            title="Line cut: a profile and a distance"
            aria-keyshortcuts="P"
            pressed={isCutting}
            onPress={() => setTool(isCutting ? "pan" : "cut")}
          />
        </span>
        <span className="group" role="group" aria-label="Zoom">
          <Button icon="minus" rapid label="Zoom out" aria-keyshortcuts="-" onPress={() => zoom(1 / ZOOM_STEP)} />
          <Button icon="fit" label="Fit the image" aria-keyshortcuts="0" onPress={() => setViewport(WHOLE_FRAME)} />
          <Button icon="plus" rapid label="Zoom in" aria-keyshortcuts="Plus" onPress={() => zoom(ZOOM_STEP)} />
        </span>
        <span className="group" role="group" aria-label="Flips">
          <Button
            rapid
            icon="flipX"
            label="Flip left and right"
            pressed={flips.x}
            onPress={() => setFlips({ ...flips, x: !flips.x })}
          />
          <Button
            rapid
            icon="flipY"
            label="Flip up and down"
            pressed={flips.y}
            onPress={() => setFlips({ ...flips, y: !flips.y })}
          />
        </span>
        {extras}
      </div>
      <div className="panes">
        <Pane
          {...shared}
          title="Standard"
          source={standardSource(camera, filters)}
          marked={regionTool.marked}
          onRegion={isMarking ? onRegion : undefined}
          onCentre={onCentre}
        />
        {second && (
          <Pane
            {...shared}
            key={second}
            title={second === "filtered" ? "Filtered" : `Chain ${second}`}
            source={{ kind: "filters", device: camera.name, stream: second }}
          />
        )}
        {children}
      </div>
    </div>
  );
}
