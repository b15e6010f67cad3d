import { basename, extname } from "node:path";
import { formatNamed, RECORDING_FORMATS, type FormatName } from "./formats/index.js";

export const COMPANIONS = [
  "settings.dat",
  "frameinfo.dat",
  "frametimes.dat",
  "eventlog.dat",
  "background.bin",
] as const;

/** The companion with the background that was saved from this frame on, until an append brought another. */
export const earlierBackgroundName = (firstFrame: number): string => `background_${firstFrame}.bin`;

/** A recording's path, and the start of it that a part's number follows. */
export interface SplitName {
  path: string;
  stem: string;
}

const FOREIGN_EXTENSION = /\.(png|jpe?g|bmp|gif|avi|mp4|mov|mkv|h5|hdf5?|np[yz]|mat|fits?|csv)$/i;

const NEUTRAL_EXTENSION = /\.(dat|data|img|out|tmp|txt)$/i;

export const foldCase = (name: string): string => (process.platform === "linux" ? name : name.toLowerCase());

export function stemBeforeLastDot(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

/** The format that a name's ending stands for. The longest ending wins, as `.ome.tiff` would over `.tiff`. */
function endingOf(path: string): { format: FormatName; extension: string } | undefined {
  const name = basename(path).toLowerCase();
  return RECORDING_FORMATS.flatMap((format) =>
    format.extensions.map((extension) => ({ format: format.name, extension })),
  )
    .filter(({ extension }) => name.endsWith(extension) && name !== extension)
    .sort((a, b) => b.extension.length - a.extension.length)[0];
}

/** Only a known extension is taken off. Any other dot is a part of the user's name, as in `bias_1.5V`. */
export function stemOf(path: string): string {
  const ending = endingOf(path);
  if (ending) return path.slice(0, -ending.extension.length);
  return FOREIGN_EXTENSION.test(path) || NEUTRAL_EXTENSION.test(path) ? stemBeforeLastDot(path) : path;
}

export const formatOfName = (path: string): FormatName | undefined => endingOf(path)?.format;

/** Whether other programs, which go by the extension, would take the file for what it is not. */
export function misnamesFormat({ path, format }: { path: string; format: FormatName }): boolean {
  const named = formatOfName(path);
  return named ? formatNamed(named).family !== formatNamed(format).family : FOREIGN_EXTENSION.test(path);
}

export function partPath({ path, stem }: SplitName, part: number): string {
  return `${stem}_${String(part).padStart(4, "0")}${path.slice(stem.length)}`;
}

/** The recording's n-th file, from 0. */
export function filePath(record: SplitName & { framesPerFile: number; firstPart: number }, position: number): string {
  return record.framesPerFile > 0 ? partPath(record, record.firstPart + position) : record.path;
}

/** The number in `name`, if a part of the split recording `whole` would have that name. */
export function partNumber(name: string, whole: SplitName): number | undefined {
  if (!name.startsWith(whole.stem)) return undefined;
  const digits = /^_(\d+)/.exec(name.slice(whole.stem.length))?.[1];
  return digits !== undefined && partPath(whole, Number(digits)) === name ? Number(digits) : undefined;
}

/** In local time, as in `20210315_120530`. */
export function dateStamp(date: Date): string {
  const two = (value: number): string => String(value).padStart(2, "0");
  return `${date.getFullYear()}${two(date.getMonth() + 1)}${two(date.getDate())}_${two(date.getHours())}${two(date.getMinutes())}${two(date.getSeconds())}`;
}
