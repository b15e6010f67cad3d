import { quote } from "#base";
import { imageToStage, rowName, STANDARD_PLATES, wellName } from "#frames";
import type { Plate, Well } from "../experiment.js";
import { refusal } from "../sequence.js";
import type { PlateEntry } from "./schema.js";
import type { Site } from "./sites.js";

const wellAt = (row: number, column: number): Well => ({ name: wellName(row, column), row, column });

function wellNamed(text: string, { rows, columns }: Plate): Well {
  const [, letters = "", digits] = /^([A-Z]{1,2})(\d{1,3})$/.exec(text.trim().toUpperCase()) ?? [];
  const row = rows.indexOf(letters);
  const column = Number(digits) - 1;
  if (row >= 0 && column >= 0 && column < columns.length) return wellAt(row, column);
  const last = wellName(rows.length - 1, columns.length - 1);
  throw refusal("plate.wells", `${quote(text)} is no well from A1 to ${last}. Write a block as "A1:B3".`);
}

function indicesFrom(first: number, last: number): number[] {
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, at) => first + at * Math.sign(last - first));
}

/** Every other row runs backwards. */
function wellsOfBlock(block: string, plate: Plate): Well[] {
  const colon = block.indexOf(":");
  if (colon < 0) return [wellNamed(block, plate)];
  const first = wellNamed(block.slice(0, colon), plate);
  const last = wellNamed(block.slice(colon + 1), plate);
  const columns = indicesFrom(first.column, last.column);
  return indicesFrom(first.row, last.row).flatMap((row, pass) =>
    (pass % 2 === 0 ? columns : columns.toReversed()).map((column) => wellAt(row, column)),
  );
}

/** A site at the centre of each well that is chosen. */
export function plateSites(entry: PlateEntry): { plate: Plate; sites: Site[] } {
  const standard = entry.format && STANDARD_PLATES[entry.format];
  const { rows, columns } = standard ?? { rows: entry.rows!, columns: entry.columns! };
  const [columnStepUm, rowStepUm] = entry.spacing_um ?? [standard!.spacingUm, -standard!.spacingUm];
  const plate = {
    name: entry.name ?? `${rows * columns}-well`,
    rows: Array.from({ length: rows }, (_, row) => rowName(row)),
    columns: Array.from({ length: columns }, (_, column) => String(column + 1)),
  };
  const wells = new Map<string, Well>();
  for (const block of entry.wells ?? [`A1:${wellName(rows - 1, columns - 1)}`])
    for (const well of wellsOfBlock(block, plate)) {
      if (wells.has(well.name)) throw refusal("plate.wells", `well ${well.name} is there twice.`);
      wells.set(well.name, well);
    }
  const turn = { rotationDeg: entry.rotation_deg ?? 0, flipped: false };
  const sites = [...wells.values()].map((well): Site => {
    const offset = imageToStage(turn, { x: well.column * columnStepUm, y: well.row * rowStepUm });
    const placeUm = { x: entry.a1_um[0] + offset.x, y: entry.a1_um[1] + offset.y, z: entry.z_um };
    return { name: well.name, placeUm, well };
  });
  return { plate, sites };
}
