// A lab can be found only once it is ready. Until then, this lock keeps a second double click from starting another
// lab on the same instruments.
import { join } from "node:path";
import { cacheDir, takeProcessLock } from "#system";

/** Longer than a service may take to start. */
const WAIT_MS = 240_000;

/** Waits until no other double click is starting a lab. Returns the function that releases the lock. */
export function takeStartLock(): Promise<() => void> {
  return takeProcessLock(join(cacheDir(), "starting.lock"), {
    waitMs: WAIT_MS,
    busy: "labrig is starting in another window.",
  });
}
