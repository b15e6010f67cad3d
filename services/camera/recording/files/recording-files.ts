import { stat } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError, MiB, onlyCleanup, Serial } from "#base";
import { convertPixels, frameBytes, type Block } from "#frames";
import {
  addWarning,
  BRIEF_LOCK_MS,
  Claims,
  filePath,
  formatNamed,
  misnamesFormat,
  onDisk,
  RECORDING_FORMATS,
  type RecordingMetadata,
  type RecordingWriter,
  type WriterOptions,
} from "#storage";
import { freeBytes } from "#system";
import { findPredecessor, inherit } from "./appending.js";
import { writeBackground, type SavedBackground } from "./background.js";
import { clearCompanions, removeParts, replacedParts } from "./overwriting.js";
import { firstPlace, hasSidecar, plainTarget, type Naming, type Outcome, type RecordingRecord } from "../record.js";
import { writeSidecar } from "./sidecar.js";
import type { Storage } from "./storage.js";
import { CompanionTable } from "./table-file.js";
import { EVENT_LOG, FRAME_INFO, FRAME_TIMES, frameRows, type Table } from "./tables.js";
import { TargetChooser } from "./target.js";
import { settleFiles } from "./waiting-files.js";

const EXTENSIONS = [...new Set(RECORDING_FORMATS.map(({ extensions }) => extensions[0]))].join(", ");

/** All the files of one recording. Apart from the reports, its calls must not overlap. */
export class RecordingFiles {
  private readonly claims = new Claims();
  private writer?: RecordingWriter;
  private readonly tables = new Map<string, CompanionTable>();
  private readonly sidecarWrites = new Serial();
  private mode: WriterOptions["mode"] = "create";
  /** The file being appended to has a settings file, which must not go stale. */
  private inheritsSidecar = false;

  constructor(
    private readonly record: RecordingRecord,
    private readonly naming: Naming,
    private readonly storage: Storage,
  ) {}

  /** Names and opens the first file. If it fails, no existing file has been changed. */
  async open(): Promise<void> {
    const { record, naming, storage } = this;
    try {
      await storage.roots.check(plainTarget(naming).path);
      const claim = async (path: string): Promise<boolean> => this.claims.take(await storage.roots.check(path));
      Object.assign(record, await new TargetChooser({ ...record, naming }, claim, storage.journal).choose());
      if (record.append) await this.openToAppend();
      else if (naming.onConflict === "overwrite") await this.openToOverwrite();
      else await this.openNext();
      if (naming.warning) addWarning(record, naming.warning);
      if (misnamesFormat(record))
        addWarning(
          record,
          `The format is ${record.format}, though the name says otherwise. labrig writes ${EXTENSIONS}.`,
        );
      await this.checkSpace();
      await this.report();
    } catch (error) {
      await this.closeWriter().catch(onlyCleanup);
      storage.journal.forget(record.id);
      this.claims.release();
      throw fileError("save to", record.path, error);
    }
  }

  /** The blocks must fit in the present file of a split recording, or begin the next. */
  async write(blocks: Block[]): Promise<void> {
    const { record } = this;
    if (record.framesPerFile > 0 && record.saved >= record.fileCount * record.framesPerFile) {
      await this.closeWriter();
      await this.openNext();
    }
    const { dtype } = record.fileFrame;
    let place = record.saved;
    const stored = blocks.map((block) => {
      const run = record.runs?.findLast(({ firstFrame }) => firstFrame <= place);
      place += block.count;
      const label = { settings: { exposure_s: run?.settings.exposure ?? null } };
      return { ...block, dtype, label, bytes: convertPixels(block.bytes, block.dtype, dtype) };
    });
    const writeFrames = (): Promise<void> => this.writer!.write(stored);
    if (!record.frameInfo) return writeFrames();
    const rows = frameRows(blocks, firstPlace(record) + record.saved);
    await this.table(FRAME_INFO).append(rows.info, () => this.table(FRAME_TIMES).append(rows.times, writeFrames));
  }

  /** Tells the open file of a change in the record's metadata. */
  async describe(): Promise<void> {
    const metadata = this.metadataOfFile(this.record.fileCount - 1);
    if (metadata) await this.writer?.describe?.(metadata);
  }

  logEvent(row: string): Promise<void> {
    return this.table(EVENT_LOG).append(row);
  }

  writeBackground(background: SavedBackground): Promise<void> {
    return writeBackground(this.record, this.storage, background);
  }

  /** Brings the journal and the settings file up to date. `outcome` is for the settings file alone. */
  async report(outcome?: Outcome): Promise<void> {
    await this.writer?.checkStillThere();
    this.storage.journal.store(this.record);
    await this.reportInSidecar(outcome);
  }

  /** It can be called while a write of frames is under way. */
  reportInSidecar(outcome?: Outcome): Promise<void> {
    const { record, storage } = this;
    return this.sidecarWrites.run(async () => {
      const isWanted = hasSidecar(outcome?.state === "done" ? { ...record, ...outcome } : record);
      if (!isWanted && !this.inheritsSidecar) return;
      // Writing it would make the missing folder anew, on whatever disk is there now.
      await onDisk(record.path, stat(dirname(record.path)));
      await onDisk(record.path, writeSidecar(record, storage.companions, outcome));
    });
  }

  /** Closes every file, and then throws the first failure. */
  async close(): Promise<void> {
    const { record } = this;
    const results = await Promise.allSettled([
      this.closeWriter(),
      ...[...this.tables.values()].map((table) => table.close()),
    ]);
    for (const name of this.tables.keys()) record.waitingFiles.push(record.companionPrefix + name);
    const settling = this.sidecarWrites.run(() => onDisk(record.path, settleFiles(record, this.storage)));
    results.push(...(await Promise.allSettled([settling])));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }

  /** Call it when the record has its verdict. Other recordings may then use these names. */
  release(): void {
    this.storage.journal.store(this.record);
    this.claims.release();
  }

  private async closeWriter(): Promise<void> {
    const { writer } = this;
    this.writer = undefined;
    await writer?.close();
  }

  private async openToAppend(): Promise<void> {
    const { record } = this;
    const predecessor = await findPredecessor(record, this.storage.journal);
    if (record.framesPerFile === 0) this.mode = "extend";
    // Before a new part is made, since this can refuse the recording.
    if (predecessor && record.framesPerFile > 0) await inherit(record, predecessor);
    await this.openNext();
    if (predecessor && record.framesPerFile === 0) await inherit(record, predecessor);
    this.inheritsSidecar = predecessor?.hasSidecar ?? false;
  }

  private async openToOverwrite(): Promise<void> {
    const { record, storage } = this;
    const oldParts = await replacedParts(record, storage.journal);
    this.mode = "replace";
    await this.openNext();
    await clearCompanions(record, storage.companions);
    await removeParts(record, oldParts);
  }

  private async openNext(): Promise<void> {
    const { record } = this;
    const path = filePath(record, record.fileCount);
    await onDisk(path, this.storage.roots.check(path));
    this.writer = await formatNamed(record.format).open(path, {
      mode: this.mode,
      frame: record.fileFrame,
      settings: { ...record.settings, ...record.label },
      metadata: this.metadataOfFile(record.fileCount),
      // Somebody is waiting to hear whether the recording has begun. For a later part, frames wait in the queue.
      lockWaitMs: record.fileCount === 0 ? BRIEF_LOCK_MS : undefined,
      warn: (message) => addWarning(record, message),
    });
    record.framesBefore += this.writer.framesBefore;
    record.fileCount++;
  }

  /** The position at the recording's start is not that of a later part, or of frames from before the start. */
  private metadataOfFile(position: number): RecordingMetadata | undefined {
    const { metadata, pretriggerFrames } = this.record;
    if (!metadata?.lab || (position === 0 && pretriggerFrames === 0)) return metadata;
    return { ...metadata, lab: { ...metadata.lab, positionUm: {} } };
  }

  private table({ name, columns }: Table): CompanionTable {
    let table = this.tables.get(name);
    if (!table) {
      table = new CompanionTable(this.record.companionPrefix + name, columns, this.storage.roots);
      this.tables.set(name, table);
    }
    return table;
  }

  private async checkSpace(): Promise<void> {
    const { record } = this;
    const leftBytes = await freeBytes(dirname(record.path));
    const size = frameBytes(record.fileFrame);
    const room = `${Math.floor(leftBytes / MiB)} MiB free, which is room for ${Math.floor(leftBytes / size)} frames`;
    if (record.frameLimit * size > leftBytes)
      addWarning(
        record,
        `The disk has ${room} of the ${record.frameLimit} asked for. Free some space or choose another disk.`,
      );
    else if (record.frameLimit === 0 && leftBytes < 1024 * MiB) addWarning(record, `The disk has only ${room}.`);
  }
}
