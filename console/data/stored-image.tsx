import { useLayoutEffect, useRef, type ReactNode, type RefObject } from "react";
import type { Point } from "../../services/gateway/http/messages.js";
import { rounded } from "../controls/format.js";
import { paint, paintRgb } from "../viewer/colour-maps.js";
import type { Geometry, Viewport } from "../viewer/geometry.js";
import { ScaleBar } from "../viewer/scale-bar.js";
import { useGestures } from "../viewer/use-gestures.js";
import { levelsOf, type Look } from "./channels.js";
import { composite } from "./composite.js";
import type { StoredPicture } from "./fetching.js";

export interface ShownChannel {
  name: string;
  look: Look;
  picture: StoredPicture;
}

interface ImageProps {
  area: RefObject<HTMLDivElement | null>;
  geometry: Geometry;
  /** Those that have pixels. They share one tile. */
  channels: ShownChannel[];
  isComposite: boolean;
  pixelSizeUm: number;
  notice?: string | false;
  onViewport: (viewport: Viewport) => void;
}

function draw(canvas: HTMLCanvasElement, channels: ShownChannel[], isComposite: boolean): void {
  const { look, picture } = channels[0]!;
  const image = { values: picture.pixels, width: picture.tile!.width };
  if (picture.color) return paintRgb(canvas, image, levelsOf(look, picture));
  if (!isComposite) return paint(canvas, image, { ...levelsOf(look, picture), map: look.map });
  const layers = channels.map((each) => ({
    ...levelsOf(each.look, each.picture),
    values: each.picture.pixels,
    colour: each.look.colour,
  }));
  paintRgb(canvas, { ...image, values: composite(layers) }, { low: 0, high: 255 });
}

/** A reduced picture has means, and so has the colour of a Bayer frame. */
function valueAt({ tile, pixels, color }: StoredPicture, { x, y }: Point): string {
  const { x0, y0, step, width, height } = tile!;
  const column = Math.floor((x - x0) / step);
  const row = Math.floor((y - y0) / step);
  if (column < 0 || row < 0 || column >= width || row >= height) return "";
  const samples = color ? 3 : 1;
  const values = Array.from({ length: samples }, (_, at) => rounded(pixels[(row * width + column) * samples + at]!));
  return `${step > 1 || color?.startsWith("bayer") ? "≈" : ""}${values.join(", ")}`;
}

export function StoredImage(props: ImageProps): ReactNode {
  const { area, geometry, channels, isComposite, pixelSizeUm, notice, onViewport } = props;
  const canvas = useRef<HTMLCanvasElement>(null);
  const { handlers, pointer } = useGestures(area, { geometry, onViewport });
  useLayoutEffect(() => {
    if (channels.length > 0) draw(canvas.current!, channels, isComposite);
  }, [channels, isComposite]);
  const { x0 = 0, y0 = 0, step = 1 } = channels[0]?.picture.tile ?? {};
  const corner = geometry.toScreen({ x: x0, y: y0 });
  const magnification = geometry.scale * step;
  const placement = {
    transform: `matrix(${magnification}, 0, 0, ${magnification}, ${corner.x}, ${corner.y})`,
    imageRendering: magnification >= 2 ? "pixelated" : "auto",
  } as const;
  const pixel = pointer && geometry.pixelAt(pointer);
  return (
    <>
      <div
        ref={area}
        className="image"
        role="application"
        aria-label="Image. Arrows pan, plus and minus zoom, 0 fits."
        tabIndex={0}
        {...handlers}
      >
        <canvas ref={canvas} hidden={channels.length === 0} style={placement} />
        <ScaleBar umPerScreenPx={pixelSizeUm / geometry.scale} />
        {notice && <p className="notice">{notice}</p>}
      </div>
      <footer className="readout">
        <span data-readout="pixel">
          {pixel ? `x ${pixel.x}, y ${pixel.y}:` : `zoom ${Math.round(geometry.scale * 100)}%`}
          {pixel &&
            channels.map(({ name, picture }, at) => (
              <span key={at}>
                {" "}
                {isComposite && name} <b>{valueAt(picture, pixel)}</b>
              </span>
            ))}
        </span>
      </footer>
    </>
  );
}
