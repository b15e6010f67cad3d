// Numbers as people type them, and the digits under a cursor.

const PREFIXES = ["y", "z", "a", "f", "p", "n", "u", "m", "", "k", "M", "G", "T", "P", "E", "Z", "Y"];
const NUMBER = /^(\s*)([+\-−]?)(\d*)(\.?)(\d*)((?:[eE][+-]?\d+)?)\s*([yzafpnuµμmkMGTPEZY]?)\s*$/;
const MAX_LENGTH = 400;

/** The SI prefix for a power of ten, if there is one. */
export function prefixOf(order: number): string | undefined {
  return PREFIXES[order / 3 + 8];
}

export interface NumberParts {
  negative: boolean;
  integer: string;
  fraction: string;
  /** The power of ten that the exponent and the prefix stand for together. */
  order: number;
  /** Where the integer digits end in the text. */
  integerEnd: number;
  hasPoint: boolean;
}

/** Undefined if the text is not a number. */
export function splitNumber(text: string): NumberParts | undefined {
  const match = text.length <= MAX_LENGTH && NUMBER.exec(text);
  if (!match) return undefined;
  const [, space = "", sign = "", integer = "", point, fraction = "", exponent = "", prefix = ""] = match;
  if (!integer && !fraction) return undefined;
  return {
    negative: sign !== "" && sign !== "+",
    integer,
    fraction,
    order: Number(exponent.slice(1)) + (PREFIXES.indexOf(prefix.replace(/[µμ]/, "u")) - 8) * 3,
    integerEnd: space.length + sign.length + integer.length,
    hasPoint: point === ".",
  };
}

/** Reads `2.5m`, `10k` or `1e-3`. Undefined if the text is not a finite number. */
export function parseNumber(text: string): number | undefined {
  const parts = splitNumber(text);
  // One conversion from decimal, so that 2.5m is exactly what 0.0025 is.
  const value = parts && Number(`${parts.negative ? "-" : ""}${parts.integer}.${parts.fraction}e${parts.order}`);
  return Number.isFinite(value) ? value : undefined;
}

/** Multiplies by a power of ten without the noise of binary arithmetic: 4.1 ms is 0.0041 s. */
export function shiftDecimal(value: number, orders: number): number {
  if (!Number.isFinite(value)) return value;
  const [mantissa, exponent] = value.toExponential().split("e");
  return Number(`${mantissa}e${Number(exponent) + orders}`);
}

/**
 * The decimal order of the digit to the left of the cursor, so `12.5|k` gives 2. Before the first digit it is
 * the order that a new leading digit would have. Undefined outside the mantissa.
 */
export function cursorToOrder(text: string, cursor: number): number | undefined {
  const parts = splitNumber(text);
  if (!parts) return undefined;
  const { integerEnd, integer, fraction, hasPoint, order } = parts;
  if (cursor < integerEnd - integer.length || cursor > integerEnd + Number(hasPoint) + fraction.length)
    return undefined;
  return order + integerEnd - cursor + Number(cursor > integerEnd);
}

/** The reverse of `cursorToOrder`. An order that the text does not show gives the nearest end of the mantissa. */
export function orderToCursor(text: string, order: number): number | undefined {
  const parts = splitNumber(text);
  if (!parts) return undefined;
  const place = Math.min(Math.max(order - parts.order, -parts.fraction.length), parts.integer.length);
  return parts.integerEnd - place + Number(place < 0);
}
