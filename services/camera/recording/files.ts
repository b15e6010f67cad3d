import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { convertPixels, describeFormat, frameBytes, sameFormat, type Block } from "#frames";
import { fileError, freeBytes, LabrigError, MiB, type SaveRoots } from "#support";
import { Claims } from "./claims.js";
import { filePath, misnamesFormat, partPath } from "./file-names.js";
import type { FrameWriter } from "./formats/format.js";
import { FORMATS } from "./formats/index.js";
import type { Journal } from "./journal.js";
import { onDisk, OutputFile, type OpenMode } from "./output-file.js";
import { hasSidecar, settingsPath, type Naming, type RecordingRecord } from "./record.js";
import { readSidecar, recordedFormat } from "./sidecar-reading.js";
import { earlierFaults, writeSidecar } from "./sidecar.js";
import { EVENT_LOG, FRAME_INFO, frameInfoRows } from "./tables.js";
import { chooseTarget, clearReplaced, plainTarget } from "./target.js";

const MAX_WARNINGS = 20;

export interface Storage {
  roots: SaveRoots;
  journal: Journal;
}

export function warn(record: RecordingRecord, message: string): void {
  if (record.warnings.length < MAX_WARNINGS && !record.warnings.includes(message)) record.warnings.push(message);
}

/** All the files of one recording. Its calls must not overlap. */
export class RecordingFiles {
  readonly claims = new Claims();
  private data?: { file: OutputFile; writer: FrameWriter };
  private readonly tables = new Map<string, OutputFile>();
  private mode: OpenMode = "create";
  /** The file being appended to has a settings file, which must not go stale. */
  private inheritsSidecar = false;

  constructor(
    private readonly record: RecordingRecord,
    private readonly storage: Storage,
  ) {}

  /** Names and opens the first file. If it fails, no existing file has been changed. */
  async open(naming: Naming): Promise<void> {
    const { record, storage } = this;
    try {
      await storage.roots.check(plainTarget(naming).path);
      const claim = async (path: string): Promise<boolean> => this.claims.take(await storage.roots.check(path));
      Object.assign(record, await chooseTarget(naming, record.framesPerFile > 0, claim));
      if (record.append) await this.checkAppend();
      this.mode = record.append ? "extend" : naming.onConflict === "overwrite" ? "replace" : "create";
      await this.openNext();
      if (this.mode === "replace") await clearReplaced(record, record.framesPerFile > 0);
      if (misnamesFormat(record))
        warn(
          record,
          `The format is ${record.format}, though the name says otherwise. labrig writes .bin, .tiff and .btf.`,
        );
      await this.checkSpace();
      await this.report();
    } catch (error) {
      await this.data?.file.handle.close();
      storage.journal.forget(record.id);
      this.claims.release();
      throw fileError("save to", record.path, error);
    }
  }

  /** The most frames that the next `write` may have. */
  get roomInFile(): number {
    const { framesPerFile, saved } = this.record;
    return framesPerFile > 0 ? framesPerFile - (saved % framesPerFile) : Infinity;
  }

  async write(blocks: Block[], count: number): Promise<void> {
    const { record } = this;
    if (record.framesPerFile > 0 && record.saved >= record.fileCount * record.framesPerFile) {
      await this.closeData();
      await onDisk(record.path, this.openNext());
    }
    const pixels = blocks.map(({ bytes, dtype }) => convertPixels(bytes, dtype, record.fileFrame.dtype));
    const writeFrames = (): Promise<void> => this.data!.writer.write(pixels, count);
    if (!record.frameInfo) return writeFrames();
    const table = await this.table(FRAME_INFO);
    await table.append([Buffer.from(frameInfoRows(blocks, record.framesBefore + record.saved))], writeFrames);
  }

  async logEvent(row: string): Promise<void> {
    await (await this.table(EVENT_LOG)).append([Buffer.from(row)]);
  }

  async writeCompanion(name: string, bytes: Uint8Array): Promise<void> {
    const file = await this.openChecked(this.record.companionPrefix + name, "replace");
    await file.append([bytes]).finally(() => file.close());
  }

  /** Brings the journal and the settings file up to date. */
  async report(record: RecordingRecord = this.record): Promise<void> {
    await this.data?.file.checkStillThere();
    this.storage.journal.store(record);
    if (!this.inheritsSidecar && !hasSidecar(record)) return;
    // Writing it would make the missing folder anew, on whatever disk is there now.
    await onDisk(record.path, stat(dirname(record.path)));
    await onDisk(record.path, writeSidecar(record));
  }

  /** Closes every file, and then throws the first failure. */
  async close(): Promise<void> {
    const results = await Promise.allSettled([
      this.closeData(),
      ...[...this.tables.values()].map((file) => file.close()),
    ]);
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  private async closeData(): Promise<void> {
    const file = this.data?.file;
    this.data = undefined;
    await file?.close();
  }

  private async openChecked(path: string, mode: OpenMode): Promise<OutputFile> {
    await this.storage.roots.check(path);
    return OutputFile.open(path, mode);
  }

  private async openNext(): Promise<void> {
    const { record } = this;
    const file = await this.openChecked(filePath(record, record.fileCount), this.mode);
    try {
      const writer = await FORMATS[record.format].open(file, record.fileFrame, (message) => warn(record, message));
      if (writer.found.endBytes < file.sizeBytes && record.format === "raw") {
        throw new LabrigError(
          "invalid_argument",
          `Cannot append to ${file.path}: it does not end with a whole frame. Choose another name.`,
        );
      }
      record.framesBefore += writer.found.frames;
      record.fileCount++;
      this.data = { file, writer };
    } catch (error) {
      await file.handle.close();
      throw error;
    }
  }

  private async table({ name, columns }: typeof FRAME_INFO): Promise<OutputFile> {
    let file = this.tables.get(name);
    if (!file) {
      file = await onDisk(this.record.path, this.openChecked(this.record.companionPrefix + name, "extend"));
      this.tables.set(name, file);
      if (file.sizeBytes === 0) await file.append([Buffer.from(`${columns.join("\t")}\n`)]);
    }
    return file;
  }

  /** Raw frames of another shape would make the whole file unreadable, so the old shape has to be known. */
  private async checkAppend(): Promise<void> {
    const { record } = this;
    const last = record.firstPart > 0 ? partPath(record.path, record.firstPart - 1) : record.path;
    if (record.firstPart === 0 && !(await stat(last).catch(() => undefined))?.size) return;
    const sidecar = await readSidecar(settingsPath(record));
    const remembered = this.storage.journal.latestFor(record.path);
    const old = sidecar
      ? { format: sidecar.settings["save/format"], frame: recordedFormat(sidecar.settings) }
      : { format: remembered?.format, frame: remembered?.fileFrame };
    const refuse = (cause: string): LabrigError =>
      new LabrigError("invalid_argument", `Cannot append to ${record.path}: ${cause}. Choose another name.`);
    if (old.format && (old.format === "raw") !== (record.format === "raw"))
      throw refuse(`it is ${String(old.format)}, and this recording is ${record.format}`);
    if (old.frame && !sameFormat(old.frame, record.fileFrame))
      throw refuse(`it holds ${describeFormat(old.frame)} frames, and these are ${describeFormat(record.fileFrame)}`);
    if (!old.frame && record.format === "raw")
      throw refuse(`without ${settingsPath(record)}, the shape of its frames is not known`);
    this.inheritsSidecar = sidecar !== undefined;
    Object.assign(record.settings, sidecar && earlierFaults(sidecar.settings));
  }

  private async checkSpace(): Promise<void> {
    const { record } = this;
    const [leftBytes, size] = [await freeBytes(dirname(record.path)), frameBytes(record.fileFrame)];
    const room = `${Math.floor(leftBytes / MiB)} MiB free, which is room for ${Math.floor(leftBytes / size)} frames`;
    if (record.frameLimit * size > leftBytes)
      warn(
        record,
        `The disk has ${room} of the ${record.frameLimit} asked for. Free some space or choose another disk.`,
      );
    else if (record.frameLimit === 0 && leftBytes < 1024 * MiB) warn(record, `The disk has only ${room}.`);
  }
}
