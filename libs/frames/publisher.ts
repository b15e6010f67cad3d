import { randomUUID } from "node:crypto";
import { LabrigError, MiB, quote } from "#base";
import { describe, serveSubject, subjectOf, type Address, type PixelLink } from "#bus";
import {
  counter,
  decode,
  FrameCreditSchema,
  gauge,
  OpenFramesRequestSchema,
  OpenFramesResponseSchema,
  type FrameMode,
  type Metric,
  type PlainOf,
} from "#contract";
import type { BlockInfo, FrameLabel } from "./format.js";
import type { FrameLog } from "./log.js";
import { Outlet } from "./outlet.js";
import type { FramePosition } from "./position.js";
import { SharedWriter } from "./shared-memory.js";

export const HEARTBEAT_MS = 1000;
/** A consumer that was only frozen opens its stream again when it wakes. */
const MAX_SILENT_BEATS = 10;
const MAX_CONSUMERS = 256;
const MAX_WINDOW_BYTES = 8 * MiB;

/** One named stream of a device. */
export interface Feed {
  log: FrameLog;
  /** For a feed that computes: the frames up to here have given all the images that they will. */
  readonly processed?: FramePosition;
  /** Throws if the feed has nothing to give, to spare a new consumer the wait. */
  checkReady?(): void;
  /** For a feed that computes on demand: the log does not hold the newest image. */
  isStale?(): boolean;
  /** The block is from before the camera's present acquisition, so it is not to be taken for the newest. */
  isOutdated?(block: BlockInfo): boolean;
  /** For a log whose blocks do not hold their labels. */
  labelOf?(block: BlockInfo): FrameLabel | undefined;
  /** The feed's consumers, or what they are waiting for, have changed. */
  onDemand?(): void;
}

export interface Demand {
  consumers: number;
  /** Some consumer wants every frame. */
  every: boolean;
  /** Some consumer is waiting for the newest. */
  waiting: boolean;
}

interface Consumer {
  feed: Feed;
  outlet: Outlet;
  silentBeats: number;
  /** Offered to it. Its first credit says whether it could open it. */
  shared?: SharedWriter;
  answered?: boolean;
}

/** Serves a device's frames to consumers on the bus. The first of `feeds` is the default stream. */
export class FramePublisher {
  /** A feed that takes the name of an earlier one is a restarted source to its consumers. */
  private readonly sourceIds = new WeakMap<Feed, string>();
  private readonly consumers = new Map<string, Consumer>();
  private readonly totals = { every: { sent: 0, skipped: 0 }, newest: { sent: 0, skipped: 0 } };
  private readonly creditSubject: string;
  private readonly closers: (() => void)[];

  constructor(
    private readonly link: PixelLink,
    private readonly address: Address,
    private readonly feeds: ReadonlyMap<string, Feed>,
  ) {
    this.creditSubject = subjectOf(address, `frames.credit.${randomUUID()}`);
    const schemas = { input: OpenFramesRequestSchema, output: OpenFramesResponseSchema };
    const heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS);
    this.closers = [
      serveSubject(link.commands, subjectOf(address, "frames.open"), schemas, (request) => this.open(request)),
      link.commands.subscribe(this.creditSubject, (bytes) => this.onCredit(bytes)),
      () => clearInterval(heartbeat),
    ];
  }

  /** Call it when a log has new blocks, or when its blocks may no longer be outdated. */
  pump(): void {
    for (const { outlet } of this.consumers.values()) this.pumpOne(outlet);
  }

  demandOn(feed: Feed): Demand {
    const outlets = [...this.consumers.values()]
      .filter((consumer) => consumer.feed === feed)
      .map(({ outlet }) => outlet);
    return {
      consumers: outlets.length,
      every: outlets.some(({ mode }) => mode === "every"),
      waiting: outlets.some(({ waiting }) => waiting),
    };
  }

  metrics(): Metric[] {
    return [
      gauge("stream_consumers", "Open frame streams.", this.consumers.size),
      gauge(
        "stream_shared_memory_consumers",
        "Those of them that go by shared memory.",
        [...this.consumers.values()].filter(({ outlet }) => outlet.shared).length,
      ),
      ...Object.entries(this.totals).flatMap(([mode, { sent, skipped }]) => [
        counter("stream_frames_sent", "Frames sent to stream consumers.", sent, { mode }),
        counter("stream_frames_skipped", "Frames that stream consumers were not sent.", skipped, { mode }),
      ]),
    ];
  }

  close(): void {
    for (const close of this.closers) close();
    for (const { shared } of this.consumers.values()) shared?.close();
    this.consumers.clear();
  }

  private open(request: PlainOf<typeof OpenFramesRequestSchema>): PlainOf<typeof OpenFramesResponseSchema> {
    const feed = request.stream ? this.feeds.get(request.stream) : [...this.feeds.values()][0];
    if (!feed) {
      throw new LabrigError(
        "not_found",
        `The ${describe(this.address)} has no stream ${quote(request.stream)}. It has ${[...this.feeds.keys()].join(", ")}.`,
      );
    }
    // Chunks sent to any other subject could be taken for commands.
    if (!/^_INBOX(\.[\w-]{1,64}){1,4}$/.test(request.inbox))
      throw new LabrigError("invalid_argument", "The inbox must be a subject that starts with _INBOX.");
    if (this.consumers.size >= MAX_CONSUMERS) {
      throw new LabrigError(
        "busy",
        `The ${describe(this.address)} already serves ${MAX_CONSUMERS} frame streams. Close some.`,
      );
    }
    feed.checkReady?.();
    const sourceId = this.sourceIds.get(feed) ?? randomUUID();
    this.sourceIds.set(feed, sourceId);
    // A consumer of an earlier source has missed all that this one has made.
    const resumeSequence = request.resumeSourceId === sourceId ? request.resumeSequence : 0;
    const mode: FrameMode = request.mode === "newest" ? "newest" : "every";
    const windowBytes = Math.min(request.windowBytes || MAX_WINDOW_BYTES, MAX_WINDOW_BYTES);
    const outlet = new Outlet({
      log: feed.log,
      mode,
      windowBytes,
      resumeSequence: request.resumeSourceId ? resumeSequence : undefined,
      takes: { color: request.color, stamps: request.stamps, bitDepth: request.bitDepth },
      maxPayloadBytes: this.link.commands.maxPayloadBytes,
      labelOf: request.labels ? (block) => feed.labelOf?.(block) ?? block.label : undefined,
      isOutdated: (block) => feed.isOutdated?.(block) ?? false,
      send: (pieces, onWritten) => this.link.publish(request.inbox, pieces, onWritten),
    });
    const offersMemory = this.link.offersSharedMemory || request.sharedMemory;
    const shared = offersMemory ? SharedWriter.create(windowBytes) : undefined;
    this.consumers.get(request.inbox)?.shared?.close();
    this.consumers.set(request.inbox, { feed, outlet, silentBeats: 0, shared });
    feed.onDemand?.();
    return {
      sourceId,
      nextSequence: outlet.startSequence,
      creditSubject: this.creditSubject,
      sharedMemory: shared?.name ?? "",
      processed: feed.processed,
    };
  }

  private onCredit(bytes: Uint8Array): void {
    let credit: PlainOf<typeof FrameCreditSchema>;
    try {
      credit = decode(FrameCreditSchema, bytes);
    } catch {
      return;
    }
    const consumer = this.consumers.get(credit.inbox);
    if (!consumer) return;
    if (credit.close) return this.drop(credit.inbox, consumer);
    const { feed, outlet } = consumer;
    const wasWaiting = outlet.waiting;
    consumer.silentBeats = 0;
    if (!consumer.answered) {
      consumer.answered = true;
      consumer.shared?.unname();
      if (credit.sharedMemory) outlet.shared = consumer.shared;
    }
    outlet.grant(credit.consumedBytes, credit.wantedFrames);
    if (outlet.waiting && !wasWaiting && feed.isStale?.()) outlet.skipLogged();
    this.pumpOne(outlet);
    if (outlet.waiting) feed.onDemand?.();
  }

  private pumpOne(outlet: Outlet): void {
    const { sentFrames, skippedFrames } = outlet;
    outlet.pump();
    this.totals[outlet.mode].sent += outlet.sentFrames - sentFrames;
    this.totals[outlet.mode].skipped += outlet.skippedFrames - skippedFrames;
  }

  private beat(): void {
    for (const [inbox, consumer] of this.consumers) {
      const withdrawn = ![...this.feeds.values()].includes(consumer.feed);
      if (withdrawn || ++consumer.silentBeats > MAX_SILENT_BEATS) this.drop(inbox, consumer);
      else consumer.outlet.sendSignOfLife();
    }
  }

  private drop(inbox: string, { feed, shared }: Consumer): void {
    shared?.close();
    this.consumers.delete(inbox);
    feed.onDemand?.();
  }
}
