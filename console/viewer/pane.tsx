import { Fragment, useEffect, useEffectEvent, useLayoutEffect, useRef, useState, type ReactNode } from "react";
import type { Calibration } from "#contract";
import type { Point, Probe, Region } from "../../services/gateway/http/messages.js";
import { count, moment, rounded } from "../controls/format.js";
import { Badge } from "../controls/parts.js";
import { useSize } from "../controls/use-size.js";
import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useKept } from "../lab/use-kept.js";
import { paint, paintRgb, type ColourMap, type Levels } from "./colour-maps.js";
import { CutPlot } from "./cut-plot.js";
import { clamp, Geometry, regionOf, type Viewport } from "./geometry.js";
import { LevelsBar } from "./levels-bar.js";
import { Overlay } from "./overlay.js";
import type { Picture, Source } from "./picture-stream.js";
import { ScaleBar } from "./scale-bar.js";
import { announceShown } from "./shown.js";
import { describeSource } from "./streams.js";
import { useCalibration } from "./use-calibration.js";
import { useCalmed } from "./use-calmed.js";
import { useFreshness } from "./use-freshness.js";
import { useGestures, type Line } from "./use-gestures.js";
import { usePictures } from "./use-pictures.js";

const SATURATION_EVERY_MS = 400;
/** Nobody can read figures that change with every frame, and drawing them costs as much as the image. */
const FIGURES_EVERY_MS = 200;
const NO_LEVELS = { low: 0, high: 1 };

/** A double click. Whole numbers are the centres of the frame's pixels. */
export interface Pointed {
  pixel: Point;
  /** What is in the middle of the view. */
  middle: Point;
  calibration?: Calibration;
  /** Absent for a picture that may be of any age. */
  arrivedAtMs?: number;
}

export interface PaneProps {
  title: string;
  source: Source;
  camera: Device;
  filters?: Device;
  viewport: Viewport;
  onViewport: (viewport: Viewport) => void;
  flips: { x: boolean; y: boolean };
  /** Turns on the line cut, which starts across the middle. */
  cutting?: { line?: Line; onLine: (line: Line) => void };
  /** Makes a drag mark out a region. */
  onRegion?: (region: Region, picture: Picture) => void;
  marked?: Region;
  onCentre?: (pointed: Pointed) => void;
  /** Further controls, at the bottom. */
  children?: ReactNode;
}

/** Processing hides saturation, so a processed image takes its warning from the camera's own frames. */
function Saturation({ source, own }: { source: Source; own?: Picture }): ReactNode {
  const isRaw = source.kind === "camera";
  const rawSource = isRaw ? undefined : { kind: "camera", device: source.device, stream: "" };
  const raw = usePictures(rawSource, () => ({ width: 1, height: 1 }), SATURATION_EVERY_MS).picture;
  const { clipped, clipLevel } = (isRaw ? own : raw)?.statistics ?? {};
  return (
    Boolean(clipped) && (
      <Badge
        tone="bad"
        title={`These pixels of the camera are at ${clipLevel}. Shorten the exposure, or dim the light.`}
      >
        Saturated: {count(clipped!)} px
      </Badge>
    )
  );
}

function PixelReadout({ x, y, value, channels }: Probe): ReactNode {
  const shown = (level: number | null): ReactNode => <b>{level === null ? "NaN" : rounded(level)}</b>;
  const ofChannels = Object.entries(channels ?? {}).map(([name, level]) => (
    <Fragment key={name}>
      {" "}
      {name} {shown(level)}
    </Fragment>
  ));
  return (
    <>
      x {x}, y {y}:{channels ? ofChannels : <> {shown(value)}</>}
    </>
  );
}

/** Such as "Bayer RGGB, 12 bits". Empty for a grey frame whose bit depth is not known. */
function describePixels({ color, bitDepth }: Picture): string {
  const colour = color?.toUpperCase().replace("BAYER_", "Bayer ");
  return [colour, bitDepth && `${bitDepth} bits`].filter(Boolean).join(", ");
}

/** One image, with its levels and readouts. */
export function Pane(props: PaneProps): ReactNode {
  const { title, source, camera, filters, viewport, onViewport, flips, cutting, onRegion, onCentre } = props;
  const area = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const box = useSize(area);
  const stream = source.stream || "standard";
  const [map, setMap] = usePreference<ColourMap>(`map.${camera.name}.${title}`, "Grey");
  const [manual, setManual] = useKept<Levels | undefined>(`levels.${camera.name}.${stream}`, undefined);
  const [frame, setFrame] = useState({ width: 1, height: 1 });
  const geometry = new Geometry(box, frame, viewport, flips);

  const middleRow = frame.height >> 1;
  const within = ({ x, y }: Point): Point => ({ x: clamp(x, 0, frame.width - 1), y: clamp(y, 0, frame.height - 1) });
  const across: Line = [
    { x: 0, y: middleRow },
    { x: frame.width - 1, y: middleRow },
  ];
  const line = cutting && ((cutting.line ?? across).map(within) as Line);
  const markRegion = ([from, to]: Line): void => {
    if (picture) onRegion?.(regionOf(from, to), picture);
  };
  const centreOn = (screen: Point): void => {
    if (!picture || !geometry.pixelAt(screen)) return;
    const pixelOf = (place: Point): Point => {
      const { x, y } = geometry.toFrame(place);
      return { x: x - 0.5, y: y - 0.5 };
    };
    const isOfKnownAge = !stale || picture.timestampS !== firstTimestampS;
    onCentre!({
      pixel: pixelOf(screen),
      middle: pixelOf({ x: box.width / 2, y: box.height / 2 }),
      calibration,
      arrivedAtMs: isOfKnownAge ? picture.arrivedAtMs : undefined,
    });
  };
  const { handlers, pointer, drawing } = useGestures(area, {
    geometry,
    onViewport,
    onDrawn: cutting?.onLine ?? (onRegion && markRegion),
    onPointed: onCentre && centreOn,
    onNudge: cutting && ((by) => cutting.onLine(line!.map(({ x, y }) => ({ x: x + by.x, y: y + by.y })) as Line)),
  });
  const cut = cutting && (drawing ?? line);
  const state = usePictures(source, () => ({ ...geometry.view(), probe: pointer && geometry.pixelAt(pointer), cut }));
  const { picture, problem } = state;
  if (picture && (picture.frameWidth !== frame.width || picture.frameHeight !== frame.height))
    setFrame({ width: picture.frameWidth, height: picture.frameHeight });
  const { stale, shownPerS } = useFreshness(state, camera, filters);
  const calibration = useCalibration(camera, picture);
  const [firstTimestampS, setFirstTimestampS] = useState<number>();
  if (picture && firstTimestampS === undefined) setFirstTimestampS(picture.timestampS);

  const { pixels, tile, probe, color } = picture ?? {};
  const statistics = useCalmed(picture?.statistics, FIGURES_EVERY_MS);
  const { low, high } = manual ?? picture?.statistics ?? NO_LEVELS;
  const clipLevel = picture?.statistics.clipLevel;
  useLayoutEffect(() => {
    if (!pixels || !tile) return;
    const image = { values: pixels, width: tile.width };
    if (color) paintRgb(canvas.current!, image, { low, high, clipLevel });
    else paint(canvas.current!, image, { map, low, high, clipLevel });
  }, [canvas, pixels, tile, color, map, low, high, clipLevel]);
  const announce = useEffectEvent(() => {
    if (picture && stream === "standard") announceShown({ camera: camera.name, picture, levels: { low, high }, map });
  });
  useEffect(() => announce(), [pixels, map, low, high]);
  const isLuminance = picture && !color && Boolean(camera.camera?.color);

  const { x0 = 0, y0 = 0, step = 1 } = tile ?? {};
  const corner = geometry.toScreen({ x: x0, y: y0 });
  const placement = {
    transform: `matrix(${geometry.signed.x * step}, 0, 0, ${geometry.signed.y * step}, ${corner.x}, ${corner.y})`,
    imageRendering: geometry.scale * step >= 2 ? "pixelated" : "auto",
  } as const;
  const waitingFor = camera.camera?.acquiring ? "Waiting for the first frame…" : "No frame yet. Press “Go live”.";

  return (
    <section className="pane" aria-label={`${title} image`}>
      <header>
        <h2>{title}</h2>
        {picture && <Badge tone={stale ? "warn" : "good"}>{stale ? `Stale: ${stale}` : "Live"}</Badge>}
        <Saturation source={source} own={picture} />
        {isLuminance && (
          <Badge tone="idle" title="Filters take grey frames: (red + 2 green + blue) / 4.">
            From luminance
          </Badge>
        )}
        {picture && (
          <span className="readout" title={`Taken ${moment(picture.timestampS)}`}>
            <span>
              {frame.width} × {frame.height}
            </span>
            {describePixels(picture) && <span data-readout="colour">{describePixels(picture)}</span>}
            <span data-readout="frame">frame {picture.index}</span>
            {!stale && <span>{shownPerS.toFixed(shownPerS < 9.95 ? 1 : 0)}/s shown</span>}
          </span>
        )}
      </header>
      <p className="hint shows">{describeSource(source, filters)}</p>
      <div
        ref={area}
        className={`image ${cutting || onRegion ? "drawing" : ""} ${picture && stale ? "stale" : ""}`}
        role="application"
        aria-label="Image. Arrows pan, plus and minus zoom, 0 fits."
        tabIndex={0}
        {...handlers}
      >
        <canvas ref={canvas} hidden={!picture} style={placement} />
        {picture && (
          <Overlay
            pixelSize={calibration}
            geometry={geometry}
            cut={cut}
            region={onRegion && drawing ? regionOf(...drawing) : props.marked}
          />
        )}
        {picture && <ScaleBar umPerScreenPx={calibration && calibration.pixelWidthUm / geometry.scale} />}
        {(!picture || (problem && camera.online)) && <p className="notice">{problem ?? waitingFor}</p>}
        {onRegion && !drawing && <p className="notice tip">Drag over the part that you want.</p>}
      </div>
      <footer className="readout">
        <span data-readout="pixel">
          {probe ? <PixelReadout {...probe} /> : picture && `zoom ${Math.round(geometry.scale * 100)}%`}
        </span>
        {statistics &&
          (["min", "mean", "max"] as const).map((name) => (
            <span key={name}>
              {name} <b>{rounded(statistics[name], 5)}</b>
            </span>
          ))}
      </footer>
      <LevelsBar
        statistics={statistics}
        map={color ? undefined : map}
        levels={manual ?? statistics ?? NO_LEVELS}
        automatic={!manual}
        onLevels={setManual}
        onMap={setMap}
      />
      {cut && (
        <CutPlot
          line={cut}
          values={picture?.cut ?? []}
          pixelSize={calibration}
          fileName={`${camera.name}-profile.csv`}
        />
      )}
      {props.children}
    </section>
  );
}
