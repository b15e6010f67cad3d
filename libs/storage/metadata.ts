// What a recording knows of its camera and of the lab, for the formats that hold metadata of their own.
import type { Json } from "#contract";

/** One of a stage's positions or an instrument's values. */
export interface LabReading {
  /** Such as "stage/xy/x" or "instrument/laser/power". A device that did not answer has only "stage/xy". */
  name: string;
  /** Null if it was not known. */
  value: Json;
  unit: string;
}

/** The lab at the start of a recording. */
export interface LabState {
  readings: LabReading[];
  /** Of each axis that is in a unit of length, and that only one stage has. */
  positionUm: { x?: number; y?: number; z?: number };
}

/** As at the start. Each block that is written has its own exposure, in `label.settings.exposure_s`. */
export interface RecordingMetadata {
  camera: string;
  model: string;
  /** Of a stored pixel, at the sample. Absent if it is not known. */
  pixelSizeUm?: { x: number; y: number };
  /** Absent until the devices have answered, and for a snapshot of an old image. */
  lab?: LabState;
}
