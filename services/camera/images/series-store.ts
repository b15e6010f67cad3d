// One interface to the stores of both versions of a scan's plan.
import { LabrigError } from "#base";
import type { RequestOf } from "#bus";
import type { Calibration, ImagesService } from "#contract";
import type { Block } from "#frames";
import { ZarrStore, type Layout } from "#storage";
import { ScanStore, type Cell, type ScanAttributes, type StoreShape } from "#storage/ome-zarr";

type TakeRequest = RequestOf<typeof ImagesService, "takeImages">;
export type TakenPoint = RequestOf<typeof ImagesService, "syncImages">["earlier"][number];

export interface SeriesStore {
  unsyncedFiles(): number;
  describe(json: Uint8Array): Promise<void>;
  /** `frame` counts the frames of the point from 0. */
  write(point: TakeRequest, frame: number, block: Block, calibration?: Calibration): Promise<void>;
  endPoint?(point: TakeRequest): void;
  /** Makes the next `sync` cover a point that was written before the store was opened. */
  adopt(point: TakenPoint, frames: number): void;
  sync(): Promise<void>;
  /** Lets go of the open files. It can still be synced. */
  close?(): Promise<void>;
}

function oneImage(store: ZarrStore): SeriesStore {
  return {
    unsyncedFiles: () => store.unsyncedFiles,
    describe: async (json) => store.putAttributes(json),
    write({ cell }, frame, block) {
      store.seek(cell.with(0, cell[0]! + frame));
      return store.write([block]);
    },
    endPoint: ({ row, positions }) => store.putPositions(row, positions),
    adopt: ({ cell, row }, frames) => store.adopt(cell, frames, row),
    sync: () => store.sync(),
  };
}

function imageForEachPosition(store: ScanStore): SeriesStore {
  const cellOf = ([t = 0, c = 0, z = 0]: number[], frame: number): Cell => ({ t: t + frame, c, z });
  return {
    unsyncedFiles: () => store.unsyncedFiles,
    describe: (json) => store.describe((JSON.parse(Buffer.from(json).toString()) as { labrig: ScanAttributes }).labrig),
    write({ image, cell, row }, frame, { bytes }, calibration) {
      if (!image) throw new LabrigError("invalid_argument", "This series needs to know the image of each point.");
      return store.write({ position: image, cell: cellOf(cell, frame), point: row, calibration, bytes });
    },
    adopt({ image, cell }, frames) {
      for (let frame = 0; frame < frames; frame++) store.adopt(image, cellOf(cell, frame));
    },
    sync: () => store.sync(),
    close: () => store.close(),
  };
}

export async function openSeriesStore(path: string, layout: Layout, shape?: StoreShape): Promise<SeriesStore> {
  if (shape) return imageForEachPosition(await ScanStore.open(path, layout.id, shape));
  return oneImage(ZarrStore.open(path, layout));
}
