import { setTimeout as sleep } from "node:timers/promises";
import { LabrigError, MiB, Serial, Signal } from "#base";
import type { Settings } from "#cam-control";
import type { FrameRange, Recording } from "#contract";
import { frameBytes, FrameRing, sameFormat, widenBlock, type Block } from "#frames";
import { addWarning, type LabState } from "#storage";
import { AcquisitionHistory } from "../../acquisition/history.js";
import { RecordingFiles } from "../files/recording-files.js";
import { recoverInterrupted } from "../files/recovery.js";
import type { Storage } from "../files/storage.js";
import { retryWaitingFiles } from "../files/waiting-files.js";
import type { FilterMetadata } from "../filter-metadata.js";
import { describeRecording, newRecord, plainTarget, type Naming, type RecordingPlan } from "../record.js";
import { ActiveRecording } from "./active-recording.js";
import { FrameLedger } from "./frame-ledger.js";
import { atStartOf, sumOfLosses, type Expected, type Losses } from "./gaps.js";
import { Intake } from "./intake.js";
import { Pretrigger } from "./pretrigger.js";
import { QueueMemory } from "./queue.js";

const PROGRESS_EVERY_MS = 100;
const RETRY_LOCKED_EVERY_MS = 1000;
/** Recordings that have been stopped and are still being written. Further starts are refused. */
const MAX_UNFINISHED = 64;
const SAME_FILE_DEADLINE_MS = 8 * 60_000;

/** What the recorder tells the main thread whenever it changes. */
export interface RecorderReport {
  recordings: Recording[];
  /** Of all recordings since the process started. */
  losses: Losses;
  queueBytes: number;
  pretrigger: { frames: number; missed: number };
}

/** Starts and ends a camera's recordings. Its public methods are the commands of the recorder's thread. */
export class Recorder {
  private readonly memory: QueueMemory;
  private readonly pretrigger: Pretrigger;
  private readonly intake: Intake;
  /** Snapshots are among them. */
  private readonly unfinished = new Set<ActiveRecording>();
  private readonly labels = new AcquisitionHistory<Settings>();
  /** Opening a recording's files, and catching up with locked ones, take turns. */
  private readonly naming = new Serial();
  private readonly finished = new Signal();
  private latest?: ActiveRecording;
  private earlierLosses = sumOfLosses();
  private lastReport = "";
  private isClosing = false;

  constructor(
    queueLimitBytes: number,
    private readonly storage: Storage,
    private readonly tell: (report: RecorderReport) => void,
  ) {
    this.memory = new QueueMemory(queueLimitBytes);
    this.pretrigger = new Pretrigger(this.memory);
    this.intake = new Intake(this.memory, this.pretrigger, () => this.ofCamera);
  }

  /** Returns the recordings of earlier runs, oldest first, and the ids of those found interrupted just now. */
  async recover(): Promise<{ history: Recording[]; interrupted: string[] }> {
    const { journal } = this.storage;
    journal.load();
    const interrupted = (await recoverInterrupted(this.storage)).map(({ id }) => id);
    setInterval(() => {
      this.intake.tick();
      this.report();
    }, PROGRESS_EVERY_MS).unref();
    void this.keepRetryingLocked();
    const history = [...journal.records.values()].filter(({ isSnapshot }) => !isSnapshot).map(describeRecording);
    return { history, interrupted };
  }

  /** Called once, when the camera has first been opened. */
  follow(ringMemory: SharedArrayBuffer): void {
    this.intake.follow(new FrameRing(ringMemory));
  }

  /** Frames are taken from this moment, even while the file is still being opened. `lost` is as for `stop`. */
  async start(plan: RecordingPlan, lost?: FrameRange): Promise<void> {
    const { intake, pretrigger } = this;
    intake.catchUp();
    this.checkCanStart(plan);
    const buffered = [...pretrigger.queue].filter((block) => !plan.source && sameFormat(block, plan.frame));
    const recording = buffered[0]
      ? this.create(plan, atStartOf(buffered[0]))
      : this.create(plan, intake.expected, lost);
    for (const block of buffered) recording.add(block);
    if (!plan.source) pretrigger.describeIn(recording.record);
    this.latest = recording;
    await this.open(recording, plan.naming);
    // Only now: a start that fails must leave the buffer as it was.
    if (!plan.source) pretrigger.dropBefore(recording.ledger.expected.sequence);
    this.report();
    void this.finish(recording);
  }

  /** Adds images to a recording of a stream. Only a gap that the stream reports is one: a filter may leave frames out. */
  feed(id: string, { missed, ...received }: Block & { missed: number }): void {
    const recording = this.find(id);
    if (!recording?.isCapturing) return;
    // Frames keep the camera's narrower type while there is no background to subtract from them.
    const block = widenBlock(received, recording.record.frame.dtype);
    const { acquisitionId, index, sequence } = recording.ledger.expected;
    const jump = block.acquisitionId === acquisitionId ? block.firstIndex - index : 0;
    const skipped = missed > 0 && recording.record.received > 0 ? Math.max(missed, jump) : 0;
    const logged = { ...block, sequence: sequence + skipped };
    const room = this.intake.findRoom(block);
    if (!room) return recording.drop(logged);
    room.bytes.set(block.bytes);
    recording.add({ ...logged, ...room });
  }

  /** `lost` is what the camera has lost since its last good frame. */
  stop(id: string, { warning, lost }: { warning?: string; lost?: FrameRange } = {}): void {
    this.intake.catchUp();
    const recording = this.find(id);
    if (!recording?.isCapturing) return;
    if (warning) addWarning(recording.record, warning);
    if (lost && recording === this.ofCamera) recording.ledger.noteLostAtEnd(lost);
    recording.stop();
  }

  /** With no id, the recording in progress. */
  interrupt(message: string, id?: string): void {
    this.intake.catchUp();
    const recording = id ? this.find(id) : this.capturing;
    recording?.stop({ verdict: "interrupted", message });
  }

  /** Call it before the acquisition's first frame. `label` is its keys for the settings file. */
  noteAcquisition(acquisitionId: number, label: Settings): void {
    this.labels.add(acquisitionId, label);
  }

  noteLostAtEnd(lost: FrameRange): void {
    this.intake.catchUp();
    this.ofCamera?.ledger.noteLostAtEnd(lost);
  }

  noteCameraStopped(): void {
    if (this.capturing?.record.needsAcquisition)
      this.interrupt("The camera was stopped before the recording had all its frames.");
  }

  /** For a stream of a release 1 filter service, whose images have no labels. */
  noteFilters(id: string, recipe: string): void {
    const record = this.capturing?.record;
    const first = record?.settings["save/source_filters"];
    if (record?.id === id && first !== undefined && first !== recipe)
      addWarning(record, `After about ${record.scheduled} frames the filters became: ${recipe || "none"}`);
  }

  async addLabState(id: string, lab: LabState): Promise<void> {
    await this.find(id)?.addLabState(lab);
  }

  async addFilterMetadata(id: string, metadata: FilterMetadata): Promise<void> {
    await this.find(id)?.addFilterMetadata(metadata);
  }

  async logEvent(message: string): Promise<void> {
    const recording = this.capturing;
    if (!recording?.hasBegun)
      throw new LabrigError("not_ready", "No recording is in progress, so there is no event log. Start one first.");
    this.intake.catchUp();
    await recording.logEvent(message);
  }

  async snapshot(plan: RecordingPlan, image: Block, metadata: FilterMetadata): Promise<Recording> {
    const block = { ...image, sequence: 0, slab: { memory: image.bytes, usedBytes: image.bytes.length, holders: 0 } };
    const recording = this.create(plan, atStartOf(block));
    recording.add(block);
    await this.open(recording, plan.naming);
    await recording.addFilterMetadata(metadata);
    await this.finish(recording);
    return describeRecording(recording.record);
  }

  setPretrigger(frames: number): void {
    this.intake.catchUp();
    this.pretrigger.resize(frames);
    this.report();
  }

  clearPretrigger(): void {
    this.intake.catchUp();
    this.pretrigger.clear();
    this.report();
  }

  /** Ends the recording in progress, and readies all that are unfinished for the end of the process. */
  halt(): void {
    this.intake.catchUp();
    const record = this.capturing?.record;
    if (record?.frameLimit || record?.source)
      this.interrupt("labrig was shut down before the recording had all its frames.");
    else this.capturing?.stop();
    this.isClosing = true;
    for (const recording of this.unfinished) void recording.prepareForShutdown();
  }

  /** Like `halt`, and returns when all recordings are on disk. */
  async close(timeoutMs: number): Promise<void> {
    this.halt();
    await this.finished.until(() => this.unfinished.size === 0, timeoutMs);
    await this.retryLocked();
    this.storage.journal.flush();
  }

  private get capturing(): ActiveRecording | undefined {
    return this.latest?.isCapturing ? this.latest : undefined;
  }

  /** The recording in progress, unless it is of a filter's stream. */
  private get ofCamera(): ActiveRecording | undefined {
    return this.capturing?.record.source ? undefined : this.capturing;
  }

  private find(id: string): ActiveRecording | undefined {
    return [...this.unfinished].find(({ record }) => record.id === id);
  }

  private async keepRetryingLocked(): Promise<void> {
    while (!this.isClosing) {
      await this.retryLocked();
      await sleep(RETRY_LOCKED_EVERY_MS, undefined, { ref: false });
    }
  }

  private async retryLocked(): Promise<void> {
    const { storage } = this;
    for (const record of [...storage.journal.records.values()])
      if (record.state === "done" && record.waitingFiles.length > 0)
        await this.naming.run(() => retryWaitingFiles(record, storage));
  }

  private checkCanStart({ singleShot, frameLimit, frame }: RecordingPlan): void {
    if (this.isClosing) throw new LabrigError("not_ready", "labrig is shutting down, so no recording can start.");
    if (this.capturing)
      throw new LabrigError(
        "busy",
        `The camera is already recording to ${this.capturing.record.path}. Stop that first.`,
      );
    if (this.unfinished.size >= MAX_UNFINISHED)
      throw new LabrigError("busy", `${MAX_UNFINISHED} recordings are still being written. Wait for the disk.`);
    const neededMb = (frameLimit * frameBytes(frame)) / MiB;
    const limitMb = this.memory.limitBytes / MiB;
    if (singleShot && neededMb > limitMb)
      throw new LabrigError(
        "out_of_range",
        `A single shot of ${frameLimit} frames needs ${Math.ceil(neededMb)} MiB, and the queue has ${limitMb}. Take fewer, or raise queue_mb in the config.`,
      );
  }

  private create(plan: RecordingPlan, first: Expected, lostBeforeStart?: FrameRange): ActiveRecording {
    const record = newRecord(plan);
    return new ActiveRecording(record, {
      ledger: new FrameLedger(record, first, lostBeforeStart),
      files: new RecordingFiles(record, plan.naming, this.storage),
      // A snapshot has memory of its own, so that a full queue cannot refuse it.
      memory: plan.isSnapshot ? new QueueMemory(0) : this.memory,
      labels: this.labels,
      onStop: () => this.report(),
      onIdle: () => this.intake.keepUp(),
    });
  }

  /** A recording that is to change a file waits for the earlier ones that are still being written to it. */
  private async open(recording: ActiveRecording, naming: Naming): Promise<void> {
    const { path } = plainTarget(naming);
    const changesFile = naming.onConflict === "append" || naming.onConflict === "overwrite";
    const rivals = [...this.unfinished].filter(({ record }) => changesFile && record.path === path);
    const haveFinished = (): boolean => !rivals.some((rival) => this.unfinished.has(rival));
    this.unfinished.add(recording);
    try {
      const isInUse = rivals.some(({ isCapturing }) => isCapturing);
      if (isInUse || !(await this.finished.until(haveFinished, SAME_FILE_DEADLINE_MS)))
        throw new LabrigError("busy", `${path} is still being recorded to. Choose another name, or wait.`);
      await this.naming.run(() => recording.open());
      if (this.isClosing) void recording.prepareForShutdown();
    } catch (error) {
      recording.abandon();
      this.unfinished.delete(recording);
      this.finished.notify();
      throw error;
    }
  }

  private async finish(recording: ActiveRecording): Promise<void> {
    await recording.run();
    this.report();
    if (!recording.record.isSnapshot) this.earlierLosses = sumOfLosses(this.earlierLosses, recording.ledger.losses);
    this.unfinished.delete(recording);
    this.finished.notify();
  }

  private report(): void {
    const shown = [...this.unfinished].filter(({ hasBegun, record }) => hasBegun && !record.isSnapshot);
    const report: RecorderReport = {
      recordings: shown.map(({ record }) => describeRecording(record)),
      losses: sumOfLosses(this.earlierLosses, ...shown.map(({ ledger }) => ledger.losses)),
      queueBytes: this.memory.usedBytes,
      pretrigger: { frames: this.pretrigger.queue.frames, missed: this.pretrigger.missed },
    };
    const text = JSON.stringify(report);
    if (text !== this.lastReport) this.tell(report);
    this.lastReport = text;
  }
}
