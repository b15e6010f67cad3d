// A lock between the processes of one PC: a file that names its holder, and is taken over when that process is gone.
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { errnoOf, fileError, LabrigError, log } from "#base";
import { whenUnlockedSync } from "./file-locks.js";
import { makeFolderSync } from "./folders.js";
import { isRunning, startTicksOf } from "./processes.js";

const POLL_MS = 100;
/** A lock is empty for a moment after it is made. One that stays so was cut off. */
const EMPTY_LOCK_MS = 5000;

function isAbandoned(path: string): boolean {
  const { mtimeMs } = statSync(path);
  const [pid, startTicks] = readFileSync(path, "utf8").split(" ").map(Number);
  if (!pid) return Math.abs(Date.now() - mtimeMs) > EMPTY_LOCK_MS;
  return pid === process.pid || !isRunning(pid, mtimeMs / 1000, startTicks || undefined);
}

function tryLock(path: string): boolean {
  try {
    writeFileSync(path, `${process.pid} ${startTicksOf(process.pid) ?? ""}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (errnoOf(error) !== "EEXIST") throw error;
  }
  try {
    if (isAbandoned(path)) rmSync(path);
  } catch (error) {
    // The lock's holder has just let go.
    if (errnoOf(error) !== "ENOENT") throw error;
  }
  return false;
}

/** Waits for the lock, and returns the function that releases it. `busy` is a sentence that says what its holder does. */
export async function takeProcessLock(
  path: string,
  { waitMs, busy }: { waitMs: number; busy: string },
): Promise<() => void> {
  const deadlineMs = performance.now() + waitMs;
  for (let attempt = 0; performance.now() < deadlineMs; attempt++) {
    try {
      makeFolderSync(dirname(path));
      if (whenUnlockedSync(() => tryLock(path))) return releaser(path);
    } catch (error) {
      throw fileError("write", path, error);
    }
    // The first attempt may only have cleared an abandoned lock.
    if (attempt === 1) log(`${busy} Waiting for it.`);
    await sleep(POLL_MS);
  }
  throw new LabrigError("busy", `${busy} If there is none, delete ${path}.`);
}

function releaser(path: string): () => void {
  let held = true;
  return () => {
    if (!held) return;
    held = false;
    try {
      whenUnlockedSync(() => rmSync(path, { force: true }));
    } catch (error) {
      log(fileError("delete", path, error).message);
    }
  };
}
