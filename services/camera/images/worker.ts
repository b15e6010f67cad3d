// The thread that measures a scan's frames and writes them, so that a slow disk holds up no command.
import { workerData } from "node:worker_threads";
import { fileError, hasCode, LabrigError, nowS, Serial } from "#base";
import type { RequestOf } from "#bus";
import type { Calibration, ImagesService, PlainOf, RegionStatistics, Roi } from "#contract";
import { frameBytes, FrameRing, pixelsOf, toGrey, type Block, type FrameFormat } from "#frames";
import { focusScore, statistics } from "#kernels";
import type { Layout } from "#storage";
import type { StoreShape } from "#storage/ome-zarr";
import { mayBeLocked, serveParent } from "#system";
import { FreshFrames, type Since } from "./fresh-frames.js";
import { openSeriesStore, type SeriesStore, type TakenPoint } from "./series-store.js";

/** With more than this many files not yet safe from a power cut, the next point waits for them. */
const MAX_UNSYNCED_FILES = 4096;

type Taken = PlainOf<typeof ImagesService.method.takeImages.output>;

/** A colour frame is measured by its luminance. */
function measure(frame: Block, regions: Roi[]): RegionStatistics[] {
  if (regions.length === 0) return [];
  const { dtype, width, height, bytes } = toGrey(frame);
  const image = { dtype, width, height, pixels: pixelsOf(dtype, bytes) };
  return regions.map(({ x0, x1, y0, y1 }) => {
    const region = { x0, y0, x1: x1 || Infinity, y1: y1 || Infinity };
    return { ...statistics(image, region), focus: focusScore(image, region) };
  });
}

/** Takes the frame with this number, from 1, into the figures of those before it. */
function merge(before: RegionStatistics, next: RegionStatistics, count: number): RegionStatistics {
  const average = (key: keyof RegionStatistics): number => before[key] + (next[key] - before[key]) / count;
  const min = Math.min(before.min, next.min);
  const max = Math.max(before.max, next.max);
  return { mean: average("mean"), std: average("std"), sum: average("sum"), focus: average("focus"), min, max };
}

class Series {
  private readonly syncs = new Serial();
  private readonly pixels: Uint8Array;
  private store?: SeriesStore;
  /** Counts the calls of `take`. One whose caller has given up must not write over its successor's frames. */
  private turn = 0;

  constructor(
    private readonly ring: FrameRing,
    private readonly path: string,
    private readonly layout: Layout,
    private readonly format: FrameFormat,
    private readonly storeShape?: StoreShape,
  ) {
    this.pixels = new Uint8Array(frameBytes(format));
  }

  async open(): Promise<void> {
    if (this.path) this.store = await openSeriesStore(this.path, this.layout, this.storeShape);
  }

  async describe(json: Uint8Array): Promise<void> {
    await this.store?.describe(json);
  }

  async take(
    request: RequestOf<typeof ImagesService, "takeImages">,
    since: Since,
    timeoutS: number,
    calibration?: Calibration,
  ): Promise<Taken> {
    const { pixels, layout } = this;
    const turn = ++this.turn;
    const store = request.cell.length > 0 ? this.store : undefined;
    const fresh = new FreshFrames(this.ring, since);
    const taken: Taken = {
      acquisitionId: since.acquisitionId,
      firstIndex: 0,
      lastIndex: 0,
      timestampS: 0,
      regions: [],
      waitedS: 0,
      pending: false,
    };
    for (let frame = 0; frame < request.frames; frame++) {
      const beforeS = nowS();
      const { index, timestampS } = await fresh.next(pixels, timeoutS);
      if (turn !== this.turn) return taken;
      taken.waitedS += nowS() - beforeS;
      taken.lastIndex = index;
      if (frame === 0) Object.assign(taken, { firstIndex: index, timestampS });
      const { acquisitionId } = since;
      const block = {
        ...this.format,
        acquisitionId,
        firstIndex: index,
        count: 1,
        timestampS,
        periodS: 0,
        bytes: pixels,
      };
      const figures = measure(block, request.regions);
      taken.regions = figures.map((next, at) => (frame === 0 ? next : merge(taken.regions[at]!, next, frame + 1)));
      await store?.write(request, frame, layout.format.color ? block : toGrey(block), calibration);
      if (store && store.unsyncedFiles() > MAX_UNSYNCED_FILES) await this.syncUnlocked();
    }
    store?.endPoint?.(request);
    return taken;
  }

  sync(earlier: TakenPoint[] = [], frames = 0): Promise<void> {
    for (const point of earlier) this.store?.adopt(point, frames);
    return this.syncs.run(() => this.store?.sync());
  }

  async close(): Promise<void> {
    await this.store?.close?.();
    await this.syncUnlocked();
  }

  /** Leaves out the files that another program holds. A later `sync` covers them. */
  private async syncUnlocked(): Promise<void> {
    try {
      await this.sync();
    } catch (error) {
      if (!hasCode(error, "busy")) throw error;
    }
  }
}

export type { Series };
export interface SeriesData {
  ringMemory: SharedArrayBuffer;
  path: string;
  layout: Layout;
  /** Of the camera's frames, which may have a colour that the store does not. */
  format: FrameFormat;
  /** For a store with an image for each position. */
  storeShape?: StoreShape;
}

const { ringMemory, path, layout, format, storeShape } = workerData as SeriesData;

/** The scan waits for a store that stays locked as it does for a camera that is away, and takes the point again. */
function explain(error: unknown): LabrigError {
  const explained = fileError("write", path, error);
  return mayBeLocked(error) ? new LabrigError("unavailable", explained.message) : explained;
}

serveParent(new Series(new FrameRing(ringMemory), path, layout, format, storeShape), explain);
