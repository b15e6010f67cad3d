import { useMemo, useState, type ReactNode } from "react";
import type { ScanStatus } from "#contract";
import { Select } from "../controls/choices.js";
import { count } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { Problem } from "../controls/parts.js";
import { Plot } from "../controls/plot.js";
import { usePreference } from "../lab/preferences.js";
import { usePolled } from "../lab/use-polled.js";
import { fastAxisOfMap } from "./grid.js";
import { MAX_ROWS, ScanRows, type Columns } from "./rows.js";
import { axisTitle, ScanMap } from "./scan-map.js";

const READ_EVERY_MS = 250;
const MAX_MAP_SIDE = 2048;
const MAP = "as a map";

function Curve({ columns, x, y, xLabel }: { columns: Columns; x: string; y: string; xLabel: string }): ReactNode {
  const curve = useMemo(() => {
    const xs = columns.get(x)!;
    const ys = columns.get(y)!;
    const rows = [...xs.keys()].filter((row) => xs[row] !== null).sort((a, b) => xs[a]! - xs[b]!);
    return { x: rows.map((row) => xs[row]!), y: rows.map((row) => ys[row] ?? null) };
  }, [columns, x, y]);
  return <Plot label="Curve" xLabel={xLabel} {...curve} />;
}

const isExperiment = ({ columns }: ScanStatus): boolean => columns.includes("channel.name");

/** An experiment that measures nothing has only its images to show. */
export const hasPlot = (scan: ScanStatus): boolean => !isExperiment(scan) || scan.measuredColumns.length > 0;

/** A map of x and y, or else of the two fastest axes, where there are two. Otherwise it is a curve. */
export function ScanPlot({ scan }: { scan: ScanStatus }): ReactNode {
  const isNumeric = (column: string): boolean => !scan.textColumns.includes(column);
  const axes = scan.axes.filter(({ points }) => points > 1);
  const fastAt = fastAxisOfMap(axes.map(({ column }) => column));
  const fast = axes[fastAt];
  const slow = axes[fastAt - 1];
  const inner = axes.slice(fastAt + 1);
  const innerPoints = inner.reduce((product, { points }) => product * points, 1);
  // An experiment's tiles, channels and planes are no directions on the sample.
  const isLoop = (column = ""): boolean => isExperiment(scan) && !column.endsWith(".target");
  const canMap =
    ![fast, slow].some((axis) => isLoop(axis?.column)) &&
    [fast, slow].every((axis) => axis && isNumeric(axis.column) && axis.points <= MAX_MAP_SIDE);
  const xAxes = [
    ...axes.filter(({ column }) => isNumeric(column)).toReversed(),
    { column: "point", unit: "" },
    { column: "elapsed_s", unit: "" },
  ];
  const ways = [...(canMap ? [MAP] : []), ...new Set(xAxes.map(({ column }) => column))];
  const [wantedWay, setWay] = useState("");
  const way = ways.includes(wantedWay) ? wantedWay : ways[0]!;
  const titleOf = (column: string): string => axisTitle(xAxes.find((axis) => axis.column === column)!);

  const plottable = [...new Set([...scan.measuredColumns, ...scan.columns])].filter(isNumeric);
  const [wantedColumn, setColumn] = usePreference("scan.column", "");
  const measured = plottable.includes(wantedColumn) ? wantedColumn : plottable[0]!;

  const subject = JSON.stringify([scan.name, measured, ...xAxes.map(({ column }) => column)]);
  const rows = useMemo(() => {
    const [name, ...wanted] = JSON.parse(subject) as [string, ...string[]];
    return new ScanRows(name, wanted);
  }, [subject]);
  const { data: columns, error } = usePolled(subject, () => rows.read(scan.done), READ_EVERY_MS);

  const layerPoints = canMap ? fast!.points * slow!.points : scan.points;
  const passes = Math.ceil((columns?.get("point")!.length ?? 0) / (layerPoints * innerPoints));
  const layers = Math.max(passes, 1) * innerPoints;
  const [wantedLayer, setLayer] = useState(Infinity);
  const layer = Math.min(wantedLayer, layers);

  return (
    <section className="trace result" aria-label="Result">
      <header className="row">
        <Select label="What to plot" value={measured} choices={plottable} onChange={setColumn} />
        <Select
          label="How to plot it"
          value={way}
          choices={ways}
          captionOf={(each) => (each === MAP ? MAP : `against ${titleOf(each)}`)}
          onChange={setWay}
        />
        {way === MAP && scan.points > layerPoints && (
          <label className="row layer" title="A step of the other axes. At the last one, the map follows the scan.">
            Layer
            <NumberField
              integer
              min={1}
              max={layers}
              unit={`of ${scan.points / layerPoints}`}
              value={layer}
              onCommit={(next) => setLayer(next === layers ? Infinity : next)}
            />
          </label>
        )}
        {scan.done > MAX_ROWS && <span className="hint">Only about the first {count(MAX_ROWS)} points are shown.</span>}
      </header>
      <Problem>{error}</Problem>
      {columns &&
        (way === MAP ? (
          <ScanMap columns={columns} measured={measured} fast={fast!} slow={slow!} inner={inner} layer={layer - 1} />
        ) : (
          <Curve columns={columns} x={way} y={measured} xLabel={titleOf(way)} />
        ))}
    </section>
  );
}
