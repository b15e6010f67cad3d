import { quote } from "#support";
import { checkChoice, checkCount, checkOptions, invalid } from "../checks.js";
import { checkNames } from "../rows.js";
import { noSuchColumn } from "../selection.js";
import { Store } from "../store.js";
import { Table } from "../table.js";
import { decimalMark, MarkEvidence, type Sighting } from "./decimal.js";
import { unguard } from "./guard.js";
import { readNumber, type Mark } from "./numbers.js";
import { Sheet } from "./sheet.js";

export interface CsvOptions {
  /** What errors call the input, such as its path. */
  source?: string;
  /** The names of the columns, for a file with no header. */
  names?: readonly string[];
  /** Columns to keep as text, whatever they look like. */
  text?: readonly string[] | "all";
  /** Columns that must have a number in every row. Elsewhere an empty cell is NaN, and a column of words is text. */
  numbers?: readonly string[] | "all";
  /** Lines to pass over at the top, such as a title. */
  skipLines?: number;
  /** Found from the header unless given. */
  delimiter?: string;
  /** Found from the numbers unless given. */
  decimal?: Mark;
  /** For bytes in a code page, such as "windows-1252". UTF-8 and UTF-16 need none. */
  encoding?: string;
}

interface Target {
  name: string;
  strict: boolean;
  store: Store;
}

const MISSING = /^(?:|#?N\/?A)$/i;

/** What a first pass learns of a column. */
class Survey extends MarkEvidence {
  numbers = 0;
  words = 0;
  firstWord: Sighting | undefined;

  count(cell: string, offset: number): void {
    if (this.add(cell, offset)) this.numbers++;
    else if (!MISSING.test(cell)) {
      this.words++;
      this.firstWord ??= { cell, offset };
    }
  }
}

/** A column with no name is "" here. It may stay only if it is empty, as spreadsheets leave them. */
function headerOf(sheet: Sheet, cells: string[]): string[] {
  const filled = cells.map((cell) => cell.trim()).filter(Boolean);
  if (filled.every((cell) => readNumber(cell, ".") ?? readNumber(cell, ",")))
    throw sheet.error("these are numbers, where the columns' names should be. Add a header line above them.");
  const names = cells.map(unguard);
  if (!names.some(Boolean)) throw sheet.error("the header names no column. Give each a name.");
  const seen = new Set<string>();
  const twice = names.find((name) => name && seen.size === seen.add(name).size);
  if (twice) throw sheet.error(`two columns are named ${quote(twice)}. Give each its own name.`);
  return names;
}

/** Visits each row under the header, once it is known to fit, and returns the header. */
function forEachRecord(sheet: Sheet, given: CsvOptions["names"], visit: (cells: string[]) => void): readonly string[] {
  let names = given;
  let headerOffset = 0;
  let named: number | undefined;
  sheet.forEachRow((row) => {
    if (!names) {
      names = headerOf(sheet, row);
      headerOffset = sheet.offset;
      return;
    }
    // With a single column there is nothing to separate, so a spreadsheet leaves a decimal comma unquoted.
    const lone = sheet.delimiter === undefined && row.length === 2 && readNumber(row.join(",").trim(), ",");
    const cells = lone ? [row.join(",")] : row;
    const stray = cells.find((cell, position) => !names![position] && cell.trim() !== "");
    named ??= names.findLastIndex(Boolean) + 1;
    if (stray === undefined && cells.length >= named) return visit(cells);
    const header = given ? "the list of names" : `the header on line ${sheet.lineAt(headerOffset)}`;
    throw sheet.error(
      stray === undefined
        ? `this row has ${cells.length} of the ${named} cells that ${header} has. Complete it, or remove it.`
        : `${quote(stray)} is in a column that ${header} does not name. Name every column, remove any title above ` +
            "the header, and put quotes around a cell that holds the separator.",
    );
  });
  if (!names) throw sheet.error("there is nothing to read. A table needs a header line with the columns' names.", 0);
  return names;
}

function holdsNumbers(sheet: Sheet, name: string, { numbers, words, firstWord }: Survey): boolean {
  if (!firstWord || numbers < words) return numbers > words;
  throw sheet.error(
    `${quote(firstWord.cell)} is not a number, as others in the column ${quote(name)} are. ` +
      "Correct it. If the column is text, put ' before its numbers.",
    firstWord.offset,
  );
}

function pushNumber(sheet: Sheet, { name, strict, store }: Target, cell: string, mark: Mark): void {
  const reading = readNumber(cell, mark);
  if (!reading && !strict && MISSING.test(cell)) return store.push(NaN);
  if (!reading || (strict && Number.isNaN(reading.value))) {
    const found = cell ? quote(cell) : "an empty cell";
    throw sheet.error(`the column ${quote(name)} needs a number, such as 12${mark}5, and has ${found}. Correct it.`);
  }
  if (reading.lossy) throw sheet.error(`${quote(cell)} is too large to hold exactly. Shorten it, or read it as text.`);
  store.push(reading.value);
  if (!reading.whole) store.widen("float");
}

/** Reads CSV as spreadsheets and people write it. What is ambiguous is an error that names its line. */
export function readCsv(input: string | Uint8Array, options: CsvOptions = {}): Table {
  checkOptions(options, "source", "names", "text", "numbers", "skipLines", "delimiter", "decimal", "encoding");
  const { source = "The CSV", numbers = [], skipLines = 0, delimiter, decimal, encoding } = options;
  if (decimal !== undefined) checkChoice(decimal, "The decimal mark", [".", ","]);
  if (delimiter !== undefined && !/^[^"\r\n\ufeff]$/.test(delimiter))
    throw invalid(`The delimiter must be one character, and no quote or line end, not ${quote(delimiter)}.`);
  const given = options.names && checkNames(options.names);
  const sheet = new Sheet(input, { source, delimiter, encoding, skipLines: checkCount(skipLines, "skipLines") });

  // Two passes, because a column's type and the decimal mark may show only in the last row.
  const surveys: Survey[] = [];
  const names = forEachRecord(sheet, given, (cells) =>
    cells.forEach((cell, position) => (surveys[position] ??= new Survey()).count(cell.trim(), sheet.offset)),
  );
  const text = options.text === "all" ? names : (options.text ?? []);
  const required = numbers === "all" ? names.filter((name) => !text.includes(name)) : numbers;
  const [present, textNames, strictNames] = [new Set(names), new Set(text), new Set(required)];
  for (const name of [...text, ...required]) if (!present.has(name)) throw noSuchColumn(names, name);
  const columns = names.flatMap((name, position) => {
    const survey = surveys[position] ?? new Survey();
    const strict = strictNames.has(name);
    const numeric = strict || (!textNames.has(name) && (surveys.length === 0 || holdsNumbers(sheet, name, survey)));
    return name ? { name, position, survey, strict, numeric, store: new Store(numeric ? "integer" : "text") } : [];
  });
  const mark =
    decimal ??
    decimalMark(
      sheet,
      columns.flatMap(({ numeric, survey }) => (numeric ? survey : [])),
    );
  forEachRecord(sheet, given, (cells) => {
    for (const column of columns) {
      const cell = cells[column.position]!;
      if (column.numeric) pushNumber(sheet, column, cell.trim(), mark);
      else column.store.push(unguard(cell));
    }
  });
  return Table.adopt(columns.map(({ name, store }) => [name, store]));
}
