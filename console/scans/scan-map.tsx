import { useLayoutEffect, useMemo, useRef, useState, type PointerEvent, type ReactNode } from "react";
import type { ScanAxis } from "#contract";
import { count, rounded } from "../controls/format.js";
import { gradientOf, paint } from "../viewer/colour-maps.js";
import { clamp } from "../viewer/geometry.js";
import { rowsOfSlice } from "./grid.js";
import type { Columns } from "./rows.js";

interface MapProps {
  columns: Columns;
  measured: string;
  fast: ScanAxis;
  slow: ScanAxis;
  /** The axes that change faster still, such as z under tiles. */
  inner: ScanAxis[];
  layer: number;
}

export const axisTitle = ({ column, unit }: Pick<ScanAxis, "column" | "unit">): string =>
  column.replace(/\.target$/, "") + (unit && ` (${unit})`);

const shown = (value: number | null | undefined): string => (Number.isFinite(value) ? String(rounded(value!)) : "");

export function ScanMap({ columns, measured, fast, slow, inner, layer }: MapProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState(-1);
  const width = fast.points;
  const height = slow.points;
  const innerKey = JSON.stringify(inner);
  const { rows, values, low, high, taken } = useMemo(() => {
    const steps = (JSON.parse(innerKey) as ScanAxis[]).map(({ column, points }) => ({
      targets: columns.get(column) ?? [],
      points,
    }));
    const rows = rowsOfSlice(
      columns.get(fast.column)!,
      columns.get(slow.column)!,
      { width, height, inner: steps },
      layer,
    );
    const cells = columns.get(measured)!;
    const values = Float64Array.from(rows, (row) => cells[row] ?? NaN);
    const known = values.filter(Number.isFinite).sort();
    return { rows, values, low: known[0] ?? NaN, high: known.at(-1) ?? NaN, taken: known.length };
  }, [columns, measured, fast.column, slow.column, width, height, innerKey, layer]);
  useLayoutEffect(
    () => paint(canvas.current!, { values, width }, { map: "Viridis", low, high }),
    [values, width, low, high],
  );

  const cell = (column: string, at: number): string => shown(columns.get(column)![rows[at] ?? -1]);
  /** The target of the first cell that has been taken among these. */
  const edge = ({ column }: ScanAxis, start: number, stride: number, length: number): string =>
    Array.from({ length }, (_, at) => cell(column, start + at * stride)).find(Boolean) ?? "";
  const onPointerMove = ({ clientX, clientY, currentTarget }: PointerEvent): void => {
    const box = currentTarget.getBoundingClientRect();
    const place = (share: number, size: number): number => clamp(Math.floor(share * size), 0, size - 1);
    const line = place((clientY - box.top) / box.height, height);
    const column = place((clientX - box.left) / box.width, width);
    setPointed(line * width + column);
  };

  return (
    <div className="map">
      <div className="map-frame" style={{ "--aspect": clamp(width / height, 0.5, 3) } as object}>
        <div className="scale upright">
          <span>{edge(slow, 0, 1, width)}</span>
          <span>{axisTitle(slow)}</span>
          <span>{edge(slow, (height - 1) * width, 1, width)}</span>
        </div>
        <canvas
          ref={canvas}
          role="img"
          aria-label={`Map, ${count(taken)} points`}
          onPointerMove={onPointerMove}
          onPointerLeave={() => setPointed(-1)}
        />
        <div className="colour-bar">
          <i style={{ background: gradientOf("Viridis").replace("right", "top") }} />
          <span>{shown(high)}</span>
          <span>{shown(low)}</span>
        </div>
        <div className="scale">
          <span>{edge(fast, 0, width, height)}</span>
          <span>{axisTitle(fast)}</span>
          <span>{edge(fast, width - 1, width, height)}</span>
        </div>
      </div>
      {cell(measured, pointed) && (
        <span className="plot-readout">
          {cell(fast.column, pointed)}, {cell(slow.column, pointed)}: <b>{cell(measured, pointed)}</b>
        </span>
      )}
    </div>
  );
}
