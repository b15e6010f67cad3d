// Between the stage's micrometres and the map's pixels on the screen.
import type { Calibration } from "#contract";
import { imageToStage, pixelToStage, stageToImage, type Point } from "../../libs/frames/calibration.js";
import type { Region } from "../../services/gateway/http/messages.js";
import type { Size } from "../controls/use-size.js";

const MIN_UM_PER_PX = 0.005;
const MAX_UM_PER_PX = 2000;
/** Of the box, when all is shown. */
const FILLED_SHARE = 0.85;

export interface Viewport {
  centreUm: Point;
  umPerPx: number;
}

export interface Turn {
  rotationDeg: number;
  flipped: boolean;
}

export const distance = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

/** The camera's, to a quarter turn: the map looks like the live image, and the stage's axes stay square on it. */
export function turnOf(orientation: Turn | undefined): Turn {
  return { rotationDeg: 90 * Math.round((orientation?.rotationDeg ?? 0) / 90), flipped: orientation?.flipped ?? false };
}

/** The stage places of a region's corners in a frame taken at `stageUm`: top left, top right, bottom right, bottom left. */
export function outlineOf(calibration: Calibration, stageUm: Point, { x0, y0, x1, y1 }: Region): Point[] {
  const corner = (x: number, y: number): Point => pixelToStage(calibration, stageUm, { x: x - 0.5, y: y - 0.5 });
  return [corner(x0, y0), corner(x1, y0), corner(x1, y1), corner(x0, y1)];
}

const withinZoom = (umPerPx: number): number => Math.min(Math.max(umPerPx, MIN_UM_PER_PX), MAX_UM_PER_PX);

/** Shows all the places, and at least `leastSpanUm` each way. */
export function fitted(placesUm: Point[], box: Size, turn: Turn, leastSpanUm: number): Viewport {
  const turned = placesUm.length > 0 ? placesUm.map((place) => stageToImage(turn, place)) : [{ x: 0, y: 0 }];
  const along = (side: "x" | "y"): { middle: number; span: number } => {
    const min = turned.reduce((least, place) => Math.min(least, place[side]), Infinity);
    const max = turned.reduce((most, place) => Math.max(most, place[side]), -Infinity);
    return { middle: (min + max) / 2, span: Math.max((max - min) / FILLED_SHARE, leastSpanUm) };
  };
  const x = along("x");
  const y = along("y");
  return {
    centreUm: imageToStage(turn, { x: x.middle, y: y.middle }),
    umPerPx: withinZoom(Math.max(x.span / box.width, y.span / box.height)),
  };
}

export class MapView {
  readonly middle: Point;

  constructor(
    readonly box: Size,
    readonly viewport: Viewport,
    private readonly turn: Turn,
  ) {
    this.middle = { x: box.width / 2, y: box.height / 2 };
  }

  toScreen({ x, y }: Point): Point {
    const { centreUm, umPerPx } = this.viewport;
    const offset = stageToImage(this.turn, { x: x - centreUm.x, y: y - centreUm.y });
    return { x: this.middle.x + offset.x / umPerPx, y: this.middle.y + offset.y / umPerPx };
  }

  toStage({ x, y }: Point): Point {
    const { centreUm, umPerPx } = this.viewport;
    const offset = imageToStage(this.turn, { x: x - this.middle.x, y: y - this.middle.y });
    return { x: centreUm.x + offset.x * umPerPx, y: centreUm.y + offset.y * umPerPx };
  }

  /** Magnifies by `factor`, and brings what was at `from` on the screen to `to`. */
  moved(from: Point, to: Point, factor = 1): Viewport {
    const { centreUm } = this.viewport;
    const umPerPx = withinZoom(this.viewport.umPerPx / factor);
    const held = this.toStage(from);
    const found = new MapView(this.box, { centreUm, umPerPx }, this.turn).toStage(to);
    return { centreUm: { x: centreUm.x + held.x - found.x, y: centreUm.y + held.y - found.y }, umPerPx };
  }
}
