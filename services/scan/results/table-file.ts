import { open, type FileHandle } from "node:fs/promises";
import type { ScanStatus } from "#contract";
import { csvLine, readCsv, Table, writeArrow } from "#table";
import { errnoOf, fileError, LabrigError, writeDurably } from "#support";

const PAGE_BYTES = 256 * 1024;
const NEWLINE = 10;

type Heading = Pick<ScanStatus, "columns" | "textColumns">;

/** How far a table has got. */
export interface Extent {
  points: number;
  bytes: number;
}

async function using<T>(path: string, action: string, work: (file: FileHandle) => Promise<T>): Promise<T> {
  try {
    const file = await open(path);
    return await work(file).finally(() => file.close());
  } catch (error) {
    throw fileError(action, path, error);
  }
}

/** The whole lines among the next bytes. */
async function linesAt(file: FileHandle, offset: number, length = PAGE_BYTES): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, offset);
  const end = buffer.subarray(0, bytesRead).lastIndexOf(NEWLINE) + 1;
  return end === 0 && bytesRead === length ? linesAt(file, offset, 2 * length) : buffer.subarray(0, end);
}

const headerOf = ({ columns }: Heading): Buffer => Buffer.from(csvLine(columns));
const parse = ({ columns: names, textColumns: text }: Heading, lines: Buffer): Table =>
  lines.length > 0 ? readCsv(lines, { names, text, delimiter: ",", decimal: "." }) : Table.fromRows([], names);

/** A scan's CSV. A point is finished once its line is here. */
export class TableFile {
  private constructor(
    private readonly path: string,
    private readonly file: FileHandle,
    readonly extent: Extent,
  ) {}

  static async create(path: string, heading: Heading): Promise<TableFile> {
    const file = await open(path, "wx").catch((error: unknown) => {
      throw errnoOf(error) === "EEXIST" ? TableFile.taken(path) : fileError("write", path, error);
    });
    const table = new TableFile(path, file, { points: 0, bytes: 0 });
    await table.write(headerOf(heading));
    return table;
  }

  static taken(path: string): LabrigError {
    return new LabrigError(
      "already_exists",
      `${path} already exists. Give the scan another name. To go on with an unfinished one, use "labrig scan resume NAME".`,
    );
  }

  /** Cuts off what lies beyond `extent`, and returns the row before it too. Refuses a file that somebody has saved anew. */
  static async reopen(path: string, heading: Heading, extent: Extent): Promise<{ table: TableFile; lastRow?: Table }> {
    const header = headerOf(heading);
    const lastRow = await using(path, "go on with", async (file) => {
      const start = Math.max(header.length, extent.bytes - PAGE_BYTES);
      const tail = await linesAt(file, start, Math.max(1, extent.bytes - start));
      const last = tail.subarray(tail.lastIndexOf(NEWLINE, -2) + 1);
      const endsRight = start + tail.length === extent.bytes && last.toString().startsWith(`${extent.points - 1},`);
      if ((await linesAt(file, 0, header.length)).equals(header) && (extent.points === 0 || endsRight))
        return extent.points > 0 ? parse(heading, last) : undefined;
      throw new LabrigError(
        "file_error",
        `${path} has been changed since the scan wrote it. Put the original back, or start a new scan.`,
      );
    });
    try {
      const file = await open(path, "r+");
      await file.truncate(extent.bytes);
      return { table: new TableFile(path, file, { ...extent }), lastRow };
    } catch (error) {
      throw fileError("write", path, error);
    }
  }

  /** Counts the whole lines that were written after `known`. */
  static measure(path: string, known: Extent): Promise<Extent> {
    return using(path, "read", async (file) => {
      let { points, bytes } = known;
      for (let lines; (lines = await linesAt(file, bytes)).length > 0; bytes += lines.length)
        for (const byte of lines) if (byte === NEWLINE) points++;
      return { points, bytes };
    });
  }

  /** Up to about `maxBytes` of rows. A `cursor` of 0 is the first row. */
  static page(
    path: string,
    heading: Heading,
    cursor: number,
    maxBytes = PAGE_BYTES,
  ): Promise<{ rows: Table; cursor: number }> {
    return using(path, "read", async (file) => {
      const start = cursor || headerOf(heading).length;
      const lines = await linesAt(file, start - 1, maxBytes + 1);
      if (lines[0] !== NEWLINE)
        throw new LabrigError("out_of_range", "No row starts at that cursor. Read the table again from 0.");
      const rows = lines.length > 1 ? lines.subarray(1) : await linesAt(file, start, 2 * maxBytes);
      return { rows: parse(heading, rows), cursor: start + rows.length };
    });
  }

  static async copyToArrow(path: string, heading: Heading, arrowPath: string): Promise<void> {
    const pages: Table[] = [];
    for (let cursor = 0; pages.at(-1)?.rowCount !== 0;) {
      const page = await TableFile.page(path, heading, cursor);
      pages.push(page.rows);
      cursor = page.cursor;
    }
    await writeDurably(arrowPath, await writeArrow(Table.concat(pages.length > 1 ? pages.slice(0, -1) : pages)));
  }

  async append(cells: (number | string)[]): Promise<void> {
    await this.write(Buffer.from(csvLine(cells)));
    this.extent.points++;
  }

  sync(): Promise<void> {
    return this.file.datasync().catch((error: unknown) => Promise.reject(fileError("write", this.path, error)));
  }

  /** A line that a full disk cut short is taken off. */
  async close(): Promise<void> {
    await this.file.truncate(this.extent.bytes).finally(() => this.file.close());
  }

  private async write(line: Buffer): Promise<void> {
    try {
      for (let done = 0; done < line.length;)
        done += (await this.file.write(line, done, line.length - done, this.extent.bytes + done)).bytesWritten;
    } catch (error) {
      throw fileError("write", this.path, error);
    }
    this.extent.bytes += line.length;
  }
}
