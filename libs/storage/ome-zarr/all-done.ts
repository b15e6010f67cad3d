/** Like `Promise.all`, but a failure is thrown only once all have ended, since they may use the caller's memory. */
export async function allDone(work: Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(work)) if (result.status === "rejected") throw result.reason;
}
