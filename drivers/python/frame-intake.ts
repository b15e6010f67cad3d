// Reads frames out of a host's file of slots, straight into the camera's ring.
import { closeSync, openSync, readSync } from "node:fs";
import { Deque, fileError, LabrigError, Signal } from "#base";
import type { FrameSink, Tally } from "#devices";
import type { CameraStamps } from "#frames";
import { removeIfPossible } from "#system";
import { deviceError, type HostConnection, type HostError } from "./connection.js";

/** How often it looks again while the recorder is behind. */
const RETRY_MS = 2;
const LAST_DRAIN_MS = 500;

type FrameNote = [slot: number, index: number, timestampS: number, counter: number | null, clockNs: string | null];
/** What an acquisition reports, in the order in which it happened. */
type Report = { frame: FrameNote } | { tally: Parameters<Tally> } | { failed: HostError };
export type CameraEvent = Report | { slots: { path: string; count: number } };

interface Slots {
  path: string;
  file: number;
  count: number;
  /** Read, and not yet given back. */
  emptied: number;
}

interface Acquisition {
  sink: FrameSink;
  tally: Tally;
  nextIndex: number;
}

function stampsOf([, , , counter, clockNs]: FrameNote): CameraStamps | undefined {
  if (counter === null && clockNs === null) return undefined;
  const stamps: CameraStamps = {};
  if (counter !== null) stamps.counters = Float64Array.of(counter);
  if (clockNs !== null) stamps.clocksNs = BigUint64Array.of(BigInt(clockNs));
  return stamps;
}

export class FrameIntake {
  /** The host sends no more frames than it has slots. Anything else waits only behind a frame. */
  private readonly waiting = new Deque<Report>();
  private readonly drained = new Signal();
  private slots?: Slots;
  private acquisition?: Acquisition;
  private retry?: NodeJS.Timeout;

  constructor(private readonly host: Pick<HostConnection, "send">) {}

  begin(sink: FrameSink, tally: Tally): void {
    this.acquisition = { sink, tally, nextIndex: 0 };
  }

  /** Call it when the host has stopped. Frames that have already come are delivered first. */
  async end(): Promise<void> {
    await this.drained.until(() => this.waiting.length === 0, LAST_DRAIN_MS);
    this.acquisition = undefined;
    this.drain();
  }

  take(event: CameraEvent): void {
    if ("slots" in event) return this.openSlots(event.slots);
    this.waiting.push(event);
    if (!this.retry) this.drain();
  }

  close(): void {
    this.acquisition = undefined;
    this.drain();
    this.closeSlots();
  }

  private openSlots({ path, count }: Pick<Slots, "path" | "count">): void {
    this.closeSlots();
    try {
      this.slots = { path, count, file: openSync(path, "r"), emptied: 0 };
    } catch (error) {
      this.fail(fileError("read the frames in", path, error));
    }
    // Windows removes it with its last handle.
    if (process.platform !== "win32") removeIfPossible(path);
  }

  private closeSlots(): void {
    if (this.slots) closeSync(this.slots.file);
    this.slots = undefined;
  }

  private drain(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    for (let report = this.waiting.at(0); report; report = this.waiting.at(0)) {
      if ("frame" in report && this.acquisition?.sink.hasRoom() === false) {
        this.retry = setTimeout(() => this.drain(), RETRY_MS);
        return;
      }
      this.waiting.shift();
      try {
        if (this.acquisition) this.deliver(report, this.acquisition);
      } catch (error) {
        this.fail(error);
      }
      if ("frame" in report) this.giveBackSlot();
    }
    this.drained.notify();
  }

  private deliver(report: Report, acquisition: Acquisition): void {
    if ("failed" in report) throw deviceError(report.failed);
    if ("tally" in report) return acquisition.tally(...report.tally);
    const { sink, nextIndex } = acquisition;
    const [slot, index, timestampS] = report.frame;
    if (index < nextIndex)
      throw new LabrigError("device_error", `The driver is faulty: frame ${index} came after frame ${nextIndex - 1}.`);
    const target = sink.claim(1);
    if (readSync(this.slots!.file, target, 0, target.length, slot * target.length) !== target.length)
      throw new LabrigError("device_error", "The driver's frames are smaller than its settings call for.");
    sink.commit({ firstIndex: index, count: 1, timestampS, stamps: stampsOf(report.frame) });
    acquisition.nextIndex = index + 1;
  }

  /** Several at a time, since each message wakes a thread of the host. */
  private giveBackSlot(): void {
    const { slots } = this;
    if (!slots) return;
    slots.emptied++;
    if (slots.emptied < slots.count / 4) return;
    this.host.send({ freed: slots.emptied, of: slots.path });
    slots.emptied = 0;
  }

  private fail(error: unknown): void {
    this.acquisition?.sink.fail(error);
    this.acquisition = undefined;
  }
}
