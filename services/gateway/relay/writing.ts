import type { EventEmitter } from "node:events";

/** The way to one client of a streaming call. */
export interface Outflow {
  /** Resolves when the client has gone. */
  gone: Promise<void>;
  /** Tells the client that nothing is missed from now on. */
  open(): void;
  /** Resolves when the message has left, or the client has. Its memory may then be used again. */
  write(message: Uint8Array): Promise<void>;
}

interface Wire<Message> extends EventEmitter {
  write(message: Message, done: () => void): unknown;
}

/** The waiting side of an outflow, for a wire that emits `endEvent` when its client goes. */
export function writingTo<Message>(
  wire: Wire<Message>,
  endEvent: string,
  ended: boolean,
): Pick<Outflow, "gone"> & { write(message: Message): Promise<void> } {
  // Not a race with `gone`, which would keep every settled write in memory for as long as the stream lives.
  const waiting = new Set<() => void>();
  const gone = new Promise<void>((resolve) => {
    if (ended) return resolve();
    wire.once(endEvent, () => {
      ended = true;
      for (const finish of waiting) finish();
      resolve();
    });
  });
  const write = (message: Message): Promise<void> =>
    new Promise((resolve) => {
      if (ended) return resolve();
      const finish = (): void => {
        waiting.delete(finish);
        resolve();
      };
      waiting.add(finish);
      wire.write(message, finish);
    });
  return { gone, write };
}
