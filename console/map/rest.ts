// Tells which frames were taken while the stage stood still. The camera's, the stage's and the browser's clocks may
// all differ, so only spans of time are compared.
import type { Point } from "../../libs/frames/calibration.js";
import { distance } from "./view.js";

/** How much later than a frame the news of the stage or the camera may come, or the other way round. */
export const NEWS_DELAY_MS = 300;

export interface Standing {
  placeUm: Point;
  /** A sensor's noise is no move. */
  toleranceUm: number;
  /** Changes with anything that would put a frame elsewhere, such as the objective. */
  setup: string;
  acquisitionId: number;
}

export interface FrameTimes {
  acquisitionId: number;
  timestampS: number;
  arrivedAtMs: number;
}

/** One stay of the stage at one place. */
export class Rest {
  /** The last acquisition that may have begun before the stage stopped. */
  private earlierAcquisitionId: number;
  /** The first of its frames to be seen since. */
  private firstTimestampS?: number;

  constructor(
    readonly standing: Standing,
    private readonly sinceMs: number,
  ) {
    this.earlierAcquisitionId = standing.acquisitionId;
  }

  /** This rest if it goes on, or else a new one. */
  after(now: Standing, nowMs: number): Rest {
    const { placeUm, setup } = this.standing;
    if (now.setup !== setup || distance(now.placeUm, placeUm) > now.toleranceUm) return new Rest(now, nowMs);
    if (nowMs - this.sinceMs < NEWS_DELAY_MS) this.earlierAcquisitionId = now.acquisitionId;
    return this;
  }

  /** Whether all of a frame's light fell after the stage had stopped. A frame takes `spanS`. */
  beganBefore({ acquisitionId, timestampS, arrivedAtMs }: FrameTimes, spanS: number): boolean {
    if (acquisitionId !== this.earlierAcquisitionId)
      return acquisitionId > this.earlierAcquisitionId && arrivedAtMs - this.sinceMs >= NEWS_DELAY_MS;
    // A stopped camera's last frame may be of any age, so a later frame must follow the first.
    this.firstTimestampS ??= timestampS;
    const passedMs = Math.min(1000 * (timestampS - this.firstTimestampS), arrivedAtMs - this.sinceMs);
    return passedMs >= 1000 * spanS + NEWS_DELAY_MS;
  }
}
