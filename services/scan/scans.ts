import { realpath } from "node:fs/promises";
import { answerIsOptional, LabrigError, log, messageOf, quote, Serial, waitAtMost } from "#base";
import { counter, gauge, type AutofocusResult, type Metric, type ScanStatus } from "#contract";
import { addWarning, Claims, FileLocked, isClaimedElsewhere } from "#storage";
import { withoutExtension } from "./names.js";
import { finishedExtent, type Progress } from "./results/journal.js";
import { markOverdue, OverdueWriter, statusOf, writeOverdue } from "./results/overdue.js";
import { readRecord } from "./results/record.js";
import type { FocusRequest } from "./run/focus-once.js";
import { makeLabSafe, warningsOf } from "./run/make-safe.js";
import type { ScanContext, ScanRequest } from "./run/prepare.js";
import { resumeScan } from "./run/resume.js";
import type { Run } from "./run/run.js";
import { startScan } from "./run/start.js";
import type { Ending } from "./run/wind-down.js";

const MAX_RUNNING = 16;
const LISTED = 50;
const MAX_WAIT_S = 3600;
const INTERRUPTED: Ending = { state: "interrupted", error: "The scan service ended while the scan ran." };

const abortedBy = (who: string): Ending => ({ state: "aborted", error: `It was aborted by ${who}.` });

/** A request to pause or abort. An empty name means the running scan. */
interface EndRequest {
  name: string;
  end(run: Run): void;
}

function isFor(request: EndRequest, scanName: string): boolean {
  return ["", scanName].includes(request.name) || withoutExtension(request.name) === scanName;
}

/** Without the long fields, so that a whole list fits in one reply. */
function summaryOf(scan: ScanStatus): ScanStatus {
  const lists = { axes: [], columns: [], measuredColumns: [], textColumns: [], files: [], images: [], warnings: [] };
  return { ...scan, ...lists, error: scan.error.slice(0, 200) };
}

/** The scans that run, and those that are on disk. */
export class Scans {
  private readonly runs = new Map<string, Run>();
  /** Starts and resumptions, and the recovery of scans after a crash. */
  private readonly changes = new Serial();
  private readonly outcomes = new Map<string, number>(
    ["complete", "paused", "aborted", "failed"].map((state) => [state, 0]),
  );
  /** The requests that wait for a scan that is still starting. */
  private readonly endRequests = new Set<EndRequest>();
  /** The calls of the autofocus that are under way, each with its caller and what ends it. */
  private readonly focusings = new Map<Promise<unknown>, { who: string; abort: AbortController }>();
  private readonly overdue: OverdueWriter;
  private closed = false;

  constructor(private readonly context: ScanContext) {
    this.overdue = new OverdueWriter(context.journal, context.bus);
  }

  start(request: ScanRequest): Promise<ScanStatus> {
    return this.begin(() => this.exclusively(request.name, () => startScan(this.context, request)));
  }

  resume(given: string, who: string): Promise<ScanStatus> {
    return this.begin(async () => {
      const name = await this.resolveName(given);
      return this.exclusively(name, () => this.resumeStored(name, who));
    });
  }

  async autofocus(request: FocusRequest, who: string): Promise<AutofocusResult> {
    if (this.closed) throw new LabrigError("busy", "The lab is shutting down.");
    const abort = new AbortController();
    const focusing = import("./run/focus-once.js").then(({ focusOnce }) =>
      focusOnce(this.context.bus, request, who, abort.signal),
    );
    this.focusings.set(focusing, { who, abort });
    return focusing.finally(() => this.focusings.delete(focusing));
  }

  /** Ends the autofocus that `who` has asked for, and waits for that. */
  async abortAutofocus(who: string): Promise<void> {
    const own = [...this.focusings].filter(([, each]) => each.who === who);
    for (const [, { abort }] of own) abort.abort();
    await Promise.allSettled(own.map(([focusing]) => focusing));
  }

  async status(given: string, waitS = 0): Promise<ScanStatus> {
    const name = await this.resolveName(given);
    const run = this.runs.get(name);
    if (run && waitS > 0) {
      await waitAtMost(run.finished, Math.min(waitS, MAX_WAIT_S) * 1000);
      // A service that is closing takes no further call, so this answer has to say how the scan ended.
      if (this.closed) await run.finished;
    }
    if (run) return run.status;
    // The scan may be starting just now.
    return this.changes.run(() => this.runs.get(name)?.status ?? this.storedStatus(name));
  }

  async list(): Promise<ScanStatus[]> {
    const names = new Set([...this.runs.keys(), ...(await this.context.journal.latestNames(LISTED))]);
    const scans = await Promise.all([...names].slice(0, LISTED).map((name) => this.status(name)));
    return scans.sort((a, b) => b.startedAtS - a.startedAtS).map(summaryOf);
  }

  /** Returns once the scan has ended. One that is not running is left as it is. */
  async end(given: string, end: (run: Run) => void): Promise<ScanStatus> {
    const isRunning = this.runs.has(given) || this.runs.has(withoutExtension(given));
    if (!isRunning) {
      // Beside a running scan, an empty name is ambiguous, and is refused below.
      if (given || this.runs.size === 0) await this.endWhileStarting({ name: given, end });
      else await this.startsAreOver();
    }
    const name = await this.resolveName(given);
    const run = this.runs.get(name);
    if (run) end(run);
    await run?.finished;
    const status = await this.status(name);
    if (status.state !== "running" || this.runs.has(name)) return status;
    throw new LabrigError(
      "busy",
      `Scan ${quote(name)} runs in another lab that shares this data folder. End it there.`,
    );
  }

  /** A paused scan is aborted too, so that whoever waits for it is let go. */
  async abort(given: string, who: string): Promise<ScanStatus> {
    const ending = abortedBy(who);
    const status = await this.end(given, (run) => run.stop(ending));
    if (status.state !== "paused") return status;
    const { name } = status;
    return this.changes.run(async () => {
      const resumed = this.runs.get(name);
      resumed?.stop(ending);
      await resumed?.finished;
      await this.exclusively(name, async () => {
        const progress = await this.load(name);
        if (progress.status.state !== "paused") return;
        await this.makeSafeAfter(progress);
        await this.restate(progress, ending);
      });
      return this.storedStatus(name);
    });
  }

  /** Aborts the scans that are running or starting. Returns their names, once they have ended. */
  async abortAll(who: string): Promise<string[]> {
    for (const { abort } of this.focusings.values()) abort.abort();
    const stopped = new Set<Run>();
    const stop = (run: Run): void => {
      run.stop(abortedBy(who));
      stopped.add(run);
    };
    for (const run of this.runs.values()) stop(run);
    await this.endWhileStarting({ name: "", end: stop });
    const names = stopped.size > 0 ? [...stopped].map(({ status }) => status.name) : await this.latestIfPaused();
    // A scan that was already winding down for a pause ends as paused, and `abort` corrects that.
    const ended = await Promise.all(names.map((name) => this.abort(name, who)));
    return ended.filter(({ state }) => state === "aborted").map(({ name }) => name);
  }

  metrics(): Metric[] {
    const running = [...this.runs.values()].map(({ status }) => status);
    const planned = running.reduce((sum, scan) => sum + scan.points, 0);
    const done = running.reduce((sum, scan) => sum + scan.done, 0);
    const remainingS = Math.max(0, ...running.map((scan) => scan.remainingS));
    return [
      gauge("scans_running", "Scans that are running.", running.length),
      gauge("scan_points_planned", "Points in the running scans.", planned),
      gauge("scan_points_done", "Those of them that are finished.", done),
      gauge("scan_remaining_seconds", "The estimated time until the running scans are done.", remainingS),
      ...[...this.outcomes].map(([outcome, count]) =>
        counter("scans", "Scans that have ended or paused, by outcome.", count, { outcome }),
      ),
    ];
  }

  async close(): Promise<void> {
    this.closed = true;
    const interruptAll = async (): Promise<void> => {
      const runs = [...this.runs.values()];
      for (const run of runs) run.stop(INTERRUPTED);
      await Promise.all(runs.map(({ finished }) => finished));
    };
    for (const { abort } of this.focusings.values()) abort.abort();
    await Promise.all([interruptAll(), this.changes.run(interruptAll), Promise.allSettled(this.focusings.keys())]);
    await this.overdue.close();
  }

  /** Applies the request to the scans that are starting now, before their first move. */
  private async endWhileStarting(request: EndRequest): Promise<void> {
    this.endRequests.add(request);
    await this.startsAreOver();
    this.endRequests.delete(request);
  }

  private async startsAreOver(): Promise<void> {
    await this.changes.run(() => undefined);
  }

  /** Somebody may still be waiting for the latest scan. One that cannot be read is not running, which is what matters. */
  private async latestIfPaused(): Promise<string[]> {
    const latest = await this.status("").catch(answerIsOptional);
    return latest?.state === "paused" ? [latest.name] : [];
  }

  private begin(launch: () => Promise<Run>): Promise<ScanStatus> {
    return this.changes.run(async () => {
      if (this.closed) throw new LabrigError("busy", "The lab is shutting down.");
      if (this.runs.size >= MAX_RUNNING)
        throw new LabrigError("busy", `${MAX_RUNNING} scans are running. Wait for one to end.`);
      const run = await launch();
      const claims = new Claims();
      claims.take(await this.claimedPath(run.status));
      const { name } = run.status;
      for (const request of this.endRequests) if (isFor(request, name)) request.end(run);
      if (this.closed) run.stop(INTERRUPTED);
      run.start();
      this.runs.set(name, run);
      void run.finished.then((progress) => {
        const { state } = progress.status;
        this.runs.delete(name);
        claims.release();
        this.overdue.watch(progress);
        this.outcomes.set(state, (this.outcomes.get(state) ?? 0) + 1);
      });
      return run.status;
    });
  }

  private async resumeStored(name: string, who: string): Promise<Run> {
    const refusal = (state: string): LabrigError =>
      new LabrigError("not_ready", `Scan ${quote(name)} is ${state}, so there is nothing to resume.`);
    if (this.runs.has(name)) throw refusal("running");
    const progress = await this.load(name);
    const { state } = progress.status;
    if (state === "complete" || state === "running") throw refusal(state);
    return resumeScan(this.context, progress, who);
  }

  /** Runs `work` while nothing else writes the files of a scan that is not running. */
  private async exclusively<T>(name: string, work: () => Promise<T>): Promise<T> {
    const wasWatched = await this.overdue.unwatch(name);
    try {
      return await work();
    } catch (error) {
      if (wasWatched) await this.storedStatus(name);
      throw error;
    }
  }

  /** An empty name is the running scan, or else the latest. A scan can also be named by its table or its images. */
  private async resolveName(given: string): Promise<string> {
    if (given) {
      const stem = withoutExtension(given);
      const isExact = stem === given || this.runs.has(given) || this.context.journal.has(given);
      return isExact ? given : stem;
    }
    const [running, ...others] = this.runs.keys();
    const only = running ?? (await this.context.journal.latestName());
    if (only === undefined)
      throw new LabrigError("not_found", 'No scan has been run here. Start one with "labrig scan run".');
    if (others.length > 0)
      throw new LabrigError(
        "invalid_argument",
        `Several scans are running: name one of ${[only, ...others].map(quote).join(", ")}.`,
      );
    return only;
  }

  private async storedStatus(name: string): Promise<ScanStatus> {
    const progress = await this.load(name);
    this.overdue.watch(progress);
    return statusOf(progress);
  }

  /** For a scan that is not running. If the journal says that it is, a crash cut it short. */
  private async load(name: string): Promise<Progress> {
    const progress = await this.context.journal.read(name);
    if (!progress)
      throw new LabrigError("not_found", `There is no scan ${quote(name)}. "labrig scan list" shows the latest.`);
    if (progress.status.state !== "running") return progress;
    // A second lab may share this data folder.
    if (isClaimedElsewhere(await this.claimedPath(progress.status))) return progress;
    await this.makeSafeAfter(progress);
    const { points: done } = await finishedExtent(progress).catch(() => progress.durable);
    await this.restate(progress, { ...INTERRUPTED, waiting: "", done }).catch((error: unknown) =>
      log(messageOf(error)),
    );
    return progress;
  }

  /** For a scan that has no run to wind down. */
  private async makeSafeAfter({ status, leaseId = "" }: Progress): Promise<void> {
    const bus = this.context.bus.as({ who: `scan "${status.name}"`, leaseId });
    for (const warning of warningsOf(await makeLabSafe(bus, { waitsForRestarts: false }))) addWarning(status, warning);
  }

  /** A running scan claims its table, as a recording claims its file. */
  private claimedPath({ files: [table = ""] }: ScanStatus): Promise<string> {
    return realpath(table).catch(() => table);
  }

  /** Changes the state of a scan that is not running, in all its files. */
  private async restate(progress: Progress, change: Partial<ScanStatus>): Promise<void> {
    const status = Object.assign(progress.status, change);
    // A record of a newer labrig is refused here, before anything is written.
    const record = await readRecord(status).catch((error: unknown) => {
      if (!(error instanceof FileLocked)) throw error;
    });
    // A crash leaves each swept value as the last point had it.
    if (status.state === "interrupted")
      for (const [column, value] of Object.entries(record?.values_before ?? {}))
        status.error += ` ${column} was not set back to ${quote(value)}.`;
    markOverdue(progress, "record", "images");
    if (progress.heldRows) markOverdue(progress, "table");
    await writeOverdue(progress, this.context.bus);
    await this.context.journal.write(progress);
  }
}
