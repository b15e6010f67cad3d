// Brings the results of a scan that is not running up to date, once another program or a camera allows it.
import { existsSync } from "node:fs";
import { hasCode, LabrigError, log, messageOf, nowS } from "#base";
import { isOutage, stub, type Bus } from "#bus";
import { ImagesService, type ScanStatus } from "#contract";
import { FileLocked, writeWhole } from "#storage";
import { csvLine } from "#table";
import type { Journal, Progress, ResultFile } from "./journal.js";
import { outcomeOf, readRecord, saveRecord } from "./record.js";
import { TableChanged, TableFile, type HeldRows } from "./table-file.js";

const RETRY_MS = 1000;
/** After this long, only a look at the scan's status brings another attempt. */
const GIVE_UP_S = 7 * 86_400;

const TITLES: Record<ResultFile, string> = {
  table: "The table lacks its last rows, which labrig keeps and adds as soon as it can.",
  arrow: "The Arrow file is out of date, and is written as soon as that is possible.",
  record: "The scan's record is out of date, and is written as soon as that is possible.",
  images: "The images do not say yet how the scan ended.",
};

export function markOverdue(progress: Progress, ...results: ResultFile[]): void {
  for (const result of results) progress.overdue = { [result]: "", ...progress.overdue };
}

/** The status, with a warning for each result that could not be written. */
export function statusOf({ status, overdue = {}, heldRows }: Progress): ScanStatus {
  const reasons = Object.entries(overdue).filter(([, reason]) => reason);
  const warnings = reasons.map(([result, reason]) => `${TITLES[result as ResultFile]} ${reason}`);
  const waiting =
    heldRows && status.state === "paused" ? `another program to close ${status.files[0]}` : status.waiting;
  return { ...status, waiting, warnings: [...status.warnings, ...warnings] };
}

/** The program that held the table has saved it anew, so the last rows get a file of their own. */
async function setRowsAside(progress: Progress, heldRows: HeldRows, cause: TableChanged): Promise<LabrigError> {
  const { status } = progress;
  const path = status.files[0]!.replace(/csv$/, `from-point-${heldRows.start.points}.csv`);
  if (!existsSync(path)) await writeWhole(path, csvLine(status.columns) + heldRows.text);
  const error = new LabrigError(cause.code, `${cause.message} The rows that it lacks are in ${path}.`);
  if (status.state !== "paused") return error;
  status.state = "failed";
  status.error = error.message;
  markOverdue(progress, "record", "images");
  return error;
}

async function writeTable(progress: Progress): Promise<void> {
  const { status, heldRows } = progress;
  if (!heldRows) return;
  const path = status.files[0]!;
  const { table } = await TableFile.reopen(path, status, heldRows.end, heldRows).catch(async (error: unknown) => {
    throw error instanceof TableChanged ? await setRowsAside(progress, heldRows, error) : error;
  });
  await table.sync().finally(() => table.close());
  if (table.heldRows) throw new FileLocked("file_error", `Another program has ${path} open. Close it there.`);
  progress.heldRows = undefined;
  markOverdue(progress, "arrow");
  if (status.state !== "paused" || status.done < status.points) return;
  status.state = "complete";
  markOverdue(progress, "record", "images");
}

async function writeArrowFile({ status }: Progress): Promise<void> {
  const [csv, , arrow] = status.files;
  if (arrow) await TableFile.copyToArrow(csv!, status, arrow);
}

async function writeRecord(progress: Progress): Promise<void> {
  const record = await readRecord(progress.status);
  if (record) await saveRecord(progress, record);
}

async function writeImages(progress: Progress, bus: Bus): Promise<void> {
  const { status, calibrations } = progress;
  const id = status.images.length > 0 && (await readRecord(status))?.id;
  if (!id) return;
  for (const { camera, path } of status.images) {
    const { multiscales, isZOffset, layout } = calibrations?.[camera] ?? {};
    const changes = { multiscales, labrig: { ...outcomeOf(progress), z_is_offset: isZOffset, layout } };
    const images = stub(bus.commands, ImagesService, { kind: "camera", name: camera });
    await images.restateImages({ id, path, json: Buffer.from(JSON.stringify(changes)) });
  }
  progress.calibrations = undefined;
}

/** In this order, since the table's last rows can complete the scan. */
const WRITERS: [ResultFile, (progress: Progress, bus: Bus) => Promise<void>][] = [
  ["table", writeTable],
  ["arrow", writeArrowFile],
  ["record", writeRecord],
  ["images", writeImages],
];

/** Tries each overdue result once, and notes the outcome in `progress`. Returns whether waiting may help any. */
export async function writeOverdue(progress: Progress, bus: Bus): Promise<boolean> {
  let isWorthRetrying = false;
  for (const [result, write] of WRITERS) {
    if (progress.overdue?.[result] === undefined) continue;
    try {
      await write(progress, bus);
      delete progress.overdue[result];
    } catch (error) {
      progress.overdue[result] = messageOf(error);
      isWorthRetrying ||= error instanceof FileLocked || isOutage(error) || hasCode(error, "busy");
    }
  }
  if (Object.keys(progress.overdue ?? {}).length === 0) progress.overdue = undefined;
  return isWorthRetrying;
}

interface Watch {
  timer?: NodeJS.Timeout;
  attempt?: Promise<void>;
}

/** Keeps trying in the background. */
export class OverdueWriter {
  private readonly watches = new Map<string, Watch>();

  constructor(
    private readonly journal: Journal,
    private readonly bus: Bus,
  ) {}

  /** For a scan that is not running. */
  watch({ status: { name }, overdue }: Progress): void {
    if (this.watches.has(name) || (!overdue && this.journal.isWritten(name))) return;
    const watch: Watch = {};
    const untilS = nowS() + GIVE_UP_S;
    const attempt = async (): Promise<void> => {
      const isWorthRetrying = await this.attempt(name);
      if (this.watches.get(name) !== watch) return;
      if (isWorthRetrying && nowS() < untilS) schedule();
      else this.watches.delete(name);
    };
    const schedule = (): void => {
      watch.timer = setTimeout(() => {
        watch.attempt = attempt();
      }, RETRY_MS).unref();
    };
    this.watches.set(name, watch);
    schedule();
  }

  /** Returns once nothing more is written for this scan, and says whether it was watched. */
  async unwatch(name: string): Promise<boolean> {
    const watch = this.watches.get(name);
    this.watches.delete(name);
    clearTimeout(watch?.timer);
    await watch?.attempt;
    return watch !== undefined;
  }

  /** What is overdue stays noted in the journal, so only a journal that is itself unwritten gets a last attempt. */
  async close(): Promise<void> {
    const finish = async (name: string): Promise<void> => {
      await this.unwatch(name);
      if (!this.journal.isWritten(name)) await this.attempt(name);
    };
    await Promise.all([...this.watches.keys()].map(finish));
  }

  private async attempt(name: string): Promise<boolean> {
    try {
      const progress = await this.journal.read(name);
      if (!progress) return false;
      const before = JSON.stringify(progress);
      const isWorthRetrying = await writeOverdue(progress, this.bus);
      if (JSON.stringify(progress) !== before || !this.journal.isWritten(name)) await this.journal.amend(progress);
      return isWorthRetrying || !this.journal.isWritten(name);
    } catch (error) {
      if (error instanceof FileLocked) return true;
      log(messageOf(error));
      return false;
    }
  }
}
