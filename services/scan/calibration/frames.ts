import { randomUUID } from "node:crypto";
import { LabrigError, onlyCleanup } from "#base";
import { stub, type Address, type Bus, type Stub } from "#bus";
import { CameraService, ImagesService, type CameraStatus } from "#contract";
import { hasReached, pixelsOf, positionAfter } from "#frames";
import { newestFrame } from "#frames/transport";
import type { Image } from "#kernels";

const FETCH_MS = 10_000;

/** Takes frames as a scan does, triggered where the camera can be, and brings their pixels here. */
export class FrameTaker {
  private readonly id = randomUUID();
  private readonly address: Address;
  private readonly controls: Stub<typeof CameraService>;
  private readonly images: Stub<typeof ImagesService>;

  /** `before` is how the camera was found. */
  constructor(
    private readonly bus: Bus,
    private readonly before: CameraStatus,
  ) {
    this.address = { kind: "camera", name: before.name };
    this.controls = stub(bus.commands, CameraService, this.address);
    this.images = stub(bus.commands, ImagesService, this.address);
  }

  async open(): Promise<void> {
    await this.controls.startAcquisition({ scanFrames: 1 });
    await this.images.openImages({ id: this.id });
  }

  /** A grey frame whose exposure begins after this call. */
  async take(): Promise<Image> {
    const { acquisitionId, lastIndex } = await this.images.takeImages({ id: this.id, frames: 1, mayArm: true });
    const timeoutMs = FETCH_MS + 3000 * this.before.framePeriodS;
    const block = await newestFrame(this.bus.pixels, this.address, "", timeoutMs, "Check the camera.");
    if (!hasReached(positionAfter(block), { acquisitionId, nextIndex: lastIndex + 1 }))
      throw new LabrigError("device_error", `Camera "${this.before.name}" gave an old frame. Try again.`);
    return { width: block.width, height: block.height, pixels: pixelsOf(block.dtype, block.bytes) };
  }

  /** Leaves the camera as it was found. */
  async close(): Promise<void> {
    await this.images.closeImages({ id: this.id }).catch(onlyCleanup);
    if (!this.before.acquiring) await this.controls.stopAcquisition();
  }
}
