import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { reportedElsewhere } from "#base";
import type { Bus } from "#bus";
import type { LabConfig } from "#config";
import {
  CameraService,
  FileService,
  ImagesService,
  MosaicService,
  ViewingService,
  type FrameRange,
  type Json,
} from "#contract";
import { KIND_NAMES, sectionOf, type CameraConfig } from "#devices";
import { FramePublisher, type Feed } from "#frames/transport";
import { fileHandlers, ServedDevice, stateDir, Viewing, watchDisks, type RunningService } from "#runtime";
import { StateFile } from "#system";
import { boolean, ValueTree, type Stored } from "#values";
import type { Acquisition } from "./acquisition/history.js";
import type { CameraSettings } from "./acquisition/settings.js";
import { Calibrator } from "./calibration/calibrator.js";
import { addCalibration } from "./calibration/values.js";
import { shouldRunAfterCrash } from "./camera-state.js";
import { cameraMetrics } from "./camera-status.js";
import { CameraValues } from "./camera-values.js";
import { Camera, type CameraListener } from "./camera.js";
import { ConnectionMonitor } from "./connection-monitor.js";
import { DriverThread } from "./driver-thread.js";
import { cameraHandlers } from "./handlers.js";
import { Images } from "./images/images.js";
import { Mosaics } from "./mosaic/mosaics.js";
import { diskUseOf } from "./recording/disk-use.js";
import { Autosave } from "./recording/autosave.js";
import { LabReader } from "./recording/lab-state.js";
import { acquisitionLabel } from "./recording/labels.js";
import { RecorderProxy } from "./recording/recorder-proxy.js";
import { RecordingRequests } from "./recording/requests.js";
import { RequestedSettings } from "./requested-settings.js";
import { followSample } from "./sample-link.js";
import { addLineCheck } from "./status-values.js";

/** A file to replay can turn up later, as a real camera can, unless it is all that the lab was started for. */
function mayBeAbsent({ traits: { source } }: CameraConfig, config: LabConfig): boolean {
  const deviceCount = KIND_NAMES.flatMap((kind) => Object.keys(config[sectionOf(kind)])).length;
  return source === "hardware" || (source === "file" && !config.hasReplayFlag && deviceCount > 1);
}

function feedOf(camera: Camera): Feed {
  return {
    log: camera.ring,
    isOutdated: ({ acquisitionId }) => camera.runsFreely && acquisitionId !== camera.acquisitionId,
    labelOf({ acquisitionId }) {
      const acquisition = camera.acquisitions.get(acquisitionId);
      return acquisition && { settings: acquisition.pixelSettings };
    },
  };
}

/** Joins a camera to its recorder, its values and the bus. */
export class CameraServer implements CameraListener {
  private readonly camera: Camera;
  private readonly calibrator: Calibrator;
  private readonly monitor: ConnectionMonitor;
  private readonly recordings: RecorderProxy;
  private readonly tree: ValueTree;
  private readonly values: CameraValues;
  private readonly requested: RequestedSettings;
  private readonly feeds = new Map<string, Feed>();
  /** True on disk only after a crash, since a clean shutdown stops the camera. */
  private readonly wasRunning: Stored<boolean>;
  private readonly runFile: ValueTree;
  /** The camera opens, and may acquire, before these exist. */
  private publisher?: FramePublisher;
  private served?: ServedDevice;
  private isClosing = false;

  constructor(
    private readonly bus: Bus,
    private readonly config: LabConfig,
    private readonly name: string,
  ) {
    const cameraConfig = config.cameras[name]!;
    const folder = join(stateDir(config), `camera-${name}`);
    this.recordings = new RecorderProxy(name, {
      journalDir: join(folder, "recordings"),
      queueMb: cameraConfig.queue_mb,
      config,
      lostSinceLastFrame: () => this.camera.lostSinceLastFrame,
    });
    this.runFile = new ValueTree(new StateFile(join(folder, "acquisition.json")));
    this.wasRunning = this.runFile.stored("acquiring", boolean(), false);
    const measurementsPath = join(folder, `calibration-${cameraConfig.traits.storedAs}.json`);
    this.calibrator = new Calibrator(cameraConfig, measurementsPath, () => this.onCalibration());
    this.camera = new Camera(
      {
        name,
        isHardware: cameraConfig.traits.source === "hardware",
        mayBeAbsent: mayBeAbsent(cameraConfig, config),
        wasRunning: this.wasRunning.value,
        calibrator: this.calibrator,
        linkDriver: (counts, events) => new DriverThread({ name, config: cameraConfig, counts }, events),
      },
      this,
    );
    this.feeds.set("frames", { log: this.camera.ring, checkReady: () => this.camera.checkConnected() });
    this.monitor = new ConnectionMonitor(this.camera, join(folder, "driver.json"));
    const valuesPath = join(folder, `values-${cameraConfig.traits.storedAs}.json`);
    const valuesFile = new StateFile<{ values: Record<string, Json> }>(valuesPath);
    this.tree = new ValueTree(valuesFile);
    this.values = new CameraValues(this.tree, this.camera, valuesFile.read()?.values ?? {});
    this.requested = new RequestedSettings(this.camera, this.values);
    addCalibration(this.tree, this.camera, this.calibrator);
  }

  async start(): Promise<RunningService> {
    const { bus, config, name, camera, recordings, tree, values, calibrator } = this;
    const address = { kind: "camera", name } as const;
    await Promise.all([recordings.recover(), this.monitor.open()]);
    const publisher = new FramePublisher(bus.pixels, address, this.feeds);
    this.publisher = publisher;
    const lab = new LabReader(bus, config);
    const requests = new RecordingRequests({ bus, tree, camera, recordings, lab, dataDir: config.dataDir });
    await requests.applyPretrigger();
    const autosave = new Autosave(bus, tree, name, requests, recordings);
    const noteRecording = addLineCheck(tree, camera);
    followSample(bus, config.cameras[name]!.traits, camera);
    calibrator.follow(bus);
    tree.onChange(() => this.noteReportedSize());

    const diskMetrics = watchDisks(config);
    const served = await ServedDevice.open(bus, address, {
      values: tree,
      beforeReading: (paths) => values.features.listed.refresh(paths),
      metrics: () => [...cameraMetrics(camera), ...recordings.metrics(), ...publisher.metrics(), ...diskMetrics()],
    });
    const images = new Images(camera, config);
    const mosaics = new Mosaics(config, () => this.isRecording());
    served.implement(CameraService, cameraHandlers({ camera, values, recordings, requests, calibrator }));
    served.implement(ImagesService, images.handlers());
    served.implement(MosaicService, mosaics.handlers());
    served.implement(FileService, fileHandlers(bus, config));
    const viewing = new Viewing(bus, config, () => diskUseOf(recordings));
    served.implement(ViewingService, viewing.handlers());
    recordings.onStateChange = (recording) => {
      noteRecording(recording);
      served.emit({ recording });
    };
    this.served = served;
    this.announce();

    return {
      halt() {
        autosave.close();
        return recordings.halt();
      },
      stop: async () => {
        viewing.close();
        await Promise.all([
          mosaics.abort("The lab is shutting down."),
          served.close(() => this.close(autosave, images)),
        ]);
      },
    };
  }

  isRecording(): boolean {
    return this.recordings.capturing !== undefined;
  }

  async onNewCamera(): Promise<CameraSettings> {
    const { camera, feeds } = this;
    const { ring } = camera;
    if (feeds.get("frames")?.log !== ring) {
      await this.recordings.follow(ring);
      feeds.set("frames", feedOf(camera));
      ring.follow(() => {
        this.publisher?.pump();
        camera.onFrames();
      });
    }
    return this.values.declare();
  }

  onAcquisition(acquisition: Acquisition): Promise<void> {
    return this.recordings.noteAcquisition(acquisition.id, acquisitionLabel(acquisition, this.camera.isHardware));
  }

  onLostAtEnd(lost: FrameRange): void {
    this.recordings.noteLostAtEnd(lost);
  }

  onChange(): void {
    this.announce();
    this.publisher?.pump();
    this.monitor.onChange();
    this.requested.onChange();
    if (!this.isClosing && !this.camera.acquiring) this.recordings.noteCameraStopped();
    this.wasRunning.value = shouldRunAfterCrash(this.camera.state);
    this.runFile.save();
  }

  async onLost(reason: string): Promise<void> {
    if (!this.isClosing) await this.recordings.interrupt(reason);
  }

  onBroken(reason: string): void {
    const { recordings } = this;
    this.monitor.leaveFault(reason);
    this.announce();
    // An exit would wait for ever for a thread that is stuck in a vendor's call.
    void recordings
      .interrupt(reason)
      .then(() => recordings.close())
      .finally(() => process.kill(process.pid, "SIGKILL"));
  }

  /** A driver that knows its pixel size has a feature of this name. */
  private noteReportedSize(): void {
    const isReported = Object.hasOwn(this.camera.info.features, "pixel_size_um");
    this.calibrator.noteReported(isReported ? this.values.features.known("pixel_size_um") : undefined);
  }

  private onCalibration(): void {
    const { camera } = this;
    const { calibration } = camera;
    const acquisition = camera.acquiring ? camera.acquisitions.get(camera.acquisitionId) : undefined;
    if (acquisition && !isDeepStrictEqual(acquisition.calibration, calibration)) {
      const isNewSize = acquisition.calibration?.pixelSizeUm !== calibration?.pixelSizeUm;
      acquisition.calibration = calibration;
      const size = calibration ? `${calibration.pixelSizeUm} um, unbinned` : "unknown";
      if (isNewSize && this.isRecording())
        this.recordings.logEvent(`The pixel size is now ${size}.`).catch(reportedElsewhere);
    }
    this.announce();
  }

  private announce(): void {
    this.served?.emit({ camera: this.camera.status() });
  }

  private async close(autosave: Autosave, images: Images): Promise<void> {
    this.isClosing = true;
    autosave.close();
    this.values.features.close();
    this.requested.close();
    // Side by side, since closing a real camera can take longer than Windows allows at a shutdown.
    const results = await Promise.allSettled([this.monitor.close(), this.recordings.close()]);
    this.publisher?.close();
    await images.close();
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
}
