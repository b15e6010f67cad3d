// Red, green and blue from colour frames, for showing. Nothing that is stored or measured comes from here.
import {
  bayerChannel,
  channelCount,
  isBayer,
  isFloat,
  neighbourAfter,
  neighbourBefore,
  newPixels,
  pixelsOf,
  type BayerPattern,
  type Block,
  type Pixels,
} from "../index.js";
import type { Region, Tile } from "./types.js";

export const CHANNEL_NAMES = ["red", "green", "blue"] as const;
const RED = 0;
const GREEN = 1;
const BLUE = 2;

const placeInCell = (x: number, y: number): number => 2 * (y & 1) + (x & 1);

/** Gives each pixel of a region the mean of its nearest neighbours for the two colours that it lacks. */
export function demosaic(frame: Block, pattern: BayerPattern, { x0, y0, x1, y1 }: Region): Pixels {
  const { width, height } = frame;
  const source = pixelsOf(frame.dtype, frame.bytes);
  const target = newPixels(frame.dtype, 3 * (x1 - x0) * (y1 - y0));
  const channels = Uint8Array.of(0, 1, 2, 3).map((place) => bayerChannel(pattern, place & 1, place >> 1));
  let out = 0;
  for (let y = y0; y < y1; y++) {
    const above = neighbourBefore(y, height) * width;
    const row = y * width;
    const below = neighbourAfter(y, height) * width;
    for (let x = x0; x < x1; x++, out += 3) {
      const left = neighbourBefore(x, width);
      const right = neighbourAfter(x, width);
      const across = source[row + left]! + source[row + right]!;
      const down = source[above + x]! + source[below + x]!;
      const own = channels[placeInCell(x, y)]!;
      target[out + own] = source[row + x]!;
      if (own === GREEN) {
        target[out + channels[placeInCell(x + 1, y)]!] = across / 2;
        target[out + channels[placeInCell(x, y + 1)]!] = down / 2;
      } else {
        const corners = source[above + left]! + source[above + right]! + source[below + left]! + source[below + right]!;
        target[out + GREEN] = (across + down) / 4;
        target[out + (own === RED ? BLUE : RED)] = corners / 4;
      }
    }
  }
  return target;
}

/** The numbers of one channel within a row: the first is at `offset`, and there is one for every `period` pixels. */
interface Lane {
  channel: number;
  offset: number;
  period: number;
}

/** The lanes of the even rows, and of the odd ones. */
export function lanesOf({ color }: Pick<Block, "color">): Lane[][] {
  if (!isBayer(color))
    return [0, 1].map(() => [RED, GREEN, BLUE].map((channel) => ({ channel, offset: channel, period: 1 })));
  return [0, 1].map((y) => [0, 1].map((x) => ({ channel: bayerChannel(color, x, y), offset: x, period: 2 })));
}

/** The rows or columns that one block of a tile takes its colours from. */
interface Span {
  start: number;
  end: number;
}

/** A last block that is narrower than a Bayer cell is widened, for the colour that it would lack. */
function spansOf(from: number, to: number, step: number, frameSize: number, least: number): Span[] {
  return Array.from({ length: Math.ceil((to - from) / step) }, (_, block) => {
    const start = Math.max(0, Math.min(from + block * step, frameSize - least));
    const end = Math.max(Math.min(from + (block + 1) * step, to), start + least);
    return { start, end: Math.min(end, frameSize) };
  });
}

/** For each channel of each block in one row of a tile. */
interface Totals {
  sums: Float64Array;
  counts: Float64Array;
  clipped: Uint8Array;
}

function addLane(totals: Totals, row: Pixels, lane: Lane, channels: number, columns: Span[], clipLevel: number): void {
  const { channel, offset, period } = lane;
  const stride = period * channels;
  for (let block = 0; block < columns.length; block++) {
    const { start, end } = columns[block]!;
    const first = period === 1 ? start * channels + offset : start + ((start ^ offset) & 1);
    const out = 3 * block + channel;
    let sum = 0;
    let count = 0;
    for (let at = first; at < end * channels; at += stride, count++) {
      sum += row[at]!;
      if (row[at] === clipLevel) totals.clipped[out] = 1;
    }
    totals.sums[out]! += sum;
    totals.counts[out]! += count;
  }
}

function cropRgb(frame: Block, { x0, y0, x1, y1, width, height }: Tile): Pixels {
  const source = pixelsOf(frame.dtype, frame.bytes);
  const target = newPixels(frame.dtype, 3 * width * height);
  for (let y = y0; y < y1; y++)
    target.set(source.subarray(3 * (y * frame.width + x0), 3 * (y * frame.width + x1)), 3 * width * (y - y0));
  return target;
}

/** Red, green and blue for each block of a tile: the channel's mean, or `clipLevel` if one of its numbers is there. */
export function reduceColor(frame: Block, tile: Tile, clipLevel: number | null): Pixels {
  if (tile.step === 1 && isBayer(frame.color)) return demosaic(frame, frame.color, tile);
  if (tile.step === 1) return cropRgb(frame, tile);
  const source = pixelsOf(frame.dtype, frame.bytes);
  const channels = channelCount(frame);
  const lanes = lanesOf(frame);
  const length = 3 * tile.width;
  const target = newPixels(frame.dtype, length * tile.height);
  const totals = { sums: new Float64Array(length), counts: new Float64Array(length), clipped: new Uint8Array(length) };
  const isWhole = !isFloat(frame.dtype);
  const least = isBayer(frame.color) ? 2 : 1;
  const columns = spansOf(tile.x0, tile.x1, tile.step, frame.width, least);
  for (const [line, { start, end }] of spansOf(tile.y0, tile.y1, tile.step, frame.height, least).entries()) {
    for (const total of Object.values(totals)) total.fill(0);
    for (let y = start; y < end; y++) {
      const row = source.subarray(y * frame.width * channels);
      for (const lane of lanes[y & 1]!) addLane(totals, row, lane, channels, columns, clipLevel ?? NaN);
    }
    for (let at = 0; at < length; at++) {
      const mean = totals.clipped[at] ? clipLevel! : totals.sums[at]! / (totals.counts[at] || 1);
      target[line * length + at] = isWhole ? Math.floor(mean + 0.5) : mean;
    }
  }
  return target;
}
