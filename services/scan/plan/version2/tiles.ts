// Tiles lie along the frame's rows and columns, a whole number of pixels apart, at any angle of the camera.
import { imageToStage, stageToImage, type Point } from "#frames";
import { refusal } from "../sequence.js";
import { heightUmOf, widthUmOf } from "./field.js";
import { MAX_POSITIONS, type Field, type TilesEntry } from "./schema.js";

const DEFAULT_OVERLAP_PERCENT = 10;

export interface Tile {
  /** From the position that is tiled, along the stage's axes. */
  offsetUm: Point;
  /** Absent if the tiles form no grid. */
  cell?: { row: number; column: number };
}

/** Tiles by their corners are centred between them, wherever their position is. */
export function centreOf({ corners_um: corners }: TilesEntry): Point | undefined {
  if (!corners) return undefined;
  const [[x0, y0], [x1, y1]] = corners as [[number, number], [number, number]];
  return { x: (x0 + x1) / 2, y: (y0 + y1) / 2 };
}

export function checkCount(positions: number, where: string): void {
  if (positions > MAX_POSITIONS)
    throw refusal(where, `${positions} fields of view are more than the ${MAX_POSITIONS} allowed.`);
}

function listedTiles(offsets: [number, number][]): Tile[] {
  const ranksOf = (values: number[]): Map<number, number> =>
    new Map([...new Set(values)].sort((a, b) => a - b).map((value, rank) => [value, rank]));
  const columns = ranksOf(offsets.map(([x]) => x));
  const rows = ranksOf(offsets.map(([, y]) => y));
  const isGrid = rows.size * columns.size === offsets.length && new Set(offsets.map(String)).size === offsets.length;
  return offsets.map(([x, y]) => ({
    offsetUm: { x, y },
    cell: isGrid ? { row: rows.get(y)!, column: columns.get(x)! } : undefined,
  }));
}

/** The area to cover, along the stage's axes. */
function areaOf({ corners_um: corners, width_um, height_um }: TilesEntry): Point {
  if (!corners) return { x: width_um!, y: height_um! };
  return { x: Math.abs(corners[1]![0] - corners[0]![0]), y: Math.abs(corners[1]![1] - corners[0]![1]) };
}

/** In the order in which they are visited. `getField` is called only for tiles that need it. */
export function tilesOf(entry: TilesEntry, getField: () => Field): Tile[] {
  const { offsets_um: offsets, overlap_percent: overlap = DEFAULT_OVERLAP_PERCENT, snake = true } = entry;
  if (offsets) return listedTiles(offsets);
  const field = getField();
  const mounting = { rotationDeg: field.rotation_deg, flipped: field.flipped };
  // Rounding down keeps at least the overlap that was asked for.
  const stepPx = (sizePx: number): number => Math.max(1, Math.floor((sizePx * (100 - overlap)) / 100 + 1e-9));
  const stepUm = {
    x: stepPx(field.width_px) * field.pixel_width_um,
    y: stepPx(field.height_px) * field.pixel_height_um,
  };

  let { columns, rows } = entry;
  if (columns === undefined || rows === undefined) {
    const area = areaOf(entry);
    const diagonals = [area, { x: area.x, y: -area.y }].map((each) => stageToImage(mounting, each));
    const countAlong = (side: "x" | "y", fieldUm: number): number => {
      const spanUm = Math.max(...diagonals.map((diagonal) => Math.abs(diagonal[side])));
      return 1 + Math.max(0, Math.ceil((spanUm - fieldUm) / stepUm[side] - 1e-9));
    };
    columns = countAlong("x", widthUmOf(field));
    rows = countAlong("y", heightUmOf(field));
  }
  checkCount(rows * columns, "tiles");

  const tiles: Tile[] = [];
  for (let row = 0; row < rows; row++)
    for (let step = 0; step < columns; step++) {
      const column = snake && row % 2 === 1 ? columns - 1 - step : step;
      const inImage = { x: (column - (columns - 1) / 2) * stepUm.x, y: (row - (rows - 1) / 2) * stepUm.y };
      tiles.push({ offsetUm: imageToStage(mounting, inImage), cell: { row, column } });
    }
  return tiles;
}
