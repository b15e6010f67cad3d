import { useEffect, useLayoutEffect, useMemo, useRef, useState, type ReactNode } from "react";
import type { Point } from "../../libs/frames/calibration.js";
import { Button, ConfirmButton } from "../controls/button.js";
import { Empty, Problem } from "../controls/parts.js";
import { useSize } from "../controls/use-size.js";
import type { Device } from "../lab/device.js";
import { Store, useStore } from "../lab/store.js";
import { useExperiment } from "../scans/use-experiment.js";
import { useSampleStage, type SampleStage } from "../stage/use-sample-stage.js";
import { ScaleBar } from "../viewer/scale-bar.js";
import { ZOOM_STEP } from "../viewer/use-gestures.js";
import { draw, placesIn, type Scene, type Spot } from "./draw.js";
import { MapLists, type ListName } from "./map-lists.js";
import { positionAt, withNewPosition, withPlate, withRegion, type Corners } from "./marks.js";
import { labScene, markedScene } from "./scene.js";
import { collectorOf, forgetSeen, seen } from "./seen.js";
import { useGoing } from "./use-going.js";
import { useMapGestures } from "./use-map-gestures.js";
import { distance, fitted, MapView, turnOf, type Viewport } from "./view.js";
import "../styles/map.css";

/** A click this near to a position means the position. */
const SNAP_PX = 10;
/** The map shows at least this many fields of view, so that there is room to mark. */
const LEAST_FIELDS = 5;
const FIELD_WITHOUT_CALIBRATION_UM = 200;

type Tool = "Move" | "Mark" | "Wells" | "Region";
const TOOLS: Record<Tool, { tip: string; list?: ListName }> = {
  Move: { tip: "Double-click to take the stage there. Drag to pan." },
  Mark: { tip: "Click to mark a position, at the present focus.", list: "Positions" },
  Wells: { tip: "Click or drag over the wells of a plate.", list: "Wells" },
  Region: { tip: "Drag out the region to tile.", list: "Region" },
};

/** Outlives a change of page. While it is undefined, the map shows all. */
const chosenViewport = new Store<Viewport | undefined>(undefined);
const showAll = (): void => chosenViewport.set(undefined);

const placeText = ({ x, y }: Point): string => `x ${Number(x.toFixed(1))}, y ${Number(y.toFixed(1))} µm`;

export interface SampleMapProps {
  /** Whose pictures fill the map, and whose field of view it shows. */
  camera: Device | undefined;
  /** The centres of the fields of view that the plan will take, in order. */
  fields?: readonly { xUm: number; yUm: number }[];
}

/** What is wrong with the map's pictures. Empty if nothing is. */
function calibrationProblem(camera: Device | undefined): string {
  const status = camera?.camera;
  if (!status) return "";
  if (!status.calibration) return `The map has no pictures without the size of a pixel. ${status.whyUncalibrated}`;
  return status.calibration.orientation ? "" : "Pictures may be turned or mirrored, until you press Calibrate on Live.";
}

function Chart({ camera, fields, stage }: SampleMapProps & { stage: SampleStage }): ReactNode {
  const area = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const box = useSize(area);
  const [experiment, setExperiment] = useExperiment();
  const [tool, setTool] = useState<Tool>("Move");
  const isPlateOn = experiment.on.includes("plate");
  const [list, setList] = useState<ListName>(isPlateOn ? "Wells" : "Positions");
  const [wasPlateOn, setWasPlateOn] = useState(isPlateOn);
  const [picked, setPicked] = useState<Spot>();
  const { go, question } = useGoing(stage);
  const { patches: allPatches, dropped } = useStore(seen);
  const cameraName = camera?.name ?? "";
  const isWatched = Boolean(camera?.online && camera.camera?.calibration);
  useEffect(() => (isWatched ? collectorOf(cameraName).watch() : undefined), [isWatched, cameraName]);

  const marked = useMemo(() => markedScene(experiment), [experiment]);
  const planned = useMemo(() => fields?.map(({ xUm, yUm }) => ({ x: xUm, y: yUm })) ?? [], [fields]);
  const patches = allPatches.filter((patch) => patch.camera === cameraName);
  const scene: Scene = { ...labScene(camera, stage), ...marked, planned, patches, picked };
  const turn = turnOf(camera?.camera?.calibration?.orientation);
  const fieldUm = scene.field ? distance(scene.field[0]!, scene.field[1]!) : FIELD_WITHOUT_CALIBRATION_UM;
  const around = (places: Point[]): Viewport => fitted(places, box, turn, LEAST_FIELDS * fieldUm);
  const view = new MapView(box, useStore(chosenViewport) ?? around(placesIn(scene)), turn);

  const positionNear = (place: Point): Spot | undefined =>
    marked.positions.find((each) => distance(each.place, place) < SNAP_PX * view.viewport.umPerPx)?.place;
  const snapped = (place: Point): Spot => {
    const wellCentre = marked.plate?.layout.between(place, place)[0]?.centreUm;
    const isAtWell = wellCentre && distance(wellCentre, place) < SNAP_PX * view.viewport.umPerPx;
    return positionNear(place) ?? (isAtWell ? wellCentre : place);
  };
  const mark = (place: Point): void => {
    setExperiment(withNewPosition(experiment, positionAt(place, stage.z?.positionUm)));
    setList("Positions");
    setPicked(undefined);
  };
  const toggleWells = ([from, to]: Corners): void => {
    const layout = marked.plate?.layout;
    const wells = layout?.between(from, to) ?? [];
    if (wells.length > 0) setExperiment(withPlate(experiment, layout!.toggled(wells)));
  };
  const actions = {
    Move: { onClick: (place: Point) => setPicked(snapped(place)), onDoubleClick: (place: Point) => go(snapped(place)) },
    Mark: { onClick: (place: Point) => positionNear(place) ?? mark(place) },
    Wells: { onClick: (place: Point) => toggleWells([place, place]), onDrawn: toggleWells },
    Region: { onClick: () => {}, onDrawn: (corners: Corners) => setExperiment(withRegion(experiment, corners)) },
  };
  const { handlers, dragged } = useMapGestures(area, { view, onViewport: chosenViewport.set, ...actions[tool] });
  useLayoutEffect(() => draw(canvas.current!, view, scene, dragged));

  const chooseTool = (next: Tool): void => {
    setTool(next);
    setList(TOOLS[next].list ?? list);
    setPicked(undefined);
  };
  const chooseList = (next: ListName): void => {
    chooseTool(next === "Positions" ? "Move" : next);
    setList(next);
  };
  // The form has asked for a plate.
  if (isPlateOn !== wasPlateOn) {
    setWasPlateOn(isPlateOn);
    if (isPlateOn) chooseList("Wells");
  }
  const zoom = (factor: number): void => chosenViewport.set(view.moved(view.middle, view.middle, factor));

  return (
    <section className="sample-map" aria-label="Map of the sample">
      <div className="map-chart">
        <div className="row">
          <span className="group" role="group" aria-label="Tools of the map">
            {(Object.keys(TOOLS) as Tool[]).map((name) => (
              <Button key={name} title={TOOLS[name].tip} pressed={name === tool} onPress={() => chooseTool(name)}>
                {name}
              </Button>
            ))}
          </span>
          <span className="spacer" />
          <span className="group">
            <Button rapid icon="minus" label="Zoom the map out" onPress={() => zoom(1 / ZOOM_STEP)} />
            <Button rapid icon="plus" label="Zoom the map in" onPress={() => zoom(ZOOM_STEP)} />
            <Button icon="fit" label="Show the whole map" onPress={showAll} />
            <Button
              icon="stage"
              label="Show where the stage is"
              disabled={!stage.xyUm}
              onPress={() => chosenViewport.set(around([stage.xyUm!]))}
            />
          </span>
          <ConfirmButton
            tone="quiet"
            icon="trash"
            label="Clear the pictures"
            question="Clear the map’s pictures, as for a new sample? What you marked stays."
            disabled={patches.length === 0}
            onPress={() => forgetSeen(cameraName)}
          />
        </div>
        <div className="map-frame">
          <div
            ref={area}
            className={`map-area ${tool === "Move" ? "" : "drawing"}`}
            role="application"
            aria-label="Map. Arrows pan, plus and minus zoom, 0 shows all, Enter clicks the centre."
            tabIndex={0}
            {...handlers}
          >
            <canvas ref={canvas} />
            <ScaleBar umPerScreenPx={view.viewport.umPerPx} />
          </div>
          {question}
        </div>
        <div className="map-pick row">
          {picked ? (
            <>
              <span className="spacer">{placeText(picked)}</span>
              <Button disabled={stage.moving} onPress={() => go(picked)}>
                Go there
              </Button>
              <Button disabled={Boolean(positionNear(picked))} onPress={() => mark(picked)}>
                Mark it
              </Button>
            </>
          ) : (
            <span className="hint">{TOOLS[tool].tip}</span>
          )}
        </div>
        <p className="map-legend">
          <span className="stage">Stage{stage.xyUm && `: ${placeText(stage.xyUm)}`}</span>
          {planned.length > 0 && <span className="planned">Planned fields shown: {planned.length}</span>}
          <span>
            Pictures: {patches.length}
            {dropped > 0 && ` (the ${dropped} oldest gave way)`}
            {patches.length === 0 && isWatched && ". Go live to fill the map."}
          </span>
        </p>
        <Problem tone="warn">{stage.xyProblem || calibrationProblem(camera)}</Problem>
      </div>
      <MapLists stage={stage} go={go} chosen={list} onChoose={chooseList} onPlatePlaced={showAll} />
    </section>
  );
}

/** The map of the sample, with its tools and its lists. It is as wide as its parent, from 300 px up. */
export function SampleMap(props: SampleMapProps): ReactNode {
  const stage = useSampleStage(props.camera);
  if (!stage.x?.umPerUnit || !stage.y?.umPerUnit)
    return (
      <Empty icon="stage" title="A map needs a stage that counts in lengths">
        {stage.xyProblem}
      </Empty>
    );
  return (
    <div className="map-box">
      <Chart {...props} stage={stage} />
    </div>
  );
}
