import { answerIsOptional, messageOf, Signal } from "#base";
import type { Json } from "#contract";
import type { CameraValues } from "./camera-values.js";
import type { Camera } from "./camera.js";

const ASK_EVERY_MS = 100;

/** Sets what a driver asks for on behalf of another device, so that frames are labelled with it and it is stored. */
export class RequestedSettings {
  private readonly wake = new Signal();
  private isFollowing = false;
  private isClosed = false;

  constructor(
    private readonly camera: Camera,
    private readonly values: CameraValues,
  ) {}

  /** Call it whenever the camera has changed. */
  onChange(): void {
    if (!this.isFollowing && this.isWanted) void this.follow();
  }

  close(): void {
    this.isClosed = true;
    this.wake.notify();
  }

  private get isWanted(): boolean {
    return !this.isClosed && this.camera.connected && this.camera.info.requestsSettings === true;
  }

  private async follow(): Promise<void> {
    this.isFollowing = true;
    let failure: string | undefined;
    while (this.isWanted) {
      const requested = Object.entries((await this.ask(failure).catch(answerIsOptional)) ?? {});
      failure = await this.setAll(requested).then(() => undefined, messageOf);
      if (requested.length === 0) await this.wake.until(() => this.isClosed, ASK_EVERY_MS);
    }
    this.isFollowing = false;
  }

  private ask(failure?: string): Promise<Record<string, Json>> {
    const { camera } = this;
    return camera.steady(() => camera.callDriver((driver) => driver.requestedSettings(failure)));
  }

  private async setAll(requested: [string, Json][]): Promise<void> {
    const { values } = this;
    const device = this.camera.name;
    for (const [name, value] of requested) {
      if (name === "exposure_s") await values.configure({ device, exposureS: Number(value) });
      else if (name === "camera_binning")
        await values.configure({ device, binning: { x: Number(value), y: Number(value) } });
      else await values.features.set(name, String(value));
    }
  }
}
