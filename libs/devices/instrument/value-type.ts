// What clients may set an instrument's value to.
import { LabrigError } from "#base";
import type { AnyInstrumentValue, InstrumentDatum, ValueLimits } from "./driver.js";
import { boolean, choice, float, integer, lamp, progress, text, type ValueType } from "#values";

function numberType(
  { type, outside = "refuse", format, display, unit }: AnyInstrumentValue,
  { min, max }: ValueLimits,
): ValueType<number> {
  const limits = { min, max, outside, format };
  if (display === "progress") return progress({ ...limits, unit });
  if (type === "float") return float(limits);
  return {
    ...integer(limits),
    take(input, name) {
      const number = float(limits).take(input, name);
      if (Number.isSafeInteger(number)) return number;
      throw new LabrigError("wrong_type", `${name} must be a whole number, not ${number}.`);
    },
  };
}

function selectType(choices: string[]): ValueType<string> {
  const type = choice(choices);
  // A choice such as "488" comes as a number from a plan or a command line.
  return { ...type, take: (input, name) => type.take(typeof input === "number" ? String(input) : input, name) };
}

export function instrumentValueType(value: AnyInstrumentValue, limits: ValueLimits): ValueType<InstrumentDatum> {
  if (value.type === "check") return value.display === "lamp" ? lamp() : boolean();
  if (value.type === "text") return text();
  return value.type === "select" ? selectType(limits.choices ?? []) : numberType(value, limits);
}

/**
 * Shows the limits in force, and checks only what cannot change. An earlier value of the same request may yet widen
 * the others, so those are checked as the value is sent.
 */
export function shownValueType(value: AnyInstrumentValue, inForce: () => ValueLimits): ValueType<InstrumentDatum> {
  const fixed = instrumentValueType(value, value);
  if (!value.limits) return fixed;
  return {
    ...(value.type === "select" ? text() : fixed),
    kind: fixed.kind,
    get min() {
      return inForce().min;
    },
    get max() {
      return inForce().max;
    },
    get choices() {
      return inForce().choices;
    },
    get rescaling() {
      return inForce().rescaling;
    },
  };
}
