// A driver may be anybody's code, so what it says is checked before labrig acts on it.
import { LabrigError, quote } from "#base";
import { isNumberFormat, NUMBER_FORMAT_RULE } from "#values";
import type { AnyInstrumentValue, InstrumentDatum, InstrumentDriver, ValueLimits } from "./driver.js";

/** How long one call of a driver may take, unless its value says otherwise. */
export const INSTRUMENT_CALL_TIMEOUT_S = 3;
/** For `open`, and again for `connect`. */
export const INSTRUMENT_OPEN_TIMEOUT_S = 30;
export const VALUE_FUNCTIONS = ["get", "set", "press", "limits", "settled"] as const;

const VALUE_PATH = /^[\w.-]+(\/[\w.-]+)*$/;
const MAX_VALUES = 1024;
const MIN_POLL_S = 0.05;
const MAX_WAIT_S = 3600;
/** The service has these values for every instrument. */
const OWN_VALUES = ["status/model", "status/connected", "status/error"];

const CAPTIONS = ["type", "label", "unit", "timeoutS"];
const OPTIONS = [...CAPTIONS, "get", "set", "pollS", "settleS", "settled", "safe"];
const NUMBER_OPTIONS = [...OPTIONS, "min", "max", "outside", "format", "display", "tolerance", "limits"];
const OPTIONS_BY_TYPE: Record<AnyInstrumentValue["type"], string[]> = {
  float: NUMBER_OPTIONS,
  int: NUMBER_OPTIONS,
  check: [...OPTIONS, "display"],
  select: [...OPTIONS, "choices", "limits"],
  text: OPTIONS,
  button: [...CAPTIONS, "press"],
};

function demand(holds: unknown, problem: string): asserts holds {
  if (!holds) throw new LabrigError("device_error", `The instrument's driver is faulty: ${problem}.`);
}

const overlap = (a: string, b: string): boolean => `${a}/`.startsWith(`${b}/`) || `${b}/`.startsWith(`${a}/`);
const isAbsentOr = (type: "string" | "function", value: unknown): boolean =>
  value === undefined || typeof value === type;
const isWithin = (value: number, min = -Infinity, max = Infinity): boolean =>
  Number.isFinite(value) && value >= min && value <= max;

/** Whether a datum has a value's type. Its limits do not count, since a device may be beyond them. */
export function hasType({ type }: AnyInstrumentValue, datum: unknown): datum is InstrumentDatum {
  if (type === "check") return typeof datum === "boolean";
  return type === "float" || type === "int" ? Number.isFinite(datum) : typeof datum === "string";
}

/** Takes a value's own limits, or what its `limits` has returned. */
export function checkLimits(path: string, limits: ValueLimits | undefined): asserts limits {
  demand(typeof limits === "object" && limits, `limits of ${path} must return an object, such as { max: 10 }`);
  const { min, max, choices = [], rescaling = [] } = limits;
  const areNumbers = [min, max].every((end) => end === undefined || Number.isFinite(end));
  demand(areNumbers && (min ?? -Infinity) <= (max ?? Infinity), `${path} needs finite limits, with min up to max`);
  const areTexts = (list: unknown): boolean => Array.isArray(list) && list.every((each) => typeof each === "string");
  demand(areTexts(choices), `the choices of ${path} must be a list of texts`);
  demand(areTexts(rescaling), `rescaling of ${path} must be a list of texts`);
}

function checkSafe(path: string, value: AnyInstrumentValue): void {
  const { safe, min, max, choices } = value;
  demand(value.set, `${path} has a safe state, and so needs a set function`);
  demand(hasType(value, safe), `the safe state of ${path} must be a ${value.type} value, not ${quote(safe)}`);
  const isAllowed = typeof safe === "number" ? isWithin(safe, min, max) : choices?.includes(String(safe));
  demand(isAllowed !== false, `the safe state of ${path}, ${quote(safe)}, is not one that it can be set to`);
}

function checkLooks(path: string, { type, set, outside = "refuse", format, display }: AnyInstrumentValue): void {
  demand(["clip", "refuse"].includes(outside), `outside of ${path} must be "clip" or "refuse"`);
  demand(format === undefined || isNumberFormat(format), `the format of ${path} must be ${NUMBER_FORMAT_RULE}`);
  const drawn = type === "check" ? "lamp" : "progress";
  demand(
    display === undefined || (display === drawn && !set),
    `display of ${path} can only be "${drawn}", with no set`,
  );
}

function checkValue(path: string, value: AnyInstrumentValue | undefined): void {
  const types = Object.keys(OPTIONS_BY_TYPE);
  demand(value && types.includes(value.type), `${path} needs a type, one of ${types.join(", ")}`);
  // A misspelt "safe" or "max" must not pass unnoticed.
  const options = OPTIONS_BY_TYPE[value.type];
  const [unknown] = Object.entries(value).find(([key, given]) => given !== undefined && !options.includes(key)) ?? [];
  demand(!unknown, `${path} has ${quote(unknown)}, and a ${value.type} value can have only ${options.join(", ")}`);
  for (const name of VALUE_FUNCTIONS) demand(isAbsentOr("function", value[name]), `${name} of ${path} is no function`);
  for (const name of ["label", "unit"] as const)
    demand(isAbsentOr("string", value[name]), `the ${name} of ${path} must be text`);
  if (value.type === "button") demand(value.press, `${path} needs a press function`);
  else demand(value.get ?? value.set, `${path} needs a get function, a set function, or both`);
  demand(value.type !== "select" || value.choices, `${path} needs choices`);
  checkLimits(path, value);
  checkLooks(path, value);

  const { timeoutS = 1, settleS = 0, pollS = 0, tolerance = 0 } = value;
  demand(timeoutS > 0 && isWithin(timeoutS, 0, MAX_WAIT_S), `timeoutS of ${path} must be above 0, up to ${MAX_WAIT_S}`);
  demand(isWithin(settleS, 0, MAX_WAIT_S), `settleS of ${path} must be from 0 to ${MAX_WAIT_S}`);
  demand(!value.settled || settleS > 0, `${path} has a settled function, and so needs settleS`);
  demand(pollS === 0 || isWithin(pollS, MIN_POLL_S), `pollS of ${path} must be 0, or from ${MIN_POLL_S} up`);
  demand(isWithin(tolerance, 0), `the tolerance of ${path} must be 0 or more`);
  if (value.safe !== undefined) checkSafe(path, value);
}

export function checkInstrumentDriver(driver: InstrumentDriver | undefined): asserts driver {
  demand(typeof driver?.values === "object" && driver.values, "open must return an object with values");
  demand(isAbsentOr("string", driver.model), "its model must be text");
  const values = Object.entries(driver.values);
  demand(values.length > 0 && values.length <= MAX_VALUES, `it must have from 1 to ${MAX_VALUES} values`);
  const taken = [...OWN_VALUES];
  for (const [path, value] of values) {
    demand(VALUE_PATH.test(path), `${quote(path)} is no path for a value. Use one such as "power" or "line1/power"`);
    const clash = taken.find((other) => overlap(path, other));
    demand(!clash, `its value ${path} clashes with ${clash}`);
    checkValue(path, value);
    taken.push(path);
  }
}
