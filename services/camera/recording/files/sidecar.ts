// The settings file beside a recording. docs/recording.md lists its keys.
import { open } from "node:fs/promises";
import { fileError } from "#base";
import { branchOf, formatSettings, withPrefix, type Settings } from "#cam-control";
import { frameKeys, SIDECAR_VERSION, type Companions } from "#storage";
import { mayBeLocked, VERSION } from "#system";
import { countMissing, firstPlace, settingsPath, type Outcome, type RecordingRecord } from "../record.js";
import { addRun, runKeys } from "./runs.js";

/** Blank room in the file of an unfinished recording, so that its verdict still fits when the disk is full. */
const RESERVE = `${" ".repeat(16 * 1024)}\n`;
const EARLIER = "save/earlier/";
/** cam-control's words for the verdicts. */
const RESULTS = { complete: "success", gaps: "success", error: "error", interrupted: "error" };

function keysOfRuns(record: RecordingRecord): Settings {
  // A recording that release 1 began has frames and no runs.
  if (!record.runs && record.scheduled > 0) return {};
  const start = firstPlace(record);
  const runs = [...(record.earlier?.runs ?? [])];
  for (const { firstFrame, settings } of record.runs ?? []) addRun(runs, { firstFrame: start + firstFrame, settings });
  // Frames reach the file before the count does, and a crash must not leave them in no run.
  return runKeys(runs, start + (record.state === "done" ? record.saved : record.scheduled));
}

/** The names are in a list, since a key cannot hold every text. */
function keysOfMetadata({ metadata }: RecordingRecord): Settings {
  const size = metadata?.pixelSizeUm;
  const readings = metadata?.lab?.readings;
  return {
    "save/pixel_size_um": size ? [size.x, size.y] : null,
    "lab/names": readings?.map(({ name }) => name) ?? null,
    "lab/values": readings?.map(({ value }) => value) ?? null,
    "lab/units": readings?.map(({ unit }) => unit) ?? null,
  };
}

export function sidecarSettings(record: RecordingRecord): Settings {
  const { verdict, fileFrame, missing } = record;
  const save: Settings = {
    path: record.path,
    format: record.format,
    source: record.source ?? "camera",
    append: record.append,
    batch_size: record.frameLimit || null,
    chunk_size: record.framesPerFile || null,
    ...branchOf("save/", frameKeys(fileFrame)),
    received: record.received,
    scheduled: record.scheduled,
    saved: record.saved,
    missed: countMissing(missing),
    first_frame_index: record.saved > 0 ? record.segments[0]![1] : null,
    last_frame_index: record.lastIndex ?? null,
    first_frame_timestamp: record.firstTimestampS ?? null,
    last_frame_timestamp: record.lastTimestampS ?? null,
    start_timestamp: record.startedAtS,
    stop_timestamp: record.stoppedAtS ?? null,
    "status/result": verdict ? RESULTS[verdict] : "in_progress",
    "status/verdict": verdict ?? "in_progress",
    "status/error": record.error || ["none", null],
    "status/warnings": record.warnings,
    missing_ranges: missing.map(({ first, last }) => [first, last]),
    missing_acquisitions: missing.map(({ acquisitionId }) => acquisitionId),
    acquisitions: record.segments,
    pretrigger_frames: record.pretriggerFrames,
    frames_before: record.framesBefore,
    first_part: record.framesPerFile > 0 ? record.firstPart : null,
    file_count: record.fileCount,
    "background/saving_mode": "none",
  };
  return {
    "labrig/format_version": SIDECAR_VERSION,
    "labrig/version": VERSION,
    "software/version": VERSION,
    ...withPrefix("save/", save),
    ...keysOfRuns(record),
    ...keysOfMetadata(record),
    ...record.settings,
    ...record.label,
  };
}

/** What an append must not erase: the faults of the recordings that are already in the file. */
export function earlierFaults(settings: Settings): Settings {
  const kept = Object.entries(settings).filter(([key]) => key.startsWith(EARLIER));
  const verdict = settings["save/status/verdict"] ?? "complete";
  if (verdict === "complete") return Object.fromEntries(kept);
  const number = kept.filter(([key]) => key.endsWith("/verdict")).length;
  const keys = [
    "status/verdict",
    "status/error",
    "frames_before",
    "first_part",
    "saved",
    "missed",
    "missing_ranges",
    "missing_acquisitions",
    "acquisitions",
  ];
  return Object.fromEntries([
    ...kept,
    ...keys.map((key) => [`${EARLIER}${number}/${key}`, settings[`save/${key}`] ?? null] as const),
  ]);
}

async function overwriteInPlace(path: string, text: string): Promise<void> {
  const handle = await open(path, "r+");
  try {
    await handle.writeFile(text);
    await handle.truncate(Buffer.byteLength(text));
    await handle.datasync();
  } finally {
    await handle.close();
  }
}

/** A full disk has no room for a draft, but the file's own reserve holds the verdict. */
async function overwriteAfter(failure: unknown, path: string, text: string): Promise<true> {
  try {
    await overwriteInPlace(path, text);
    return true;
  } catch {
    throw fileError("write", path, failure);
  }
}

/** A lock is no failure: the record notes that the file is waiting. `outcome` is shown in place of the record's own. */
export async function writeSidecar(record: RecordingRecord, companions: Companions, outcome?: Outcome): Promise<void> {
  const path = settingsPath(record);
  const shown = { ...record, ...outcome };
  const text = formatSettings(sidecarSettings(shown));
  const isFinal = shown.state === "done";
  let isWritten = false;
  try {
    isWritten = await companions.replace(path, isFinal ? text : text + RESERVE, isFinal ? "verdict" : "progress");
    record.owesSidecar = false;
  } catch (error) {
    if (mayBeLocked(error)) record.owesSidecar = true;
    else if (isFinal) isWritten = await overwriteAfter(error, path, text);
    else throw fileError("write", path, error);
  }
  record.waitingFiles = record.waitingFiles.filter((each) => each !== path);
  if (!isWritten) record.waitingFiles.push(path);
}
