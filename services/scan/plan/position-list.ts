import { readCsv, type Column } from "#table";
import { hasCode, LabrigError, messageOf, quote, shorten } from "#support";
import type { Devices } from "./devices.js";
import type { Dimension } from "./plan.js";
import type { AxisEntry } from "./schema.js";
import { listOf, refusal, type Setpoint } from "./sequence.js";

/** Such as `x`, `xy.x` or `X (mm)`. */
const HEADING = /^(?:([\w-]+)\.)?([a-z])\s*(?:[([](.*)[)\]])?$/i;
const plainUnit = (unit: string): string => unit.replace(/[µμ]/, "u").toLowerCase();
/** `Number` takes blank text for 0. */
const isNumber = (cell: Setpoint): boolean => Number.isFinite(Number(cell)) && String(cell).trim() !== "";

/** Such as 007, ctrl or a bar code, which would not survive as a number. */
const NAME_LIKE = /^0\d|^\d{16}|^(?!#?n\/?a$|nan$)[^]*[a-df-z]/i;
const LENGTH = /^[+-]?[\d.,]+ ?[nuµμmc]m$/;

function columnsOf(text: string, source: string, labels: Set<string>): Map<string, Setpoint[]> {
  const names = (labels.size > 0 ? readCsv(text, { source, text: "all" }).entries() : [])
    .filter(([name, column]) => labels.has(name) && column.toArray().some((cell) => NAME_LIKE.test(String(cell))))
    .map(([name]) => name);
  const table = readCsv(text, { source, text: names });
  const cells = (column: Column): Setpoint[] =>
    Array.from({ length: table.rowCount }, (_, row) => column.at(row) as Setpoint);
  return new Map(table.entries().map(([name, column]) => [name, cells(column)]));
}

/** A list of positions from a CSV file. A column that might have been meant as an axis is never passed over. */
export async function positionList(
  entry: AxisEntry,
  text: string | undefined,
  devices: Devices,
  where: string,
): Promise<Omit<Dimension, "snake">> {
  const { file = "", labels = [], relative = false } = entry;
  const named = new Set(labels);
  if (text === undefined)
    throw refusal(where, `${file} did not come with the plan. Send its text under that name in "files".`);
  const columns = columnsOf(text, file, named);
  const absent = labels.find((name) => !columns.has(name));
  if (absent)
    throw refusal(where, `${file} has no column ${quote(absent)}. It has ${shorten([...columns.keys()].join(", "))}.`);
  const list: Omit<Dimension, "snake"> = { points: 0, column: "site", unit: "", moves: [], labels: new Map() };
  for (const [heading, cells] of columns) {
    list.points = cells.length;
    const [, stage, axis, bracketed] = (!named.has(heading) && HEADING.exec(heading)) || [];
    const unit = bracketed?.trim();
    if (!axis) {
      if (!named.has(heading) && cells.some((cell) => isNumber(cell) || LENGTH.test(String(cell))))
        throw refusal(
          where,
          `column ${quote(heading)} of ${file} holds numbers, and is not an axis. Head it like x or stage.x, or copy it to the table with labels = [${quote(heading)}].`,
        );
      if (/^\s*(grand )?(total|sum|mean|average)s?:?\s*$/i.test(String(cells.at(-1))))
        throw refusal(
          where,
          `the last row of ${file}, ${quote(cells.at(-1))}, does not look like a position. Remove it, or rename it.`,
        );
      list.labels!.set(heading, listOf(cells));
      continue;
    }
    const motor = await devices
      .motor(stage ? { stage } : entry, axis, `${where}: column ${quote(heading)} of ${file}`)
      .catch((error: unknown) => {
        if (!hasCode(error, "invalid_argument")) throw error;
        const remedy = `If the column is no axis, add labels = [${quote(heading)}].`;
        throw new LabrigError("invalid_argument", `${messageOf(error)} ${remedy}`);
      });
    if (unit && plainUnit(unit) !== plainUnit(motor.status.unit))
      throw refusal(
        where,
        `column ${quote(heading)} of ${file} is in ${shorten(unit)}, and the axis counts in ${motor.status.unit}. Convert it.`,
      );
    const wrong = cells.findIndex((cell) => !isNumber(cell));
    if (wrong >= 0)
      throw refusal(
        where,
        `position ${wrong + 1} of ${file} has ${Number.isNaN(cells[wrong]) ? "nothing" : quote(cells[wrong])} under ${quote(heading)}. Write a number there.`,
      );
    list.moves.push({ motor, relative, positions: listOf(cells.map(Number)) });
  }
  if (list.points === 0 || list.moves.length === 0)
    throw refusal(where, `${file} needs a first row that names axes, such as x,y, and a row for each position.`);
  return list;
}
