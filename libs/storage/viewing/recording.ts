// A recording in any format, with all its parts and what its settings file adds.
import { readdir, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { answerIsOptional } from "#base";
import type { Settings } from "#cam-control";
import type { FrameFact, StoredFrame } from "#contract";
import { frameBytes, sameFormat } from "#frames";
import { partNumber, stemOf } from "../file-names.js";
import { recordedFormat } from "../frame-keys.js";
import { findSidecar, type Sidecar } from "../sidecar-reading.js";
import { TiffFile } from "../tiff/directory.js";
import { findFrameRow } from "./frame-times.js";
import { gapsOf, settingsAt, type StartOf } from "./settings.js";
import { describe, fact, readAt, withFile, type CheckPath, type Source } from "./source.js";
import { openTiff } from "./tiff-source.js";
import { openZarr3 } from "./zarr-source.js";

const MAX_GAPS = 1000;

interface Part {
  path: string;
  number: number;
  /** The place of its first frame in the whole recording. */
  start: number;
}

async function openRaw(path: string, settings: Settings, check: CheckPath): Promise<Source> {
  const format = (settings["save/format"] ?? "raw") === "raw" ? recordedFormat(settings) : undefined;
  if (!format) throw new Error("it is not a TIFF file, nor a raw recording with its _settings.dat file beside it");
  const sizeBytes = frameBytes(format);
  return {
    format,
    levels: 1,
    description: describe(format, { timePoints: Math.floor((await stat(path)).size / sizeBytes) }),
    async read({ timePoint }) {
      const bytes = await withFile(path, check, (file) => readAt(file, timePoint * sizeBytes, sizeBytes));
      return bytes.length === sizeBytes ? { ...format, bytes } : undefined;
    },
    facts: async () => [],
  };
}

async function openFile(path: string, settings: Settings, check: CheckPath): Promise<Source> {
  if ((await stat(await check(path))).isDirectory()) return openZarr3(path, check);
  const start = await withFile(path, check, (file) => readAt(file, 0, 4));
  const isTiff = settings["save/format"] !== "raw" && TiffFile.isTiff(start);
  return isTiff ? openTiff(path, check) : openRaw(path, settings, check);
}

/** `path` is any part, or the name that the recording was given. */
async function listParts(path: string): Promise<Omit<Part, "start">[]> {
  const ownStem = stemOf(path);
  const names = await readdir(dirname(path));
  const paths = names.map((name) => join(dirname(path), name));
  const stem = paths.includes(path) ? ownStem.replace(/_\d{4,}$/, "") : ownStem;
  const whole = { stem, path: stem + path.slice(ownStem.length) };
  const parts = paths.map((each) => ({ path: each, number: partNumber(each, whole) ?? -1 }));
  return parts.filter(({ number }) => number >= 0).sort((a, b) => a.number - b.number);
}

/** Only those parts are opened whose length the settings file does not give. */
async function openParts(path: string, settings: Settings, check: CheckPath): Promise<Source & { parts: Part[] }> {
  const listed = await listParts(path);
  const first = await openFile(listed[0]?.path ?? path, settings, check);
  const parts: Part[] = [];
  let timePoints = 0;
  let isCounting = false;
  for (const part of listed) {
    parts.push({ ...part, start: timePoints });
    const isLast = part === listed.at(-1);
    if (!isLast && part.number >= Number(settings["save/first_part"] ?? Infinity)) {
      timePoints += Number(settings["save/chunk_size"]);
      continue;
    }
    const opening = openFile(part.path, settings, check);
    // The newest part may not have its first frame yet.
    const opened = await (isLast ? opening.catch(answerIsOptional) : opening);
    timePoints += opened?.description.timePoints ?? 0;
    isCounting = opened?.description.isCounting ?? false;
    if (isCounting) break;
  }
  const locate = async (frame: StoredFrame): Promise<[Source, StoredFrame]> => {
    const part = parts.findLast(({ start }) => start <= frame.timePoint)!;
    const source = await openFile(part.path, settings, check);
    if (!sameFormat(source.format, first.format)) throw new Error(`${part.path} has other frames than the first part`);
    return [source, { ...frame, timePoint: frame.timePoint - part.start }];
  };
  const lacksParts = parts.some(({ number }, at) => number !== at);
  const warnings = lacksParts
    ? ["Some parts of this recording are gone, so gaps and settings may be out of place."]
    : [];
  return {
    ...first,
    parts,
    description: { ...first.description, timePoints, isCounting, warnings },
    read: (frame, level) => locate(frame).then(([source, within]) => source.read(within, level)),
    facts: (frame) => locate(frame).then(([source, within]) => source.facts(within)),
  };
}

async function timeBeside({ path }: Sidecar, frame: number, check: CheckPath): Promise<FrameFact[]> {
  const table = path.replace(/settings\.dat$/, "frameinfo.dat");
  const row = await withFile(table, check, (file) => findFrameRow(file, frame)).catch(answerIsOptional);
  return row ? [...fact("time_s", row[2]! / 1000), ...fact("frame_index", row[1])] : [];
}

export async function openRecording(path: string, check: CheckPath): Promise<Source> {
  const sidecar = await findSidecar(path);
  if (!sidecar) return openFile(path, {}, check);
  await check(sidecar.path);
  const { settings } = sidecar;
  const isSplit = Number(settings["save/chunk_size"]) > 0;
  const split = isSplit ? await openParts(path, settings, check) : undefined;
  const source = split ?? (await openFile(path, settings, check));
  const startOf: StartOf = (keys) =>
    split?.parts.find(({ number }) => number === keys.first_part)?.start ?? Number(keys.frames_before ?? 0);
  const gaps = gapsOf(settings, startOf);
  const pixelSize = settings["save/pixel_size_um"];
  // After an append, the settings file gives the pixel size of the last recording alone.
  const isAppended = Number(settings["save/frames_before"]) > 0 || Number(settings["save/first_part"]) > 0;
  const settingsPixelUm = Array.isArray(pixelSize) && !isAppended ? Number(pixelSize[0]) : 0;
  return {
    ...source,
    description: {
      ...source.description,
      gaps: gaps.slice(0, MAX_GAPS),
      gapCount: gaps.length,
      state: String(settings["save/status/verdict"] ?? ""),
      pixelSizeUm: source.description.pixelSizeUm || settingsPixelUm,
    },
    async facts(frame) {
      const { timePoint } = frame;
      const inFile = await source.facts(frame);
      const all = [
        ...inFile,
        ...(await timeBeside(sidecar, timePoint, check)),
        ...settingsAt(settings, timePoint, startOf),
      ];
      return all.filter(({ name }, at) => all.findIndex((other) => other.name === name) === at);
    },
  };
}
