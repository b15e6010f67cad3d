// What the cameras have seen of the sample. It lasts as long as the browser's tab.
import type { CameraStatus } from "#contract";
import { currentLab } from "../lab/state.js";
import { numberOf, valueOf, type Device } from "../lab/device.js";
import { Store } from "../lab/store.js";
import type { SampleStage } from "../stage/use-sample-stage.js";
import { paint, paintRgb } from "../viewer/colour-maps.js";
import { PictureStream, type Picture } from "../viewer/picture-stream.js";
import type { Shown } from "../viewer/shown.js";
import { hasDetail, PATCH_SIDE_PX, shrunk, withPatch, type Patch, type Seen } from "./patches.js";
import { NEWS_DELAY_MS, Rest, type Standing } from "./rest.js";
import { outlineOf } from "./view.js";

const STREAM_PAUSE_MS = 200;
/** A picture of the same place is renewed this often. */
const RENEW_EVERY_MS = 1000;
/** Noise at full contrast would outshine the sample. */
const NOISE_DIMMING = 5;

export const seen = new Store<Seen>({ patches: [], dropped: 0 });

export function forgetSeen(camera: string): void {
  seen.set({ patches: seen.get().patches.filter((patch) => patch.camera !== camera), dropped: 0 });
}

function patchOf(picture: Picture, status: CameraStatus, { placeUm }: Standing): Omit<Patch, "camera"> {
  const { tile, pixels, color, statistics, frameWidth, frameHeight } = picture;
  const raster = shrunk({ values: pixels, width: tile.width, channels: color ? 3 : 1 });
  const isDetailed = hasDetail(raster);
  const { low, high } = statistics;
  const levels = { low, high: isDetailed ? high : low + NOISE_DIMMING * (high - low) };
  const image = document.createElement("canvas");
  if (color) paintRgb(image, raster, levels);
  else paint(image, raster, { ...levels, map: "Grey" });
  return {
    placeUm,
    pixelUm: status.calibration!.pixelWidthUm,
    outlineUm: outlineOf(status.calibration!, placeUm, tile),
    isWhole: tile.x1 - tile.x0 === frameWidth && tile.y1 - tile.y0 === frameHeight,
    hasDetail: isDetailed,
    image,
  };
}

function standingOf({ online, pid, camera: status }: Device, stage: SampleStage): Standing | undefined {
  const { xyUm, moving, x, y } = stage;
  if (!online || !status?.calibration || !xyUm || moving) return undefined;
  const noiseUm = Math.hypot(x!.axis.tolerance * x!.umPerUnit!, y!.axis.tolerance * y!.umPerUnit!);
  return {
    placeUm: xyUm,
    toleranceUm: Math.max(noiseUm, 2 * status.calibration.pixelWidthUm),
    setup: JSON.stringify([pid, status.calibration]),
    acquisitionId: status.acquisitionId,
  };
}

/** Puts one camera's pictures on the map. */
class Collector {
  private camera?: Device;
  private rest?: Rest;
  private zero = "";
  private last?: { rest: Rest; timestampS: number; atMs: number };
  private ownStreams = 0;

  constructor(private readonly name: string) {}

  /** To be told of each change of the camera or the stage. */
  follow(camera: Device, stage: SampleStage): void {
    this.camera = camera;
    const standing = standingOf(camera, stage);
    const nowMs = performance.now();
    this.rest = standing && (this.rest?.after(standing, nowMs) ?? new Rest(standing, nowMs));
    if (!stage.xyUm) return;
    // After homing, the same numbers are other places.
    const zero = JSON.stringify(
      [stage.x!, stage.y!].map(({ stage, axis }) => [
        stage.name,
        axis.name,
        axis.referenceId,
        axis.offset,
        axis.inverted,
      ]),
    );
    if (zero === this.zero) return;
    this.zero = zero;
    this.rest &&= new Rest(this.rest.standing, nowMs);
    forgetSeen(this.name);
  }

  /** While no map shows, the live image's pictures serve, and cost the lab nothing more. */
  offerShown({ picture }: Shown): void {
    const filters = currentLab().devices.find(({ kind, name }) => kind === "filters" && name === this.name);
    const isDelayed = valueOf(filters, "slowdown/enabled");
    if (this.ownStreams === 0 && !isDelayed) this.offer(picture);
  }

  /** Fetches small pictures, until what it returns is called. */
  watch(): () => void {
    const source = { kind: "camera", device: this.name, stream: "" };
    const stream = new PictureStream(source, ({ picture }) => picture && this.offer(picture), STREAM_PAUSE_MS);
    stream.look({ width: PATCH_SIDE_PX, height: PATCH_SIDE_PX });
    this.ownStreams++;
    return () => {
      this.ownStreams--;
      stream.close();
    };
  }

  private offer(picture: Picture): void {
    const { camera, rest, last } = this;
    const status = camera?.camera;
    if (!rest || !status || picture.frameWidth !== status.frameWidth || picture.frameHeight !== status.frameHeight)
      return;
    const timeBin = valueOf(camera, "binning/enabled") ? numberOf(camera, "binning/time") : 1;
    if (!rest.beganBefore(picture, timeBin * Math.max(status.framePeriodS, status.exposureS))) return;
    const { timestampS } = picture;
    const atMs = performance.now();
    const isTooSoon = last && status.acquiring && atMs - last.atMs < RENEW_EVERY_MS;
    if (last?.rest === rest && (isTooSoon || last.timestampS === timestampS)) return;
    this.last = { rest, timestampS, atMs };
    // The stage may have set off already, with the news still on its way.
    setTimeout(() => {
      if (this.rest !== rest) return;
      const patch = { ...patchOf(picture, status, rest.standing), camera: this.name };
      seen.set(withPatch(seen.get(), patch, rest.standing.toleranceUm));
    }, NEWS_DELAY_MS);
  }
}

const collectors = new Map<string, Collector>();

export function collectorOf(camera: string): Collector {
  if (!collectors.has(camera)) collectors.set(camera, new Collector(camera));
  return collectors.get(camera)!;
}
