// Passes a source's chunks to a client, and the client's credit back. Pixels in shared memory never come through here.
import { LabrigError, MiB, quote } from "#base";
import { decodeRequest, describe, encodeRequest, subjectOf, type Address, type Bus } from "#bus";
import {
  ChunkService,
  decode,
  encode,
  FrameCreditSchema,
  OpenFramesRequestSchema,
  OpenFramesResponseSchema,
  type PlainOf,
} from "#contract";
import type { Outflow } from "./writing.js";

/** A source sends a sign of life each second. */
const SILENCE_MS = 3500;
/** Twice the largest window. Only a client that grants credit for chunks that it has not read gets this far. */
const MAX_UNSENT_BYTES = 16 * MiB;
/** What an unsent message counts as at least, so that their number is bounded too. */
const MIN_MESSAGE_BYTES = 1024;

const { streamChunks, grantCredit } = ChunkService.method;
type Opening = Partial<PlainOf<typeof OpenFramesRequestSchema>>;

/** Of each open stream, by its inbox. */
const creditSubjects = new Map<string, string>();

export function passCredit(bus: Bus, request: Uint8Array): Uint8Array {
  const { credit } = decodeRequest(grantCredit.input, request);
  const subject = creditSubjects.get(credit?.inbox ?? "");
  if (!credit || !subject)
    throw new LabrigError("not_found", `No stream has the inbox ${quote(credit?.inbox ?? "")}. Open it again.`);
  bus.commands.publish(subject, encode(FrameCreditSchema, credit));
  return encode(grantCredit.output, {});
}

/** One opening of a stream, for one client. */
export class ChunkRelay {
  private readonly inbox: string;
  /** Messages that overtook the source's answer. Undefined once that has been passed on. */
  private early?: Uint8Array[] = [];
  private unsentBytes = 0;
  private silence?: NodeJS.Timeout;
  private end: (failure?: LabrigError) => void = () => undefined;
  private readonly ended = new Promise<LabrigError | undefined>((resolve) => {
    this.end = resolve;
  });

  constructor(
    private readonly bus: Bus,
    private readonly address: Address,
    private readonly outflow: Outflow,
  ) {
    this.inbox = bus.commands.newInbox();
  }

  /** Returns when the client has gone. */
  async run(opening: Opening): Promise<void> {
    const { bus, inbox } = this;
    const onSilence = (): void =>
      this.end(new LabrigError("unavailable", `The ${describe(this.address)} has fallen silent.`));
    const unsubscribe = await bus.pixels.subscribe(inbox, (chunk) => this.onChunk(chunk), onSilence);
    try {
      await this.open(opening);
      this.silence = setTimeout(onSilence, SILENCE_MS);
      void this.outflow.gone.then(() => this.end());
      const failure = await this.ended;
      if (failure) throw failure;
    } finally {
      clearTimeout(this.silence);
      unsubscribe();
      const subject = creditSubjects.get(inbox);
      creditSubjects.delete(inbox);
      if (subject) bus.commands.publish(subject, encode(FrameCreditSchema, { inbox, close: true }));
    }
  }

  private async open(opening: Opening): Promise<void> {
    const { bus, address, inbox, outflow } = this;
    const request = encodeRequest(OpenFramesRequestSchema, { ...opening, inbox });
    const reply = await bus.commands.request(subjectOf(address, "frames.open"), request, describe(address));
    const opened = decode(OpenFramesResponseSchema, reply);
    creditSubjects.set(inbox, opened.creditSubject);
    outflow.open();
    this.send(encode(streamChunks.output, { opened, inbox }));
    for (const message of this.early ?? []) this.send(message);
    this.early = undefined;
  }

  private onChunk(chunk: Uint8Array): void {
    this.silence?.refresh();
    const message = encode(streamChunks.output, { chunk });
    if (this.early) this.early.push(message);
    else this.send(message);
  }

  private send(message: Uint8Array): void {
    if (this.unsentBytes > MAX_UNSENT_BYTES)
      return this.end(new LabrigError("unavailable", "The client has stopped reading its stream."));
    const bytes = Math.max(message.length, MIN_MESSAGE_BYTES);
    this.unsentBytes += bytes;
    void this.outflow.write(message).then(() => {
      this.unsentBytes -= bytes;
    });
  }
}
