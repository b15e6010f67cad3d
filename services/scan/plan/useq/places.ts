// The positions, plate and grids of a sequence, as the keys of a plan.
import { STANDARD_PLATES, wellName } from "#frames";
import { quote } from "#base";
import { refusal } from "../sequence.js";
import { PLATE_FORMATS, type ExperimentFile, type PlateEntry, type PositionEntry } from "../version2/schema.js";
import { checkCount } from "../version2/tiles.js";
import { gridTiles, type GridTiles, type Pair } from "./grids.js";
import type { ParsedSequence } from "./parse.js";
import type { UseqPlate, UseqPosition } from "./schema.js";

type Places = Pick<ExperimentFile, "positions" | "plate" | "tiles">;

/** These keys of a position's own sequence change no point. */
const HARMLESS_KEYS = ["grid_plan", "metadata", "axis_order", "uid"];

function plateEntry({ plate, a1_center_xy, rotation, selected_wells: [rows, columns] }: UseqPlate): PlateEntry {
  if (rows.length !== columns.length || rows.length === 0)
    throw refusal("selected_wells", "it needs a row and a column for each well, and at least one well.");
  const format = PLATE_FORMATS.find((each) => plate.name === `${each}-well`);
  const standard = format && STANDARD_PLATES[format];
  const spacingMm = plate.well_spacing ?? (standard && standard.spacingUm / 1000);
  if (spacingMm === undefined)
    throw refusal("plate", `${quote(plate.name)} is no standard plate. Give its rows, columns and well_spacing.`);
  const [columnMm, rowMm] = typeof spacingMm === "number" ? [spacingMm, spacingMm] : spacingMm;
  return {
    name: plate.name || undefined,
    rows: plate.rows ?? standard?.rows,
    columns: plate.columns ?? standard?.columns,
    spacing_um: [columnMm * 1000, -rowMm * 1000],
    a1_um: a1_center_xy,
    rotation_deg: rotation,
    wells: rows.map((row, at) => wellName(row, columns[at]!)),
  };
}

function platePlaces(plate: UseqPlate, grid: GridTiles | undefined, fieldUm: () => Pair): Places {
  const points = plate.well_points_plan && gridTiles(plate.well_points_plan, "well_points_plan", fieldUm);
  const isCentreOnly = !points || String(points.offsetsUm) === "0,0";
  if (grid && !isCentreOnly)
    throw refusal("grid_plan", "labrig cannot tile the points of a well. Leave one of the two out.");
  const tiles = isCentreOnly ? grid : points;
  if (tiles?.originUm)
    throw refusal("grid_plan", "a grid between edges cannot follow the wells. Give it rows and columns.");
  return { plate: plateEntry(plate), tiles: tiles && { offsets_um: tiles.offsetsUm } };
}

function checkPosition({ properties, sequence = {} }: UseqPosition, where: string): void {
  if (properties?.length)
    throw refusal(where, "labrig cannot set properties for one position. Make it a scan of its own.");
  const isEmpty = (value: unknown): boolean => Array.isArray(value) && value.length === 0;
  const [own] = Object.entries(sequence).find(([key, value]) => !HARMLESS_KEYS.includes(key) && !isEmpty(value)) ?? [];
  if (own)
    throw refusal(
      where,
      `a position can have a grid_plan of its own, but not ${quote(own)}. Make it a scan of its own.`,
    );
}

export function placesOf({ plate, positions, grid_plan: gridPlan }: ParsedSequence, fieldUm: () => Pair): Places {
  const shared = gridPlan && gridTiles(gridPlan, "grid_plan", fieldUm);
  if (plate) return platePlaces(plate, shared, fieldUm);
  if (positions.length === 0 && !shared) return {};
  let count = 0;
  const entries = (positions.length > 0 ? positions : [{}]).map((position, at): PositionEntry => {
    const where = `stage_positions[${at + 1}]`;
    checkPosition(position, where);
    const ownPlan = position.sequence?.grid_plan;
    const own = ownPlan && gridTiles(ownPlan, where, fieldUm);
    const grid = own ?? shared;
    count += grid?.offsetsUm.length ?? 1;
    checkCount(count, "stage_positions");
    const [x, y] = grid?.originUm ?? [position.x, position.y];
    return {
      name: position.name || undefined,
      x_um: x,
      y_um: y,
      z_um: position.z,
      tiles: own && { offsets_um: own.offsetsUm },
    };
  });
  return { positions: entries, tiles: shared && { offsets_um: shared.offsetsUm } };
}
