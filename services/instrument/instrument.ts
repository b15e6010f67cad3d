import { setImmediate as nextTurn } from "node:timers/promises";
import { hasCode, LabrigError, log, messageOf, Signal } from "#base";
import {
  INSTRUMENT_OPEN_TIMEOUT_S,
  type AnyInstrumentValue,
  type InstrumentDatum,
  type InstrumentDriver,
} from "#devices";
import { Connection, type Continuity } from "./connection.js";
import type { OnLost } from "./driver/session.js";
import type { Value } from "./value.js";

const RETRY_MS = 1000;
/** An attempt to connect has deadlines of its own, which end before this. */
const ATTEMPT_MS = (2 * INSTRUMENT_OPEN_TIMEOUT_S + 10) * 1000;

/** `onLost` is for a driver that goes between two calls. */
export type OpenDriver = (onLost: OnLost) => Promise<InstrumentDriver>;

const shutdown = (): LabrigError => new LabrigError("stopped", "The lab is shutting down.");

/** One instrument. It keeps connected, and sends nothing to the device that it was not asked to. */
export class Instrument {
  readonly counts = { sent: 0, failed: 0 };
  /** As the driver listed them last. Undefined until it has opened once. */
  declared?: Record<string, AnyInstrumentValue>;
  model?: string;
  isHarmless = false;
  /** Called when the driver has listed its values. */
  onDeclared?: () => void;
  private connection?: Connection;
  /** Why it is offline. */
  private trouble = "It is being opened.";
  private isLoggedOffline = false;
  private attemptCount = 0;
  private isWantedNow = false;
  private isClosed = false;
  private readonly changed = new Signal();
  private readonly kept: Continuity;

  constructor(
    readonly name: string,
    private readonly open: OpenDriver,
    private readonly retryMs = RETRY_MS,
  ) {
    this.kept = {
      name,
      counts: this.counts,
      restsUntilMs: new Map(),
      onAnswer: () => this.noteBack(),
    };
  }

  get isConnected(): boolean {
    return this.live?.hasAnswered ?? false;
  }

  /** Why it is offline, or why values are unknown. Empty if all is well. */
  get error(): string {
    if (!this.isConnected) return this.connection?.session.ending?.message ?? this.trouble;
    return [...this.live!.failures].map(([path, failure]) => `${path}: ${messageOf(failure)}`).join(" ");
  }

  private get live(): Connection | undefined {
    return this.connection?.session.ending ? undefined : this.connection;
  }

  /** Undefined while offline. */
  value(path: string): Value | undefined {
    return this.live?.values.get(path);
  }

  offline(): LabrigError {
    return new LabrigError("not_ready", `The instrument "${this.name}" is offline. ${this.error}`);
  }

  /** Connects and polls until `close`. */
  async run(): Promise<void> {
    while (!this.isClosed) {
      const connection = await this.connect();
      if (connection) await this.pollUntilLost(connection);
      await this.changed.until(() => this.isWantedNow || this.isClosed, this.retryMs);
    }
  }

  /** Connects at once if it is offline. Gives undefined if that fails. */
  async connected(): Promise<Connection | undefined> {
    if (this.live) return this.live;
    const before = this.attemptCount;
    this.isWantedNow = true;
    this.changed.notify();
    await this.changed.until(() => this.attemptCount > before || this.isClosed, ATTEMPT_MS);
    return this.live;
  }

  async refresh(paths: string[]): Promise<void> {
    await this.live?.refresh(paths);
  }

  /** Returns once the device shows the value. */
  async set(path: string, datum: InstrumentDatum): Promise<void> {
    await this.liveValue(path).set(datum);
  }

  async press(path: string): Promise<void> {
    await this.liveValue(path).press();
  }

  /** Fails, as "stopped", each set of these paths and each press that is not yet done, and whatever the driver is at. */
  interrupt(paths: string[]): void {
    const reason = new LabrigError("stopped", `The instrument "${this.name}" was interrupted, to make it safe.`);
    for (const value of this.live?.values.values() ?? [])
      if (paths.includes(value.path) || value.declared.type === "button") value.interrupt(reason);
    this.live?.session.giveWay(reason);
  }

  /**
   * Writes a value's safe state ahead of all else, and connects first if need be. Returns true once that has been read
   * back, and false if the value has no `get`. Call it for several values at once, so that none waits for another.
   */
  async writeSafe(path: string): Promise<boolean> {
    const connection = await this.connected();
    try {
      await this.liveValue(path).setSafe();
    } catch (error) {
      if (!connection?.session.ending) throw error;
      await this.connected();
      // If this value was sent, it may be what cost the connection. The others go first.
      if (!hasCode(error, "not_ready")) await nextTurn();
      await this.liveValue(path).setSafe();
    }
    return this.declared?.[path]?.get !== undefined;
  }

  /** Lets go of the device as it is. Never fails. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.changed.notify();
    const session = this.connection?.session;
    session?.giveWay(shutdown());
    // In a turn, since closing in the middle of a call kills a process that other instruments may still need.
    await session?.turn(() => session.close(shutdown()), true);
  }

  private liveValue(path: string): Value {
    const value = this.value(path);
    if (!value) throw this.offline();
    return value;
  }

  private async connect(): Promise<Connection | undefined> {
    let connection: Connection | undefined;
    try {
      const driver = await this.open((lost) => void connection?.session.close(lost));
      connection = new Connection(driver, this.kept);
      this.declared = driver.values;
      this.isHarmless = driver.harmless === true;
      this.onDeclared?.();
      await connection.connect();
      if (this.isClosed) throw shutdown();
      this.model = driver.model;
      this.connection = connection;
      return connection;
    } catch (error) {
      this.noteTrouble(error);
      await connection?.session.close(new LabrigError("unavailable", messageOf(error)));
      return undefined;
    } finally {
      this.attemptCount++;
      this.isWantedNow = false;
      this.changed.notify();
    }
  }

  private async pollUntilLost(connection: Connection): Promise<void> {
    const cause = await connection.poll();
    this.connection = undefined;
    this.noteTrouble(cause);
    await connection.session.close(cause);
  }

  private noteTrouble(cause: unknown): void {
    this.trouble = messageOf(cause);
    if (!this.isLoggedOffline && !this.isClosed) log(`Instrument "${this.name}" is offline. ${this.trouble}`);
    this.isLoggedOffline = true;
  }

  private noteBack(): void {
    if (this.isLoggedOffline) log(`Instrument "${this.name}" is connected.`);
    this.isLoggedOffline = false;
  }
}
