import { channelCount, pixelsOf, type Block, type Pixels } from "../index.js";
import type { Statistics } from "./types.js";
import { CHANNEL_NAMES, lanesOf } from "./color.js";

const SHOWN_BINS = 256;
const FINE_BINS = 65_536;
const TAIL = 0.001;
/** The ceilings of 8 to 14-bit sensors, also with their bits at the top of 16. */
const SENSOR_CEILINGS = [255, 1023, 4095, 16_383, 65_280, 65_472, 65_520, 65_532];

/** Shared, since nothing here waits. */
const fine = new Uint32Array(FINE_BINS);

/** Bin i of `fine` counts the pixels from `origin + i * width`. */
interface Counted {
  origin: number;
  width: number;
  min: number;
  max: number;
  mean: number;
  total: number;
}

// The loops over pixels are functions of their own, with plain variables: V8 then keeps their numbers unboxed.

function countInto(counts: Uint32Array, pixels: Uint8Array | Uint16Array): void {
  for (let at = 0; at < pixels.length; at++) counts[pixels[at]!]!++;
}

/** Leaves out NaN and the infinities. */
function extentOf(pixels: Pixels): Float64Array {
  let min = Infinity;
  let max = -Infinity;
  let sum = 0;
  let total = 0;
  for (let at = 0; at < pixels.length; at++) {
    const value = pixels[at]!;
    if (value - value !== 0) continue;
    if (value < min) min = value;
    if (value > max) max = value;
    sum += value;
    total++;
  }
  return Float64Array.of(min, max, sum, total);
}

function binInto(counts: Uint32Array, pixels: Pixels, origin: number, binsPerUnit: number): void {
  for (let at = 0; at < pixels.length; at++) {
    const place = (pixels[at]! - origin) * binsPerUnit;
    if (place >= 0 && place < counts.length) counts[place | 0]!++;
  }
}

function sumOf(counts: Uint32Array, start: number, end: number): number {
  let sum = 0;
  for (let bin = start; bin < end; bin++) sum += counts[bin]!;
  return sum;
}

/** The first bin, going from one to another, at which more than `skipped` pixels have been counted. */
function binPast(counts: Uint32Array, skipped: number, from: number, to: number): number {
  let bin = from;
  for (let seen = counts[bin]!; bin !== to && seen <= skipped; seen += counts[bin]!) bin += Math.sign(to - from);
  return bin;
}

function countLevels(pixels: Uint8Array | Uint16Array): Counted {
  countInto(fine, pixels);
  let min = 0;
  let max = FINE_BINS - 1;
  while (min < max && fine[min] === 0) min++;
  while (min < max && fine[max] === 0) max--;
  let sum = 0;
  for (let level = min; level <= max; level++) sum += level * fine[level]!;
  return { origin: 0, width: 1, min, max, mean: sum / pixels.length, total: pixels.length };
}

function countAny(pixels: Pixels, whole: boolean): Counted {
  const [min = 0, max = 0, sum = 0, total = 0] = extentOf(pixels);
  if (total === 0) return { origin: 0, width: 1, min: 0, max: 0, mean: 0, total };
  const exact = max / (FINE_BINS - 1) - min / (FINE_BINS - 1) || 1;
  const width = whole ? Math.ceil(exact) : exact;
  binInto(fine, pixels, min, 1 / width);
  return { origin: min, width, min, max, mean: sum / total, total };
}

/** Where the bit depth is unknown or wrong, clipping still shows: pixels pile up just below a power of two. */
function isClipped(max: number, typeMax: number, bitDepth: number | undefined): boolean {
  if (max === typeMax) return true;
  const ceiling = bitDepth ? 2 ** bitDepth - 1 : typeMax;
  if (ceiling < typeMax && max <= ceiling) return max === ceiling;
  return SENSOR_CEILINGS.includes(max) && fine[max]! > 2 * (fine[max - 1]! + fine[max - 2]! + 1);
}

export function statisticsOf(pixels: Pixels, bitDepth?: number): Statistics {
  fine.fill(0);
  const hasLevels = pixels instanceof Uint8Array || pixels instanceof Uint16Array;
  const { origin, width, min, max, mean, total } = hasLevels
    ? countLevels(pixels)
    : countAny(pixels, !(pixels instanceof Float32Array || pixels instanceof Float64Array));

  const binOf = (value: number): number => Math.min(Math.floor((value - origin) / width), FINE_BINS - 1);
  const first = binOf(min);
  const last = binOf(max);
  const merged = Math.ceil((last - first + 1) / SHOWN_BINS);
  const histogram = Array.from({ length: Math.floor((last - first) / merged) + 1 }, (_, bin) =>
    sumOf(fine, first + bin * merged, Math.min(first + (bin + 1) * merged, last + 1)),
  );
  let low = origin + width * binPast(fine, total * TAIL, first, last);
  let high = origin + width * binPast(fine, total * TAIL, last, first);
  // A few bright points on an even ground are all that there is to see.
  if (high <= low) {
    low = min;
    high = max;
  }
  const clipped = hasLevels && isClipped(max, 256 ** pixels.BYTES_PER_ELEMENT - 1, bitDepth) ? fine[max]! : 0;
  return { min, max, mean, low, high, histogram, binWidth: merged * width, clipLevel: clipped ? max : null, clipped };
}

function binLane(
  counts: Uint32Array,
  row: Pixels,
  first: number,
  stride: number,
  origin: number,
  binWidth: number,
): void {
  for (let at = first; at < row.length; at += stride) {
    const place = (row[at]! - origin) / binWidth;
    if (place < Infinity && place >= 0) counts[Math.min(place | 0, counts.length - 1)]!++;
  }
}

function channelHistogramsOf(frame: Block, pixels: Pixels, { min, binWidth, histogram }: Statistics): number[][] {
  const histograms = CHANNEL_NAMES.map(() => new Uint32Array(histogram.length));
  const lanes = lanesOf(frame);
  const channels = channelCount(frame);
  const rowLength = frame.width * channels;
  for (let y = 0; y < frame.height; y++) {
    const row = pixels.subarray(y * rowLength, (y + 1) * rowLength);
    for (const { channel, offset, period } of lanes[y & 1]!)
      binLane(histograms[channel]!, row, offset, period * channels, min, binWidth);
  }
  return histograms.map((counts) => [...counts]);
}

function countClippedRgb(pixels: Pixels, level: number): number {
  let count = 0;
  for (let at = 0; at < pixels.length; at += 3)
    if (pixels[at] === level || pixels[at + 1] === level || pixels[at + 2] === level) count++;
  return count;
}

/** A colour pixel is clipped if any of its channels is. */
export function frameStatistics(frame: Block): Statistics {
  const pixels = pixelsOf(frame.dtype, frame.bytes);
  const statistics = statisticsOf(pixels, frame.bitDepth);
  if (frame.color) statistics.channelHistograms = channelHistogramsOf(frame, pixels, statistics);
  if (frame.color === "rgb" && statistics.clipLevel !== null)
    statistics.clipped = countClippedRgb(pixels, statistics.clipLevel);
  return statistics;
}
