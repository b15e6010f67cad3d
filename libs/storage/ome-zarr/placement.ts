// Where a scan's images lie, in the terms of OME-Zarr.
import { LabrigError, quote } from "#base";
import type { Calibration } from "#contract";
import { frameOriginUm, type FrameFormat } from "#frames";
import type { Channel, ImageDescription } from "./image-metadata.js";
import type { Plate } from "./listings.js";

/** Measuring a pixel size again changes it by less than this share, and another objective by more. */
const SAME_PIXEL_SHARE = 0.02;

/** What a scan says of all its images. It is the key `layout` of the store's attribute `labrig`. */
export interface ScanLayout {
  channels: Channel[];
  /** Absent if the frames are not evenly spaced in time. */
  time_step_s?: number;
  /** Absent if the planes are not evenly spaced. */
  z_step?: number;
  z_is_in_um: boolean;
  /** By plane: its height above the first. */
  z_heights?: number[];
  /** Of a stored pixel, if the plan overrules the camera's calibration. */
  pixel_size_um?: { x: number; y: number };
  plate?: Plate;
}

/** An image's attribute `labrig`. */
export interface ImageFacts {
  position: number;
  position_name: string;
  site: string;
  tile?: { row: number; column: number };
  well?: string;
  /** Where the stage stood for the image's first frame. z is that of plane 0. */
  stage_um: { x?: number; y?: number; z?: number };
  /** The row of the scan's table that has the image's first frame. */
  first_point: number;
  /** The camera's, at that time. */
  calibration?: Calibration;
}

/** Leaves out the scan's record, which shares the attribute in a store of one image. */
export function onlyFacts(attribute: ImageFacts): ImageFacts {
  const { position, position_name, site, tile, well, stage_um, first_point, calibration } = attribute;
  return { position, position_name, site, tile, well, stage_um, first_point, calibration };
}

function calibrationInUse(
  { calibration }: ImageFacts,
  layout: ScanLayout,
  frame: FrameFormat,
): Calibration | undefined {
  if (!layout.pixel_size_um) return calibration;
  const { x, y } = layout.pixel_size_um;
  const centered = { centerXPx: (frame.width - 1) / 2, centerYPx: (frame.height - 1) / 2, objective: "" };
  return { ...centered, ...calibration, pixelSizeUm: x, pixelWidthUm: x, pixelHeightUm: y };
}

/** Without a pixel size, an image counts in pixels and has no place in y and x. */
export function describeImage(
  facts: ImageFacts,
  layout: ScanLayout,
  frame: FrameFormat,
): Omit<ImageDescription, "displayRanges"> {
  const calibration = calibrationInUse(facts, layout, frame);
  const { x = 0, y = 0, z = 0 } = facts.stage_um;
  const origin = calibration ? frameOriginUm(calibration, { x, y }) : { x: 0, y: 0 };
  const hasHeights = layout.z_is_in_um && layout.z_step !== undefined;
  const sideUnit = calibration && "micrometer";
  return {
    name: facts.position_name,
    channels: layout.channels,
    scale: {
      t: layout.time_step_s ?? 1,
      z: layout.z_step ?? 1,
      y: calibration?.pixelHeightUm ?? 1,
      x: calibration?.pixelWidthUm ?? 1,
    },
    translation: { t: 0, z: hasHeights ? z : 0, ...origin },
    units: {
      t: layout.time_step_s ? "second" : undefined,
      z: hasHeights ? "micrometer" : undefined,
      y: sideUnit,
      x: sideUnit,
    },
  };
}

/** An image has one scale, so a frame of another magnification cannot join it. */
export function checkSamePixels({ calibration, position_name: name }: ImageFacts, now?: Calibration): void {
  if (!calibration || !now || Math.abs(now.pixelWidthUm / calibration.pixelWidthUm - 1) <= SAME_PIXEL_SHARE) return;
  throw new LabrigError(
    "not_ready",
    `The image ${quote(name)} has pixels of ${calibration.pixelWidthUm} µm, and the camera's are now ${now.pixelWidthUm} µm. Use one objective for all frames of a position.`,
  );
}
