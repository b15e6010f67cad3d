// One device's connection to its Python host: one JSON object on each line.
import { connect, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { LabrigError, reportedElsewhere, Signal, waitAtMost, type ErrorCode } from "#base";
import type { DeviceConfig, KindName } from "#devices/manifest";
import { HostFiles, type Address } from "./host-files.js";

const LOOK_EVERY_MS = 20;
/** How long the keeper may take to say why a host has ended. */
const REASON_WAIT_MS = 1000;
/** A poll that is under way when the lab stops is no hang. */
const LAST_CALL_MS = 200;
const CLOSE_DEADLINE_MS = 2500;

/** An error that the driver has not foreseen has no code. */
export interface HostError {
  code?: ErrorCode;
  message: string;
}

interface Answer {
  result?: unknown;
  error?: HostError;
}

export interface DeviceOptions {
  kind: KindName;
  name: string;
  config: DeviceConfig;
  /** How long a call may take in the host. The service must wait a little longer, to hear where it is stuck. */
  timeoutS: number;
  openTimeoutS: number;
  /** What a failure means to this kind's service. A host that has ended gives "unavailable". */
  toError(error: HostError): Error;
}

/** For a camera or a stage. The code "unavailable" would promise their callers that nothing has been done. */
export function deviceError({ code, message }: HostError): LabrigError {
  return new LabrigError(code === undefined || code === "unavailable" ? "device_error" : code, message);
}

export class HostConnection {
  /** Gets the messages that answer no call. */
  onEvent?: (event: never) => void;
  /** Called once if the host ends, after its last message. */
  onLost?: (reason: string) => void;
  private readonly socket: Socket;
  private readonly pending = new Map<number, (answer: Answer) => void>();
  private readonly changed = new Signal();
  private state: "greeting" | "open" | "refused" = "greeting";
  private unfinishedLine = "";
  private lastId = 0;
  private lastAnswer?: Promise<Answer>;
  private ending?: HostError;

  private constructor(
    private readonly files: HostFiles,
    private readonly address: Address,
    private readonly options: DeviceOptions,
  ) {
    this.socket = connect({ host: "127.0.0.1", port: address.port, noDelay: true });
    this.socket.setEncoding("latin1");
    this.socket.on("data", (text: string) => this.receive(text));
    this.socket.on("error", reportedElsewhere);
    this.socket.on("close", () => void this.noteClosed());
    this.send({ token: address.token });
  }

  /** Waits for the host, and opens the device there. `Outline` is the device without its functions. */
  static async open<Outline>(options: DeviceOptions): Promise<{ host: HostConnection; outline: Outline }> {
    const { kind, name, config, timeoutS, openTimeoutS } = options;
    const dueMs = performance.now() + openTimeoutS * 1000;
    const host = await HostConnection.reach(options, dueMs);
    const { device = name, args = {} } = config.traits.python?.group ?? {};
    const leftMs = Math.max(0, dueMs - performance.now());
    const opening = host.call<Outline>("open", { kind, name, device, args, timeoutS, waitS: (0.9 * leftMs) / 1000 });
    try {
      if (!(await waitAtMost(opening, leftMs))) throw new LabrigError("not_ready", "It is still being opened.");
      return { host, outline: await opening };
    } catch (error) {
      host.socket.destroy();
      throw error;
    }
  }

  private static async reach(options: DeviceOptions, dueMs: number): Promise<HostConnection> {
    const files = new HostFiles(options.config.traits.hostFolder!);
    for (;;) {
      const address = files.liveAddress();
      if (address) {
        const host = new HostConnection(files, address, options);
        await host.changed.until(() => host.state !== "greeting", dueMs - performance.now());
        if (host.state === "open") return host;
        host.socket.destroy();
      }
      const ending = files.ending.read();
      if (ending?.isCrash === false || performance.now() > dueMs)
        throw options.toError({ code: "unavailable", message: ending?.reason ?? "Python is still starting." });
      await sleep(LOOK_EVERY_MS);
    }
  }

  /** The caller keeps the deadline. */
  async call<Result = void>(method: string, ...args: unknown[]): Promise<Result> {
    if (this.ending) throw this.options.toError(this.ending);
    const id = ++this.lastId;
    const answered = new Promise<Answer>((resolve) => this.pending.set(id, resolve));
    this.lastAnswer = answered;
    this.send({ id, method, args });
    const { result, error } = await answered;
    if (error) throw this.options.toError(error);
    return result as Result;
  }

  /** For a message that has no answer. */
  send(message: object): void {
    this.socket.write(`${JSON.stringify(message)}\n`);
  }

  /** Never fails. */
  async close(): Promise<void> {
    this.onLost = undefined;
    if (this.pending.size > 0) await waitAtMost(this.lastAnswer, LAST_CALL_MS);
    if (this.pending.size > 0) this.abandon("The device has been closed.");
    else await waitAtMost(this.call("close"), CLOSE_DEADLINE_MS);
    this.end({ code: "stopped", message: "The device has been closed." });
  }

  /** For a call that has not returned. A host with no other device is killed, so that the call cannot act later. */
  abandon(reason: string): void {
    const isAlone = !this.options.config.traits.python?.group;
    // While the connection lasts, no other process can have the host's id.
    if (isAlone && !this.socket.destroyed) killIfRunning(this.address.pid);
    this.end({ code: "timeout", message: reason });
  }

  private receive(text: string): void {
    const lines = (this.unfinishedLine + text).split("\n");
    this.unfinishedLine = lines.pop()!;
    for (const line of lines) {
      if (this.state === "open") this.take(JSON.parse(line) as Answer & { id?: number });
      else if (this.state === "greeting") this.takeGreeting(line);
    }
  }

  private takeGreeting(line: string): void {
    this.state = line === JSON.stringify({ proof: this.address.proof }) ? "open" : "refused";
    this.changed.notify();
  }

  private take(message: Answer & { id?: number }): void {
    if (message.id === undefined) return this.onEvent?.(message as never);
    this.pending.get(message.id)?.(message);
    this.pending.delete(message.id);
  }

  private async noteClosed(): Promise<void> {
    if (this.state !== "open") {
      this.state = "refused";
      return this.changed.notify();
    }
    if (this.ending) return;
    const reason = await this.awaitReason();
    this.end({ code: "unavailable", message: reason });
    this.onLost?.(reason);
  }

  private async awaitReason(): Promise<string> {
    for (let waitedMs = 0; waitedMs < REASON_WAIT_MS && !this.ending; waitedMs += LOOK_EVERY_MS) {
      const ending = await Promise.resolve()
        .then(() => this.files.ending.read())
        .catch(reportedElsewhere);
      if (ending?.pid === this.address.pid) return ending.reason!;
      await sleep(LOOK_EVERY_MS, undefined, { ref: this.pending.size > 0 });
    }
    return "The driver's Python process has ended.";
  }

  private end(error: HostError): void {
    this.ending ??= error;
    this.socket.destroy();
    for (const settle of this.pending.values()) settle({ error: this.ending });
    this.pending.clear();
  }
}

function killIfRunning(pid: number): void {
  try {
    process.kill(pid, "SIGKILL");
  } catch {
    // It has just ended by itself.
  }
}
