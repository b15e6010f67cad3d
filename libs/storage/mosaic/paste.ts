// Where tiles overlap, each pixel comes from the tile whose centre is nearest. Nothing is blended, so every number in a
// mosaic is one that the camera gave, and from the part of a field where the light is most even.
import type { Roi } from "#contract";
import { pixelBytes } from "#frames";
import type { StoredImage } from "../ome-zarr/index.js";
import type { Layout, PlacedTile } from "./layout.js";

/** Gives one plane of an image, at the layout's level. Undefined for one that was not taken. */
export type ReadTile = (image: StoredImage) => Promise<Uint8Array | undefined>;

/** Columns of the mosaic. The end is exclusive. */
type Span = { start: number; end: number };

/** The columns of row `y` in which `earlier` is at least as near as `tile`. */
function keptBy(earlier: PlacedTile, tile: PlacedTile, y: number, { tileWidth, tileHeight }: Layout): Span {
  const none = { start: 0, end: 0 };
  if (y < earlier.top || y >= earlier.top + tileHeight) return none;
  const whole = { start: earlier.left, end: earlier.left + tileWidth };
  const middleRow = (tileHeight - 1) / 2;
  const leadInY = (y - tile.top - middleRow) ** 2 - (y - earlier.top - middleRow) ** 2;
  const apart = tile.left - earlier.left;
  if (apart === 0) return leadInY >= 0 ? whole : none;
  const border = (tile.left + earlier.left + tileWidth - 1) / 2 + leadInY / (2 * apart);
  if (apart > 0) return { start: whole.start, end: Math.min(whole.end, Math.floor(border) + 1) };
  return { start: Math.max(whole.start, Math.ceil(border)), end: whole.end };
}

function without(spans: Span[], cut: Span): Span[] {
  if (cut.end <= cut.start) return spans;
  const pieces = spans.flatMap(({ start, end }) => [
    { start, end: Math.min(end, cut.start) },
    { start: Math.max(start, cut.end), end },
  ]);
  return pieces.filter(({ start, end }) => end > start);
}

/** A region of one plane of the mosaic, row by row, with 0 where no tile lies. It holds one tile at a time. */
export async function paste(layout: Layout, region: Roi, readTile: ReadTile): Promise<Uint8Array> {
  const { tileWidth, tileHeight } = layout;
  const { x0, x1, y0, y1 } = region;
  const size = pixelBytes(layout.dtype);
  const result = new Uint8Array((x1 - x0) * (y1 - y0) * size);
  const pasted: PlacedTile[] = [];
  for (const tile of layout.tiles) {
    const { left, top } = tile;
    const columns = { start: Math.max(x0, left), end: Math.min(x1, left + tileWidth) };
    const rows = { start: Math.max(y0, top), end: Math.min(y1, top + tileHeight) };
    const plane = columns.end > columns.start && rows.end > rows.start && (await readTile(tile.image));
    if (!plane) continue;
    const neighbours = pasted.filter(
      (other) => Math.abs(other.left - left) < tileWidth && Math.abs(other.top - top) < tileHeight,
    );
    for (let y = rows.start; y < rows.end; y++) {
      let spans = [columns];
      for (const earlier of neighbours) spans = without(spans, keptBy(earlier, tile, y, layout));
      for (const { start, end } of spans) {
        const from = ((y - top) * tileWidth + start - left) * size;
        result.set(plane.subarray(from, from + (end - start) * size), ((y - y0) * (x1 - x0) + start - x0) * size);
      }
    }
    pasted.push(tile);
  }
  return result;
}
