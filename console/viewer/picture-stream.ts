import type { PictureHeader, Tile, View, ViewMessage, ViewNotice } from "../../services/gateway/http/messages.js";
import { dropSocket, openSocket } from "../lab/gateway.js";

/** One is on its way while the other is drawn. */
const PICTURES_IN_FLIGHT = 2;
const RETRY_MS = 700;
const LOST = "The connection was lost.";
export const ARRAYS = {
  "|u1": Uint8Array,
  "<u2": Uint16Array,
  "<u4": Uint32Array,
  "|i1": Int8Array,
  "<i2": Int16Array,
  "<i4": Int32Array,
  "<f4": Float32Array,
  "<f8": Float64Array,
};

export interface Source {
  kind: string;
  device: string;
  stream: string;
}

export interface Picture extends PictureHeader {
  tile: Tile;
  pixels: ArrayLike<number>;
  /** When this frame first came, by `performance.now()`. */
  arrivedAtMs: number;
}

export interface StreamState {
  picture?: Picture;
  /** Why no frames can come. */
  problem?: string;
}

function decode(message: ArrayBuffer, before: Picture | undefined): Picture {
  const start = 4 + new DataView(message).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(message.slice(4, start))) as PictureHeader;
  const isSameFrame = before?.timestampS === header.timestampS && before.index === header.index;
  return {
    ...header,
    tile: header.tile ?? before!.tile,
    pixels: header.tile ? new ARRAYS[header.dtype as keyof typeof ARRAYS](message, start) : before!.pixels,
    arrivedAtMs: isSameFrame ? before.arrivedAtMs : performance.now(),
  };
}

/** Asks for a picture only when the last has been shown, so a slow or hidden page costs the lab nothing. */
export class PictureStream {
  private socket!: WebSocket;
  private state: StreamState = {};
  private view?: View;
  private unshown = 0;
  private animationFrame = 0;
  private timer?: ReturnType<typeof setTimeout>;

  /** With `pauseMs`, it rests for that long after each picture. */
  constructor(
    private readonly source: Source,
    private readonly onChange: (state: StreamState) => void,
    private readonly pauseMs = 0,
  ) {
    this.connect();
  }

  look(view: View): void {
    this.view = view;
    this.send({ view });
  }

  close(): void {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.animationFrame);
    dropSocket(this.socket);
  }

  private connect(): void {
    const socket = openSocket("view", { ...this.source, color: "true" });
    this.socket = socket;
    socket.onopen = () => {
      // The next picture may be long in coming.
      if (this.state.problem === LOST) this.show({ problem: undefined });
      this.send({ view: this.view, more: this.pauseMs ? 1 : PICTURES_IN_FLIGHT });
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      if (typeof data === "string") return this.show({ problem: (JSON.parse(data) as ViewNotice).error?.message });
      this.unshown++;
      this.show({ picture: decode(data, this.state.picture), problem: undefined });
    };
    socket.onclose = ({ reason }) => {
      this.unshown = 0;
      this.show({ problem: reason || LOST });
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.connect(), RETRY_MS);
    };
  }

  private show(change: StreamState): void {
    this.state = { ...this.state, ...change };
    this.animationFrame ||= requestAnimationFrame(() => {
      const more = this.unshown;
      this.animationFrame = 0;
      this.unshown = 0;
      if (more > 0 && this.pauseMs) this.timer = setTimeout(() => this.send({ more }), this.pauseMs);
      else if (more > 0) this.send({ more });
      this.onChange(this.state);
    });
  }

  private send(message: ViewMessage): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(message));
  }
}
