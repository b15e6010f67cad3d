import type { ReactNode } from "react";
import { Button } from "../../controls/button.js";
import { Select } from "../../controls/choices.js";
import { rounded } from "../../controls/format.js";
import { pairOf } from "../../map/marks.js";
import { withPart, type Experiment, type Tiles } from "../experiment.js";
import { counted, Figure, ticked, TickedPart, type PartProps } from "./fields.js";

const USUAL_OVERLAP_PERCENT = 10;
const FIRST: Tiles = { columns: 2, rows: 2, overlap_percent: USUAL_OVERLAP_PERCENT };
const GRID = "Columns and rows";
const AREA = "Width and height";
const CORNERS = "Between two corners";

function wayOf(tiles: Tiles): string {
  if (tiles.offsets_um) return `At ${counted(tiles.offsets_um.length, "offset")}, from the plan’s text`;
  if (tiles.corners_um) return CORNERS;
  return tiles.width_um === undefined ? GRID : AREA;
}

export const tickTiles = (experiment: Experiment, isOn: boolean): Experiment =>
  ticked(experiment, "tiles", isOn, FIRST);

export function TilesPart({ experiment, onChange, camera, stage }: PartProps): ReactNode {
  const tiles = experiment.plan.tiles ?? FIRST;
  const { columns = 1, rows = 1, overlap_percent: overlap = USUAL_OVERLAP_PERCENT, corners_um: corners, snake } = tiles;
  const way = wayOf(tiles);
  const here = stage.xyUm && pairOf(stage.xyUm);
  const set = (next: Tiles): void => onChange(withPart(experiment, "tiles", { ...tiles, ...next }));
  const choose = (chosen: string): void => {
    const extent = {
      [GRID]: FIRST,
      [AREA]: { width_um: 500, height_um: 500 },
      [CORNERS]: { corners_um: [here!, here!] },
    }[chosen];
    onChange(withPart(experiment, "tiles", { ...extent, overlap_percent: overlap, snake }));
  };
  const figure = (label: string, key: "columns" | "rows" | "width_um" | "height_um"): ReactNode => {
    const limits = key.endsWith("_um") ? { unit: "µm", min: 0.001 } : { integer: true, min: 1 };
    return (
      <Figure key={key} label={label} {...limits} value={tiles[key]} onCommit={(value) => set({ [key]: value })} />
    );
  };

  const { calibration, frameWidth = 0, frameHeight = 0 } = camera?.camera ?? {};
  const coveredUm = (fields: number, fieldUm: number): number =>
    rounded(fieldUm * (1 + (fields - 1) * (1 - overlap / 100)), 3);
  const covered =
    calibration &&
    `${coveredUm(columns, frameWidth * calibration.pixelWidthUm)} × ${coveredUm(rows, frameHeight * calibration.pixelHeightUm)} µm`;
  return (
    <TickedPart
      title="Tiles"
      isOn={experiment.on.includes("tiles")}
      onTick={(isOn) => onChange(tickTiles(experiment, isOn))}
      summary={way === GRID && covered}
    >
      <Select
        label="What the tiles cover"
        value={way}
        choices={here ? [GRID, AREA, CORNERS] : [GRID, AREA]}
        onChange={choose}
      />
      {corners?.map((corner, at) => (
        <div key={at} className="row spread">
          <span>{corner.map((each) => rounded(each)).join(", ")} µm</span>
          <Button disabled={!here || stage.moving} onPress={() => set({ corners_um: corners.with(at, here!) })}>
            Use this as corner {at + 1}
          </Button>
        </div>
      ))}
      {!tiles.offsets_um && (
        <div className="figures">
          {way === GRID && [figure("Columns", "columns"), figure("Rows", "rows")]}
          {way === AREA && [figure("Width", "width_um"), figure("Height", "height_um")]}
          <Figure
            label="Overlap"
            unit="%"
            max={90}
            value={overlap}
            onCommit={(value) => set({ overlap_percent: value })}
          />
        </div>
      )}
    </TickedPart>
  );
}
