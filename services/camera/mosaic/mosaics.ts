import { LabrigError, MAX_TIMER_MS, reportedElsewhere } from "#base";
import type { Handlers, RequestOf } from "#bus";
import type { LabConfig } from "#config";
import type { MosaicService } from "#contract";
import { WorkerProxy } from "#system";
import type { Exporter } from "./worker.js";

/** Exports the mosaics of scans whose images are on this camera's PC, one export at a time. */
export class Mosaics {
  private running?: { worker: WorkerProxy<Exporter>; ended: Promise<unknown> };

  constructor(
    private readonly config: LabConfig,
    private readonly isRecording: () => boolean,
  ) {}

  handlers(): Handlers<typeof MosaicService> {
    return {
      exportMosaic: (request) => this.export(request),
      abortMosaic: (_, { who }) => this.abort(`The export was aborted by ${who}.`).then(() => ({})),
    };
  }

  async abort(reason: string): Promise<void> {
    const { running } = this;
    await running?.worker.call.abort(reason).catch(reportedElsewhere);
    await running?.ended;
  }

  private async export(request: RequestOf<typeof MosaicService, "exportMosaic">): ReturnType<Exporter["run"]> {
    if (this.running) throw new LabrigError("busy", "Another mosaic is being exported. Wait for it.");
    if (this.isRecording())
      throw new LabrigError("busy", "The camera is recording, and needs the disk. Export the mosaic afterwards.");
    const worker = new WorkerProxy<Exporter>(new URL("./worker.js", import.meta.url), {
      name: "The export of the mosaic",
      data: this.config,
      // An export takes as long as its size demands. Each of its writes has a deadline.
      timeoutMs: MAX_TIMER_MS,
      onCrash: reportedElsewhere,
    });
    const exported = worker.call.run(request).finally(() => {
      this.running = undefined;
      return worker.close();
    });
    this.running = { worker, ended: Promise.allSettled([exported]) };
    return exported;
  }
}
