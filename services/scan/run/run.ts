import { setTimeout as sleep } from "node:timers/promises";
import { isOutage, type Holding } from "#bus";
import type { ScanStatus } from "#contract";
import type { Table } from "#table";
import { hasCode, LabrigError, log, messageOf, nowS, toLabrigError, withDeadline } from "#support";
import { estimateDurationS } from "../plan/estimate.js";
import { sweepsOf, type Plan } from "../plan/plan.js";
import { cellOf, type Columns, type Measurement } from "../results/columns.js";
import {
  addWarning,
  hasRebooted,
  saveRecord,
  type Journal,
  type Progress,
  type ScanRecord,
} from "../results/journal.js";
import { TableFile } from "../results/table-file.js";
import { Points, type Rig } from "./points.js";

/** How long a scan waits for a device or the broker to come back. */
const PATIENCE_S = 600;
const RETRY_MS = 250;
const CHECKPOINT_MS = 1000;
/** For each step of winding down, so that a stalled disk cannot keep the devices held. */
const WIND_DOWN_MS = 120_000;
/** The time left starts from the estimate, which counts as this many measured points. */
const ESTIMATE_WEIGHT = 3;

type Ending = Pick<ScanStatus, "state" | "error">;

export interface Setup extends Pick<Rig, "motors" | "cameras" | "values"> {
  plan: Plan;
  columns: Columns;
  holdings: Holding[];
  table: TableFile;
  lastRow?: Table;
  record: ScanRecord;
  progress: Progress;
}

/** One stretch of a scan, from its start or its resumption until it ends or is paused. */
export class Run {
  /** Resolves once all is on disk and the devices are free. */
  readonly finished: Promise<void>;
  private readonly abort = new AbortController();
  private readonly interrupt = new AbortController();
  private readonly began: { atS: number; done: number; perPointS: number };
  private ending?: Ending;
  /** Makes the point in progress fail at once. */
  private abandonPoint?: (error: unknown) => void;
  private pointEndedAtS = nowS();

  constructor(
    private readonly setup: Setup,
    private readonly journal: Journal,
  ) {
    const { plan, table, holdings } = setup;
    this.began = { atS: nowS(), done: table.extent.points, perPointS: estimateDurationS(plan) / plan.points };
    for (const { lost } of holdings) void lost.then(({ message }) => this.stop({ state: "aborted", error: message }));
    this.finished = this.run();
  }

  get status(): ScanStatus {
    const { status } = this.setup.progress;
    const { atS, done, perPointS } = this.began;
    const paceS = (this.pointEndedAtS - atS + ESTIMATE_WEIGHT * perPointS) / (status.done - done + ESTIMATE_WEIGHT);
    const remainingS = (status.points - status.done) * paceS - Math.min(nowS() - this.pointEndedAtS, paceS);
    return { ...status, remainingS: status.state === "running" ? Math.max(0, remainingS) : 0 };
  }

  /** After the present point. */
  pause(): void {
    this.ending ??= { state: "paused", error: "" };
    this.interrupt.abort();
  }

  /** At once. */
  stop(ending: Ending): void {
    if (this.abort.signal.aborted) return;
    this.ending = ending;
    this.abort.abort();
    this.interrupt.abort();
    this.abandonPoint?.(this.abort.signal.reason);
  }

  private warn(message: string): void {
    addWarning(this.setup.progress.status, message);
  }

  private async run(): Promise<void> {
    const { plan, table, columns, progress, lastRow } = this.setup;
    const { status } = progress;
    const rig: Rig = {
      ...this.setup,
      aborted: this.abort.signal,
      interrupted: this.interrupt.signal,
      waitFor: (what) => (status.waiting = what),
      warn: (message) => this.warn(message),
    };
    const points = new Points(plan, rig, status.startedAtS, lastRow);
    const checkpoints = this.keepCheckpointing();
    try {
      while (!this.ending && status.done < plan.points) {
        const measurement = await new Promise<Measurement>((resolve, reject) => {
          this.abandonPoint = reject;
          this.patiently(() => points.measure(status.done)).then(resolve, reject);
        });
        await table.append(columns.all.map((column) => cellOf(column, measurement)));
        status.done++;
        this.pointEndedAtS = nowS();
      }
    } catch (error) {
      if (!(error instanceof Error && error.name === "AbortError"))
        this.stop({
          state: hasCode(error, "stopped") ? "aborted" : "failed",
          error: `Point ${status.done}: ${toLabrigError(error).message}`,
        });
    }
    const isWhole = status.done === plan.points && this.ending?.state !== "failed";
    const ending = isWhole ? { state: "complete" as const, error: "" } : this.ending!;
    this.stop(ending);
    await this.windDown(ending, checkpoints);
  }

  /** Tries again once a device that was out of reach is back and is as it was left. */
  private async patiently<T>(work: () => Promise<T>): Promise<T> {
    const { status } = this.setup.progress;
    for (let sinceS: number | undefined; ; await sleep(RETRY_MS, undefined, { signal: this.interrupt.signal })) {
      try {
        if (sinceS !== undefined) await this.recover();
        status.waiting = "";
        return await work();
      } catch (error) {
        if (!isOutage(error) || nowS() - (sinceS ??= nowS()) > PATIENCE_S) throw error;
        status.waiting = `a device: ${messageOf(error)}`;
        this.warn("The scan had to wait for a device or the broker: see the column time_s.");
      }
    }
  }

  private async recover(): Promise<void> {
    const { motors, cameras, values, progress } = this.setup;
    await motors.recover();
    this.abort.signal.throwIfAborted();
    for (const { camera, bootedAtS } of await cameras.open({ resume: true }))
      if (hasRebooted(progress.bootedAtS[camera], bootedAtS))
        throw new LabrigError(
          "device_error",
          `The PC of camera "${camera}" has been restarted, and may have lost the last images.`,
        );
    values.forget();
    await cameras.start();
  }

  /** The images first, so that no row is ever safer than its frames. */
  private async checkpoint(): Promise<void> {
    const { table, cameras, progress } = this.setup;
    const extent = { ...table.extent };
    if (extent.points === progress.durable.points) return;
    await cameras.sync();
    await table.sync();
    progress.durable = extent;
    await this.journal.write(progress);
  }

  private async keepCheckpointing(): Promise<void> {
    const { signal } = this.abort;
    while (await sleep(CHECKPOINT_MS, true, { signal }).catch(() => false))
      await this.checkpoint().catch(
        (error: unknown) => hasCode(error, "file_error") && this.stop({ state: "failed", error: messageOf(error) }),
      );
  }

  private async windDown(ending: Ending, checkpoints: Promise<void>): Promise<void> {
    const { plan, motors, cameras, values, table, record, progress, holdings } = this.setup;
    const final = { ...progress.status, ...ending, waiting: "" };
    const attempt = (what: string, work: () => Promise<unknown>, isVital = false): Promise<unknown> =>
      withDeadline(work(), WIND_DOWN_MS, "It took too long.").catch((error: unknown) => {
        const message = `${what} ${messageOf(error)}`;
        if (isVital && final.state === "complete") Object.assign(final, { state: "failed", error: message });
        else this.warn(message);
      });
    await attempt("A stage may still be moving.", () => motors.close());
    await attempt(
      "The last points may not survive a power cut.",
      () => checkpoints.then(() => this.checkpoint()),
      true,
    );
    await attempt("The table could not be closed.", () => table.close(), true);
    const [csv, , arrow] = final.files;
    if (arrow) await attempt("The Arrow file was not written.", () => TableFile.copyToArrow(csv!, final, arrow), true);
    for (const value of sweepsOf(plan))
      await attempt(`${value.column} was not set back.`, () =>
        values.assign(value, record.values_before[value.column]!),
      );
    await attempt("The scan's record was not written.", () => saveRecord(final, record), true);
    await attempt("The images do not say how the scan ended.", () => cameras.describe(record));
    await attempt("A camera is still acquiring.", () => cameras.close(progress.started.splice(0)));
    await Promise.all(holdings.map((holding) => holding.release()));
    await attempt("The scan's state was not stored.", () => this.journal.write({ ...progress, status: final }));
    progress.status = final;
    log(`Scan "${final.name}" is ${final.state}, at ${final.done} of ${final.points} points. ${final.error}`);
  }
}
