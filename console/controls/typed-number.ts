// What a typed number means in a field that has a unit.
import { orderOf, parseNumber, shiftDecimal, takesPrefix } from "#values/numbers";

const PREFIX = "[pnuµμmckMG]";

export const isBare = (text: string): boolean => /[\d.]\s*$/.test(text);

/** The prefix that a field shows before its unit, such as the m of "100m" s. */
export function shownPrefix(text: string, unit: string): string {
  return takesPrefix(unit) && !isBare(text) ? text.slice(-1) : "";
}

/** Takes "mm/s" apart into -3 and "m/s". Undefined for a unit that has no prefix of its own. */
function splitUnit(unit: string): { order: number; base: string } | undefined {
  const [, prefix, stem = "", per = ""] = new RegExp(`^(${PREFIX})([^/]+)(/.*)?$`).exec(unit) ?? [];
  return prefix && takesPrefix(stem) ? { order: orderOf(prefix)!, base: stem + per } : undefined;
}

/** The number in the field's unit, or undefined. `prefix` is the one that was showing, and a bare number gets it. */
export function parseTyped(text: string, unit: string, prefix = ""): number | undefined {
  if (isBare(text)) return parseNumber(text.trimEnd() + prefix);
  const own = splitUnit(unit);
  if (!own) return parseNumber(text, unit);
  const [, digits = "", typedPrefix = "", rest] =
    new RegExp(`^(.*[\\d.])\\s*(${PREFIX}?)(\\D*)$`).exec(text.trim()) ?? [];
  const orders = orderOf(typedPrefix)! - own.order;
  // Without its unit, "10k" in a field of µm could mean 10,000 µm or 10 km, and "5m" could mean 5 m or 5 mm.
  const isClear = rest === own.base || (rest === "" && orders <= 0);
  const value = parseNumber(digits);
  return isClear && value !== undefined ? shiftDecimal(value, orders) : undefined;
}

/** What to write in place of a text that is no number. */
export function adviceFor(text: string, unit: string): string {
  if (text.includes(",")) return "Write a point, not a comma.";
  const own = splitUnit(unit);
  return own ? `Write a number, such as 12 or 50 µ${own.base}.` : "Write a number, such as 12, 2.5m or 10k.";
}
