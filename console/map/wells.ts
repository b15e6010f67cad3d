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

interface Block {
  first: Well;
  last: Well;
}

export class PlateLayout {
  /** To the next column, and to the next row. */
  readonly spacingUm: PairUm;
  /** Row by row. */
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
      for (let column = 0; column < Math.min(columns, MAX_ROWS_OR_COLUMNS); column++)
        this.wells.push({ name: wellName(row, column), row, column, centreUm: this.centreOf(row, column) });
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

  /** Neighbours are written as blocks. */
  withChosen(chosen: Set<Well>): Plate {
    const runs: Block[] = [];
    for (const well of this.wells.filter((each) => chosen.has(each))) {
      const run = runs.at(-1);
      if (run?.last.row === well.row && run.last.column === well.column - 1) run.last = well;
      else runs.push({ first: well, last: well });
    }
    const blocks: Block[] = [];
    for (const run of runs) {
      const above = blocks.findLast(
        ({ first, last }) =>
          last.row === run.last.row - 1 && first.column === run.first.column && last.column === run.last.column,
      );
      if (above) above.last = run.last;
      else blocks.push(run);
    }
    const wells = blocks.map(({ first, last }) => (first === last ? first.name : `${first.name}:${last.name}`));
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
