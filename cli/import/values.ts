// The kinds of value in settings.cfg that several drivers take.
import { win32 } from "node:path";
import { quote } from "#base";
import type { Json } from "#contract";
import { isText, type Lines } from "./lines.js";

const MAX_INDEX = 255;
export const INDEX = `a whole number from 0 to ${MAX_INDEX}`;

/** A device's table in the config. */
export type Table = Record<string, Json>;

export const isIndex = (value: Json): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= MAX_INDEX;
/** In quotes, "C:\bin" has a backspace in it. */
export const isPlainText = (value: Json): value is string => isText(value) && /^\P{Cc}+$/u.test(value);

export function pathOf(lines: Lines, camera: string, key: string, remarks: string[]): string | undefined {
  if (lines.find(camera, key)?.value === null) return undefined;
  const path = lines.take(camera, key, "a path, with no quotes around it", isPlainText)?.value;
  if (path !== undefined && !win32.isAbsolute(path))
    remarks.push(`labrig looks for ${quote(path)} beside its config. Put it there, or write its full path.`);
  return path;
}
