// Which images make a mosaic, and where each goes. A store places its images in the camera's own axes, so the tiles lie
// square to each other at any angle of the camera, and none has to be resampled.
import { isDeepStrictEqual } from "node:util";
import { LabrigError, quote } from "#base";
import type { Dtype, Point } from "#frames";
import type { StoredImage } from "../ome-zarr/index.js";
import type { ImageFacts } from "../ome-zarr/placement.js";

/** The tiles of one well, or around one position. */
export interface Site {
  name: string;
  images: StoredImage[];
}

export interface PlacedTile {
  image: StoredImage;
  /** Of its first pixel, in the mosaic. */
  left: number;
  top: number;
}

export interface Layout {
  dtype: Dtype;
  width: number;
  height: number;
  tileWidth: number;
  tileHeight: number;
  pixelUm: Point;
  /** Of the centre of the mosaic's first pixel, in the store's coordinates. */
  originUm: Point;
  tiles: PlacedTile[];
}

/** Two tiled places with the same name give two mosaics, "A" and "A 2". */
export function sitesOf(images: StoredImage[]): Site[] {
  // Tiles that form no grid have no row and column. What tells them from a lone position is that it bears its site's name.
  const lone = new Set(images.filter(({ name, attributes }) => name === attributes.site).map(({ name }) => name));
  const visits = new Map<string, number>();
  const sites = new Map<string, Site>();
  for (const image of images) {
    const { site, tile } = image.attributes;
    if (typeof site !== "string" || (!tile && lone.has(site))) continue;
    const tileKey = JSON.stringify([site, tile ?? image.path]);
    const visit = (visits.get(tileKey) ?? 0) + 1;
    visits.set(tileKey, visit);
    const key = JSON.stringify([site, visit]);
    if (!sites.has(key)) sites.set(key, { name: visit > 1 ? `${site} ${visit}` : site, images: [] });
    sites.get(key)!.images.push(image);
  }
  return [...sites.values()];
}

/**
 * The fraction of a pixel at which to put the mosaic's grid, so that rounding moves the tiles least against each other.
 * Two tiles at 0.49 and 0.51 would otherwise be rounded a whole pixel apart.
 */
function gridPhase(placesPx: number[]): number {
  const fractions = placesPx.map((place) => place - Math.floor(place)).sort((a, b) => a - b);
  const gaps = fractions.map((fraction, at) => (fractions[at + 1] ?? fractions[0]! + 1) - fraction);
  const widest = gaps.reduce((best, gap, at) => (gap > gaps[best]! ? at : best), 0);
  return fractions[widest]! + gaps[widest]! / 2 - 0.5;
}

function placeAlong(placesUm: number[], pixelUm: number): { offsets: number[]; span: number; originUm: number } {
  const placesPx = placesUm.map((place) => place / pixelUm);
  const phase = gridPhase(placesPx);
  const rounded = placesPx.map((place) => Math.round(place - phase));
  const first = rounded.reduce((a, b) => Math.min(a, b));
  const last = rounded.reduce((a, b) => Math.max(a, b));
  return { offsets: rounded.map((place) => place - first), span: last - first, originUm: (first + phase) * pixelUm };
}

/** A tile's place is in the axes, and at the scale, of the calibration that it was taken with. */
function checkOneCalibration({ name, images }: Site): void {
  const geometryOf = ({ levels, attributes }: StoredImage): unknown[] => {
    const { rotationDeg, flipped } = (attributes as Partial<ImageFacts>).calibration?.orientation ?? {};
    return [levels[0]!.scale, rotationDeg, flipped];
  };
  const odd = images.find((image) => !image.units.x || !isDeepStrictEqual(geometryOf(image), geometryOf(images[0]!)));
  if (!odd) return;
  const why = odd.units.x ? "another calibration than the first" : "no pixel size";
  throw new LabrigError(
    "not_ready",
    `The tiles of ${quote(name)} cannot be joined, since ${quote(odd.name)} was taken with ${why}.`,
  );
}

/** Places a site's tiles at a level of the pyramid, each on the whole pixel nearest to where it was measured. */
export function layOut(site: Site, level = 0): Layout {
  checkOneCalibration(site);
  const { images } = site;
  const { width, height, scale } = images[0]!.levels[level]!;
  const places = images.map(({ levels }) => levels[level]!.translation);
  const across = placeAlong(
    places.map(({ x }) => x),
    scale.x,
  );
  const down = placeAlong(
    places.map(({ y }) => y),
    scale.y,
  );
  return {
    dtype: images[0]!.dtype,
    width: across.span + width,
    height: down.span + height,
    tileWidth: width,
    tileHeight: height,
    pixelUm: { x: scale.x, y: scale.y },
    originUm: { x: across.originUm, y: down.originUm },
    tiles: images.map((image, at) => ({ image, left: across.offsets[at]!, top: down.offsets[at]! })),
  };
}
