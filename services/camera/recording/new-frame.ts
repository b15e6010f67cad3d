// A snapshot's own exposure.
import { LabrigError } from "#base";
import type { Bus } from "#bus";
import { sliceInfo, type Block, type BlockInfo } from "#frames";
import { FrameStream } from "#frames/transport";
import type { Camera } from "../camera.js";
import { exposureSpanS, freshMark, type FreshMark } from "../images/fresh-mark.js";

/** How long a frame may take beyond its exposure, and a filter's image beyond its frame. */
const DEADLINE_S = 10;

function endsAfter(mark: FreshMark, block: BlockInfo): boolean {
  const last = sliceInfo(block, block.count - 1, 1);
  if (last.acquisitionId !== mark.acquisitionId) return last.acquisitionId > mark.acquisitionId;
  return last.firstIndex >= mark.index && last.timestampS >= mark.timestampS;
}

async function awaitFrame(camera: Camera, mark: FreshMark): Promise<void> {
  const hasCome = (): boolean => {
    const block = camera.ring.describe(camera.ring.head - 1);
    return block !== undefined && endsAfter(mark, block);
  };
  const limitS = 3 * exposureSpanS(camera) + DEADLINE_S;
  await camera.frameArrived.until(() => hasCome() || !camera.acquiring, limitS * 1000);
  if (hasCome()) return;
  camera.checkConnected();
  if (!camera.acquiring) throw new LabrigError("stopped", `Camera "${camera.name}" was stopped before it had a frame.`);
  throw new LabrigError(
    "timeout",
    `Camera "${camera.name}" gave no frame within ${Math.round(limitS)} s. Check whether it waits for a trigger.`,
  );
}

/**
 * Runs `use` once the camera has a frame that was exposed after this call. A stopped camera is started for that, and
 * stopped afterwards. With `isOneEnough` it is triggered if it can be, which lights the sample for that frame only.
 */
export async function withNewFrame<T>(
  camera: Camera,
  isOneEnough: boolean,
  use: (mark: FreshMark) => Promise<T>,
): Promise<T> {
  if (camera.armed)
    throw new LabrigError("busy", `Camera "${camera.name}" is armed, so it takes no new frame. Disarm it first.`);
  const mark = await freshMark(camera);
  if (camera.acquiring) return awaitFrame(camera, mark).then(() => use(mark));

  await (isOneEnough ? camera.arming.startForScan(1) : camera.start());
  const { acquisitionId } = camera;
  try {
    const trigger = await camera.arming.triggerForScan(1, DEADLINE_S, isOneEnough);
    const afterStop = { acquisitionId, index: 0, timestampS: 0 };
    await (trigger ? trigger.arrived : awaitFrame(camera, afterStop));
    return await use(afterStop);
  } finally {
    await camera.arming.disarm("scan");
    // Another acquisition is somebody else's, who has started the camera meanwhile.
    await camera.steady(() => (camera.acquisitionId === acquisitionId ? camera.endAcquisition() : undefined));
  }
}

/** The filter service's first image that is of a frame after the mark. */
export async function newImage(bus: Bus, name: string, stream: string, mark: FreshMark): Promise<Block> {
  const options = { stream, mode: "newest", labels: true, color: true } as const;
  const images = await FrameStream.open(bus.pixels, { kind: "filters", name }, options);
  try {
    for (const endMs = performance.now() + DEADLINE_S * 1000; performance.now() < endMs;) {
      const image = await images.readOrExplain(endMs - performance.now());
      if (!image) break;
      if (endsAfter(mark, image)) return image;
    }
  } finally {
    images.close();
  }
  throw new LabrigError(
    "timeout",
    `The filters of camera "${name}" gave no new image within ${DEADLINE_S} s. They may be slow, or need more frames.`,
  );
}
