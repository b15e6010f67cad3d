import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { uptime } from "node:os";
import envPaths from "env-paths";
import { errnoOf } from "./errors.js";

export const MiB = 1024 * 1024;

export const VERSION = (createRequire(import.meta.url)("labrig/package.json") as { version: string }).version;

/** Holds the broker's binary and the notes by which clients find a running lab. */
export function cacheDir(): string {
  return process.env.LABRIG_CACHE || envPaths("labrig", { suffix: "" }).cache;
}

/** Holds what must last: a client's credentials. */
export function configDir(): string {
  return process.env.LABRIG_CACHE || envPaths("labrig", { suffix: "" }).config;
}

/** Unix time with the steadiness of a monotonic clock. */
export function nowS(): number {
  return (performance.timeOrigin + performance.now()) / 1000;
}

function isZombie(pid: number): boolean {
  try {
    return /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "latin1"));
  } catch {
    return false;
  }
}

/**
 * Whether the process that had this id at `seenAtS` still runs. Ids from before the last boot do not count, and nor
 * does a process that began at other `startTicks`.
 */
export function isRunning(pid: number, seenAtS: number = Date.now() / 1000, startTicks?: number): boolean {
  if (!(pid > 0) || seenAtS < bootedAtS() - 5) return false;
  if (startTicks !== undefined && (startTicksOf(pid) ?? startTicks) !== startTicks) return false;
  try {
    process.kill(pid, 0);
    return !isZombie(pid);
  } catch (error) {
    return errnoOf(error) === "EPERM";
  }
}

/** When the process with this id began, in ticks since the boot, which no change of the clock affects. Only Linux tells. */
export function startTicksOf(pid: number): number | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    // The 22nd field. The second is a name, which may have spaces.
    return Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[19]);
  } catch {
    return undefined;
  }
}

/** When this PC was last started, as Unix time. It shifts a little as the clock is corrected. */
export function bootedAtS(): number {
  return Date.now() / 1000 - uptime();
}

/** The wall clock, to finer than its millisecond for as long as nobody has set it. */
export function unixS(): number {
  const [steadyS, wallS] = [nowS(), Date.now() / 1000];
  return Math.abs(steadyS - wallS) < 0.002 ? steadyS : wallS;
}
