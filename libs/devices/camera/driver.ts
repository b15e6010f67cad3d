import type { Json, Roi } from "#contract";
import { colorFrom, formatOf, type CameraStamps, type FrameFormat, type PixelType } from "#frames";
import { settingsAmong, type Feature, type FeatureState, type FeatureValue, type Limits } from "./features.js";

type Awaitable<T> = T | Promise<T>;

/**
 * What a camera is and can do. It does not change while the camera is connected. Its pixel type holds unless a setting
 * decides that. A Bayer pattern is given for the whole sensor, and labrig shifts it for a region.
 */
export interface CameraInfo extends PixelType {
  model: string;
  width: number;
  height: number;
  /** The widest limits of the exposure. `configure` may narrow them. */
  minExposureS: number;
  maxExposureS: number;
  initialExposureS: number;
  maxBinning: number;
  /** The first is "internal", in which the camera runs freely. */
  triggerModes: string[];
  /** The features that are always among the camera's values. A name is a path there, such as "cooler/target". */
  features: Record<string, Feature>;
  /** Listed features that are among the camera's values too. Each is read when asked for, and sent only once it is set. */
  listedValues?: Record<string, FeatureState>;
  /** True if an armed camera reads out each frame before it exposes the next, and so is slower than running freely. */
  slowerWhenArmed?: boolean;
  /** True if running opens a shutter. Such a camera stays stopped after a failure, and after a recording that started it. */
  lightsSample?: boolean;
  /** True if the driver's `requestedSettings` is to be asked. */
  requestsSettings?: boolean;
  /** Sentences about how the frames may differ from what the user expects. */
  warnings?: string[];
}

export interface DriverSettings {
  exposureS: number;
  roi: Roi;
  cameraBinning: { x: number; y: number };
  triggerMode: string;
  /** A value for each setting in `info.features`. */
  features: Record<string, FeatureValue>;
}

/** What the camera made of the settings. */
export interface Granted {
  settings: DriverSettings;
  /** 0 if it is not known. */
  periodS: number;
  /** True if the driver checks each frame by a status line that the camera writes into it. */
  checksStatusLine?: boolean;
}

export interface Delivery {
  /** Counts from 0 at `start`. Skip the indices of frames that were lost. */
  firstIndex: number;
  count: number;
  /** Unix time at the end of the first frame's exposure. It may be early, and never later than the frame's arrival. */
  timestampS: number;
  /** The time between these frames, if it is known better than `configure` knew it. */
  periodS?: number;
  /** The camera's own counter and clock, with an entry for each frame. The lists may be used again after `commit`. */
  stamps?: CameraStamps;
}

/** Where a driver puts its frames: claim room, fill it, commit. A claim that is not committed is given up. */
export interface FrameSink {
  /** The most frames in one claim. */
  readonly maxFrames: number;
  /** False while the recorder is behind. A driver with a buffer of its own should then keep its frames there. */
  hasRoom(): boolean;
  claim(count: number): Uint8Array;
  commit(delivery: Delivery): void;
  /** The acquisition cannot go on. */
  fail(error: unknown): void;
}

/**
 * Counts frames that are not delivered. Any other skipped index counts as missed, so "missed" is needed only while no
 * frame has come after the loss: the camera may send no more.
 */
export type Tally = (
  why: "missed" | "overwritten" | "incomplete" | "unmarked" | "repeated" | "out_of_order",
  frames: number,
) => void;

/**
 * A connected camera. It runs in a thread of its own. labrig waits for each call before it makes the next, and restarts
 * the process if one hangs. A call that refuses a value throws a LabrigError with the code "invalid_argument" or
 * "out_of_range". docs/camera-drivers.md has the obligations in full, and contract.ts checks them.
 */
export interface CameraDriver {
  readonly info: CameraInfo;
  /** Called only while stopped, with settings within `info`'s limits. Takes the nearest that the camera can do. */
  configure(settings: DriverSettings): Awaitable<Granted>;
  /** Called before each start, for what has to be measured. It must not change the frames' shape. */
  prepare?(): Promise<Granted>;
  /**
   * The limits in force, where they are narrower than those of `info`, by the name of a setting or "exposure_s".
   * Asked after `configure`, and after a live setting has been set.
   */
  limits?(): Awaitable<Record<string, Limits>>;
  /** Begins an acquisition, and returns without waiting for frames. */
  start(sink: FrameSink, tally: Tally): Awaitable<void>;
  /** Like `start`, but the camera exposes only when `trigger` tells it to. A driver has both or neither. */
  arm?(sink: FrameSink, tally: Tally): Awaitable<void>;
  /**
   * Takes exactly `count` more frames, all exposed after this call began, and returns without waiting for them.
   * Called only while armed, and after the frames of the trigger before have come.
   */
  trigger?(count: number): Awaitable<void>;
  /** Ends a started or armed acquisition, if there is one. No frame is committed after it returns. */
  stop(): Awaitable<void>;
  /** Throws if the camera has gone. Called each second in which no frame came. */
  check?(): Awaitable<void>;
  close(): Awaitable<void>;

  /** Gives a reading, a live setting or a listed feature. Null if it is not known now. Called while stopped or running. */
  getFeature?(name: string): Awaitable<FeatureValue | null>;
  /**
   * Runs a command, or sets a live setting or a listed feature. A listed feature is set only while stopped, before
   * `configure`, and its value is the text that the user gave.
   */
  setFeature?(name: string, value: FeatureValue): Awaitable<void>;
  /** The names of the features that are too many, or too slow to read, for `info.features`. Called when a user asks. */
  listFeatures?(): Awaitable<string[]>;
  /** Describes a listed feature, while stopped or running. Throws "not_found" for a name that the camera lacks. */
  describeFeature?(name: string): Awaitable<FeatureState>;

  /**
   * For a camera whose settings another device can choose, as a microscope's preset does. Asked ten times a second,
   * while stopped or running. It gives features by name, "exposure_s", and "camera_binning" as one number, which labrig
   * sets in the order given, as a user would. `failure` says why the request before was refused.
   */
  requestedSettings?(failure?: string): Awaitable<Record<string, Json>>;

  /** For a simulated camera: where the stage holds the sample. */
  moveSample?(position: SamplePosition): void;
  /** For a simulated camera with keys of the type "instrument". Called before the first frame, and at each change. */
  lightSample?(path: LightPath): void;
}

/** By the key that names it, each instrument's values, by their paths. One that is unknown is null or absent. */
export type LightPath = Record<string, Record<string, Json>>;

export interface SamplePosition {
  xPulses: number;
  yPulses: number;
  zPulses: number;
  /** x and y before they were rounded, on a stage that can stand between pulses. */
  exactPulses?: { x: number; y: number };
}

/** The whole detector, running freely, with each setting at its initial value. */
export function initialDriverSettings(info: CameraInfo): DriverSettings {
  return {
    exposureS: info.initialExposureS,
    roi: { x0: 0, x1: info.width, y0: 0, y1: info.height },
    cameraBinning: { x: 1, y: 1 },
    triggerMode: info.triggerModes[0]!,
    features: Object.fromEntries(settingsAmong(info.features).map(([name, { initial }]) => [name, initial])),
  };
}

/** The frames that a driver delivers with these settings. */
export function driverFormat(info: CameraInfo, { roi, cameraBinning, features }: DriverSettings): FrameFormat {
  const [chosen] = settingsAmong(info.features).flatMap(
    ([name, { pixelTypes }]) => pixelTypes?.[String(features[name])] ?? [],
  );
  const { dtype, color, bitDepth } = chosen ?? info;
  return formatOf({
    dtype,
    width: (roi.x1 - roi.x0) / cameraBinning.x,
    height: (roi.y1 - roi.y0) / cameraBinning.y,
    color: colorFrom(color, roi.x0, roi.y0),
    bitDepth,
  });
}

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
