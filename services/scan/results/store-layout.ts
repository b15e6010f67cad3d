// Where each point's frames go in a scan's OME-Zarr. That depends on the version of the plan.
import type { ImagePosition } from "#contract";
import type { Motor } from "../plan/plan.js";
import type { FrameGeometry } from "./frame-geometry.js";
import type { Calibration } from "./journal.js";

/** What an image's scale and origin depend on, besides the plan. */
export interface Findings {
  geometry: FrameGeometry;
  /** What the autofocus chose, once it has run. */
  focus?: number;
  /** False if the frames of a time-lapse did not keep to their interval. */
  keepsTime: boolean;
}

/** What is known of a point's place. */
export interface Visit {
  indices: number[];
  positions: Map<Motor, number>;
}

export interface StoreLayout {
  /** An image's dimensions before y and x. */
  readonly axes: { name: string; size: number }[];
  /** Its part of the request that opens a store. */
  readonly opening: { shape: number[]; hasZ?: boolean; images?: number; compress?: boolean };
  /** Of a point's first frame, along `axes`. */
  cellAt(indices: number[]): number[];
  /** For a store with an image for each position. */
  imageAt?(visit: Visit): ImagePosition;
  calibration(scanName: string, findings: Findings): Calibration;
}
