// What the viewer needs of a recording or a scan, whatever its format.
import { open, stat, type FileHandle } from "node:fs/promises";
import { LabrigError, MiB, shorten } from "#base";
import type { FrameFact, Json, StoredDescription, StoredFrame } from "#contract";
import type { FrameFormat } from "#frames";
import { whenUnlocked } from "#system";
import type { Layout } from "../mosaic/layout.js";

/** A frame is read whole, so this bounds the reader's memory. */
export const MAX_FRAME_BYTES = 256 * MiB;

/** Throws for a path that clients may not read. Returns where it leads. */
export type CheckPath = (path: string) => Promise<string>;

export interface Plane extends FrameFormat {
  bytes: Uint8Array;
}

export interface SourceMosaic {
  layout: Layout;
  /** Of each tile, by its image's path. */
  positions: Map<string, number>;
}

/** The files as they were when they were opened. It keeps none open, so that they can be renamed on Windows. */
export interface Source {
  description: StoredDescription;
  format: FrameFormat;
  /** Each level of the pyramid has half the width of the one before. */
  levels: number;
  mosaics?: SourceMosaic[];
  /** Undefined for a frame that has not been taken. */
  read(frame: StoredFrame, level: number): Promise<Plane | undefined>;
  facts(frame: StoredFrame): Promise<FrameFact[]>;
}

/** The way to a frame is longer than one call may take. The next call goes on from there. */
export class StillSeeking extends LabrigError {
  constructor(readonly share: number) {
    super("not_ready", "The frame is still being looked for. Ask again.");
  }
}

export function describe({ width, height }: FrameFormat, known: Partial<StoredDescription>): StoredDescription {
  const sizes = { width, height, timePoints: 1, slices: 1, positions: 1, channels: [{ name: "", color: "" }] };
  const scales = { pixelSizeUm: 0, zStepUm: 0, timeStepS: 0 };
  const state = { state: "", isScan: false, isCounting: false, gaps: [], gapCount: 0, warnings: [] };
  return { ...sizes, ...scales, ...state, mosaics: [], ...known };
}

/** What is not known makes no fact. */
export function fact(name: string, value: Json | undefined, unit = "", isFromStart = false): FrameFact[] {
  if (value === undefined || value === null || value === "" || Number.isNaN(value)) return [];
  return [
    {
      name: shorten(name),
      text: shorten(typeof value === "string" ? value : JSON.stringify(value)),
      unit,
      isFromStart,
    },
  ];
}

export async function withFile<T>(path: string, check: CheckPath, use: (file: FileHandle) => Promise<T>): Promise<T> {
  const real = await check(path);
  // Opening a pipe would never return.
  if (!(await stat(real)).isFile()) throw new Error("it is not a file");
  const file = await whenUnlocked(() => open(real));
  try {
    return await use(file);
  } finally {
    await file.close();
  }
}

/** Shorter than `length` at the end of the file. The result has a buffer of its own. */
export async function readAt(file: FileHandle, offset: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(length), 0, length, offset);
  return buffer.subarray(0, bytesRead);
}
