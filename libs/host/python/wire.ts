// The messages between labrig and a Python filter's process. python/src/labrig/filter/_wire.py describes them.
import { MAX_BLOCK_BYTES } from "#frames";

const GREETING = Buffer.from("\0labrig-filter\0");
const LENGTH_BYTES = 4;

export function encodeMessage(header: object, parts: Uint8Array[] = []): Uint8Array[] {
  const json = Buffer.from(JSON.stringify({ ...header, parts: parts.length }));
  return [json, ...parts].flatMap((part) => {
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32LE(part.length);
    return [length, part];
  });
}

/** JSON has no NaN or infinity. */
function reviveNumber(_: string, value: unknown): unknown {
  return typeof value === "object" && value !== null && "$number" in value ? Number(value.$number) : value;
}

export interface Message {
  header: unknown;
  parts: Uint8Array[];
}

/** Gathers messages from the chunks of a pipe. Each part gets memory of its own, so its pixels are aligned. */
export class MessageReader {
  private expecting: "greeting" | "length" | "part" = "greeting";
  private beforeGreeting = Buffer.alloc(0);
  private target = Buffer.alloc(LENGTH_BYTES);
  private filled = 0;
  private unfinished?: Message & { header: { parts: number } };

  /** Returns the messages that this chunk completes. Throws if the bytes are not messages. */
  read(chunk: Buffer): Message[] {
    const messages: Message[] = [];
    let rest = this.expecting === "greeting" ? this.afterGreeting(chunk) : chunk;
    while (rest.length > 0) {
      const copied = rest.copy(this.target, this.filled);
      this.filled += copied;
      rest = rest.subarray(copied);
      if (this.filled < this.target.length) break;
      if (this.expecting === "length") this.startPart();
      else messages.push(...this.finishPart());
      this.filled = 0;
    }
    return messages;
  }

  private afterGreeting(chunk: Buffer): Buffer {
    const seen = Buffer.concat([this.beforeGreeting, chunk]);
    const at = seen.indexOf(GREETING);
    this.beforeGreeting = seen.subarray(-GREETING.length);
    if (at < 0) return Buffer.alloc(0);
    this.expecting = "length";
    return seen.subarray(at + GREETING.length);
  }

  private startPart(): void {
    const length = this.target.readUInt32LE();
    if (length === 0 || length > MAX_BLOCK_BYTES)
      throw new RangeError(`it gave an image of ${length} bytes, and one can have ${MAX_BLOCK_BYTES}`);
    this.target = Buffer.allocUnsafeSlow(length);
    this.expecting = "part";
  }

  private finishPart(): Message[] {
    if (this.unfinished) this.unfinished.parts.push(this.target);
    else this.unfinished = { header: JSON.parse(this.target.toString(), reviveNumber) as { parts: number }, parts: [] };
    this.target = Buffer.alloc(LENGTH_BYTES);
    this.expecting = "length";
    const message = this.unfinished;
    if (message.parts.length < message.header.parts) return [];
    this.unfinished = undefined;
    return [message];
  }
}
