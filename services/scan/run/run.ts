import { setTimeout as sleep } from "node:timers/promises";
import { hasCode, LabrigError, messageOf, nowS, toLabrigError } from "#base";
import { isOutage, keyOf, type Bus, type HeldLease } from "#bus";
import type { ScanStatus } from "#contract";
import { addWarning } from "#storage";
import type { Table } from "#table";
import { estimateDurationS } from "../plan/estimate.js";
import { sweepsOf, type Plan } from "../plan/plan.js";
import type { Cadence } from "../results/cadence.js";
import { cellOf, type Columns } from "../results/columns.js";
import { hasRebooted, type Journal, type Progress } from "../results/journal.js";
import { statusOf } from "../results/overdue.js";
import type { ScanRecord } from "../results/record.js";
import type { TableFile } from "../results/table-file.js";
import { checkGeometry, noteSettingChanges } from "./changes.js";
import { Checkpoints, distrustOnFailure } from "./checkpoints.js";
import { Points } from "./points.js";
import type { Rig } from "./steps.js";
import { windDown, type Ending } from "./wind-down.js";

/** How long a scan waits for a device or the broker to come back. */
const PATIENCE_S = 600;
const RETRY_MS = 250;
const CHECKPOINT_MS = 1000;
/** The time left starts from the estimate, which counts as this many measured points. */
const ESTIMATE_WEIGHT = 3;

export interface Setup extends Pick<Rig, "motors" | "cameras" | "values"> {
  bus: Bus;
  plan: Plan;
  columns: Columns;
  leases: HeldLease[];
  table: TableFile;
  lastRow?: Table;
  record: ScanRecord;
  progress: Progress;
}

/** A run only moves down this list, and may skip "pausing". */
type Phase =
  | { name: "running" }
  | { name: "pausing" }
  | { name: "stopping"; ending: Ending }
  | { name: "ended"; progress: Progress };

/** One stretch of a scan, from its start or its resumption until it ends or is paused. */
export class Run {
  /** Resolves once all is on disk and the devices are free. It is set by `start`. */
  finished!: Promise<Progress>;
  private readonly abort = new AbortController();
  private readonly interrupt = new AbortController();
  private readonly began: { atS: number; done: number; perPointS: number };
  private readonly checkpoints: Checkpoints;
  private phase: Phase = { name: "running" };
  /** The latest attempt to take the devices up again after an outage. */
  private recovery?: Promise<void>;
  /** Makes the point in progress fail at once. */
  private abandonPoint?: (error: unknown) => void;
  private pointEndedAtS = nowS();

  constructor(
    private readonly setup: Setup,
    private readonly journal: Journal,
  ) {
    const { plan, table, cameras, progress, leases } = setup;
    this.began = { atS: nowS(), done: table.extent.points, perPointS: estimateDurationS(plan) / plan.points };
    this.checkpoints = new Checkpoints(table, cameras, progress, journal);
    for (const { lost } of leases) void lost.then(({ message }) => this.stop({ state: "aborted", error: message }));
  }

  /** A run that has been paused or stopped before this sends nothing, and only winds down. */
  start(): void {
    this.finished = this.run();
  }

  get status(): ScanStatus {
    if (this.phase.name === "ended") return statusOf(this.phase.progress);
    const { status } = this.setup.progress;
    const { atS, done, perPointS } = this.began;
    const paceS = (this.pointEndedAtS - atS + ESTIMATE_WEIGHT * perPointS) / (status.done - done + ESTIMATE_WEIGHT);
    const remainingS = (status.points - status.done) * paceS - Math.min(nowS() - this.pointEndedAtS, paceS);
    return { ...status, remainingS: Math.max(0, remainingS) };
  }

  /** Ends the run after the present point. */
  pause(): void {
    if (!this.isRunning) return;
    this.phase = { name: "pausing" };
    this.interrupt.abort();
  }

  /** Ends the run at once. The first reason counts. */
  stop(ending: Ending): void {
    if (this.phase.name === "stopping" || this.phase.name === "ended") return;
    this.phase = { name: "stopping", ending };
    this.abort.abort();
    this.interrupt.abort();
    this.abandonPoint?.(this.abort.signal.reason);
  }

  private get isRunning(): boolean {
    return this.phase.name === "running";
  }

  private warn(message: string): void {
    addWarning(this.setup.progress.status, message);
  }

  private async run(): Promise<Progress> {
    const checkpointing = this.keepCheckpointing();
    try {
      await this.takePoints();
    } catch (error) {
      const wasAskedFor = error instanceof Error && error.name === "AbortError";
      if (!wasAskedFor)
        this.stop({
          state: hasCode(error, "stopped") ? "aborted" : "failed",
          error: `Point ${this.setup.progress.status.done}: ${toLabrigError(error).message}`,
        });
    }
    const ending = this.ending();
    const cause = this.phase.name === "stopping" ? this.phase.ending.state : ending.state;
    this.stop(ending);
    const progress = await windDown(this.setup, this.journal, ending, {
      cause,
      quiet: Promise.allSettled([this.recovery]),
      checkpoint: () => checkpointing.then(() => this.checkpoints.make()),
    });
    this.phase = { name: "ended", progress };
    return progress;
  }

  /** A scan that has all its points is complete, even if a pause or an abort came during the last. */
  private ending(): Ending {
    const { plan, progress } = this.setup;
    const asked: Ending = this.phase.name === "stopping" ? this.phase.ending : { state: "paused", error: "" };
    const isWhole = progress.status.done === plan.points && asked.state !== "failed";
    return isWhole ? { state: "complete", error: "" } : asked;
  }

  private async takePoints(): Promise<void> {
    const { plan, table, columns, cameras, progress, record, lastRow } = this.setup;
    const { status } = progress;
    const lights = leasesOnLights(this.setup);
    const rig: Rig = {
      ...this.setup,
      aborted: this.abort.signal,
      interrupted: this.interrupt.signal,
      waitFor(what) {
        status.waiting = what;
      },
      warn: (message) => this.warn(message),
      async checkLit() {
        await Promise.all(lights.map((held) => held.check()));
      },
    };
    const points = new Points(plan, rig, status.startedAtS, lastRow);
    while (this.isRunning && status.done < plan.points) {
      const measurement = await this.unlessStopped(this.throughOutages(() => points.measure(status.done)));
      await table.append(columns.all.map((column) => cellOf(column, measurement)));
      status.done++;
      this.pointEndedAtS = nowS();
      cameras.note(measurement);
      if (!cameras.cadence.isEven) this.warn(unevenWarning(cameras.cadence));
      // The end of the scan describes the images again, and reports a failure.
      if (cameras.isDescriptionStale && this.isRunning) await cameras.describeIfPossible(progress, record);
      if (table.holdsTooMuch) {
        this.warn(`The scan was paused, because another program kept ${status.files[0]} locked for so many rows.`);
        this.pause();
      }
    }
    // A pause leaves no stage half way to the next point.
    if (this.phase.name === "pausing") await this.unlessStopped(points.comeToRest());
  }

  private unlessStopped<T>(work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.abandonPoint = reject;
      work.then(resolve, reject);
    });
  }

  /** Tries again once a device that was out of reach is back and is as it was left. */
  private async throughOutages<T>(work: () => Promise<T>): Promise<T> {
    const { status } = this.setup.progress;
    let outageSinceS: number | undefined;
    for (;;) {
      try {
        if (outageSinceS !== undefined) {
          this.recovery = this.recover();
          await this.recovery;
        }
        status.waiting = "";
        return await work();
      } catch (error) {
        outageSinceS ??= nowS();
        if (!isOutage(error) || nowS() - outageSinceS > PATIENCE_S) throw error;
        status.waiting = `a device: ${messageOf(error)}`;
        this.warn("The scan had to wait for a device or the broker: see the column time_s.");
      }
      await sleep(RETRY_MS, undefined, { signal: this.interrupt.signal });
    }
  }

  private async recover(): Promise<void> {
    const { bus, plan, motors, cameras, values, progress, record } = this.setup;
    const { signal } = this.abort;
    await motors.recover();
    signal.throwIfAborted();
    this.checkpoints.inherit();
    const opened = await distrustOnFailure(progress, () => cameras.open({ resume: true }));
    for (const { camera, bootedAtS } of opened)
      if (hasRebooted(progress.bootedAtS[camera], bootedAtS)) {
        progress.syncFailed = true;
        throw new LabrigError(
          "device_error",
          `The PC of camera "${camera}" has been restarted, and may have lost the last images.`,
        );
      }
    await checkGeometry(plan, record, values);
    await noteSettingChanges(bus, plan, record, progress, "went on after an outage");
    values.forget();
    signal.throwIfAborted();
    await cameras.start();
  }

  /** An outage or a locked frame only puts a checkpoint off until the next. */
  private async keepCheckpointing(): Promise<void> {
    const { signal } = this.abort;
    while (await sleep(CHECKPOINT_MS, true, { signal }).catch(() => false)) {
      try {
        await this.checkpoints.make();
      } catch (error) {
        if (hasCode(error, "file_error")) this.stop({ state: "failed", error: messageOf(error) });
      }
    }
  }
}

/** The leases on the swept devices that somebody else can make safe. */
function leasesOnLights({ plan, leases }: Setup): HeldLease[] {
  const lights = sweepsOf(plan).filter(
    ({ address, entry }) => address.kind === "instrument" || entry.safe !== undefined,
  );
  return leases.filter((held) => lights.some(({ address }) => keyOf(address) === keyOf(held.address)));
}

function unevenWarning({ everyS, keepsTime }: Cadence): string {
  const consequence = keepsTime ? "" : ", and the images have no time scale";
  return `The frames are not evenly ${everyS} s apart${consequence}: see the camera's column time_s.`;
}
