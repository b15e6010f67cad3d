import { join, sep } from "node:path";
import type { Settings } from "#cam-control";
import type { FrameRange, OnConflict, Recording, Verdict } from "#contract";
import { numpyName, type FrameFormat } from "#frames";
import { formatNamed, type FormatName, type RecordingMetadata, type WritingProcess } from "#storage";
import { startTicksOf } from "#system";
import type { SettingsRun } from "./files/runs.js";

/** More would not fit the smallest message size that we support. */
const MAX_RANGES_IN_A_MESSAGE = 1000;

/** How a recording's files are to be called, before conflicts are looked at. */
export interface Naming {
  /** Absolute, without the extension. */
  base: string;
  extension: string;
  /** Makes `base` a folder, and gives the name of the file in it. */
  nameInFolder?: "frames" | "snapshot";
  onConflict: OnConflict;
  /** How the name differs from the one that was asked for. */
  warning?: string;
}

/** All that is decided when a recording is asked for. */
export interface RecordingPlan {
  id: string;
  naming: Naming;
  format: FormatName;
  /** As the frames arrive. */
  frame: FrameFormat;
  /** 0 is no limit. */
  frameLimit: number;
  /** 0 is one file. */
  framesPerFile: number;
  singleShot: boolean;
  isSnapshot: boolean;
  /** Somebody is waiting for its frames, so it ends if the camera is stopped. */
  needsAcquisition?: boolean;
  /** The filter service's stream that is recorded, in place of the camera's own frames. */
  source?: string;
  saveSettings: boolean;
  frameInfo: boolean;
  /** The camera's parameters and values, for the settings file. */
  settings: Settings;
  /** What a real camera's driver says of all its frames, such as that it cannot see every loss. The verdict repeats it. */
  cameraWarnings?: string[];
  /** The keys that describe the first frame. Until it comes, they describe the settings in force. */
  label?: Settings;
  /** Absent in the journals of release 1. */
  metadata?: RecordingMetadata;
}

/** Where a recording's files are. */
export interface Target {
  path: string;
  /** The path without its extension. */
  stem: string;
  /** Put before "settings.dat" and the other companions' names. */
  companionPrefix: string;
  append: boolean;
  /** The number of the first file of a split recording. */
  firstPart: number;
}

/** The files that a naming asks for, with `suffix` for a rename. */
export function plainTarget({ base, extension, nameInFolder }: Naming, suffix = ""): Target {
  const stem = nameInFolder ? join(base + suffix, nameInFolder) : base + suffix;
  const companionPrefix = nameInFolder === "frames" ? base + suffix + sep : `${stem}_`;
  return { path: stem + extension, stem, companionPrefix, append: false, firstPart: 0 };
}

/** A run of saved frames from one acquisition. */
export type Segment = [acquisitionId: number, firstIndex: number, firstSaveIndex: number];

/** The whole story of one recording. The journal stores it, and the settings file and the API are views of it. */
export interface RecordingRecord extends Omit<RecordingPlan, "naming">, Target, WritingProcess {
  state: "recording" | "finishing" | "done";
  verdict?: Verdict;
  error: string;
  warnings: string[];
  /** As the frames are in the file. */
  fileFrame: FrameFormat;
  /** What the file held before this recording was appended to it. */
  framesBefore: number;
  fileCount: number;
  received: number;
  scheduled: number;
  saved: number;
  pretriggerFrames: number;
  missing: FrameRange[];
  segments: Segment[];
  /** Their frames count from this recording's first. Absent until a frame comes, and in the journals of release 1. */
  runs?: SettingsRun[];
  /** The frames that it was appended to, in all the parts of a split recording. */
  earlier?: { frames: number; runs: SettingsRun[] };
  /** Companion files that another program has locked, and that are brought up to date when it lets go. */
  waitingFiles: string[];
  /** Not even the pending settings file could be written, so only this record has the truth. */
  owesSidecar?: boolean;
  firstTimestampS?: number;
  lastTimestampS?: number;
  lastIndex?: number;
  stoppedAtS?: number;
}

export type Outcome = Pick<RecordingRecord, "state" | "verdict" | "error">;

export function newRecord({ naming, ...plan }: RecordingPlan): RecordingRecord {
  return {
    ...plan,
    ...plainTarget(naming),
    state: "recording",
    error: "",
    warnings: [],
    fileFrame: { ...plan.frame, dtype: formatNamed(plan.format).fileDtype(plan.frame.dtype) },
    framesBefore: 0,
    fileCount: 0,
    received: 0,
    scheduled: 0,
    saved: 0,
    pretriggerFrames: 0,
    missing: [],
    segments: [],
    waitingFiles: [],
    startedAtS: Date.now() / 1000,
    pid: process.pid,
    pidStartTicks: startTicksOf(process.pid),
  };
}

/** The place of the recording's first frame among all the frames of its name. */
export function firstPlace(record: RecordingRecord): number {
  return record.earlier?.frames ?? record.framesBefore;
}

function lockWarning(path: string): string {
  return `${path} was open in another program when the recording ended. labrig updates it as soon as it is closed there.`;
}

export const settingsPath = ({ companionPrefix }: Pick<Target, "companionPrefix">): string =>
  `${companionPrefix}settings.dat`;

export function countMissing(ranges: FrameRange[]): number {
  return ranges.reduce((sum, { first, last }) => sum + last - first + 1, 0);
}

/** A recording with anything wrong gets its settings file even if none was wanted: that is where it says so. */
export function hasSidecar(record: RecordingRecord): boolean {
  return record.saveSettings || (record.verdict !== undefined && record.verdict !== "complete");
}

export function describeRecording(record: RecordingRecord): Recording {
  const { id, state, path, format, fileCount, startedAtS, stoppedAtS, error, warnings } = record;
  const { frameLimit, received, scheduled, saved, missing, lastIndex } = record;
  const { height, width, dtype } = record.fileFrame;
  const files = { path, settingsPath: hasSidecar(record) ? settingsPath(record) : "", format, fileCount };
  const frames = { height, width, dtype: numpyName(dtype), frameLimit, received, scheduled, saved, lastIndex };
  return {
    id,
    state,
    verdict: record.verdict ?? "unspecified",
    ...files,
    ...frames,
    missed: countMissing(missing),
    missing: missing.slice(0, MAX_RANGES_IN_A_MESSAGE),
    missingRangeCount: missing.length,
    firstIndex: saved > 0 ? record.segments[0]?.[1] : undefined,
    startedAtS,
    stoppedAtS,
    error,
    warnings: state === "done" ? [...warnings, ...record.waitingFiles.map(lockWarning)] : warnings,
  };
}
