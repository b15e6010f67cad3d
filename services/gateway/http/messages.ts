// What travels over the WebSockets. The console imports these types, and docs/http-api.md describes them.
import type { DeviceEvent, DeviceInfo, ErrorCode } from "#contract";
import type { Point, Probe, Region, Statistics, StoredPictureHeader, Tile, View } from "#frames/view";

export type { Point, Probe, Region, Statistics, StoredPictureHeader, Tile, View };

export interface Failure {
  code: ErrorCode;
  message: string;
}

export interface CallMessage {
  id: number;
  /** Such as "stage/Move", or "stop-all". */
  call: string;
  request?: object;
}

export type LabMessage =
  | { type: "reply"; id: number; result: unknown }
  | { type: "error"; id: number | null; error: Failure }
  | { type: "lab"; broker: boolean; devices: DeviceInfo[] }
  | { type: "event"; kind: string; device: string; event: DeviceEvent };

export interface ViewMessage {
  /** Replaces the one before. */
  view?: View;
  /** Asks for this many further pictures. */
  more?: number;
}

export interface PictureHeader {
  acquisitionId: number;
  index: number;
  timestampS: number;
  /** As NumPy writes it. */
  dtype: string;
  /** The frame's, such as "rgb" or "bayer_rggb". With any colour, the tile has red, green and blue for each pixel. */
  color?: string;
  bitDepth?: number;
  frameWidth: number;
  frameHeight: number;
  statistics: Statistics;
  /** Describes the pixels that follow. Absent if they are as before. */
  tile?: Tile;
  probe?: Probe;
  /** Of a colour frame, the luminance. */
  cut?: (number | null)[];
}

/** Sent as text, when the source stops giving frames and when it gives them again. */
export interface ViewNotice {
  error: Failure | null;
}

/** A file or a folder on one of the lab's PCs. */
export interface StoredPart {
  kind: string;
  device: string;
  path: string;
  isFolder: boolean;
}
