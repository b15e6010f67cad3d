// Where a plate's wells are, and which of them are chosen.
import { imageToStage, stageToImage, type Point } from "../../libs/frames/calibration.js";
import { STANDARD_PLATES, wellName } from "../../libs/frames/plates.js";
import type { PairUm, Plate } from "../scans/experiment.js";

const MAX_ROWS_OR_COLUMNS = 100;

export interface Well {
  name: string;
  row: number;
  column: number;
  centreUm: Point;
}

export class PlateLayout {
  /** To the next column, and to the next row. */
  readonly spacingUm: PairUm;
  /** In the order of a visit, in which every other row runs backwards. */
  readonly wells: Well[] = [];
  private readonly byName: Map<string, Well>;
  private readonly turn: { rotationDeg: number; flipped: boolean };

  constructor(readonly plate: Plate) {
    const standards: Record<number, (typeof STANDARD_PLATES)[96] | undefined> = STANDARD_PLATES;
    const standard = standards[plate.format ?? 0];
    const { rows = 0, columns = 0 } = standard ?? plate;
    const standardUm = standard?.spacingUm ?? 0;
    this.spacingUm = plate.spacing_um ?? [standardUm, -standardUm];
    this.turn = { rotationDeg: plate.rotation_deg ?? 0, flipped: false };
    for (let row = 0; row < Math.min(rows, MAX_ROWS_OR_COLUMNS); row++)
      for (let step = 0; step < Math.min(columns, MAX_ROWS_OR_COLUMNS); step++) {
        const column = row % 2 === 0 ? step : columns - 1 - step;
        this.wells.push({ name: wellName(row, column), row, column, centreUm: this.centreOf(row, column) });
      }
    this.byName = new Map(this.wells.map((well) => [well.name, well]));
  }

  get pitchUm(): number {
    return Math.min(...this.spacingUm.map(Math.abs));
  }

  /** The wells whose cells a drag between two places touches. */
  between(fromUm: Point, toUm: Point): Well[] {
    return this.block(this.cellAt(fromUm), this.cellAt(toUm));
  }

  /** The wells of a text such as "A1" or "B2:C5". Undefined if it names none. */
  named(text: string): Well[] | undefined {
    const names = text.toUpperCase().split(":");
    const ends = names.map((name) => this.byName.get(name.trim().replace(/(?<=[A-Z])0+/, "")));
    return ends.length <= 2 && ends.every((end) => end !== undefined) ? this.block(ends[0]!, ends.at(-1)!) : undefined;
  }

  chosen(): Set<Well> {
    return new Set(this.plate.wells?.flatMap((text) => this.named(text) ?? []) ?? this.wells);
  }

  /** The plate with these wells chosen, or with none of them if all were. */
  toggled(wells: Well[]): Plate {
    const chosen = this.chosen();
    const isOn = !wells.every((well) => chosen.has(well));
    for (const well of wells)
      if (isOn) chosen.add(well);
      else chosen.delete(well);
    return this.withChosen(chosen);
  }

  /** Neighbours in a row are written as a block. */
  withChosen(chosen: Set<Well>): Plate {
    const runs: Well[][] = [];
    for (const well of this.wells.filter((each) => chosen.has(each))) {
      const last = runs.at(-1)?.at(-1);
      if (last?.row === well.row && Math.abs(last.column - well.column) === 1) runs.at(-1)!.push(well);
      else runs.push([well]);
    }
    const wells = runs.map((run) => (run.length > 1 ? `${run[0]!.name}:${run.at(-1)!.name}` : run[0]!.name));
    return { ...this.plate, wells };
  }

  /** The centre of a cell, which may lie beyond the plate. */
  centreOf(row: number, column: number): Point {
    const offset = imageToStage(this.turn, { x: column * this.spacingUm[0], y: row * this.spacingUm[1] });
    return { x: this.plate.a1_um[0] + offset.x, y: this.plate.a1_um[1] + offset.y };
  }

  private cellAt({ x, y }: Point): Pick<Well, "row" | "column"> {
    const offset = stageToImage(this.turn, { x: x - this.plate.a1_um[0], y: y - this.plate.a1_um[1] });
    return { column: Math.round(offset.x / this.spacingUm[0]), row: Math.round(offset.y / this.spacingUm[1]) };
  }

  private block(from: Pick<Well, "row" | "column">, to: Pick<Well, "row" | "column">): Well[] {
    const isWithin = (well: Well, side: "row" | "column"): boolean =>
      well[side] >= Math.min(from[side], to[side]) && well[side] <= Math.max(from[side], to[side]);
    return this.wells.filter((well) => isWithin(well, "row") && isWithin(well, "column"));
  }
}
