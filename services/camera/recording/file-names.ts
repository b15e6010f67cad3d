import { extname } from "node:path";
import type { FormatName, RecordingRecord } from "./record.js";

export const COMPANIONS = ["settings.dat", "frameinfo.dat", "eventlog.dat", "background.bin"] as const;

export function stemOf(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

const BY_EXTENSION = new Map<string, FormatName>([
  [".bin", "raw"],
  [".raw", "raw"],
  [".tif", "tiff"],
  [".tiff", "tiff"],
  [".btf", "bigtiff"],
  [".tf8", "bigtiff"],
]);

const FOREIGN_EXTENSION = /\.(png|jpe?g|bmp|gif|avi|mp4|mov|mkv|h5|hdf5?|np[yz]|mat|fits?|zarr|csv)$/i;

export function formatOfName(path: string): FormatName | undefined {
  return BY_EXTENSION.get(extname(path).toLowerCase());
}

/** Whether other programs, which go by the extension, would take the file for what it is not. */
export function misnamesFormat({ path, format }: Pick<RecordingRecord, "path" | "format">): boolean {
  const named = formatOfName(path);
  return named ? (named === "raw") !== (format === "raw") : FOREIGN_EXTENSION.test(path);
}

export function partPath(path: string, part: number): string {
  return `${stemOf(path)}_${String(part).padStart(4, "0")}${extname(path)}`;
}

/** The recording's n-th file, from 0. */
export function filePath(
  record: Pick<RecordingRecord, "path" | "framesPerFile" | "firstPart">,
  position: number,
): string {
  return record.framesPerFile > 0 ? partPath(record.path, record.firstPart + position) : record.path;
}

/** The part number in `name`, if it is a file of the split recording `wholeName`. */
export function partNumber(name: string, wholeName: string): number | undefined {
  const [prefix, suffix] = [`${stemOf(wholeName)}_`, extname(wholeName)];
  if (!name.startsWith(prefix) || !name.endsWith(suffix)) return undefined;
  const digits = name.slice(prefix.length, name.length - suffix.length);
  return /^\d{4,}$/.test(digits) ? Number(digits) : undefined;
}

/** In local time, as in `20210315_120530`. */
export function dateStamp(date: Date): string {
  const two = (value: number): string => String(value).padStart(2, "0");
  return `${date.getFullYear()}${two(date.getMonth() + 1)}${two(date.getDate())}_${two(date.getHours())}${two(date.getMinutes())}${two(date.getSeconds())}`;
}
