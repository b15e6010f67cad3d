import { setTimeout as sleep } from "node:timers/promises";
import { afterEffect, hasCode, LabrigError, messageOf, quote } from "#base";
import { SCAN_SERVICE, stub, type Stub } from "#bus";
import {
  CalibrationService,
  CameraService,
  type CalibrationResult,
  type CameraFeature,
  type CameraStatus,
  type OnConflict,
  type Recording,
  type Roi,
  type TriggeredFrames,
} from "#contract";
import type { FormatName } from "#storage";
import { checkOptions, Device } from "./device.js";
import { latestFrame, openFrames, type Frame, type FrameDetails, type FrameOptions, type Frames } from "./frames.js";

const PROGRESS_EVERY_S = 0.2;
/** A camera that was killed is back within seconds, and then knows the verdict. */
const OUT_OF_REACH_DEADLINE_MS = 60_000;
const RETRY_MS = 250;
const OUTCOME_UNKNOWN = "The recording has begun, and its outcome is not known.";

export interface CameraSettings {
  exposureS?: number;
  roi?: Roi;
  /** Inside the camera. */
  binning?: { x: number; y: number };
  /** Whether recordings get a table with each frame's index and time. */
  frameInfo?: boolean;
}

/** What is left out follows the camera's values. */
interface SaveOptions {
  /** On the camera's PC. A relative path is within the data folder. */
  path?: string;
  /** Left out, it follows the path's extension. */
  format?: FormatName;
  /** With a path, the default is "refuse". */
  onConflict?: OnConflict;
  saveSettings?: boolean;
}

export interface RecordingOptions extends SaveOptions {
  /** 0 is no limit. */
  frames?: number;
  framesPerFile?: number;
  /** Leave a stopped camera stopped. Otherwise the recording starts it. */
  waitForAcquisition?: boolean;
  /** Record "standard", "filtered" or a chain, and not the camera's own frames. */
  source?: string;
}

export interface SnapshotOptions extends SaveOptions {
  /** "standard" (after background subtraction), "filtered", the name of a chain, or "camera". */
  source?: string;
  /** Save a frame that is exposed after the call. A stopped camera takes one, and stays stopped. */
  newFrame?: boolean;
}

export interface CalibrateOptions {
  /** By default the stage and the axes of the camera's orientation, or else x and y of the only stage that has them. */
  stage?: string;
  xAxis?: string;
  yAxis?: string;
  /** How far each axis may go from where it stands. The default is 500. */
  maxMoveUm?: number;
  /** Measure, and store nothing. */
  checkOnly?: boolean;
}

const SAVE_OPTIONS = ["path", "format", "onConflict", "saveSettings"] as const;

/** Says what is wrong with a finished recording, if anything is. */
function incompleteError({
  verdict,
  path,
  saved,
  missed,
  missing,
  missingRangeCount,
  error,
}: Recording): LabrigError | undefined {
  if (verdict === "complete") return undefined;
  const ranges = missing.slice(0, 10).map(({ first, last }) => (first === last ? first : `${first}-${last}`));
  const gaps =
    missed > 0
      ? `, and ${missed} are missing (${ranges.join(", ")}${missingRangeCount > ranges.length ? ", …" : ""})`
      : "";
  return new LabrigError(
    "incomplete",
    `${path} is not complete (${verdict}): ${saved} frames are saved${gaps}. ${error}`.trim(),
  );
}

export class Camera extends Device {
  private readonly calls: Stub<typeof CameraService> = stub(this.bus.commands, CameraService, this.address);

  async status(): Promise<CameraStatus> {
    return (await this.calls.getCamera()).status!;
  }

  /** Values out of range are clipped: the result has what is in force. A change restarts a running acquisition. */
  async configure(settings: CameraSettings): Promise<CameraStatus> {
    // A number that is left out would count as 0.
    for (const [name, keys] of [
      ["roi", ["x0", "x1", "y0", "y1"]],
      ["binning", ["x", "y"]],
    ] as const) {
      const given = settings?.[name] as Record<string, unknown> | undefined;
      if (given !== undefined && keys.some((key) => given?.[key] === undefined))
        throw new LabrigError("wrong_type", `${name} must be { ${keys.join(", ")} }, not ${quote(given)}.`);
    }
    return (await this.calls.configureCamera(checkOptions(settings, ["exposureS", "roi", "binning", "frameInfo"])))
      .status!;
  }

  async start(): Promise<CameraStatus> {
    return (await this.calls.startAcquisition()).status!;
  }

  async stop(): Promise<CameraStatus> {
    return (await this.calls.stopAcquisition()).status!;
  }

  /** From now on the camera exposes only when it is triggered, and takes this many frames each time. */
  async arm(options: { frames?: number } = {}): Promise<CameraStatus> {
    const { frames } = checkOptions(options, ["frames"]);
    if (frames === 0) throw new LabrigError("out_of_range", "A trigger takes at least 1 frame.");
    return (await this.calls.armCamera({ frames })).status!;
  }

  /** Resolves once the frames have come. All were exposed after this call began. */
  async trigger(options: { timeoutS?: number } = {}): Promise<TriggeredFrames> {
    return (await this.calls.triggerCamera(checkOptions(options, ["timeoutS"]))).frames!;
  }

  /** Puts an armed camera back as it was: running freely, or stopped. */
  async disarm(): Promise<CameraStatus> {
    return (await this.calls.disarmCamera()).status!;
  }

  /** Measures the pixel size and the orientation by moving the stage, and stores them for the objective in use. */
  async calibrate(options: CalibrateOptions = {}): Promise<CalibrationResult> {
    const request = checkOptions(options, ["stage", "xAxis", "yAxis", "maxMoveUm", "checkOnly"]);
    if (request.maxMoveUm === 0) throw new LabrigError("out_of_range", "The longest move must be above 0 µm.");
    const calls = stub(this.bus.commands, CalibrationService, SCAN_SERVICE);
    return (await calls.calibrateCamera({ ...request, camera: this.name })).result!;
  }

  /** Stops the stage where it is. */
  async abortCalibration(): Promise<void> {
    await stub(this.bus.commands, CalibrationService, SCAN_SERVICE).abortCalibration({ camera: this.name });
  }

  /** All of the camera's own settings, readings and commands, as they are now. */
  async features(): Promise<CameraFeature[]> {
    const features: CameraFeature[] = [];
    let offset = 0;
    do {
      const page = await this.calls.listFeatures({ offset });
      features.push(...page.features);
      offset = page.nextOffset;
    } while (offset > 0);
    return features;
  }

  /** Reads a feature, as text. */
  async feature(name: string): Promise<string> {
    return (await this.calls.getFeature({ name })).value;
  }

  /** Sets a feature and keeps it among the camera's values, or runs a command. Returns what the camera made of it. */
  async setFeature(name: string, value: string | number | boolean): Promise<string> {
    return (await this.calls.setFeature({ name, value: String(value) })).value;
  }

  /** Frames that the camera takes after this resolves are in the stream. */
  frames(options: FrameOptions = {}): Promise<Frames> {
    return openFrames(this.bus, this.address, options);
  }

  /** The last frame that the camera took, which may be older than this call. While it runs freely, it has the settings in force. */
  latestFrame(options: { timeoutS?: number } & FrameDetails = {}): Promise<Frame> {
    return latestFrame(this.bus, this.address, options);
  }

  /** Records a number of frames. Fails with the code "incomplete" unless every one is on disk. */
  async record(options: RecordingOptions & { frames: number }): Promise<Recording> {
    if (!(options?.frames > 0))
      throw new LabrigError(
        "invalid_argument",
        "record() needs a number of frames. For a recording with no limit, use startRecording().",
      );
    const recording = await this.waitForRecording((await this.startRecording(options)).id);
    if (recording.saved < options.frames)
      throw new LabrigError(
        "incomplete",
        `${recording.path} was stopped after ${recording.saved} of its ${options.frames} frames.`,
      );
    return recording;
  }

  /** Returns once the file is open. The recording goes on if this program ends. */
  async startRecording(options: RecordingOptions = {}): Promise<Recording> {
    return (
      await this.calls.startRecording(
        checkOptions(options, [...SAVE_OPTIONS, "frames", "framesPerFile", "waitForAcquisition", "source"]),
      )
    ).recording!;
  }

  /** Stops a recording, by default the latest, and then does as `waitForRecording`. */
  async stopRecording(id = ""): Promise<Recording> {
    const { recording } = await this.calls.stopRecording({ id, noWait: true });
    if (!recording) throw new LabrigError("not_found", `Camera "${this.name}" has not recorded anything.`);
    return this.waitForRecording(recording.id);
  }

  /** How a recording, by default the latest, stands. Undefined if the camera has never recorded. */
  async recording(id = ""): Promise<Recording | undefined> {
    return (await this.calls.getRecording({ id })).recording;
  }

  /** Waits until a recording has ended and is on disk. Fails with the code "incomplete" unless it is complete. */
  async waitForRecording(id: string, onProgress?: (recording: Recording) => void): Promise<Recording> {
    // A camera that is shutting down takes no more calls, but it still announces the verdict.
    let announced: Recording | undefined;
    const unwatch = this.watchForEnd(id, (recording) => {
      announced = recording;
    });
    try {
      for (;;) {
        const recording = await this.poll(id, () => announced);
        onProgress?.(recording);
        if (recording.state !== "done") continue;
        const error = incompleteError(recording);
        if (error) throw error;
        return recording;
      }
    } finally {
      unwatch();
    }
  }

  /** Saves the displayed image, or a new one. */
  async snapshot(options: SnapshotOptions = {}): Promise<Recording> {
    const request = checkOptions(options, [...SAVE_OPTIONS, "source", "newFrame"]);
    const { recording, newFrame } = await this.calls.saveSnapshot(request);
    if (options.newFrame && !newFrame)
      throw new LabrigError(
        "incomplete",
        `The camera's labrig is too old to take a new frame, so ${recording!.path} has the displayed image. Upgrade it.`,
      );
    return recording!;
  }

  /** Adds a line to the event log of the recording in progress. */
  async logEvent(message: string): Promise<void> {
    await this.calls.logEvent({ message });
  }

  private watchForEnd(id: string, onEnd: (recording: Recording) => void): () => void {
    try {
      return this.onEvent(({ recording }) => {
        if (recording?.id === id && recording.state === "done") onEnd(recording);
      });
    } catch (error) {
      throw afterEffect(error, OUTCOME_UNKNOWN);
    }
  }

  private async poll(id: string, announcedEnd: () => Recording | undefined): Promise<Recording> {
    for (const giveUpAtMs = performance.now() + OUT_OF_REACH_DEADLINE_MS; ; await sleep(RETRY_MS)) {
      try {
        const { recording } = await this.calls.getRecording({ id, waitS: PROGRESS_EVERY_S });
        if (recording) return recording;
        throw new LabrigError("not_found", `Camera "${this.name}" has not recorded anything.`);
      } catch (error) {
        const ended = announcedEnd();
        if (ended) return ended;
        if (!hasCode(error, "unavailable", "timeout") || this.bus.commands.closed)
          throw afterEffect(error, OUTCOME_UNKNOWN);
        if (performance.now() > giveUpAtMs)
          throw new LabrigError(
            "timeout",
            `The recording may still be running, but its outcome is not known. ${messageOf(error)}`,
          );
      }
    }
  }
}
