import { formatter, prefixOf } from "#values/numbers";

/** Units that are at home with a prefix. */
const PREFIXED_UNITS = new Set(["s", "Hz", "V", "A", "W"]);
const withPrefix = formatter({ style: "si", digits: 12, trailingZeros: false });

export const rounded = (value: number, digits = 6): number =>
  Number.isInteger(value) ? value : Number(value.toPrecision(digits));

/** As a number field shows it, and can read it back. */
export function numberText(value: number, unit = ""): string {
  const isHandy = !PREFIXED_UNITS.has(unit) || value === 0 || (unit === "s" && Math.abs(value) >= 1);
  return isHandy ? String(rounded(value, 12)) : withPrefix(value).replace("u", "µ");
}

export function quantity(value: number, unit = "", digits = 6): string {
  if (unit === "B") return bytes(value);
  const [, number, prefix] = /^(.*?)([^\d]?)$/.exec(numberText(rounded(value, digits), unit))!;
  return `${number} ${prefix}${unit}`.trim();
}

export function bytes(count: number): string {
  const order = count < 999.5 ? 0 : Math.floor(Math.log10(count / 0.9995) / 3) * 3;
  return `${Number((count / 10 ** order).toPrecision(3))} ${prefixOf(order)}B`;
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${seconds < 10 ? seconds.toFixed(1) : whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export const count = (value: number): string => value.toLocaleString("en-US");

export const moment = (unixS: number): string =>
  new Date(unixS * 1000).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });

/** "single_shot" becomes "Single shot". */
export const caption = (id: string): string => id.replaceAll("_", " ").replace(/^./, (first) => first.toUpperCase());

export const baseName = (path: string): string => path.split(/[/\\]/).at(-1)!;
