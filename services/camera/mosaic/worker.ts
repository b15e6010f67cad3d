// Exports mosaics in a thread of its own, so that the camera's commands and streams do not wait for the pasting.
import { resolve } from "node:path";
import { workerData } from "node:worker_threads";
import { LabrigError } from "#base";
import type { RequestOf } from "#bus";
import type { LabConfig } from "#config";
import type { MosaicService } from "#contract";
import { saveRootsOf } from "#runtime";
import { exportMosaics } from "#storage/mosaic";
import { serveParent } from "#system";

const config = workerData as LabConfig;
const controller = new AbortController();

const exporter = {
  async run(request: RequestOf<typeof MosaicService, "exportMosaic">): ReturnType<typeof exportMosaics> {
    if (!request.imagesPath) throw new LabrigError("invalid_argument", "Give the path of the scan's images.");
    const roots = saveRootsOf(config);
    const imagesPath = resolve(config.dataDir, request.imagesPath);
    await roots.checkReadable(imagesPath);
    const besideImages = `${imagesPath.replace(/(\.ome)?\.zarr$/i, "")}.mosaic.ome.tif`;
    const path = resolve(config.dataDir, request.path || besideImages);
    const checkPath = (each: string): Promise<string> => roots.check(each);
    return exportMosaics({ ...request, imagesPath, path, checkPath, signal: controller.signal });
  },
  abort(reason: string): void {
    controller.abort(new LabrigError("stopped", reason));
  },
};

export type Exporter = typeof exporter;

serveParent(exporter);
