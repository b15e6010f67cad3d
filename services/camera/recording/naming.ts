// From a request and the values to a file's name and format.
import { homedir } from "node:os";
import { resolve } from "node:path";
import { LabrigError, quote } from "#base";
import type { OnConflict } from "#contract";
import { dateStamp, FORMAT_NAMES, formatNamed, formatOfName, misnamesFormat, stemOf, type FormatName } from "#storage";
import { choice } from "#values";
import { type Naming } from "./record.js";
import { fileName, type NameValues, type SaveValues } from "./save-values.js";

export interface NameRequest {
  path?: string;
  format?: string;
  /** Added to a name that comes from the values. */
  suffix?: string;
  onConflict?: OnConflict | "unspecified";
}

function absolute(dataDir: string, path: string): string {
  if (process.platform !== "win32" && /^([A-Za-z]:[\\/]|\\\\)/.test(path)) {
    throw new LabrigError(
      "invalid_argument",
      `${quote(path)} is a Windows path, and the camera's PC does not run Windows. Give a path on that PC, or one relative to ${dataDir}.`,
    );
  }
  return resolve(
    dataDir,
    path.replace(/^~(?=[\\/])/, () => homedir()),
  );
}

export function chooseName(
  request: NameRequest,
  values: SaveValues,
  dataDir: string,
  isSnapshot: boolean,
): { naming: Naming; format: FormatName } {
  const own: NameValues = isSnapshot ? values.snapshot : values.save;
  const implied = formatOfName(request.path ?? "");
  const format =
    request.format === undefined
      ? (implied ?? own.format.value)
      : choice(FORMAT_NAMES).take(request.format, "The format");
  const asked = request.onConflict === "unspecified" ? undefined : request.onConflict;
  if (request.path !== undefined) {
    const path = absolute(dataDir, fileName.take(request.path, "The path"));
    const base = stemOf(path);
    return { format, naming: { base, extension: path.slice(base.length), onConflict: asked ?? "refuse" } };
  }

  const borrowed = isSnapshot && values.snapshot.useSavePath.value;
  const { path, makeFolder, addDatetime } = borrowed ? values.save : own;
  const given = absolute(dataDir, path.value);
  const stem = formatOfName(given) ? stemOf(given) : given;
  const base =
    stem +
    (request.suffix ?? "") +
    (borrowed && !makeFolder.value ? "_snapshot" : "") +
    (addDatetime.value ? `_${dateStamp(new Date())}` : "");
  const usual = values.save.onConflict.value;
  const onConflict = asked ?? (isSnapshot && usual === "append" ? "rename" : usual);
  const ownName = isSnapshot ? "snapshot" : "frames";
  const nameInFolder = makeFolder.value ? ownName : undefined;
  // As with a call, a format that is given wins over the extension, and the user is told.
  const warning =
    !borrowed && formatOfName(given) && misnamesFormat({ path: given, format })
      ? `The format is ${format}, though the path ${quote(path.value)} says otherwise. Set ${isSnapshot ? "snapshot" : "save"}/format to change it.`
      : undefined;
  return { format, naming: { base, extension: formatNamed(format).extensions[0], nameInFolder, onConflict, warning } };
}
