// What an instrument's driver must do. docs/instruments.md explains it, and contract.ts checks it.

type Awaitable<T> = T | Promise<T>;

export type InstrumentDatum = number | boolean | string;

export interface ValueLimits {
  min?: number;
  max?: number;
  choices?: string[];
  /** The settings, as text, that would now change the size of a camera's pixel. A plan that has one is refused. */
  rescaling?: string[];
}

interface Captions {
  label?: string;
  unit?: string;
  /** How long one call of this value's functions may take: 3 s by default, and 3600 s at most. */
  timeoutS?: number;
}

interface Accessors<T> {
  /** Asks the device. Without it, the value is unknown until it has been set, and again after a reconnection. */
  get?(signal: AbortSignal): Awaitable<T>;
  /** Without it, the value is a reading. Nothing is polled while it runs, so prefer `settleS` to waiting here. */
  set?(value: T, signal: AbortSignal): Awaitable<void>;
  /** The time between two polls: 1 s by default, and 0.05 s at the least. With 0, it is read only when asked for. */
  pollS?: number;
  /** How long the device may take to reach a value after `set` has returned. labrig keeps asking until it has. */
  settleS?: number;
  /** With `settleS`, for a device whose `get` gives the new value before it is reached: whether it is reached. */
  settled?(signal: AbortSignal): Awaitable<boolean>;
  /** What Stop all, a shutdown and a failed scan leave. */
  safe?: T;
}

interface NumberValue extends Accessors<number> {
  type: "float" | "int";
  min?: number;
  max?: number;
  /** With "clip", the nearest limit is taken in place of a number beyond it. The default is "refuse". */
  outside?: "clip" | "refuse";
  /** How it is shown, such as ".2f". */
  format?: string;
  /** Draws a reading as a bar from `min` to `max`. */
  display?: "progress";
  /** How far `get` may be from what was set. Without it, the device may only round off digits. */
  tolerance?: number;
  /** For limits that depend on other values: those in force. Asked before each set, and at each poll. */
  limits?(): Awaitable<Pick<ValueLimits, "min" | "max" | "rescaling">>;
}

interface SelectValue extends Accessors<string> {
  type: "select";
  choices: string[];
  /** For choices that depend on other values: those in force. Asked before each set, and at each poll. */
  limits?(): Awaitable<Pick<ValueLimits, "choices" | "rescaling">>;
}

interface Button {
  type: "button";
  press(signal: AbortSignal): Awaitable<void>;
}

/** A stage's values have the same form, with fewer options. */
export type InstrumentValue = Captions &
  (
    | NumberValue
    | SelectValue
    | ({ type: "check"; display?: "lamp" } & Accessors<boolean>)
    | ({ type: "text" } & Accessors<string>)
    | Button
  );

/**
 * An instrument. It runs in a process of its own, which instruments with the same `link` share. One instrument's calls
 * never overlap, and the process is killed if one overruns its time. Opening must change nothing on the device.
 * A call's `signal` aborts when the instrument has to be made safe. The call then has 2 s left.
 *
 * To fail, throw an error that gives the cause and the remedy. That fails one value. labrig closes the driver and opens
 * it anew after a LabrigError with the code "unavailable", or when no value answers any more. A LabrigError with any
 * code but that and "timeout" counts as an answer.
 */
export interface InstrumentDriver {
  readonly model?: string;
  /** True if it can do no harm as it is left, as a filter wheel. Stop all then does not ask the user to check it. */
  readonly harmless?: boolean;
  /** By their paths, such as "power" or "line1/power". Safe values are written in this order. */
  readonly values: Record<string, InstrumentValue>;
  /** Called once, before all else. Connect here, not in `open`, to have the values listed while the device is absent. */
  connect?(): Awaitable<void>;
  /** Throws if the device has gone. Called each second, so give it only if no value is polled. */
  check?(): Awaitable<void>;
  /** Called after a failed `connect` too. */
  close?(): Awaitable<void>;
}

/** A value of any type, as the code that handles them all sees it. */
export interface AnyInstrumentValue extends Captions, Accessors<InstrumentDatum>, ValueLimits {
  type: InstrumentValue["type"];
  outside?: "clip" | "refuse";
  format?: string;
  display?: "progress" | "lamp";
  tolerance?: number;
  limits?(): Awaitable<ValueLimits>;
  press?(signal: AbortSignal): Awaitable<void>;
}
