// How far the sample has moved between two frames.
import type { Point } from "#frames";
import { gaussianBlur, type Image } from "#kernels";
import { crossCorrelate, type Plane } from "./cross-correlation.js";

/** Frames are reduced to these sides: one for the search of all shifts, and one for the fraction of a pixel. */
const COARSE_SIDE = 170;
const FINE_SIDE = 1024;
/** Of a longer frame only the middle is used, since reducing all of it would leave too few rows. */
const MAX_ASPECT = 2;
/** Uneven lighting stays with the camera, so what is smoother than this many coarse pixels is left out. */
const BACKGROUND_SIGMA = 4;
/** Frames of noise alone stay below this correlation, even at the least size. */
const LEAST_CORRELATION = 0.4;
/** A second match that is this good, and this many coarse pixels from the best, might be the true one. */
const RIVAL = { share: 0.85, distance: 6 };
/** An overlap counts as having this share of its frame's contrast at the least, so that one stray bead is no match. */
const LEAST_ENERGY_SHARE = 0.4;
const MAX_CLIMB_STEPS = 16;

/** A frame, made ready for comparison. */
export interface View {
  /** Of the part of the frame that is used. */
  width: number;
  height: number;
  coarse: Plane;
  fine: Plane;
  /** The frame's pixels along one pixel of each plane. */
  coarseFactor: number;
  fineFactor: number;
}

/** The shift is in the frame's pixels, to the right and down. */
export type Match = { outcome: "found"; shiftPx: Point } | { outcome: "none" } | { outcome: "ambiguous" };

/** Sums squares of pixels, in a part of this size at the image's middle. */
function reduce(image: Image, { width, height }: Pick<Image, "width" | "height">, factor: number): Plane {
  const left = (image.width - width) >> 1;
  const top = (image.height - height) >> 1;
  const columns = Math.floor(width / factor);
  const rows = Math.floor(height / factor);
  const sums = new Float32Array(columns * rows);
  for (let y = 0; y < rows * factor; y++) {
    const row = Math.floor(y / factor) * columns;
    const start = (top + y) * image.width + left;
    for (let x = 0; x < columns * factor; x++) sums[row + Math.floor(x / factor)]! += image.pixels[start + x]! || 0;
  }
  return { width: columns, height: rows, pixels: sums };
}

/** Keeps the detail between two widths. */
function bandPass(plane: Plane, noiseSigma: number, backgroundSigma: number): Plane {
  const smooth = gaussianBlur(plane, noiseSigma).pixels;
  const background = gaussianBlur(plane, backgroundSigma).pixels;
  const pixels = new Float32Array(smooth.length);
  for (let at = 0; at < pixels.length; at++) pixels[at] = smooth[at]! - background[at]!;
  return { ...plane, pixels };
}

export function viewOf(frame: Image): View {
  const width = Math.min(frame.width, MAX_ASPECT * frame.height);
  const height = Math.min(frame.height, MAX_ASPECT * frame.width);
  const side = Math.max(width, height);
  const fineFactor = Math.ceil(side / FINE_SIDE);
  const ratio = Math.ceil(side / fineFactor / COARSE_SIDE);
  const reduced = reduce(frame, { width, height }, fineFactor);
  return {
    width,
    height,
    fine: bandPass(reduced, 1, BACKGROUND_SIGMA * ratio),
    coarse: bandPass(reduce(reduced, reduced, ratio), 0.6, BACKGROUND_SIGMA),
    fineFactor,
    coarseFactor: fineFactor * ratio,
  };
}

/** Gives the sum of squares in the part of a plane that overlaps a copy of it at (dx, dy). */
function overlapEnergy({ width, height, pixels }: Plane): (dx: number, dy: number) => number {
  const stride = width + 1;
  const sums = new Float64Array(stride * (height + 1));
  for (let y = 0; y < height; y++) {
    let inRow = 0;
    for (let x = 0; x < width; x++) {
      inRow += pixels[y * width + x]! ** 2;
      sums[(y + 1) * stride + x + 1] = sums[y * stride + x + 1]! + inRow;
    }
  }
  const least = LEAST_ENERGY_SHARE * sums.at(-1)!;
  return (dx, dy) => {
    const left = Math.max(0, dx);
    const right = width + Math.min(0, dx);
    const top = Math.max(0, dy) * stride;
    const bottom = (height + Math.min(0, dy)) * stride;
    return Math.max(least, sums[bottom + right]! - sums[bottom + left]! - sums[top + right]! + sums[top + left]!);
  };
}

function searchAllShifts(before: Plane, after: Plane): Match {
  const productAt = crossCorrelate(before, after);
  const energyBefore = overlapEnergy(before);
  const energyAfter = overlapEnergy(after);
  const bestAmong = (isAllowed: (x: number, y: number) => boolean): Point & { score: number } => {
    let best = { x: 0, y: 0, score: 0 };
    for (let y = -(before.height >> 1); y <= before.height >> 1; y++) {
      for (let x = -(before.width >> 1); x <= before.width >> 1; x++) {
        const score = productAt(x, y) / Math.sqrt(energyBefore(-x, -y) * energyAfter(x, y));
        if (score > best.score && Number.isFinite(score) && isAllowed(x, y)) best = { x, y, score };
      }
    }
    return best;
  };
  const best = bestAmong(() => true);
  if (best.score < LEAST_CORRELATION) return { outcome: "none" };
  const rival = bestAmong((x, y) => Math.hypot(x - best.x, y - best.y) > RIVAL.distance);
  if (rival.score > RIVAL.share * best.score) return { outcome: "ambiguous" };
  return { outcome: "found", shiftPx: { x: best.x, y: best.y } };
}

/** The correlation at shifts near `start`. All use the same part of `before`, so that none is favoured. */
function correlationNear(before: Plane, after: Plane, start: Point, reach: number): (x: number, y: number) => number {
  const { width, height } = before;
  const left = Math.max(0, -start.x) + reach;
  const right = width - Math.max(0, start.x) - reach;
  const top = Math.max(0, -start.y) + reach;
  const bottom = height - Math.max(0, start.y) - reach;
  const known = new Map<number, number>();
  const compute = (offset: number): number => {
    let product = 0;
    let energy = 0;
    for (let y = top; y < bottom; y++) {
      for (let at = y * width + left; at < y * width + right; at++) {
        const moved = after.pixels[at + offset]!;
        product += before.pixels[at]! * moved;
        energy += moved * moved;
      }
    }
    return energy > 0 ? product / Math.sqrt(energy) : 0;
  };
  return (x, y) => {
    const offset = y * width + x;
    if (!known.has(offset)) known.set(offset, compute(offset));
    return known.get(offset)!;
  };
}

/** The top of the quadratic surface through a peak and its eight neighbours. */
function topOf(score: (x: number, y: number) => number, { x, y }: Point): Point {
  const slopeX = (score(x + 1, y) - score(x - 1, y)) / 2;
  const slopeY = (score(x, y + 1) - score(x, y - 1)) / 2;
  const curveX = score(x + 1, y) + score(x - 1, y) - 2 * score(x, y);
  const curveY = score(x, y + 1) + score(x, y - 1) - 2 * score(x, y);
  const twist = (score(x + 1, y + 1) + score(x - 1, y - 1) - score(x + 1, y - 1) - score(x - 1, y + 1)) / 4;
  const determinant = curveX * curveY - twist * twist;
  if (!(determinant > 0)) return { x, y };
  return {
    x: x + (twist * slopeY - curveY * slopeX) / determinant,
    y: y + (twist * slopeX - curveX * slopeY) / determinant,
  };
}

/** Climbs from `start` to the nearest peak, which is looked for within `reach` pixels. */
function refine(before: Plane, after: Plane, start: Point, reach: number): Point {
  const score = correlationNear(before, after, start, reach + 1);
  let peak = start;
  for (let step = 0; step < MAX_CLIMB_STEPS; step++) {
    const from = peak;
    const around = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => ({ x: from.x + dx, y: from.y + dy })));
    for (const next of around) {
      const isNear = Math.abs(next.x - start.x) <= reach && Math.abs(next.y - start.y) <= reach;
      if (isNear && score(next.x, next.y) > score(peak.x, peak.y)) peak = next;
    }
    if (peak === from) break;
  }
  return topOf(score, peak);
}

/** Finds shifts of up to half of each side. */
export function findShift(before: View, after: View): Match {
  const match = searchAllShifts(before.coarse, after.coarse);
  if (match.outcome !== "found") return match;
  const { coarseFactor, fineFactor } = before;
  const ratio = coarseFactor / fineFactor;
  const start = { x: match.shiftPx.x * ratio, y: match.shiftPx.y * ratio };
  const { x, y } = refine(before.fine, after.fine, start, ratio + 1);
  return { outcome: "found", shiftPx: { x: x * fineFactor, y: y * fineFactor } };
}
