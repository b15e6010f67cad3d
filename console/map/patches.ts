// The small pictures that the map is made of.
import type { Point } from "../../libs/frames/calibration.js";
import { distance } from "./view.js";

export const PATCH_SIDE_PX = 256;
/** With 4 bytes for each pixel, 64 MiB. Beyond that, the oldest gives way. */
export const MAX_PATCHES = 256;
/** In noise, a pixel says nothing about its neighbour. */
const LEAST_CORRELATION = 0.1;

export interface Raster {
  values: ArrayLike<number>;
  width: number;
  /** 3 for red, green and blue, or else 1. */
  channels: number;
}

export interface Patch<Image = HTMLCanvasElement> {
  camera: string;
  /** Where the stage stood. */
  placeUm: Point;
  /** Of the frame's pixels, which tells one objective from another. */
  pixelUm: number;
  outlineUm: Point[];
  /** It has the whole frame, and something other than noise. */
  isWhole: boolean;
  hasDetail: boolean;
  image: Image;
}

export interface Seen<Image = HTMLCanvasElement> {
  /** The oldest first. */
  patches: Patch<Image>[];
  /** How many gave way. */
  dropped: number;
}

/** Takes the means of blocks, of which those at the edges may be smaller. */
export function shrunk({ values, width, channels }: Raster): Raster {
  const height = values.length / channels / width;
  const step = Math.ceil(Math.max(width, height) / PATCH_SIDE_PX);
  const columns = Math.ceil(width / step);
  const means = new Float32Array(columns * Math.ceil(height / step) * channels);
  for (let y = 0; y < height; y++) {
    const row = Math.floor(y / step);
    const blockHeight = Math.min(step, height - row * step);
    for (let x = 0; x < width; x++) {
      const column = Math.floor(x / step);
      const count = blockHeight * Math.min(step, width - column * step);
      for (let channel = 0; channel < channels; channel++)
        means[(row * columns + column) * channels + channel]! += values[(y * width + x) * channels + channel]! / count;
    }
  }
  return { values: means, width: columns, channels };
}

export function hasDetail({ values, channels }: Raster): boolean {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at]!;
  const mean = sum / values.length;
  let alone = 0;
  let together = 0;
  for (let at = channels; at < values.length; at++) {
    alone += (values[at]! - mean) ** 2;
    together += (values[at]! - mean) * (values[at - channels]! - mean);
  }
  return together > LEAST_CORRELATION * alone;
}

/** A patch replaces the one of its place, unless it shows less: switching the light off must not wipe the map. */
export function withPatch<Image>(seen: Seen<Image>, patch: Patch<Image>, toleranceUm: number): Seen<Image> {
  const old = seen.patches.find(
    ({ camera, pixelUm, placeUm }) =>
      camera === patch.camera && pixelUm === patch.pixelUm && distance(placeUm, patch.placeUm) <= toleranceUm,
  );
  const worth = (each: Patch<Image>): number => 2 * Number(each.hasDetail) + Number(each.isWhole);
  if (old && worth(old) > worth(patch)) return seen;
  const patches = [...seen.patches.filter((each) => each !== old), patch];
  return { patches: patches.slice(-MAX_PATCHES), dropped: seen.dropped + Math.max(patches.length - MAX_PATCHES, 0) };
}
