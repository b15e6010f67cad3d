// Inside a process of user code: starts the watchdog, and ends the process with a last word when it must.
import { writeSync } from "node:fs";
import { totalmem } from "node:os";
import { Worker } from "node:worker_threads";
import { MiB, oneLine } from "#base";
import { KEYBOARD_SIGNALS, type Limits } from "#system";
import { located, placeOf } from "./user-module.js";

/** Marks the line on stderr that says why the process ended. */
export const LAST_WORD = "labrig-last-word:";

const BEAT_MS = 25;
export const LOAD_DEADLINE_MS = 30_000;
export const DEFAULT_LIMITS: Limits = { timeoutS: 10, memoryMb: Math.min(4096, Math.floor(totalmem() / MiB / 4)) };

/**
 * The count of beats, the time limit and the memory limit. They are in shared memory, since the watchdog has to read
 * them while this thread is stuck.
 */
const vitals = new Float64Array(new SharedArrayBuffer(24));

export function beat(): void {
  vitals[0]!++;
}

export function setLimits(limits: Partial<Limits> = {}): void {
  vitals.set([limits.timeoutS ?? DEFAULT_LIMITS.timeoutS, limits.memoryMb ?? DEFAULT_LIMITS.memoryMb], 1);
}

/** `canRaiseLimits` says whether the code can declare limits of its own, as a filter can and a driver cannot. */
export function startGuard({ canRaiseLimits = true } = {}): void {
  setLimits();
  setInterval(beat, BEAT_MS);
  Object.assign(globalThis, { labrigPlace: () => placeOf(new Error().stack) });
  Error.stackTraceLimit = 50;
  const workerData = { vitals, lastWord: LAST_WORD, canRaiseLimits };
  new Worker(new URL("./watchdog.js", import.meta.url), { workerData, execArgv: [] });
  process.on("uncaughtException", (error) => {
    writeSync(2, `\n${LAST_WORD}${oneLine(located(error).message)}\n`);
    process.exit(1);
  });
  // Ctrl-C is for the parent, which may share its terminal with this process.
  for (const signal of KEYBOARD_SIGNALS) process.on(signal, () => undefined);
  process.on("disconnect", () => process.exit(0));
}
