/** Like `Promise.all`, but it fails only once all have ended, so that nothing is still under way when the failure is handled. */
export async function together(jobs: Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(jobs)) if (outcome.status === "rejected") throw outcome.reason;
}
