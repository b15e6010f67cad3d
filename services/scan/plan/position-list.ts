import { hasCode, LabrigError, messageOf, quote, shorten } from "#base";
import { readCsv } from "#table";
import type { Devices } from "./devices.js";
import { axisHeading, holdsPositions, isIndex, quantityOf, sameUnit, type AxisHeading } from "./list-headings.js";
import type { Dimension, Motor } from "./plan.js";
import type { AxisEntry } from "./schema.js";
import { listOf, refusal, type Setpoint } from "./sequence.js";
import { findSummaryRow } from "./summary-rows.js";

/** `Number` takes blank text for 0. */
const isNumber = (cell: Setpoint): boolean => Number.isFinite(Number(cell)) && String(cell).trim() !== "";
const isText = (cells: Setpoint[]): cells is string[] => typeof cells[0] === "string";

/** Such as 007, ctrl or a bar code, which would not survive as a number. */
const NAME_LIKE = /^0\d|^\d{16}|^(?!#?n\/?a$|nan$)[^]*(?![eE])\p{L}/iu;
/** 1,250 and 1.250 may be fractions or thousands. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** In a scan of version 1, a heading such as `x_um` or `#x` is a label's. */
const VERSION_1_AXIS_HEADING = /^(?:[\w-]+\.)?[a-z]\s*(?:[([].*[)\]])?$/i;
const QUOTED_CELL_OR_HASH = /(?<![^\s;,])"[^"]*(?:""[^"]*)*"|^#/gm;

/** The list of a scan of version 1 has no comments. After a space, `readCsv` takes a # for part of the cell. */
function withHashesAsText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(QUOTED_CELL_OR_HASH, (found) => (found === "#" ? " #" : found));
}

/** The file and the place in the plan, for messages. */
interface Source {
  file: string;
  where: string;
}

function columnsOf(text: string, source: string, labels: Set<string>): Map<string, Setpoint[]> {
  let written = readCsv(text, { source, text: "all" });
  // One column that is no axis cannot be a list, so its spaces must be separators.
  const [first = ""] = written.names;
  const delimiter = written.names.length === 1 && first.includes(" ") && !axisHeading(first) ? " " : undefined;
  if (delimiter) written = readCsv(text, { source, delimiter, text: "all" });
  // A plan may name the first column with the # before it.
  const marked = `# ${written.names[0]}`;
  const isMarked = labels.has(marked) && !written.names.includes(marked);
  const headingOf = (name: string): string => (isMarked && name === written.names[0] ? marked : name);
  const keptAsText = written.entries().flatMap(([name, column]) => {
    const isLabel = labels.has(headingOf(name));
    if (!isLabel && !axisHeading(name)) return [];
    const cells = column.toArray().map(String);
    return cells.some((cell) => (isLabel ? NAME_LIKE.test(cell) : quantityOf(cell))) ? [name] : [];
  });
  const table = readCsv(text, { source, delimiter, text: keptAsText });
  return new Map(
    table
      .entries()
      .map(([name, column]) => [
        headingOf(name),
        Array.from({ length: table.rowCount }, (_, row) => column.at(row) as Setpoint),
      ]),
  );
}

async function motorFor(
  heading: string,
  { stage, axis }: AxisHeading,
  { entry, devices }: { entry: AxisEntry; devices: Devices },
  { file, where }: Source,
): Promise<Motor> {
  try {
    return await devices.motor(stage ? { stage } : entry, axis, `${where}: column ${quote(heading)} of ${file}`);
  } catch (error) {
    if (!hasCode(error, "invalid_argument")) throw error;
    const remedy = `If the column is no axis, add labels = [${quote(heading)}].`;
    throw new LabrigError("invalid_argument", `${messageOf(error)} ${remedy}`);
  }
}

/** A cell may have the axis's own unit after its number. */
function positionsOf(heading: string, cells: Setpoint[], unit: string, { file, where }: Source): number[] {
  const hasUnits = isText(cells) && cells.some(quantityOf);
  return cells.map((cell, row) => {
    const refuse = (remedy: string): LabrigError => {
      const found = Number.isNaN(cell) || cell === "" ? "nothing" : quote(cell);
      return refusal(where, `position ${row + 1} of ${file} has ${found} under ${quote(heading)}. ${remedy}`);
    };
    let number = cell;
    if (hasUnits) {
      const quantity = quantityOf(String(cell));
      if (quantity && !sameUnit(quantity.unit, unit)) throw refuse(`Write a number there, in ${unit}.`);
      number = (quantity?.number ?? String(cell)).replace("\u2212", "-");
      if (AMBIGUOUS.test(number))
        throw refuse(`That may be a fraction, or thousands. Write it with one more decimal, or with no separator.`);
      number = number.replace(",", ".");
    }
    if (!isNumber(number)) throw refuse("Write a number there.");
    return Number(number);
  });
}

function checkIsLabel(heading: string, cells: Setpoint[], { file, where }: Source): void {
  if (isIndex(heading, cells)) return;
  // An index may number some rows and name others.
  const hasNumbers = cells.some(isNumber) && !(heading === "index" && isText(cells));
  if (!hasNumbers && !(isText(cells) && holdsPositions(heading, cells))) return;
  throw refusal(
    where,
    `column ${quote(heading)} of ${file} holds numbers, and is not an axis. Head it like x or stage.x, or copy it to the table with labels = [${quote(heading)}].`,
  );
}

function checkRowsArePositions(columns: Map<string, Setpoint[]>, positions: number[][], { file, where }: Source): void {
  const [firstColumn = []] = columns.values();
  // Among names, #3 and #ff0000 are names too.
  const amongNumbers = firstColumn.some(isNumber);
  const isCommented = (cell: Setpoint): boolean => (amongNumbers ? /^#/ : /^#(?!\d|[\da-f]{6}$)/i).test(String(cell));
  const commented = firstColumn.findIndex(isCommented);
  if (commented >= 0 && !firstColumn.every((cell) => String(cell).startsWith("#")))
    throw refusal(
      where,
      `position ${commented + 1} of ${file}, ${quote(firstColumn[commented])}, may be commented out. Remove the row, or its #.`,
    );
  const summary = findSummaryRow([...columns.values()].filter(isText), positions);
  if (!summary) return;
  const named = summary.name ? `, ${quote(summary.name)},` : "";
  throw refusal(
    where,
    `row ${summary.row + 1} of ${file}${named} does not look like a position, but like a summary of the others. Remove it. If it is a position, give it a name such as "site ${summary.row + 1}".`,
  );
}

/**
 * A list of positions from a CSV file. A column that might have been meant as an axis is never passed over, and a row
 * that might be a summary is never visited. A scan that is `resumed` keeps the list that it was started with.
 */
export async function positionList(
  entry: AxisEntry,
  text: string | undefined,
  devices: Devices,
  where: string,
  resumed?: { version: number },
): Promise<Omit<Dimension, "snake">> {
  const { file = "", labels = [], relative = false } = entry;
  const source = { file, where };
  if (text === undefined)
    throw refusal(where, `${file} did not come with the plan. Send its text under that name in "files".`);
  if (!resumed && /^\s*(\{|\[\s*[[{])/.test(text))
    throw refusal(
      where,
      `${file} is JSON, such as Micro-Manager's .pos. Write the list as CSV, with columns x and y, or name it as positions_file in a plan of version 2.`,
    );
  const isVersion1 = resumed?.version === 1;
  const named = new Set(labels);
  const columns = columnsOf(isVersion1 ? withHashesAsText(text) : text, file, named);
  const absent = labels.find((name) => !columns.has(name));
  if (absent)
    throw refusal(where, `${file} has no column ${quote(absent)}. It has ${shorten([...columns.keys()].join(", "))}.`);

  const list: Omit<Dimension, "snake"> = { points: 0, column: "site", unit: "", moves: [], labels: new Map() };
  const others = new Map<string, Setpoint[]>();
  const headings = new Map<Motor, string>();
  const positions: number[][] = [];
  for (const [heading, cells] of columns) {
    list.points = cells.length;
    const isLabel = named.has(heading) || (isVersion1 && !VERSION_1_AXIS_HEADING.test(heading));
    const ofAxis = isLabel ? undefined : axisHeading(heading);
    if (!ofAxis) {
      if (!named.has(heading) && !resumed) checkIsLabel(heading, cells, source);
      others.set(heading, cells);
      list.labels!.set(heading, listOf(cells));
      continue;
    }
    const motor = await motorFor(heading, ofAxis, { entry, devices }, source);
    const { unit } = motor.status;
    const earlier = headings.get(motor);
    if (earlier !== undefined && !relative && !resumed)
      throw refusal(
        where,
        `columns ${quote(earlier)} and ${quote(heading)} of ${file} are the same axis. Remove one, or name it in labels.`,
      );
    headings.set(motor, heading);
    if (ofAxis.unit && !sameUnit(ofAxis.unit, unit))
      throw refusal(
        where,
        `column ${quote(heading)} of ${file} is in ${shorten(ofAxis.unit)}, and the axis counts in ${unit}. Convert it.`,
      );
    const places = positionsOf(heading, cells, unit, source);
    positions.push(places);
    list.moves.push({ motor, relative, positions: listOf(places) });
  }
  if (list.points === 0 || list.moves.length === 0)
    throw refusal(where, `${file} needs a first row that names axes, such as x,y, and a row for each position.`);
  if (!resumed) checkRowsArePositions(others, positions, source);
  return list;
}
