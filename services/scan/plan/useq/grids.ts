// The tiles of useq-schema's grids. They lie along the stage's axes, and their first row has the largest y.
import { refusal } from "../sequence.js";
import { tidyUm } from "../version2/sample-axes.js";
import { checkCount } from "../version2/tiles.js";
import type { UseqGrid } from "./schema.js";

type Cell = [row: number, column: number];
export type Pair = [x: number, y: number];

export interface GridTiles {
  offsetsUm: Pair[];
  /** For a grid between edges: what the offsets count from, in place of a position. */
  originUm?: Pair;
}

/** From the middle outwards: right, down, left and up, with legs that grow after every second turn. */
function spiralCells(rows: number, columns: number): Cell[] {
  let row = Math.floor((rows - 1) / 2);
  let column = Math.floor((columns - 1) / 2);
  const cells: Cell[] = [[row, column]];
  const walk = (rowStep: number, columnStep: number, steps: number): void => {
    const isBeside = rowStep === 0 ? row < 0 || row >= rows : column < 0 || column >= columns;
    for (let step = 1; step <= steps && !isBeside; step++) {
      const cell: Cell = [row + step * rowStep, column + step * columnStep];
      if (cell[0] >= 0 && cell[0] < rows && cell[1] >= 0 && cell[1] < columns) cells.push(cell);
    }
    row += steps * rowStep;
    column += steps * columnStep;
  };
  for (let steps = 1; cells.length < rows * columns; steps++) {
    const sign = steps % 2 === 1 ? 1 : -1;
    walk(0, sign, steps);
    walk(sign, 0, steps);
  }
  return cells;
}

function cellsOf(rows: number, columns: number, mode: UseqGrid["mode"] = "row_wise_snake"): Cell[] {
  if (mode === "spiral") return spiralCells(rows, columns);
  const isByRow = mode.startsWith("row");
  const passLength = isByRow ? columns : rows;
  return Array.from({ length: rows * columns }, (_, index) => {
    const pass = Math.floor(index / passLength);
    const isBackwards = mode.endsWith("snake") && pass % 2 === 1;
    const step = isBackwards ? passLength - 1 - (index % passLength) : index % passLength;
    return isByRow ? [pass, step] : [step, pass];
  });
}

/** `cameraFieldUm` is called if the grid does not say how large a field of view is. */
export function gridTiles(grid: UseqGrid, where: string, cameraFieldUm: () => Pair): GridTiles {
  if ("num_points" in grid || "vertices" in grid)
    throw refusal(
      where,
      `labrig cannot lay out ${"vertices" in grid ? "a polygon" : "random points"}. List them as stage_positions.`,
    );
  const { top, bottom, left, right, width, height, overlap = 0 } = grid;
  const hasEdges = top !== undefined && bottom !== undefined && left !== undefined && right !== undefined;
  if (!hasEdges && !(grid.rows && grid.columns) && !(width && height && width > 0 && height > 0)) {
    const isOnePoint = [top, bottom, left, right, width, height, grid.rows, grid.columns].every(
      (each) => each === undefined,
    );
    if (isOnePoint && !grid.z) return { offsetsUm: [[grid.x ?? 0, grid.y ?? 0]] };
    throw refusal(where, "it needs rows and columns; or width and height; or top, bottom, left and right.");
  }
  const fieldX = grid.fov_width ?? cameraFieldUm()[0];
  const fieldY = grid.fov_height ?? cameraFieldUm()[1];
  const [overlapX, overlapY] = typeof overlap === "number" ? [overlap, overlap] : overlap;
  if (overlapX >= 100 || overlapY >= 100) throw refusal(where, "the overlap must be less than 100 per cent.");
  const stepX = fieldX - (fieldX * overlapX) / 100;
  const stepY = fieldY - (fieldY * overlapY) / 100;

  const covering = (span: number, field: number, step: number): number =>
    1 + Math.max(0, Math.ceil((Math.abs(span) - field) / step));
  const columns = hasEdges ? covering(right - left, fieldX, stepX) : (grid.columns ?? Math.ceil(width! / stepX));
  const rows = hasEdges ? covering(top - bottom, fieldY, stepY) : (grid.rows ?? Math.ceil(height! / stepY));
  checkCount(rows * columns, where);
  const isCentred = !hasEdges && grid.relative_to !== "top_left";
  const [middleRow, middleColumn] = isCentred ? [(rows - 1) / 2, (columns - 1) / 2] : [0, 0];
  return {
    offsetsUm: cellsOf(rows, columns, grid.mode).map(([row, column]) => [
      tidyUm((column - middleColumn) * stepX),
      tidyUm((middleRow - row) * stepY),
    ]),
    originUm: hasEdges ? [Math.min(left, right) + fieldX / 2, Math.max(top, bottom) - fieldY / 2] : undefined,
  };
}
