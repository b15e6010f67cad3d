import { stageToImage, type Point } from "#frames";

export interface Observation {
  stageUm: Point;
  /** How far the sample has moved in the image, in unbinned pixels. */
  shiftPx: Point;
}

export interface Fit {
  pixelSizeUm: number;
  /** Above -180, and up to 180. */
  rotationDeg: number;
  flipped: boolean;
  /** By how much each observation misses the fit, in unbinned pixels. */
  errorsPx: Point[];
}

export const rootMeanSquare = (points: Point[]): number =>
  Math.sqrt(points.reduce((sum, { x, y }) => sum + x * x + y * y, 0) / points.length);

function centered(points: Point[]): Point[] {
  const meanX = points.reduce((sum, { x }) => sum + x, 0) / points.length;
  const meanY = points.reduce((sum, { y }) => sum + y, 0) / points.length;
  return points.map(({ x, y }) => ({ x: x - meanX, y: y - meanY }));
}

function fitWith(observations: Observation[], flipped: boolean): Fit {
  const moves = centered(observations.map(({ stageUm }) => stageUm));
  // The view moves one way, and so the sample in the image moves the other.
  const views = centered(observations.map(({ shiftPx }) => ({ x: -shiftPx.x, y: -shiftPx.y })));
  let along = 0;
  let across = 0;
  let squares = 0;
  for (const [at, move] of moves.entries()) {
    const { x, y } = views[at]!;
    const unflippedX = flipped ? -x : x;
    along += unflippedX * move.x + y * move.y;
    across += unflippedX * move.y - y * move.x;
    squares += move.x ** 2 + move.y ** 2;
  }
  const pixelSizeUm = squares / Math.hypot(along, across);
  const rotationDeg = (Math.atan2(across, along) * 180) / Math.PI;
  const errorsPx = moves.map((move, at) => {
    const expected = stageToImage({ rotationDeg, flipped }, move);
    return { x: views[at]!.x - expected.x / pixelSizeUm, y: views[at]!.y - expected.y / pixelSizeUm };
  });
  return { pixelSizeUm, rotationDeg, flipped, errorsPx };
}

/** The scale, rotation and flip that explain the shifts best, by least squares. */
export function fitCalibration(observations: Observation[]): Fit {
  const plain = fitWith(observations, false);
  const flipped = fitWith(observations, true);
  // The wrong one of the two can find no scale at all, and its errors are then not numbers.
  const missOf = ({ errorsPx }: Fit): number =>
    Number.isNaN(rootMeanSquare(errorsPx)) ? Infinity : rootMeanSquare(errorsPx);
  return missOf(flipped) < missOf(plain) ? flipped : plain;
}
