import { dtypeCode, pixelBytes, type FrameFormat } from "#frames";
import { Machine } from "./machine.js";

/** The rows that are halved at a time take up about this much, and so stay in the processor's cache. */
const STRIP_BYTES = 64 * 1024;

/** Writes the means of 2x2 pixels of a grey plane into `target`. An odd last row or column is left out. */
export function halve(source: Uint8Array, { dtype, width, height }: FrameFormat, target: Uint8Array): void {
  const machine = Machine.shared;
  const type = dtypeCode(dtype);
  const rowBytes = width * pixelBytes(dtype);
  const halfWidth = Math.floor(width / 2);
  const halfHeight = Math.floor(height / 2);
  const halfRowBytes = halfWidth * pixelBytes(dtype);
  const stripRows = Math.ceil(STRIP_BYTES / (2 * rowBytes));
  const at = machine.layOut({ source: stripRows * 2 * rowBytes, target: stripRows * halfRowBytes });
  for (let first = 0; first < halfHeight; first += stripRows) {
    const rows = Math.min(stripRows, halfHeight - first);
    machine.put(source, first * 2 * rowBytes, rows * 2 * rowBytes, at.source);
    for (let row = 0; row < rows; row++) {
      const upper = at.source + row * 2 * rowBytes;
      machine.run.halveRow(type, upper, upper + rowBytes, at.target + row * halfRowBytes, halfWidth);
    }
    machine.get(target, first * halfRowBytes, rows * halfRowBytes, at.target);
  }
}
