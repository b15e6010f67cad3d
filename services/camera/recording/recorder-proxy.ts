import { totalmem } from "node:os";
import { LabrigError, log, MiB, quote, reportedElsewhere, Signal } from "#base";
import type { Settings } from "#cam-control";
import type { LabConfig } from "#config";
import { counter, gauge, type FrameRange, type Metric, type Recording, type Verdict } from "#contract";
import type { Block, FrameRing } from "#frames";
import { crash, reservedPaths, SHUTDOWN_DEADLINE_MS } from "#runtime";
import type { LabState } from "#storage";
import { WorkerProxy } from "#system";
import type { FilterMetadata } from "./filter-metadata.js";
import { sumOfLosses } from "./recorder/gaps.js";
import { REMEMBERED_RECORDINGS } from "./files/journal.js";
import type { RecordingPlan } from "./record.js";
import type { Recorder, RecorderReport } from "./recorder/recorder.js";
import type { RecorderSetup } from "./recorder/worker.js";
import type { StreamFeed } from "./stream-feed.js";

const DEFAULT_QUEUE_MB = 4096;
const MAX_WAIT_S = 3600;
const MAX_EVENT_LENGTH = 4096;

/** What other services add to a recording, some time after its start. */
interface LateMetadata {
  lab: Promise<LabState | undefined>;
  filters: Promise<FilterMetadata>;
}

interface RecorderParts {
  journalDir: string;
  queueMb?: number;
  config: LabConfig;
  lostSinceLastFrame(): FrameRange | undefined;
}

/** The main thread's view of the recorder's thread: its commands, and what it last reported. */
export class RecorderProxy {
  readonly queueLimitBytes: number;
  readonly changed = new Signal();
  report: RecorderReport = {
    recordings: [],
    losses: sumOfLosses(),
    queueBytes: 0,
    pretrigger: { frames: 0, missed: 0 },
  };
  onStateChange?: (recording: Recording) => void;
  private readonly worker: WorkerProxy<Recorder, RecorderReport>;
  /** Oldest first. */
  private readonly known = new Map<string, Recording>();
  private readonly verdicts: Record<Verdict, number> = { complete: 0, gaps: 0, error: 0, interrupted: 0 };
  private stream?: StreamFeed;
  private closed?: Promise<void>;
  private savedFrames = 0;

  constructor(
    cameraName: string,
    private readonly parts: RecorderParts,
  ) {
    const { journalDir, queueMb, config } = parts;
    // A queue that makes the PC swap or kill the process would lose more than it saves.
    this.queueLimitBytes = (queueMb ?? Math.min(DEFAULT_QUEUE_MB, Math.floor(totalmem() / MiB / 2))) * MiB;
    const setup: RecorderSetup = {
      title: `camera ${cameraName}`,
      queueLimitBytes: this.queueLimitBytes,
      journalDir,
      saveRoots: [config.dataDir, ...config.saveRoots],
      reserved: reservedPaths(config),
    };
    this.worker = new WorkerProxy(new URL("./recorder/worker.js", import.meta.url), {
      name: "The recorder",
      data: setup,
      timeoutMs: SHUTDOWN_DEADLINE_MS,
      onEvent: (report) => this.onReport(report),
      onCrash: crash,
    });
  }

  get latest(): Recording | undefined {
    return [...this.known.values()].at(-1);
  }

  /** The recording that is taking frames. */
  get capturing(): Recording | undefined {
    const { latest } = this;
    return latest?.state === "recording" ? latest : undefined;
  }

  /** Done only when every recording is, so that "done" always means that all files can be read. */
  get state(): "recording" | "finishing" | "done" {
    if (this.capturing) return "recording";
    return [...this.known.values()].some(({ state }) => state !== "done") ? "finishing" : "done";
  }

  /** The recorder's own commands. One fails without a cause of its own only if the thread has crashed. */
  get call(): WorkerProxy<Recorder>["call"] {
    return this.worker.call;
  }

  async recover(): Promise<void> {
    const { history, interrupted } = await this.call.recover();
    for (const recording of history) this.known.set(recording.id, recording);
    this.verdicts.interrupted += interrupted.length;
  }

  follow(ring: FrameRing): Promise<void> {
    return this.call.follow(ring.memory);
  }

  /** With a `stream`, that is where the frames come from. */
  async start(plan: RecordingPlan, late: LateMetadata, stream?: StreamFeed): Promise<Recording> {
    await this.call.start(plan, this.parts.lostSinceLastFrame());
    this.stream = stream;
    stream?.feed(this, plan.id).catch(reportedElsewhere);
    // In this order, since the recording ends without waiting for anything that comes after the filters' metadata.
    void late.lab
      .then((lab) => lab && this.call.addLabState(plan.id, lab))
      .then(() => late.filters)
      .then((added) => this.call.addFilterMetadata(plan.id, added))
      .catch(reportedElsewhere);
    return this.known.get(plan.id)!;
  }

  /** An empty id is the latest recording. */
  async stop(id: string, wait: boolean): Promise<Recording | undefined> {
    const recording = await this.get(id, 0);
    if (!recording) return undefined;
    const stream = this.capturing?.id === recording.id ? this.stream : undefined;
    const { fault, warning } = (await stream?.catchUp()) ?? {};
    if (fault) await this.interrupt(fault, recording.id);
    else await this.call.stop(recording.id, { warning, lost: this.parts.lostSinceLastFrame() });
    const stopped = await this.get(recording.id, wait ? MAX_WAIT_S : 0);
    if (wait && stopped?.state !== "done")
      throw new LabrigError("timeout", `${recording.path} is stopped, but after an hour it is still being written.`);
    return stopped;
  }

  async get(id: string, waitS: number): Promise<Recording | undefined> {
    let recording = id ? this.known.get(id) : this.latest;
    if (id && !recording)
      throw new LabrigError(
        "not_found",
        `The camera knows no recording ${quote(id)}. It remembers the last ${REMEMBERED_RECORDINGS}.`,
      );
    const isDone = (): boolean => {
      recording = this.known.get(recording!.id) ?? recording;
      return recording!.state === "done";
    };
    if (recording && waitS > 0) await this.changed.until(isDone, Math.min(waitS, MAX_WAIT_S) * 1000);
    return recording;
  }

  async untilNoneCaptures(): Promise<void> {
    while (this.capturing) await this.changed.until(() => !this.capturing, MAX_WAIT_S * 1000);
  }

  async snapshot(plan: RecordingPlan, image: Block, metadata: FilterMetadata): Promise<Recording> {
    const recording = await this.call.snapshot(plan, image, metadata);
    if (recording.error) throw new LabrigError("file_error", recording.error);
    return recording;
  }

  async logEvent(message: string): Promise<void> {
    if (message.length > MAX_EVENT_LENGTH)
      throw new LabrigError("out_of_range", `An event's message can have at most ${MAX_EVENT_LENGTH} characters.`);
    await this.call.logEvent(message);
  }

  interrupt(reason: string, id?: string): Promise<void> {
    return this.call.interrupt(reason, id);
  }

  noteAcquisition(acquisitionId: number, label: Settings): Promise<void> {
    return this.call.noteAcquisition(acquisitionId, label);
  }

  noteLostAtEnd(lost: FrameRange): void {
    this.call.noteLostAtEnd(lost).catch(reportedElsewhere);
  }

  noteCameraStopped(): void {
    this.call.noteCameraStopped().catch(reportedElsewhere);
  }

  metrics(): Metric[] {
    const verdicts = Object.entries(this.verdicts);
    const last = [...this.known.values()].findLast(({ state }) => state === "done");
    return [
      gauge("recording_active", "Whether a recording is taking or writing frames.", this.state !== "done"),
      gauge(
        "recording_queue_bytes",
        "Memory held by frames that wait for the disk, and by the pre-trigger buffer.",
        this.report.queueBytes,
      ),
      gauge("recording_queue_limit_bytes", "The most that the queue may hold.", this.queueLimitBytes),
      gauge("recording_pretrigger_frames", "Frames in the pre-trigger buffer.", this.report.pretrigger.frames),
      counter("recording_frames_saved", "Frames written to recordings.", this.savedFrames),
      ...Object.entries(this.report.losses).map(([cause, count]) =>
        counter("recording_frames_missed", "Frames missing from recordings, by cause.", count, { cause }),
      ),
      ...verdicts.map(([verdict, count]) =>
        counter("recordings", "Finished recordings, by verdict.", count, { verdict }),
      ),
      ...verdicts.map(([verdict]) =>
        gauge(
          "recording_last_verdict",
          "1 for the verdict of the last finished recording.",
          last?.verdict === verdict,
          { verdict },
        ),
      ),
    ];
  }

  /** Ends the recording in progress as a shutdown does, and lets no other start. */
  halt(): Promise<void> {
    return this.call.halt();
  }

  close(): Promise<void> {
    if (!this.closed && this.state !== "done") log("Writing out the recording.");
    this.closed ??= this.call.close(SHUTDOWN_DEADLINE_MS).then(() => this.worker.close());
    return this.closed;
  }

  private onReport(report: RecorderReport): void {
    this.report = report;
    for (const recording of report.recordings) {
      const before = this.known.get(recording.id);
      this.known.set(recording.id, recording);
      this.savedFrames += recording.saved - (before?.saved ?? 0);
      for (const warning of recording.warnings.slice(before?.warnings.length)) log(`${recording.path}: ${warning}`);
      if (before?.state === recording.state) continue;
      if (recording.verdict !== "unspecified") this.onVerdict(recording, recording.verdict);
      this.onStateChange?.(recording);
    }
    for (const { id, state } of this.known.values())
      if (this.known.size > REMEMBERED_RECORDINGS && state === "done") this.known.delete(id);
    this.changed.notify();
  }

  private onVerdict({ path, saved, missed, error }: Recording, verdict: Verdict): void {
    this.verdicts[verdict]++;
    if (verdict !== "complete")
      log(`${path} is not complete (${verdict}): ${saved} frames saved, ${missed} missing. ${error}`);
  }
}
