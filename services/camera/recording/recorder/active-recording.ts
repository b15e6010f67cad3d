import { fileError, MiB, Serial, Signal } from "#base";
import type { Verdict } from "#contract";
import { frameBytes, type LoggedBlock } from "#frames";
import { addWarning, isOutOfRoom, onDisk, type LabState } from "#storage";
import type { RecordingFiles } from "../files/recording-files.js";
import { eventRow } from "../files/tables.js";
import type { FilterMetadata } from "../filter-metadata.js";
import type { Outcome, RecordingRecord } from "../record.js";
import type { FrameLedger } from "./frame-ledger.js";
import { Labeller, type AcquisitionLabels } from "./labeller.js";
import { FrameQueue, sliceQueued, type QueuedBlock, type QueueMemory } from "./queue.js";

const BATCH = { bytes: 32 * MiB, frames: 32_768, blocks: 1000 };
const REPORT_EVERY_MS = 1000;
const METADATA_DEADLINE_MS = 30_000;
/** What the settings file says during a shutdown, until the true verdict replaces it. */
const CUT_OFF: Outcome = {
  state: "finishing",
  verdict: "interrupted",
  error: "labrig was shut down, and was ended before it had written out the recording.",
};

/** What ended a recording early, or spoilt it. */
interface Fault {
  verdict: Verdict;
  message: string;
}

export interface RecordingParts {
  ledger: FrameLedger;
  files: Pick<RecordingFiles, keyof RecordingFiles>;
  memory: QueueMemory;
  labels: AcquisitionLabels;
  /** The recording takes no more frames. */
  onStop?(): void;
  /** The recording has written all that it had. */
  onIdle?(): void;
}

/** One recording, from its first frame to its verdict. It takes frames at once, and writes them as the disk allows. */
export class ActiveRecording {
  readonly ledger: FrameLedger;
  private readonly files: RecordingParts["files"];
  private readonly queue: FrameQueue;
  private readonly labeller: Labeller;
  private readonly disk = new Serial();
  private readonly changed = new Signal();
  private phase: "opening" | "open" | "shutting_down" | "giving_verdict" = "opening";
  private fault?: Fault;
  private hasFilterMetadata = false;
  private reported = { atMs: 0, listed: 0 };

  constructor(
    readonly record: RecordingRecord,
    private readonly parts: RecordingParts,
  ) {
    this.ledger = parts.ledger;
    this.files = parts.files;
    this.queue = new FrameQueue(parts.memory);
    this.labeller = new Labeller(record, parts.labels);
  }

  /** Whether its first file has been opened. It takes frames before that too. */
  get hasBegun(): boolean {
    return this.phase !== "opening";
  }

  get isCapturing(): boolean {
    return this.record.state === "recording";
  }

  /** Whether it has nothing left to write. */
  get isIdle(): boolean {
    return this.queue.frames === 0;
  }

  /** Queues as many of the frames as the recording still wants. */
  add(block: QueuedBlock): void {
    const { record } = this;
    if (!this.admits(block)) return;
    const room = record.frameLimit > 0 ? record.frameLimit - record.scheduled : Infinity;
    const wanted = room < block.count ? sliceQueued(block, 0, room) : block;
    const firstFrame = record.scheduled;
    this.ledger.noteQueued(wanted);
    this.labeller.note(wanted, firstFrame);
    this.queue.push(wanted);
    if (record.scheduled === record.frameLimit) this.stop();
    this.changed.notify();
  }

  /** These frames came, and there was no memory to keep them in. */
  drop(block: LoggedBlock): void {
    const { record } = this;
    if (record.singleShot && this.isCapturing) {
      const message = `The queue was full after ${record.scheduled} frames, which ended this single shot. Raise queue_mb in the config for more.`;
      if (record.frameLimit > 0) return this.stop({ verdict: "error", message });
      addWarning(record, message);
      return this.stop();
    }
    if (this.admits(block)) this.ledger.noteQueueFull(block);
  }

  /** Takes no more frames. What is queued is still written. */
  stop(fault?: Fault): void {
    if (!this.isCapturing) return;
    this.fault ??= fault;
    this.record.state = "finishing";
    this.record.stoppedAtS = Date.now() / 1000;
    this.changed.notify();
    this.parts.onStop?.();
  }

  /** Windows ends a process a few seconds into a shutdown, so the settings file gets a verdict that holds if it does. */
  async prepareForShutdown(): Promise<void> {
    if (this.phase !== "open") return;
    this.phase = "shutting_down";
    this.changed.notify();
    // The write of the true verdict reports any failure.
    await Promise.allSettled([this.files.reportInSidecar(CUT_OFF)]);
  }

  async open(): Promise<void> {
    await this.disk.run(() => onDisk(this.record.path, this.files.open()));
    this.phase = "open";
  }

  /** For a recording that could not be opened. */
  abandon(): void {
    this.record.state = "done";
    this.queue.drop(this.queue.frames);
  }

  async logEvent(message: string): Promise<void> {
    const { record } = this;
    const lastIndex = record.received > 0 ? this.ledger.expected.index - 1 : undefined;
    const row = eventRow(record, Date.now() / 1000, lastIndex, message);
    try {
      await this.disk.run(() => this.files.logEvent(row));
    } catch (error) {
      throw fileError("write the event log of", record.path, error);
    }
  }

  async addLabState(lab: LabState): Promise<void> {
    const { record } = this;
    if (!record.metadata || this.phase === "giving_verdict") return;
    record.metadata = { ...record.metadata, lab };
    try {
      await this.disk.run(() => this.files.describe());
    } catch (error) {
      addWarning(record, fileError("note the lab's values in", record.path, error).message);
    }
  }

  /** The recording waits for this before it ends, so call it even with nothing to add. */
  async addFilterMetadata({ settings, background, warning }: FilterMetadata): Promise<void> {
    const { record } = this;
    Object.assign(record.settings, settings);
    if (warning) addWarning(record, warning);
    if (this.phase === "giving_verdict") return;
    try {
      if (background) await this.disk.run(() => this.files.writeBackground(background));
    } catch (error) {
      addWarning(record, fileError("save the background of", record.path, error).message);
    }
    this.hasFilterMetadata = true;
    this.changed.notify();
  }

  /** Writes until the recording is stopped and its queue is empty, and gives it its verdict. Never fails. */
  async run(): Promise<void> {
    const { record, queue, files } = this;
    await this.failOn(() => this.drain());
    this.ledger.noteUnwritten([...queue]);
    queue.drop(queue.frames);
    if (record.scheduled === 0 && !this.fault) addWarning(record, "No frame came. Was the camera started?");
    await this.changed.until(() => this.hasFilterMetadata || this.phase === "shutting_down", METADATA_DEADLINE_MS);
    if (!this.hasFilterMetadata)
      addWarning(record, "The recording ended before the filter service's values and background came.");
    // With the final counts, since the flush can take longer than a shutdown allows.
    if (this.phase === "shutting_down") await this.failOn(() => files.reportInSidecar(CUT_OFF));
    await this.failOn(() => this.disk.run(() => files.close()));
    await this.giveVerdict();
  }

  /** Nobody may see "done" before the settings file says so. */
  private async giveVerdict(): Promise<void> {
    const { record, files } = this;
    this.phase = "giving_verdict";
    for (const warning of record.cameraWarnings ?? []) addWarning(record, warning);
    const intended = this.outcome();
    await this.failOn(() => files.reportInSidecar(intended));
    // A write that failed late may have left the better verdict in the file.
    if (this.outcome().verdict !== intended.verdict) await this.failOn(() => files.reportInSidecar(this.outcome()));
    Object.assign(record, this.outcome());
    files.release();
  }

  private outcome(): Outcome {
    if (this.fault) return { state: "done", verdict: this.fault.verdict, error: this.fault.message };
    return { state: "done", verdict: this.record.missing.length > 0 ? "gaps" : "complete", error: "" };
  }

  /** The first failure is the recording's error. An interruption before it, and any later failure, become warnings. */
  private async failOn(work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const { record, fault: earlier } = this;
      const { message } = fileError("write", record.path, error);
      if (earlier?.verdict !== "error") this.fault = { verdict: "error", message };
      if (earlier && earlier.message !== message)
        addWarning(record, earlier.verdict === "error" ? message : earlier.message);
      this.stop();
    }
  }

  /** A block that cannot be a part of the recording ends it. */
  private admits(block: LoggedBlock): boolean {
    const message = this.ledger.refusalOf(block);
    if (message) this.stop({ verdict: "error", message });
    return this.isCapturing;
  }

  private async drain(): Promise<void> {
    const { record, queue } = this;
    const isReady = (): boolean => !this.isCapturing || (queue.frames > 0 && !record.singleShot);
    let maxFrames = Math.min(Math.ceil(BATCH.bytes / frameBytes(record.fileFrame)), BATCH.frames);
    this.reported.atMs = performance.now();
    while (this.isCapturing || queue.frames > 0) {
      await this.changed.until(isReady, REPORT_EVERY_MS);
      const { framesPerFile, saved } = record;
      const roomInFile = framesPerFile > 0 ? framesPerFile - (saved % framesPerFile) : Infinity;
      const batch = isReady() ? queue.peek(Math.min(maxFrames, roomInFile), BATCH.blocks) : [];
      const count = batch.reduce((sum, block) => sum + block.count, 0);
      await this.reportIfDue();
      if (count === 0) continue;
      try {
        await this.disk.run(() => this.files.write(batch));
      } catch (error) {
        // Smaller batches use up what room is left.
        if (count === 1 || !isOutOfRoom(error)) throw error;
        maxFrames = Math.floor(count / 2);
        continue;
      }
      this.ledger.noteSaved(batch);
      queue.drop(count);
      if (this.isIdle) this.parts.onIdle?.();
    }
  }

  /** A gap or a change of settings is on record before any frame after it is, so that labels can be trusted after a crash too. */
  private async reportIfDue(): Promise<void> {
    const { missing, segments, runs = [] } = this.record;
    const listed = missing.length + segments.length + runs.length;
    if (listed === this.reported.listed && performance.now() - this.reported.atMs < REPORT_EVERY_MS) return;
    this.reported = { atMs: performance.now(), listed };
    await this.disk.run(() => this.files.report(this.phase === "shutting_down" ? CUT_OFF : undefined));
  }
}
