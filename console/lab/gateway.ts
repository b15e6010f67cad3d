// Every way in which the console reaches the gateway.
import type { StoppedDevice } from "#contract";
import type { ErrorCode } from "#contract";
import type { CallMessage, Failure, LabMessage } from "../../services/gateway/http/messages.js";

/** The gateway sends the list of devices each second, and takes no call that is older than 6 s. */
const SILENCE_MS = 8000;
const RETRY_MS = 700;
const POST_DEADLINE_MS = 30_000;

export const OUTCOME_UNKNOWN =
  "The connection was lost. The request may or may not have been carried out: check before you repeat it.";

export class CallError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function apiUrl(path: string, query: Record<string, string> = {}): string {
  const url = new URL(`api/v1/${path}`, document.baseURI);
  url.search = new URLSearchParams(query).toString();
  return url.href;
}

export function openSocket(name: "lab" | "view", query?: Record<string, string>): WebSocket {
  const socket = new WebSocket(apiUrl(`sockets/${name}`, query).replace(/^http/, "ws"));
  socket.binaryType = "arraybuffer";
  return socket;
}

/** Ends a socket with no further events. The browser logs an error if one is closed while it is being opened. */
export function dropSocket(socket: WebSocket): void {
  socket.onmessage = null;
  socket.onclose = null;
  if (socket.readyState === WebSocket.CONNECTING) socket.onopen = () => socket.close();
  else socket.close();
}

const unreachable = (): CallError =>
  new CallError("unavailable", "The lab is out of reach, so nothing was sent. Try again when it is back.");

let current: WebSocket | undefined;
let lastId = 0;
/** The calls that wait for their replies. The gateway bounds their number. */
const waiting = new Map<number, { resolve(result: unknown): void; reject(error: CallError): void }>();

/** Stays connected for as long as the page lives. */
export function connect(
  onNews: (news: Extract<LabMessage, { type: "lab" | "event" }>) => void,
  onLost: () => void,
): void {
  const socket = openSocket("lab");
  current = socket;
  let watchdog = setTimeout(lose, SILENCE_MS);
  function lose(): void {
    clearTimeout(watchdog);
    dropSocket(socket);
    for (const call of waiting.values()) call.reject(new CallError("timeout", OUTCOME_UNKNOWN));
    waiting.clear();
    current = undefined;
    onLost();
    setTimeout(() => connect(onNews, onLost), RETRY_MS);
  }
  socket.onclose = lose;
  socket.onmessage = ({ data }: MessageEvent<string>) => {
    clearTimeout(watchdog);
    watchdog = setTimeout(lose, SILENCE_MS);
    const message = JSON.parse(data) as LabMessage;
    if (message.type === "lab" || message.type === "event") return onNews(message);
    const call = waiting.get(message.id!);
    waiting.delete(message.id!);
    if (message.type === "reply") call?.resolve(message.result);
    else call?.reject(new CallError(message.error.code, message.error.message));
  };
}

/** Sends a call once. Nothing is kept for later, or sent again. */
export function call(name: string, request: object = {}): Promise<unknown> {
  return new Promise((resolve, reject) => {
    if (current?.readyState !== WebSocket.OPEN) throw unreachable();
    lastId++;
    const message: CallMessage = { id: lastId, call: name, request };
    waiting.set(message.id, { resolve, reject });
    current.send(JSON.stringify(message));
  });
}

/** A stop does no harm twice, so it alone has a second way. */
export async function stopAll(): Promise<StoppedDevice[]> {
  try {
    return ((await call("device/StopAll")) as { stopped: StoppedDevice[] }).stopped;
  } catch (error) {
    if ((error as CallError).code === "device_error") throw error;
    const signal = AbortSignal.timeout(POST_DEADLINE_MS);
    const response = await fetch(apiUrl("device/StopAll"), { method: "POST", signal }).catch(() => {
      throw new CallError("unavailable", "The stop did not reach the lab. Cut the power of whatever could do harm.");
    });
    const reply = (await response.json()) as { error: Failure } | { stopped: StoppedDevice[] };
    if ("error" in reply) throw new CallError(reply.error.code, reply.error.message);
    return reply.stopped;
  }
}
