// Where a scan's rows belong on a map. The table is in the order taken, in which a snake runs every other pass backwards.

type Cells = (number | null)[];

/**
 * The place along its axis for each of `targets`, which has one target for each step of that axis, pass after pass.
 * Passes are told apart by their steps and not their positions, since those of a relative axis differ from site to site.
 */
export function placesAlong(targets: Cells, points: number): number[] {
  const at = (index: number): number => targets[index] ?? NaN;
  const firstStep = at(1) - at(0);
  const stepBack = at(points - 2) - at(points - 1);
  let backwards = false;
  return targets.map((_, index) => {
    const step = index % points;
    if (step === 0 && index > 0) {
      const taken = at(index + 1) - at(index);
      if (index + 1 < targets.length) backwards = Math.abs(taken - stepBack) < Math.abs(taken - firstStep);
      // A pass that has only just begun is a snake's if it begins where the last one ended.
      else backwards = at(index) === at(index - 1) && !backwards;
    }
    return backwards ? points - 1 - step : step;
  });
}

/** For each cell of one layer of the two fastest axes, row by row: its row in the table, or -1 if it has none yet. */
export function rowsOfLayer(fast: Cells, slow: Cells, width: number, height: number, layer: number): Int32Array {
  const columns = placesAlong(fast, width);
  const slowSteps = slow.filter((_, row) => row % width === 0);
  const lines = placesAlong(slowSteps, height);
  const rows = new Int32Array(width * height).fill(-1);
  const endRow = Math.min((layer + 1) * rows.length, fast.length);
  for (let row = layer * rows.length; row < endRow; row++) {
    const line = lines[Math.floor(row / width)]!;
    rows[line * width + columns[row]!] = row;
  }
  return rows;
}

/** The place among the axes of the one that runs across a map. The one before it runs down. */
export function fastAxisOfMap(columns: string[]): number {
  const isLateral = (column = ""): boolean => /\.[xy]\.target$/.test(column);
  const at = columns.findLastIndex((column, place) => isLateral(column) && isLateral(columns[place - 1]));
  return at < 0 ? columns.length - 1 : at;
}

interface MapShape {
  width: number;
  height: number;
  /** The axes that change faster than the map's two, slowest first, with a target for each row. */
  inner: { targets: Cells; points: number }[];
}

/** As `rowsOfLayer`, where each cell has a row for each step of the inner axes. Each such step is a layer. */
export function rowsOfSlice(fast: Cells, slow: Cells, { width, height, inner }: MapShape, layer: number): Int32Array {
  const stepOfRow = new Int32Array(fast.length);
  let rowsPerCell = 1;
  for (const { targets, points } of inner.toReversed()) {
    const places = placesAlong(
      targets.filter((_, row) => row % rowsPerCell === 0),
      points,
    );
    for (const row of stepOfRow.keys()) {
      const step = Math.floor(row / rowsPerCell);
      stepOfRow[row]! += (places[step] ?? step % points) * rowsPerCell;
    }
    rowsPerCell *= points;
  }
  const slice = [...stepOfRow.keys()].filter((row) => stepOfRow[row] === layer % rowsPerCell);
  const sliced = (cells: Cells): Cells => slice.map((row) => cells[row] ?? null);
  const rows = rowsOfLayer(sliced(fast), sliced(slow), width, height, Math.floor(layer / rowsPerCell));
  return rows.map((row) => slice[row] ?? -1);
}
