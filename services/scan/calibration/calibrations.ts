import { LabrigError, quote } from "#base";
import type { Bus, Handlers } from "#bus";
import type { CalibrationService } from "#contract";

interface Running {
  camera: string;
  controller: AbortController;
  ended: Promise<unknown>;
}

/** The calibrations that are being measured. */
export class Calibrations {
  private readonly running = new Set<Running>();

  constructor(private readonly bus: Bus) {}

  handlers(): Handlers<typeof CalibrationService> {
    return {
      calibrateCamera: async (request, { who }) => {
        const controller = new AbortController();
        const work = import("./calibrate.js").then(({ calibrate }) =>
          calibrate(this.bus, request, who, controller.signal),
        );
        const running = { camera: request.camera, controller, ended: Promise.allSettled([work]) };
        this.running.add(running);
        return { result: await work.finally(() => this.running.delete(running)) };
      },
      abortCalibration: async ({ camera }, { who }) => {
        await this.abort(`The calibration was aborted by ${who}.`, camera);
        return {};
      },
    };
  }

  /** Returns what it did, as sentences, once the devices are free. */
  async abort(reason: string, camera = ""): Promise<string[]> {
    // A request names no camera only in a lab that has one.
    const chosen = [...this.running].filter((each) => !camera || !each.camera || each.camera === camera);
    for (const { controller } of chosen) controller.abort(new LabrigError("stopped", reason));
    await Promise.all(chosen.map(({ ended }) => ended));
    return chosen.map(
      (each) => `Aborted the calibration of ${each.camera ? `camera ${quote(each.camera)}` : "the camera"}.`,
    );
  }
}
