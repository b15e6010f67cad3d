// What is done when a scan ends or is paused. Each step is tried, whatever became of those before it.
import { hasCode, log, messageOf, withDeadline } from "#base";
import { keyOf } from "#bus";
import { traitsOf, type ScanStatus } from "#contract";
import { addWarning, FileLocked } from "#storage";
import { sweepsOf, type DeviceValue } from "../plan/plan.js";
import type { Journal, Progress, ResultFile } from "../results/journal.js";
import { markOverdue, writeOverdue } from "../results/overdue.js";
import { saveRecord } from "../results/record.js";
import { TableFile } from "../results/table-file.js";
import { makeLabSafe, warningsOf, withoutResumeAdvice } from "./make-safe.js";
import type { Setup } from "./run.js";

/** For each step, so that a stalled disk cannot keep the devices held. */
const STEP_MS = 120_000;
/** Long enough for a virus scanner's look at the table. */
const TABLE_LOCK_MS = 2000;

export type Ending = Pick<ScanStatus, "state" | "error">;

export interface PendingWork {
  /** Why the scan stopped. That may be an abort although the scan has all its points, and so ends as complete. */
  cause: Ending["state"];
  /** Resolves once the scan sends no more requests that open or start a camera. */
  quiet: Promise<unknown>;
  checkpoint(): Promise<void>;
}

/** Returns the scan as it has ended. The running scan's status is left as it is. */
export async function windDown(
  setup: Setup,
  journal: Journal,
  ending: Ending,
  pending: PendingWork,
): Promise<Progress> {
  const { bus, plan, motors, cameras, values, table, record, progress, leases } = setup;
  const status = { ...progress.status, ...ending, waiting: "" };
  const attempt = async (what: string, work: () => Promise<unknown>, isVital = false): Promise<void> => {
    try {
      await withDeadline(work(), STEP_MS, "It took too long.");
    } catch (error) {
      const message = `${what} ${messageOf(error)}`;
      // A frame that another program holds is written, and only could not be synced.
      const fails = isVital && status.state === "complete" && !hasCode(error, "busy");
      if (fails) Object.assign(status, { state: "failed", error: message });
      else addWarning(status, message);
    }
  };

  const { cause } = pending;
  const setBack = async (value: DeviceValue): Promise<void> => {
    const { safe, isSafe, value: found } = value.entry;
    if (safe === undefined) await values.restore(value, record.values_before[value.column]!);
    // To what this run found. What an earlier run found may be a light that has been stopped since.
    else if (cause === "complete") await values.restore(value, isSafe ? safe : (found ?? safe));
    else if (cause === "paused") await values.rest(value);
  };
  const leaveValues = async (): Promise<void> => {
    const isOrderly = cause === "complete" || cause === "paused";
    const safety = isOrderly ? undefined : await makeLabSafe(bus, { waitsForRestarts: cause !== "interrupted" });
    for (const warning of safety ? warningsOf(safety) : []) addWarning(status, warning);
    const leave = async (value: DeviceValue): Promise<void> => {
      // A swept value may be a laser's power, behind a shutter that has not closed.
      const mayLight = traitsOf(value.address.kind).hasSafeStates && value.entry.safe === undefined;
      if (mayLight && safety?.failures.length) throw new Error("A light may still be on.");
      await setBack(value);
    };
    const leaveAll = (some: DeviceValue[]): Promise<unknown> =>
      Promise.all(some.map((value) => attempt(`${value.column} was not set back.`, () => leave(value))));
    // Setting a safe state interrupts whatever else its instrument is being set to, so lights go out first.
    const goesOut = ({ entry }: DeviceValue): boolean =>
      entry.safe !== undefined && (cause !== "complete" || entry.isSafe === true);
    const leaveDevice = async (ofDevice: DeviceValue[]): Promise<void> => {
      await leaveAll(ofDevice.filter(goesOut));
      await leaveAll(ofDevice.filter((value) => !goesOut(value)));
    };
    const swept = sweepsOf(plan);
    const devices = [...new Set(swept.map(({ address }) => keyOf(address)))];
    await Promise.all(devices.map((key) => leaveDevice(swept.filter(({ address }) => keyOf(address) === key))));
  };

  // The sample comes first, but a device that is slow to answer does not keep the last rows from the disk.
  const valuesLeft = attempt("A light may still be on.", leaveValues);
  await attempt("A stage may still be moving.", () => motors.close());
  await attempt("A device did not answer.", () => pending.quiet);
  await attempt("The table lacks its last rows.", () => table.flush(TABLE_LOCK_MS), true);
  await attempt("The last points may not survive a power cut.", () => pending.checkpoint(), true);
  await attempt("The table could not be closed.", () => table.close(), true);
  await valuesLeft;

  const ended: Progress = { ...progress, status, heldRows: table.heldRows, overdue: undefined };
  if (ended.syncFailed)
    addWarning(status, `The disk may have lost the points from ${ended.durable.points} on. Resuming takes them again.`);
  if (ended.heldRows) {
    markOverdue(ended, "table");
    // A program that reads a complete scan's table must find every row there.
    if (status.state === "complete") status.state = "paused";
  }
  if (status.state === "complete") status.warnings = withoutResumeAdvice(status.warnings);
  const unlessLocked = (result: ResultFile, write: () => Promise<void>) => (): Promise<void> =>
    write().catch((error: unknown) => {
      if (!(error instanceof FileLocked)) throw error;
      ended.overdue = { ...ended.overdue, [result]: error.message };
    });
  const [csv, , arrow] = status.files;
  if (arrow) {
    const copy = unlessLocked("arrow", () => TableFile.copyToArrow(csv!, status, arrow));
    await attempt("The Arrow file was not written.", copy, true);
  }
  const save = unlessLocked("record", () => saveRecord(ended, record));
  await attempt("The scan's record was not written.", save, true);
  await attempt("The images do not say how the scan ended.", async () => {
    if (await cameras.describeIfPossible(ended, record)) return;
    ended.calibrations = cameras.calibrations(record);
    markOverdue(ended, "images");
  });
  await attempt("A camera is still acquiring.", () => cameras.close(ended.started.splice(0)));
  await Promise.all(leases.map((held) => held.release()));
  if (ended.heldRows || ended.calibrations)
    await attempt("Some results are out of date.", () => writeOverdue(ended, bus));
  await attempt("The scan's state was not stored.", () => journal.write(ended));
  log(`Scan "${status.name}" is ${status.state}, at ${status.done} of ${status.points} points. ${status.error}`);
  return ended;
}
