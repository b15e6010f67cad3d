// Takes from a frame what a view needs.
import {
  bayerChannel,
  bytesOf,
  isBayer,
  isFloat,
  newPixels,
  pixelsOf,
  toGrey,
  type Block,
  type Pixels,
} from "../index.js";
import type { Point, Probe, Tile, View } from "./types.js";
import { CHANNEL_NAMES, reduceColor } from "./color.js";

const MAX_CUT_POINTS = 8192;
/** A tile may be this much coarser than the screen. The eye cannot tell, and it can save three quarters of the pixels. */
const SLACK = 1.15;

const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);

/** The coarsest tile that is about as fine as the screen. Its blocks keep their places as the view pans. */
export function tileFor(frame: Pick<Block, "width" | "height">, view: View): Tile {
  const span = (from: number, to: number, size: number): [number, number] => {
    const start = clamp(Math.floor(from), 0, size - 1);
    return [start, clamp(Math.ceil(to), start + 1, size)];
  };
  const wanted = view.region ?? { x0: 0, y0: 0, x1: frame.width, y1: frame.height };
  const [left, x1] = span(wanted.x0, wanted.x1, frame.width);
  const [top, y1] = span(wanted.y0, wanted.y1, frame.height);
  const step = Math.max(1, Math.floor(SLACK * Math.max((x1 - left) / view.width, (y1 - top) / view.height)));
  const x0 = left - (left % step);
  const y0 = top - (top % step);
  return { x0, y0, x1, y1, step, width: Math.ceil((x1 - x0) / step), height: Math.ceil((y1 - y0) / step) };
}

function addRow(sums: Float64Array, source: Pixels, start: number, length: number, step: number): void {
  const end = start + length;
  let block = 0;
  let at = start;
  while (at < end) {
    let sum = 0;
    for (const stop = Math.min(at + step, end); at < stop; at++) sum += source[at]!;
    sums[block++]! += sum;
  }
}

function storeMeans(target: Pixels, start: number, sums: Float64Array, count: number, whole: boolean): void {
  for (let at = 0; at < sums.length; at++)
    target[start + at] = whole ? Math.floor(sums[at]! / count + 0.5) : sums[at]! / count;
}

/** The usual case, which is quicker without the sums. With `half`, an unsigned array rounds. */
function halveRows(target: Pixels, source: Pixels, start: number, stride: number, half: number): void {
  for (let out = 0, at = start; out < target.length; out++, at += 2)
    target[out] = (source[at]! + source[at + 1]! + source[at + stride]! + source[at + stride + 1]!) * 0.25 + half;
}

/** Each block gives its mean, or `clipLevel` if one of its pixels is there: zooming out must not hide saturation. */
export function reduce(frame: Block, tile: Tile, clipLevel: number | null): Pixels {
  if (frame.color) return reduceColor(frame, tile, clipLevel);
  const { x0, y0, x1, y1, step, width, height } = tile;
  const source = pixelsOf(frame.dtype, frame.bytes);
  if (step === 1 && width === frame.width) return source.subarray(y0 * width, y1 * width);
  const target = newPixels(frame.dtype, width * height);
  if (step === 1) {
    for (let y = y0; y < y1; y++)
      target.set(source.subarray(y * frame.width + x0, y * frame.width + x1), (y - y0) * width);
    return target;
  }
  const canHalve = step === 2 && (x1 - x0) % 2 === 0 && !frame.dtype.startsWith("i");
  const sums = new Float64Array(width);
  for (let top = y0, out = 0; top < y1; top += step, out += width) {
    const rows = Math.min(step, y1 - top);
    if (canHalve && rows === 2) {
      halveRows(
        target.subarray(out, out + width),
        source,
        top * frame.width + x0,
        frame.width,
        isFloat(frame.dtype) ? 0 : 0.5,
      );
      continue;
    }
    sums.fill(0);
    for (let y = top; y < top + rows; y++) addRow(sums, source, y * frame.width + x0, x1 - x0, step);
    // The last block may be narrower.
    sums[width - 1]! *= step / (x1 - x0 - (width - 1) * step);
    storeMeans(target, out, sums, rows * step, !isFloat(frame.dtype));
  }
  for (let y = y0; clipLevel !== null && y < y1; y++) {
    const row = source.subarray(y * frame.width + x0, y * frame.width + x1);
    const out = Math.floor((y - y0) / step) * width;
    for (let x = 0; x < row.length; x++) if (row[x] === clipLevel) target[out + Math.floor(x / step)] = clipLevel;
  }
  return target;
}

const isWithin = ({ x, y }: Point, frame: Block): boolean => x >= 0 && y >= 0 && x < frame.width && y < frame.height;

/** Reads single pixels of a frame that has one number for each. Outside the frame there is null. */
export function pixelReader(frame: Block): (point: Point) => number | null {
  const pixels = pixelsOf(frame.dtype, frame.bytes);
  return (point) => (isWithin(point, frame) ? pixels[Math.floor(point.y) * frame.width + Math.floor(point.x)]! : null);
}

export function probeAt(frame: Block, point: Point): Probe {
  if (!frame.color || !isWithin(point, frame)) return { ...point, value: pixelReader(frame)(point) };
  const x = Math.floor(point.x);
  const y = Math.floor(point.y);
  if (isBayer(frame.color)) {
    const value = pixelReader(frame)(point);
    const name = CHANNEL_NAMES[bayerChannel(frame.color, x, y)]!;
    return { ...point, value, channels: { [name]: value } };
  }
  const start = 3 * (y * frame.width + x);
  const rgb = pixelsOf(frame.dtype, frame.bytes).subarray(start, start + 3);
  const luminance = toGrey({ ...frame, count: 1, width: 1, height: 1, bytes: bytesOf(rgb) });
  const [red, green, blue] = rgb;
  return { ...point, value: pixelReader(luminance)({ x: 0, y: 0 }), channels: { red, green, blue } };
}

/** The nearest pixels to evenly spaced points, both ends included. There is one for each row or column crossed. */
export function lineCut(frame: Block, [from, to]: [Point, Point]): (number | null)[] {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const steps = Math.min(Math.ceil(Math.max(Math.abs(dx), Math.abs(dy))), MAX_CUT_POINTS - 1);
  const read = pixelReader(toGrey(frame));
  return Array.from({ length: steps + 1 }, (_, at) => {
    const share = at / (steps || 1);
    return read({ x: Math.round(from.x + dx * share), y: Math.round(from.y + dy * share) });
  });
}
