import type { Metric, ScanStatus } from "#contract";
import { counter, gauge, LabrigError, log, messageOf, quote, Serial, withDeadline } from "#support";
import { finishedExtent, recordFile, saveRecord, type Progress, type ScanRecord } from "./results/journal.js";
import { resumeScan, startScan, type Lab, type Order } from "./run/prepare.js";
import type { Run } from "./run/run.js";

const MAX_RUNNING = 16;
const LISTED = 50;
const SERVICE_ENDED = "The scan service ended while the scan ran.";

/** The scans that run, and those that are on disk. */
export class Scans {
  private readonly runs = new Map<string, Run>();
  /** Starts and resumptions, and the recovery of scans after a crash. */
  private readonly changes = new Serial();
  private readonly outcomes = new Map<string, number>(
    ["complete", "paused", "aborted", "failed"].map((state) => [state, 0]),
  );
  private closed = false;

  constructor(private readonly lab: Lab) {}

  start(order: Order): Promise<ScanStatus> {
    return this.begin(() => startScan(this.lab, order));
  }

  resume(given: string, who: string): Promise<ScanStatus> {
    return this.begin(async () => {
      const name = this.named(given);
      const progress = this.runs.has(name) ? undefined : await this.load(name);
      if (progress && progress.status.state !== "complete") return resumeScan(this.lab, progress, who);
      throw new LabrigError(
        "not_ready",
        `Scan ${quote(name)} is ${progress ? "complete" : "running"}, so there is nothing to resume.`,
      );
    });
  }

  async status(given: string, waitS = 0): Promise<ScanStatus> {
    const name = this.named(given);
    const run = this.runs.get(name);
    if (run && waitS > 0) await withDeadline(run.finished, Math.min(waitS, 3600) * 1000, "").catch(() => undefined);
    return run?.status ?? this.changes.run(async () => this.runs.get(name)?.status ?? (await this.load(name)).status);
  }

  async list(): Promise<ScanStatus[]> {
    const names = new Set([...this.runs.keys(), ...this.lab.journal.latestNames(LISTED)]);
    const scans = await Promise.all([...names].slice(0, LISTED).map((name) => this.status(name)));
    return scans
      .sort((a, b) => b.startedAtS - a.startedAtS)
      .map((scan) => ({
        ...scan,
        error: scan.error.slice(0, 200),
        axes: [],
        columns: [],
        measuredColumns: [],
        textColumns: [],
        files: [],
        images: [],
        warnings: [],
      }));
  }

  /** Returns once it has ended. One that is not running is left as it is. */
  async end(given: string, how: (run: Run) => void): Promise<ScanStatus> {
    // A scan that is still starting is meant too.
    if (!this.runs.has(given)) await this.changes.run(() => undefined);
    const name = this.named(given);
    const run = this.runs.get(name);
    if (run) how(run);
    await run?.finished;
    return this.status(name);
  }

  /** A paused scan is aborted too, so that whoever waits for it is let go. */
  async abort(given: string, who: string): Promise<ScanStatus> {
    const ending = { state: "aborted", error: `It was aborted by ${who}.` } as const;
    const status = await this.end(given, (run) => run.stop(ending));
    if (status.state !== "paused") return status;
    const { name } = status;
    return this.changes.run(async () => {
      const resumed = this.runs.get(name);
      resumed?.stop(ending);
      await resumed?.finished;
      const progress = await this.load(name);
      if (progress.status.state === "paused") await this.restate(progress, ending);
      return progress.status;
    });
  }

  metrics(): Metric[] {
    const running = [...this.runs.values()].map(({ status }) => status);
    const sum = (of: (scan: ScanStatus) => number): number => running.reduce((total, scan) => total + of(scan), 0);
    return [
      gauge("scans_running", "Scans that are running.", running.length),
      gauge(
        "scan_points_planned",
        "Points in the running scans.",
        sum(({ points }) => points),
      ),
      gauge(
        "scan_points_done",
        "Those of them that are finished.",
        sum(({ done }) => done),
      ),
      gauge(
        "scan_remaining_seconds",
        "The estimated time until the running scans are done.",
        Math.max(0, ...running.map(({ remainingS }) => remainingS)),
      ),
      ...[...this.outcomes].map(([outcome, count]) =>
        counter("scans", "Scans that have ended or paused, by outcome.", count, { outcome }),
      ),
    ];
  }

  async close(): Promise<void> {
    this.closed = true;
    const stopAll = (): Promise<unknown> =>
      Promise.all(
        [...this.runs.values()].map((run) => (run.stop({ state: "interrupted", error: SERVICE_ENDED }), run.finished)),
      );
    await Promise.all([stopAll(), this.changes.run(stopAll)]);
  }

  private begin(launch: () => Promise<Run>): Promise<ScanStatus> {
    return this.changes.run(async () => {
      if (this.closed || this.runs.size >= MAX_RUNNING)
        throw new LabrigError(
          "busy",
          this.closed ? "The lab is shutting down." : `${MAX_RUNNING} scans are running. Wait for one to end.`,
        );
      const run = await launch();
      const { name } = run.status;
      this.runs.set(name, run);
      void run.finished.then(() => {
        const { state } = run.status;
        this.runs.delete(name);
        this.outcomes.set(state, (this.outcomes.get(state) ?? 0) + 1);
      });
      return run.status;
    });
  }

  /** An empty name is the running scan, or else the latest. */
  private named(given: string): string {
    if (given) return given;
    const [only = this.lab.journal.latestNames(1)[0], ...others] = this.runs.keys();
    if (only === undefined)
      throw new LabrigError("not_found", 'No scan has been run here. Start one with "labrig scan run".');
    if (others.length > 0)
      throw new LabrigError(
        "invalid_argument",
        `Several scans are running: name one of ${[only, ...others].map(quote).join(", ")}.`,
      );
    return only;
  }

  private async load(name: string): Promise<Progress> {
    const progress = this.lab.journal.read(name);
    if (!progress)
      throw new LabrigError("not_found", `There is no scan ${quote(name)}. "labrig scan list" shows the latest.`);
    if (progress.status.state !== "running") return progress;
    const { points: done } = await finishedExtent(progress).catch(() => progress.durable);
    await this.restate(progress, { state: "interrupted", error: SERVICE_ENDED, waiting: "", done }).catch(
      (error: unknown) => log(messageOf(error)),
    );
    return progress;
  }

  /** For a scan that is not running. */
  private async restate(progress: Progress, change: Partial<ScanStatus>): Promise<void> {
    const status = Object.assign(progress.status, change);
    const record = recordFile(status).read() as ScanRecord | undefined;
    // A crash leaves each swept value as the last point had it.
    if (status.state === "interrupted")
      for (const [column, value] of Object.entries(record?.values_before ?? {}))
        status.error += ` ${column} was not set back to ${quote(value)}.`;
    await Promise.all([record && saveRecord(status, record), this.lab.journal.write(progress)]);
  }
}
