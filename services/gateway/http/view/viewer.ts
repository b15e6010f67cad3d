import { setTimeout as sleep } from "node:timers/promises";
import type { WebSocket } from "@fastify/websocket";
import { z } from "zod";
import { LabrigError, Signal } from "#base";
import { describe, type Bus } from "#bus";
import { bytesOf, numpyName, type Block } from "#frames";
import { frameStatistics, lineCut, probeAt, reduce, tileFor } from "#frames/view";
import { FrameStream } from "#frames/transport";
import { frameSource } from "../../relay/streams.js";
import { failureOf } from "../errors.js";
import type { PictureHeader, Statistics, View, ViewMessage, ViewNotice } from "../messages.js";
import { flagOf, parseJson, queryOf } from "../requests.js";

const MAX_CREDIT = 4;
const MAX_SCREEN_PIXELS = 16_384;
const CHECK_SOURCE_MS = 1000;
const MAX_WAIT_MS = 200;
const RETRY_MS = 300;
const POLICY_VIOLATION = 1008;

const place = z.number().min(-1e6).max(1e6);
const side = z.number().min(1).max(MAX_SCREEN_PIXELS);
const point = z.strictObject({ x: place, y: place });
const MESSAGE: z.ZodType<ViewMessage> = z.strictObject({
  more: z.int().min(0).optional(),
  view: z
    .strictObject({
      width: side,
      height: side,
      region: z.strictObject({ x0: place, y0: place, x1: place, y1: place }).optional(),
      probe: point.optional(),
      cut: z.tuple([point, point]).optional(),
    })
    .optional(),
});

/**
 * One client's view of a stream. It takes a frame from the source only when the client has asked for a picture, so
 * there is no queue, and what it sends is always the newest.
 */
export class Viewer {
  private readonly changed = new Signal();
  private view: View = { width: MAX_SCREEN_PIXELS, height: MAX_SCREEN_PIXELS };
  private credit = 0;
  private frames?: FrameStream;
  /** The last frame is kept, so that the view of a stopped camera can still be zoomed and probed. */
  private latest?: { frame: Block; statistics: Statistics; sentTile?: string };
  /** The view or the frame has changed since the last picture. */
  private owed = false;
  private sending = false;
  private notice = JSON.stringify({ error: null });
  private closed = false;

  constructor(
    private readonly bus: Bus,
    private readonly socket: WebSocket,
    query: unknown,
  ) {
    this.follow(query).catch((error: unknown) => this.refuse(error));
  }

  hear(text: string): void {
    try {
      const { data, error } = MESSAGE.safeParse(parseJson(text));
      if (error) throw new LabrigError("invalid_argument", `The message is not a view. ${z.prettifyError(error)}`);
      this.credit = Math.min(this.credit + (data.more ?? 0), MAX_CREDIT);
      if (data.view) {
        this.view = data.view;
        this.owed = true;
      }
      this.flush();
    } catch (error) {
      this.refuse(error);
    }
  }

  close(): void {
    this.closed = true;
    this.frames?.close();
    this.changed.notify();
  }

  private get ready(): boolean {
    return this.credit > 0 && !this.sending;
  }

  private async follow(query: unknown): Promise<void> {
    const { kind, device, stream, ...flags } = queryOf(query, ["device", "kind", "stream", "color"]);
    const color = flagOf("color", flags.color);
    const address = await frameSource(this.bus, kind, device);
    while (!this.closed) {
      if (!(await this.whenReady(CHECK_SOURCE_MS))) continue;
      try {
        this.frames = await FrameStream.open(this.bus.pixels, address, { stream, mode: "newest", color });
        this.tell(null);
        await this.takeFrom(this.frames, describe(address));
      } catch (error) {
        this.tell(error);
        await sleep(RETRY_MS);
      } finally {
        this.frames?.close();
      }
    }
  }

  private async whenReady(timeoutMs: number): Promise<boolean> {
    return (await this.changed.until(() => this.ready || this.closed, timeoutMs)) && !this.closed;
  }

  /** Returns when a frame has waited too long for the client. A stream that is opened afresh begins with the newest. */
  private async takeFrom(frames: FrameStream, source: string): Promise<void> {
    while (!this.closed) {
      if (!frames.live) throw new LabrigError("unavailable", `The ${source} has stopped answering.`);
      const frame = (await this.whenReady(CHECK_SOURCE_MS)) && (await frames.readOrExplain(CHECK_SOURCE_MS));
      if (!frame) continue;
      if (!(await this.whenReady(MAX_WAIT_MS))) return;
      this.take(frame);
    }
  }

  private take(frame: Block): void {
    this.latest = { frame, statistics: frameStatistics(frame) };
    this.owed = true;
    this.flush();
  }

  private flush(): void {
    if (this.ready && this.owed && this.latest && !this.closed) this.send(this.latest);
    this.changed.notify();
  }

  private send(latest: NonNullable<Viewer["latest"]>): void {
    const { frame, statistics } = latest;
    const { probe, cut } = this.view;
    const tile = tileFor(frame, this.view);
    const hasPixels = latest.sentTile !== JSON.stringify(tile);
    latest.sentTile = JSON.stringify(tile);
    const header: PictureHeader = {
      acquisitionId: frame.acquisitionId,
      index: frame.firstIndex,
      timestampS: frame.timestampS,
      dtype: numpyName(frame.dtype),
      color: frame.color,
      bitDepth: frame.bitDepth,
      frameWidth: frame.width,
      frameHeight: frame.height,
      statistics,
      tile: hasPixels ? tile : undefined,
      probe: probe && probeAt(frame, probe),
      cut: cut && lineCut(frame, cut),
    };
    // Padded, so that the client can view the pixels where they are.
    const json = JSON.stringify(header);
    const head = Buffer.alloc(Math.ceil((4 + json.length) / 8) * 8, " ");
    head.writeUInt32LE(head.length - 4);
    head.write(json, 4, "latin1");
    const pixels = hasPixels ? bytesOf(reduce(frame, tile, statistics.clipLevel)) : new Uint8Array();
    this.owed = false;
    this.sending = true;
    this.credit--;
    // Two fragments of one message, which saves copying the pixels.
    this.socket.send(head, { binary: true, fin: false });
    this.socket.send(pixels, { binary: true }, () => {
      this.sending = false;
      this.flush();
    });
  }

  private tell(error: unknown): void {
    const notice = JSON.stringify({ error: error ? failureOf(error) : null } satisfies ViewNotice);
    if (notice === this.notice || this.closed) return;
    this.notice = notice;
    this.socket.send(notice);
  }

  private refuse(error: unknown): void {
    this.tell(error);
    this.socket.close(POLICY_VIOLATION);
    this.close();
  }
}
