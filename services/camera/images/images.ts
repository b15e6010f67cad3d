import { resolve } from "node:path";
import { LabrigError, MAX_TIMER_MS, MiB, Serial, unixS } from "#base";
import type { Handlers, RequestOf } from "#bus";
import type { LabConfig } from "#config";
import type { ImagesService, PlainOf } from "#contract";
import { describeFormat, frameBytes, sameFormat, type FrameFormat } from "#frames";
import { saveRootsOf } from "#runtime";
import { isZarr3, ZarrStore, type Attributes, type Layout } from "#storage";
import type { StoreShape } from "#storage/ome-zarr";
import { bootedAtS, freeBytes, WorkerProxy } from "#system";
import type { Camera } from "../camera.js";
import type { Since } from "./fresh-frames.js";
import { exposureSpanS, freshMark } from "./fresh-mark.js";
import type { Series, SeriesData } from "./worker.js";

const MAX_DESCRIPTION_BYTES = 64 * MiB;
const MAX_REGIONS = 100;

type Calls = typeof ImagesService;
type Taken = PlainOf<Calls["method"]["takeImages"]["output"]>;

function parseAttributes(json: Uint8Array): Attributes {
  try {
    const { multiscales, labrig } = JSON.parse(Buffer.from(json).toString()) as Attributes;
    return { multiscales, labrig };
  } catch {
    throw new LabrigError("invalid_argument", "The attributes must be a JSON object.");
  }
}

function storeShapeOf({ shape, images, compress }: RequestOf<Calls, "openImages">, frame: FrameFormat): StoreShape {
  const [t, c, z] = shape as [number, number, number];
  return { sizes: { t, c, z }, positions: images, frame, compressed: compress };
}

/** The series of frames that a scan is taking with this camera. */
export class Images {
  private open?: { layout: Layout; worker: WorkerProxy<Series>; description: Buffer[] };
  /** The last take that was answered before its frames were written. */
  private pending?: { id: string; row: number; taken: ReturnType<Series["take"]> };
  private readonly changes = new Serial();

  constructor(
    private readonly camera: Camera,
    private readonly config: LabConfig,
  ) {}

  handlers(): Handlers<Calls> {
    return {
      openImages: (request) => this.changes.run(() => this.begin(request)),
      describeImages: (request) => this.describe(request).then(() => ({})),
      takeImages: (request) => this.take(request),
      finishImages: (request) => this.finish(request),
      syncImages: (request) => this.sync(request).then(() => ({})),
      restateImages: (request) => this.changes.run(() => this.restate(request)).then(() => ({})),
      getFreshMark: () => freshMark(this.camera),
      closeImages: ({ id }) => this.changes.run(() => this.closeSeries(id)).then(() => ({})),
    };
  }

  async close(): Promise<void> {
    const worker = this.open?.worker;
    this.open = undefined;
    await Promise.allSettled([this.pending?.taken]);
    try {
      await worker?.call.close();
    } finally {
      await worker?.close();
    }
  }

  private async closeSeries(id: string): Promise<void> {
    this.series(id);
    await Promise.all([this.close(), this.camera.arming.disarm("scan")]);
  }

  private async sync({ id, earlier, frames }: RequestOf<Calls, "syncImages">): Promise<void> {
    const { layout, worker } = this.series(id);
    if (earlier.length > 0 && frames > (layout.shape[0] ?? 1))
      throw new LabrigError("out_of_range", `The series has no point with ${frames} frames.`);
    await worker.call.sync(earlier, frames);
  }

  private async restate({ id, path: given, json }: RequestOf<Calls, "restateImages">): Promise<void> {
    const path = resolve(this.config.dataDir, given);
    await saveRootsOf(this.config).check(path);
    const attributes = parseAttributes(json);
    if (!isZarr3(path)) return ZarrStore.restate(path, id, attributes);
    const { ScanStore } = await import("#storage/ome-zarr");
    await ScanStore.restate(path, id, attributes.labrig ?? {});
  }

  private series(id: string): NonNullable<Images["open"]> {
    if (this.open?.layout.id === id) return this.open;
    throw new LabrigError("unavailable", `Camera "${this.camera.name}" does not have this series open. Open it again.`);
  }

  private async begin(
    request: RequestOf<Calls, "openImages">,
  ): Promise<Awaited<ReturnType<Handlers<Calls>["openImages"]>>> {
    const { camera, config } = this;
    const { id, shape, hasZ, rows, columns } = request;
    camera.checkConnected();
    if (
      !/^[\w-]{1,128}$/.test(id) ||
      shape.length > 3 ||
      shape.includes(0) ||
      columns > 1000 ||
      (request.images > 0 ? shape.length < 3 : request.path && !columns)
    )
      throw new LabrigError(
        "invalid_argument",
        "A series needs an id, up to 3 dimensions, and from 1 to 1000 columns.",
      );
    const { format } = camera;
    // The scan service of release 1 knows no channel axis.
    const stored = format.color === "rgb" && !request.keepRgb ? { ...format, color: undefined } : format;
    const layout = { id, shape, hasZ, rows, columns, format: stored };
    const storeShape = request.images > 0 ? storeShapeOf(request, format) : undefined;
    const path = request.path && resolve(config.dataDir, request.path);
    if (path) await saveRootsOf(config).check(path);
    if (path && !ZarrStore.holds(path, layout) && request.resume)
      throw new LabrigError("not_found", `The scan's images are no longer at ${path}. Put them back there.`);
    if (!request.checkOnly) {
      await this.close();
      const worker = new WorkerProxy<Series>(new URL("./worker.js", import.meta.url), {
        name: `The image writer of camera "${camera.name}"`,
        data: { ringMemory: camera.ring.memory, path, layout, format, storeShape } satisfies SeriesData,
        // Each wait within a call has a deadline of its own.
        timeoutMs: MAX_TIMER_MS,
        onCrash: () => {
          this.open = undefined;
        },
      });
      this.open = { layout: { ...layout, format }, worker, description: [] };
      await worker.call.open();
    }
    return {
      path,
      frameBytes: frameBytes(layout.format),
      freeBytes: path ? await freeBytes(path) : 0,
      bootedAtS: bootedAtS(),
      imageBytes: storeShape ? (await import("#storage/ome-zarr")).imageBytes(storeShape) : 0,
      hasPixelSize: camera.calibration !== undefined,
    };
  }

  private async describe({ id, json, offsetBytes, last }: RequestOf<Calls, "describeImages">): Promise<void> {
    const { description, worker } = this.series(id);
    if (offsetBytes === 0) description.length = 0;
    if (offsetBytes !== description.reduce((sum, part) => sum + part.length, 0) || offsetBytes > MAX_DESCRIPTION_BYTES)
      throw new LabrigError("out_of_range", "A description must come in order, and have at most 64 MiB.");
    description.push(Buffer.from(json));
    if (last) await worker.call.describe(Buffer.concat(description.splice(0)));
  }

  private async finish({ id, row }: RequestOf<Calls, "finishImages">): Promise<{ taken: Taken }> {
    if (this.pending?.id !== id || this.pending.row !== row)
      throw new LabrigError("unavailable", `Camera "${this.camera.name}" no longer has these frames. Take them again.`);
    return { taken: await this.pending.taken };
  }

  private async take(request: RequestOf<Calls, "takeImages">): Promise<Partial<Taken>> {
    const { camera } = this;
    const { layout, worker } = this.series(request.id);
    if (request.regions.length > MAX_REGIONS || !(request.timeoutS >= 0 && request.timeoutS <= 86_400))
      throw new LabrigError(
        "out_of_range",
        `At most ${MAX_REGIONS} regions can be measured, and the wait is at most a day.`,
      );
    await Promise.allSettled([this.pending?.taken]);
    this.pending = undefined;
    await camera.steady(() => this.checkReady(layout));
    await camera.sampleMoved;
    const trigger = await camera.arming.triggerForScan(request.frames, request.timeoutS, request.mayArm);
    if (!trigger) return this.takeAsTheyCome(request);

    const { acquisitionId, block, arrived } = trigger;
    const since = { acquisitionId, block, unixS: 0, spanS: 0, isAllFresh: true };
    // The trigger has the deadline, and the worker's only ends its wait.
    const storing = worker.call.take(request, since, trigger.limitS + 1, camera.calibration);
    const taken = Promise.all([storing, arrived]).then(([result]) => result);
    if (!request.mayAnswerEarly) return taken;
    await Promise.race([arrived, taken]);
    this.pending = { id: request.id, row: request.row, taken };
    return { pending: true };
  }

  /** From a running camera, whose frames in progress are thrown away. */
  private async takeAsTheyCome(request: RequestOf<Calls, "takeImages">): ReturnType<Series["take"]> {
    const { camera } = this;
    const { layout, worker } = this.series(request.id);
    const restart = await this.restartIfSlow(request.maxJitterS);
    const since = await camera.steady(async (): Promise<Since> => {
      this.checkReady(layout);
      await camera.sampleMoved;
      const now = {
        acquisitionId: camera.acquisitionId,
        block: camera.ring.head,
        unixS: unixS(),
        spanS: exposureSpanS(camera),
      };
      return restart?.acquisitionId === now.acquisitionId ? { ...now, ...restart, isAllFresh: true } : now;
    });
    return worker.call.take(request, since, 3 * since.spanS + (request.timeoutS || 10), camera.calibration);
  }

  private checkReady(layout: Layout): void {
    const { camera } = this;
    camera.checkConnected();
    if (!camera.acquiring) throw new LabrigError("not_ready", `Camera "${camera.name}" has stopped acquiring.`);
    if (!sameFormat(camera.format, layout.format))
      throw new LabrigError(
        "not_ready",
        `Camera "${camera.name}" now gives ${describeFormat(camera.format)} frames, and a scan's must all be ${describeFormat(layout.format)}.`,
      );
  }

  /** A running camera begins its next exposure up to a frame period from now. One that starts anew begins it at once. */
  private async restartIfSlow(maxJitterS: number): Promise<Pick<Since, "acquisitionId" | "block"> | undefined> {
    const { camera } = this;
    const isSlow = maxJitterS > 0 && camera.framePeriodS * camera.timeBinning > maxJitterS;
    if (!isSlow || camera.settings.triggerMode !== "internal") return undefined;
    await camera.sampleMoved;
    const block = await camera.restart();
    return block === undefined ? undefined : { acquisitionId: camera.acquisitionId, block };
  }
}
