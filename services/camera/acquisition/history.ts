import type { Calibration, Json } from "#contract";
import type { CameraInfo } from "#devices";
import type { FrameFormat } from "#frames";
import type { CameraSettings } from "./settings.js";

/** Frames can outlive their acquisition in the ring, the pre-trigger buffer and the filters, but not by this many. */
const REMEMBERED_ACQUISITIONS = 1000;

/** One unbroken run of frames, and all that decided their pixels. */
export interface Acquisition {
  /** The `acquisitionId` of its frames. */
  id: number;
  info: CameraInfo;
  /** As the camera granted them. */
  settings: CameraSettings;
  /** Those of them that decide the pixels, by their paths in the value tree. */
  pixelSettings: Record<string, Json>;
  framePeriodS: number;
  /** After all binning. */
  format: FrameFormat;
  /** That of its latest frames, since the objective can change while it runs. Undefined if the pixel size is not known. */
  calibration?: Calibration;
}

/** Something about each of the latest acquisitions, by its id. */
export class AcquisitionHistory<T> {
  private readonly entries = new Map<number, T>();

  add(acquisitionId: number, entry: T): void {
    this.entries.set(acquisitionId, entry);
    for (const oldest of this.entries.keys()) {
      if (this.entries.size <= REMEMBERED_ACQUISITIONS) break;
      this.entries.delete(oldest);
    }
  }

  /** Undefined for an acquisition of long ago, or of an earlier process. */
  get(acquisitionId: number): T | undefined {
    return this.entries.get(acquisitionId);
  }
}
