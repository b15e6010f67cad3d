// The process that reads stored images. Threads would share the recorder's queue for the disk, and its priority.
import { setTimeout as sleep } from "node:timers/promises";
import { LabrigError } from "#base";
import type { PictureRequest, StoredFrame } from "#contract";
import { SaveRoots, serveParent } from "#system";
import { StoredReader } from "./reader.js";

const PICTURE_DEADLINE_MS = 100_000;
const LOOK_EVERY_MS = 100;

/** How a recording of the camera is doing. It is "behind" when frames pile up before the disk. */
export type DiskUse = "idle" | "recording" | "behind";

let reader: StoredReader;
let diskUse: DiskUse = "idle";

/** Beside a recording, reading takes half of the time at most, and none while that is behind. */
function pacer(): () => Promise<void> {
  const deadlineMs = performance.now() + PICTURE_DEADLINE_MS;
  let resumedAtMs = performance.now();
  return async () => {
    if (diskUse !== "idle") await sleep(performance.now() - resumedAtMs);
    while (diskUse === "behind" && performance.now() < deadlineMs) await sleep(LOOK_EVERY_MS);
    resumedAtMs = performance.now();
    if (resumedAtMs >= deadlineMs)
      throw new LabrigError("timeout", "The picture takes too long to read. Zoom in, or wait until no camera records.");
  };
}

const api = {
  start(roots: string[], reserved: string[]): void {
    const saveRoots = new SaveRoots(roots, reserved);
    reader = new StoredReader((path) => saveRoots.checkReadable(path));
  },
  noteDiskUse(use: DiskUse): void {
    diskUse = use;
  },
  describe: (path: string) => reader.describe(path),
  facts: (path: string, frame?: StoredFrame) => reader.facts(path, frame),
  async picture(request: PictureRequest, pieceBytes: number) {
    const pause = pacer();
    const piece = await reader.picture(request, pieceBytes, pause);
    if (diskUse === "recording") await pause();
    return piece;
  },
  piece: (id: string, offsetBytes: number, pieceBytes: number) => reader.piece(id, offsetBytes, pieceBytes),
};

export type ReaderApi = typeof api;

serveParent(api);
process.on("disconnect", () => process.exit());
