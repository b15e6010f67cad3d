import { setTimeout as sleep } from "node:timers/promises";
import { triedAgainLater } from "#base";
import { stub, watchEvents, type Bus } from "#bus";
import { DeviceService, type Json, type ValueEntry } from "#contract";

/** Events are lost while the broker is away, and an instrument whose process dies sends none. */
const READ_AGAIN_MS = 1000;

export interface InstrumentListener {
  /** Gets the readbacks that may have changed, by their paths. */
  onValues(values: Record<string, Json>): void;
  /** The instrument did not answer. */
  onSilence?(): void;
}

const readbacksOf = (entries: ValueEntry[]): Record<string, Json> =>
  Object.fromEntries(entries.map(({ path, readback }) => [path, readback ?? null]));

/**
 * Reports an instrument's values for as long as the bus is open, and reads those at `path` again and again. The
 * instrument may start later. It publishes a change before it answers the request for it, so the listener has heard of
 * the change by the time that a scan asks for frames.
 */
export async function followInstrument(
  bus: Bus,
  name: string,
  path: string,
  listener: InstrumentListener,
): Promise<void> {
  const address = { kind: "instrument", name } as const;
  const calls = stub(bus.commands, DeviceService, address);
  // What events say during a read may be newer than its answer.
  let sinceRead: Record<string, Json> = {};
  watchEvents(bus.commands, address, (event) => {
    const changed = readbacksOf(event.values);
    Object.assign(sinceRead, changed);
    listener.onValues(changed);
  });
  while (!bus.commands.closed) {
    sinceRead = {};
    const answer = await calls.getValues({ path }).catch(triedAgainLater);
    if (answer) listener.onValues({ ...readbacksOf(answer.entries), ...sinceRead });
    else listener.onSilence?.();
    await sleep(READ_AGAIN_MS, undefined, { ref: false });
  }
}
