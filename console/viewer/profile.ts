// Distances along a line in a frame.
import type { Calibration } from "#contract";
import type { Point } from "../../services/gateway/http/messages.js";

export type PixelSize = Pick<Calibration, "pixelWidthUm" | "pixelHeightUm">;

/** In µm, or without a pixel size in pixels. */
export function lengthOf([from, to]: [Point, Point], size?: PixelSize): number {
  return Math.hypot((to.x - from.x) * (size?.pixelWidthUm ?? 1), (to.y - from.y) * (size?.pixelHeightUm ?? 1));
}

/** How far each of `count` evenly spaced samples is from the start. */
export function distancesAlong(line: [Point, Point], count: number, size?: PixelSize): number[] {
  const step = lengthOf(line, size) / Math.max(count - 1, 1);
  return Array.from({ length: count }, (_, at) => Number((at * step).toPrecision(9)));
}

export function profileCsv(line: [Point, Point], values: (number | null)[], size?: PixelSize): string {
  const rows = distancesAlong(line, values.length, size).map((distance, at) => `${distance},${values[at] ?? ""}\n`);
  return `distance_${size ? "um" : "px"},value\n${rows.join("")}`;
}
