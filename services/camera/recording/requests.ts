import { randomUUID } from "node:crypto";
import { hasCode, LabrigError, log, messageOf, quote, Serial, unixS } from "#base";
import type { Bus, RequestOf } from "#bus";
import { cameraParameters, withPrefix } from "#cam-control";
import type { Calibration, CameraService, Recording } from "#contract";
import { formatOf, frameBytes, hideStatusLines, sliceInfo, type Block, type FrameFormat } from "#frames";
import { FrameStream, newestFrame } from "#frames/transport";
import type { RecordingMetadata } from "#storage";
import type { ValueTree } from "#values";
import type { Camera } from "../camera.js";
import type { FreshMark } from "../images/fresh-mark.js";
import type { RecordingPlan } from "./record.js";
import { fetchFilterMetadata, guiSettings } from "./filter-metadata.js";
import type { LabReader } from "./lab-state.js";
import { acquisitionLabel } from "./labels.js";
import { chooseName, type NameRequest } from "./naming.js";
import { newImage, withNewFrame } from "./new-frame.js";
import type { RecorderProxy } from "./recorder-proxy.js";
import { addSaveValues, IMAGE_SOURCES, type SaveValues } from "./save-values.js";
import { StreamFeed } from "./stream-feed.js";

type RecordRequest = Partial<RequestOf<typeof CameraService, "startRecording">>;
type SnapshotRequest = Partial<RequestOf<typeof CameraService, "saveSnapshot">>;

const IMAGE_DEADLINE_MS = 10_000;
/** An image counts as old after this time and two frame periods. */
const RECENT_S = 1;

interface RequestParts {
  bus: Bus;
  tree: ValueTree;
  camera: Camera;
  recordings: RecorderProxy;
  lab: LabReader;
  dataDir: string;
}

/** Turns requests to record or snap into plans for the recorder, filling in from the values. */
export class RecordingRequests {
  private readonly values: SaveValues;
  /** One at a time, since each holds an image in memory. */
  private readonly snapshots = new Serial();

  constructor(private readonly parts: RequestParts) {
    this.values = addSaveValues(parts.tree, parts.camera, parts.recordings, {
      record: () => this.record({ waitForAcquisition: true }),
      snapshot: () => this.snapshot({}),
      applyPretrigger: () => this.applyPretrigger(),
      checkSource: (source) => this.checkSource(source),
    });
  }

  applyPretrigger(): Promise<void> {
    return this.parts.recordings.call.setPretrigger(this.values.pretriggerFrames());
  }

  async record(request: RecordRequest): Promise<Recording> {
    const { bus, camera, recordings, lab } = this.parts;
    const { save } = this.values;
    camera.checkConnected();
    await camera.arming.giveWay();
    let wasStopped = !camera.acquiring;
    const source = request.source && request.source !== "camera" ? request.source : undefined;
    const feed =
      source === undefined ? undefined : await StreamFeed.open(bus, camera, source, !request.waitForAcquisition);
    const starting = camera.steady(() => {
      camera.checkConnected();
      wasStopped ||= !camera.acquiring;
      const named = request.path !== undefined;
      const plan: RecordingPlan = {
        ...this.plan(request, feed ? formatOf(feed.first) : camera.format, false),
        source,
        frameLimit: request.frames ?? (!named && save.limitFrames.value ? save.frames.value : 0),
        framesPerFile: request.framesPerFile ?? (!named && save.split.value ? save.framesPerFile.value : 0),
        cameraWarnings: camera.isHardware ? camera.info.warnings : undefined,
        singleShot: save.mode.value === "single_shot",
        // A stream's indices need not be consecutive, so only the table can tell them.
        frameInfo: camera.frameInfo || feed !== undefined,
      };
      plan.needsAcquisition = plan.frameLimit > 0 && !request.waitForAcquisition;
      const filters = fetchFilterMetadata(bus, camera.name, plan.frame, save.background.value, source);
      return recordings.start(plan, { filters, lab: lab.read() }, feed);
    });
    starting.catch(() => feed?.close());
    const recording = await starting;
    if (!request.waitForAcquisition) {
      await camera.start().catch(async (error: Error) => {
        await recordings.interrupt(error.message);
        throw error;
      });
      if (wasStopped && camera.info.lightsSample)
        this.stopCameraAfterwards().catch((error: unknown) => log(`The shutter may be open. ${messageOf(error)}`));
    }
    return recording;
  }

  snapshot(request: SnapshotRequest): Promise<Recording> {
    const { bus, camera, recordings, lab } = this.parts;
    const source = request.source || this.values.snapshot.source.value;
    const take = async (mark?: FreshMark): Promise<{ own: Block; image: Block }> => {
      const own = await this.newestOwn();
      return { own, image: await this.displayed(source, own, mark) };
    };
    return this.snapshots.run(async () => {
      // A filter may need several frames for an image.
      const isOneEnough = source === "camera" || source === "standard";
      const { own, image } = await (request.newFrame ? withNewFrame(camera, isOneEnough, take) : take());
      const plan = { ...this.plan(request, formatOf(image), true), source };
      const isRecent =
        request.newFrame || (camera.acquiring && unixS() - image.timestampS < RECENT_S + 2 * own.periodS);
      // The stage may have moved since an older image was taken.
      const [filters, labState] = await Promise.all([
        fetchFilterMetadata(bus, camera.name, image, "none", source),
        isRecent ? lab.read() : undefined,
      ]);
      plan.metadata = {
        ...this.metadata(image, camera.acquisitions.get(image.acquisitionId)?.calibration),
        lab: labState,
      };
      const ageS = own.timestampS - image.timestampS;
      const warning =
        ageS > RECENT_S + 2 * own.periodS
          ? `This image is ${ageS.toFixed(1)} s older than the camera's newest frame.`
          : undefined;
      return recordings.snapshot(plan, image, { ...filters, warning });
    });
  }

  /** A camera that opens a shutter would otherwise go on bleaching the sample. */
  private async stopCameraAfterwards(): Promise<void> {
    const { camera, recordings } = this.parts;
    await recordings.untilNoneCaptures();
    await camera.steady(async () => {
      if (camera.runsFreely && !recordings.capturing) await camera.endAcquisition();
    });
    // The next recording has begun at once.
    if (recordings.capturing) await this.stopCameraAfterwards();
  }

  private plan(
    request: NameRequest & { saveSettings?: boolean; addCameraName?: boolean },
    frame: FrameFormat,
    isSnapshot: boolean,
  ): RecordingPlan {
    const { camera, tree, dataDir } = this.parts;
    const suffix = request.addCameraName ? `_${camera.name}` : "";
    return {
      id: randomUUID(),
      ...chooseName({ ...request, suffix }, this.values, dataDir, isSnapshot),
      frame,
      frameLimit: 1,
      framesPerFile: 0,
      singleShot: false,
      isSnapshot,
      frameInfo: false,
      saveSettings: request.saveSettings ?? this.values.save.settings.value,
      settings: {
        ...withPrefix("cam/", cameraParameters(camera.status(), tree.get())),
        ...guiSettings("camera", tree.get()),
      },
      label: acquisitionLabel(camera.inForce, camera.isHardware),
      metadata: this.metadata(frame, camera.calibration),
    };
  }

  private metadata(frame: FrameFormat, calibration: Calibration | undefined): RecordingMetadata {
    const { name, info, format } = this.parts.camera;
    // A filter's image of another size, such as a time map, has no place on the sample.
    const isOfSample = frame.width === format.width && frame.height === format.height;
    const pixelSizeUm =
      calibration && isOfSample ? { x: calibration.pixelWidthUm, y: calibration.pixelHeightUm } : undefined;
    return { camera: name, model: info.model, pixelSizeUm };
  }

  private async checkSource(source: string): Promise<void> {
    const { bus, camera } = this.parts;
    if (["camera", ...IMAGE_SOURCES].includes(source)) return;
    const address = { kind: "filters", name: camera.name } as const;
    try {
      if (source === "") throw new Error("Give standard, filtered, camera or the name of a chain.");
      const stream = await FrameStream.open(bus.pixels, address, { stream: source, mode: "newest" });
      stream.close();
    } catch (error) {
      if (hasCode(error, "not_ready")) return;
      throw new LabrigError("invalid_argument", `snapshot/source cannot be ${quote(source)}. ${messageOf(error)}`);
    }
  }

  private async displayed(source: string, own: Block, mark?: FreshMark): Promise<Block> {
    const { bus, camera } = this.parts;
    if (source === "camera") return own;
    try {
      if (mark) return await newImage(bus, camera.name, source, mark);
      const hint = camera.acquiring
        ? "Its filters may be slow, or may need more frames."
        : "The camera is stopped: start it.";
      return await newestFrame(bus.pixels, { kind: "filters", name: camera.name }, source, IMAGE_DEADLINE_MS, hint, {
        labels: true,
        color: true,
      });
    } catch (error) {
      // With no filter service, nothing is done to the standard image.
      if (source !== "standard" || !hasCode(error, "unavailable")) throw error;
      hideStatusLines(own);
      return own;
    }
  }

  /** Waits for the first frame of an acquisition that has just started: an older one has older settings. */
  private async newestOwn(): Promise<Block> {
    const { camera } = this.parts;
    const { ring } = camera;
    const isFresh = (): boolean =>
      !camera.runsFreely || ring.describe(ring.head - 1)?.acquisitionId === camera.acquisitionId;
    await camera.frameArrived.until(isFresh, IMAGE_DEADLINE_MS + camera.framePeriodS * camera.timeBinning * 1000);
    for (let attempt = 0; attempt < 10; attempt++) {
      const last = ring.head - 1;
      const block = ring.describe(last);
      if (!block || !isFresh()) continue;
      const bytes = new Uint8Array(frameBytes(block));
      const skipped = block.count - 1;
      if (ring.copy(last, skipped * bytes.length, bytes)) return { ...sliceInfo(block, skipped, 1), bytes };
    }
    camera.checkConnected();
    throw new LabrigError("not_ready", `Camera "${camera.name}" has no image yet. Start it first.`);
  }
}
