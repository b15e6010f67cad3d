// Between a frame's pixels and the stage's micrometres. It imports no code, so that a browser can use it.
//
// A point of the sample has a *stage place*: the position of the stage that brings it to the centre of the sensor.
// Its *image place* is the same in axes that run along the frame's rows and columns. All frames of a camera lie square
// in those axes, at any angle of the camera, so tiles are stored and pasted by their image places.
import type { Calibration, Orientation } from "#contract";

export interface Point {
  x: number;
  y: number;
}

/** A camera whose orientation is not known is taken to lie along the stage's axes. */
type Mounting = Pick<Orientation, "rotationDeg" | "flipped"> | undefined;

const MICROMETRES_PER_UNIT = new Map([
  ["nm", 1e-3],
  ["um", 1],
  ["µm", 1],
  ["μm", 1],
  ["mm", 1e3],
  ["cm", 1e4],
  ["m", 1e6],
  ["in", 25_400],
]);

/** Undefined for a unit that is no length, such as steps or degrees. */
export const micrometresPer = (unit: string): number | undefined => MICROMETRES_PER_UNIT.get(unit);

/** Turns from +x towards +y. Quarter turns are exact, so that they add no noise to coordinates. */
function rotate({ x, y }: Point, degrees: number): Point {
  const radians = (degrees * Math.PI) / 180;
  const snap = degrees % 90 === 0 ? Math.round : Number;
  const cos = snap(Math.cos(radians));
  const sin = snap(Math.sin(radians));
  return { x: cos * x - sin * y + 0, y: sin * x + cos * y + 0 };
}

/** From the frame's axes (right, down) to the stage's. */
export function imageToStage(mounting: Mounting, { x, y }: Point): Point {
  return rotate({ x: mounting?.flipped ? -x : x, y }, mounting?.rotationDeg ?? 0);
}

export function stageToImage(mounting: Mounting, place: Point): Point {
  const { x, y } = rotate(place, -(mounting?.rotationDeg ?? 0));
  return { x: mounting?.flipped ? 0 - x : x, y };
}

/**
 * The stage place of a point in a frame that was taken at `stageUm`. Whole numbers in `pixel` are the centres of pixels,
 * and (0, 0) is the first.
 */
export function pixelToStage(calibration: Calibration, stageUm: Point, pixel: Point): Point {
  const offset = imageToStage(calibration.orientation, {
    x: (pixel.x - calibration.centerXPx) * calibration.pixelWidthUm,
    y: (pixel.y - calibration.centerYPx) * calibration.pixelHeightUm,
  });
  return { x: stageUm.x + offset.x, y: stageUm.y + offset.y };
}

/** Where the point with the stage place `placeUm` shows in a frame that was taken at `stageUm`. */
export function stageToPixel(calibration: Calibration, stageUm: Point, placeUm: Point): Point {
  const offset = stageToImage(calibration.orientation, { x: placeUm.x - stageUm.x, y: placeUm.y - stageUm.y });
  return {
    x: calibration.centerXPx + offset.x / calibration.pixelWidthUm,
    y: calibration.centerYPx + offset.y / calibration.pixelHeightUm,
  };
}

/** The image place of the first pixel's centre, in a frame that was taken at `stageUm`. OME-Zarr's translation is this. */
export function frameOriginUm(calibration: Calibration, stageUm: Point): Point {
  const center = stageToImage(calibration.orientation, stageUm);
  return {
    x: center.x - calibration.centerXPx * calibration.pixelWidthUm,
    y: center.y - calibration.centerYPx * calibration.pixelHeightUm,
  };
}
