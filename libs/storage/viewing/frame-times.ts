import type { FileHandle } from "node:fs/promises";
import { readAt } from "./source.js";

/** It holds several rows. */
const WINDOW_BYTES = 1024;

/** The cells of a frame's row in a table beside a recording. The rows are in order, so it is found by halving. */
export async function findFrameRow(file: FileHandle, frame: number): Promise<number[] | undefined> {
  let low = 0;
  let high = (await file.stat()).size;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const start = Math.max(middle - WINDOW_BYTES / 2, 0);
    const lines = (await readAt(file, start, WINDOW_BYTES)).toString("latin1").split("\n");
    // The lines at the window's ends may be cut.
    const whole = lines.slice(start > 0 ? 1 : 0, -1).filter((line) => /^\d/.test(line));
    const rows = whole.map((line) => line.split("\t").map(Number));
    const found = rows.find(([place]) => place === frame);
    if (found || rows.length === 0) return found;
    if (rows[0]![0]! > frame) high = middle;
    else low = middle + 1;
  }
  return undefined;
}
