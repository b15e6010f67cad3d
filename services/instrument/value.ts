import { setTimeout as sleep } from "node:timers/promises";
import { afterEffect, hasCode, LabrigError, messageOf, quote, reportedElsewhere } from "#base";
import {
  checkLimits,
  hasTaken,
  hasType,
  instrumentValueType,
  type AnyInstrumentValue,
  type InstrumentDatum,
  type ValueLimits,
} from "#devices";
import { NoAnswer, type Session } from "./driver/session.js";

const ASK_WHILE_SETTLING_MS = 50;

/** One of an instrument's values, for as long as one connection lasts. */
export class Value {
  /** What the device said last. */
  known?: InstrumentDatum;
  limits: ValueLimits;
  /** A read that has not begun. Whoever asks meanwhile shares it, so reads cannot crowd out a set. */
  private waitingRead?: Promise<void>;
  private lastSent?: InstrumentDatum;
  /** Ends the sets that are waiting or settling. */
  private aborter = new AbortController();

  constructor(
    readonly path: string,
    readonly declared: AnyInstrumentValue,
    private readonly session: Session,
    /** Called after each attempt to read the value. */
    private readonly onRead: (value: Value, failure?: unknown) => void,
  ) {
    this.limits = declared;
  }

  /** Asks the device. Never fails: the value is then unknown. */
  refresh(): Promise<void> {
    if (this.waitingRead) return this.waitingRead;
    let hasBegun = false;
    const read = this.session.turn(async (signal) => {
      hasBegun = true;
      this.waitingRead = undefined;
      await this.readLimits(signal).catch(reportedElsewhere);
      if (this.declared.get) await this.read(signal);
    });
    const done = read.catch(() => {
      if (hasBegun) return;
      this.waitingRead = undefined;
      this.known = undefined;
    });
    if (!hasBegun) this.waitingRead = done;
    return done;
  }

  /** Fails every set and press that has been asked for so far. */
  interrupt(reason: LabrigError): void {
    this.aborter.abort(reason);
    this.aborter = new AbortController();
  }

  press(): Promise<void> {
    const interrupted = this.aborter.signal;
    return this.session.turn(async (signal) => {
      this.checkMayBegin(interrupted);
      await this.change("press", () => this.declared.press!(signal), signal);
    });
  }

  /** Checks a datum, sends it, and returns once the device shows it. */
  async set(datum: InstrumentDatum): Promise<void> {
    const interrupted = this.aborter.signal;
    const sent = await this.session.turn(async (signal) => {
      this.checkMayBegin(interrupted);
      await this.readLimits(signal);
      const wanted = instrumentValueType(this.declared, this.limits).take(datum, this.path);
      await this.send(wanted, signal);
      // In the same turn, so that no other set comes between.
      return { wanted, isReached: await this.isReached(wanted, signal) };
    });
    if (!sent.isReached) await this.settle(sent.wanted, interrupted);
    // The request's next value must not be sent after the instrument has been made safe.
    interrupted.throwIfAborted();
  }

  /** Like `set`, but ahead of all else. Further safe values are sent before this one is read back. */
  async setSafe(): Promise<void> {
    const wanted = this.declared.safe!;
    await this.session.turn((signal) => this.send(wanted, signal), true);
    const isReached = await this.session.turn((signal) => this.isReached(wanted, signal), true);
    if (!isReached) await this.settle(wanted);
  }

  private async send(wanted: InstrumentDatum, signal: AbortSignal): Promise<void> {
    this.checkMayBegin(signal);
    this.lastSent = wanted;
    await this.change("set", () => this.declared.set!(wanted, signal), signal);
  }

  private async settle(wanted: InstrumentDatum, interrupted?: AbortSignal): Promise<void> {
    const askAgain = async (signal: AbortSignal): Promise<boolean> => {
      interrupted?.throwIfAborted();
      if (wanted === this.lastSent) return this.isReached(wanted, signal);
      throw new LabrigError("stopped", `${this.path} was set again before it had reached ${quote(wanted)}.`);
    };
    const deadlineMs = performance.now() + (this.declared.settleS ?? 0) * 1000;
    while (performance.now() < deadlineMs) {
      await sleep(ASK_WHILE_SETTLING_MS);
      if (await this.session.turn(askAgain)) return;
    }
    throw this.notTaken(wanted);
  }

  private checkMayBegin(signal: AbortSignal): void {
    signal.throwIfAborted();
    const { ending } = this.session;
    if (ending) throw new LabrigError("not_ready", `${this.path} was not sent. ${ending.message}`);
  }

  private async change(what: string, work: () => unknown, signal: AbortSignal): Promise<void> {
    if (!this.declared.get) this.known = undefined;
    try {
      await this.call(what, work, signal);
    } catch (error) {
      this.known = undefined;
      signal.throwIfAborted();
      const doubt = `${this.path} may or may not have reached the device.`;
      if (error instanceof NoAnswer) throw new LabrigError(error.code, `${doubt} ${error.message}`);
      throw afterEffect(error, doubt);
    }
    signal.throwIfAborted();
  }

  private async isReached(wanted: InstrumentDatum, signal: AbortSignal): Promise<boolean> {
    const { declared } = this;
    try {
      const isSettled =
        !declared.settled || (await this.call("settled", () => declared.settled!(signal), signal)) === true;
      if (declared.get) return hasTaken(declared, wanted, await this.read(signal)) && isSettled;
      if (isSettled) this.known = wanted;
      return isSettled;
    } catch (error) {
      signal.throwIfAborted();
      const outcome = hasCode(error, "invalid_argument") ? "does not hold" : "could not be read back";
      throw new LabrigError("device_error", `${this.path} was sent, and ${outcome}. ${messageOf(error)}`);
    }
  }

  private notTaken(wanted: InstrumentDatum): LabrigError {
    const { path, known, declared } = this;
    const { settleS, tolerance, type } = declared;
    const isRight = known === undefined || hasTaken(declared, wanted, known);
    if (isRight) return new LabrigError("timeout", `${path} has not settled at ${quote(wanted)} within ${settleS} s.`);
    const when = settleS ? ` after ${settleS} s` : "";
    const hint = type === "float" && tolerance === undefined ? " If it only rounds, give the value a tolerance." : "";
    return new LabrigError(
      "device_error",
      `${path} was set to ${quote(wanted)}, but the device says ${quote(known)}${when}. Check that it is not locked or under local control.${hint}`,
    );
  }

  private async read(signal: AbortSignal): Promise<InstrumentDatum> {
    try {
      const answer = await this.call<unknown>("get", () => this.declared.get!(signal), signal);
      if (!hasType(this.declared, answer))
        throw new LabrigError("device_error", `The driver gave ${quote(answer)}, which is no ${this.declared.type}.`);
      this.known = answer;
      this.onRead(this);
      return answer;
    } catch (error) {
      this.known = undefined;
      // A read that gave way says nothing about the device.
      if (!signal.aborted) this.onRead(this, error);
      throw error;
    }
  }

  private async readLimits(signal: AbortSignal): Promise<void> {
    const { declared } = this;
    if (!declared.limits) return;
    const now = await this.call("limits", () => declared.limits!(), signal);
    checkLimits(this.path, now);
    // The declared limits are the user's own, so the device can only narrow them.
    const narrower = (pick: typeof Math.min, ...ends: (number | undefined)[]): number | undefined => {
      const given = ends.filter((end) => end !== undefined);
      return given.length > 0 ? pick(...given) : undefined;
    };
    this.limits = {
      min: narrower(Math.max, now.min, declared.min),
      max: narrower(Math.min, now.max, declared.max),
      choices: now.choices ?? declared.choices,
      rescaling: now.rescaling,
    };
  }

  private call<T>(what: string, work: () => T | Promise<T>, signal: AbortSignal): Promise<T> {
    return this.session.call(`${what} of ${this.path}`, work, { timeoutS: this.declared.timeoutS, signal });
  }
}
