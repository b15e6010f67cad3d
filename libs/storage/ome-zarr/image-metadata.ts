// What OME-Zarr 0.5 says of one image: its axes, where its levels lie, and its channels.
import { asciiJson, LabrigError } from "#base";
import { isFloat, pixelBytes, pixelsOf, type FrameFormat } from "#frames";
import { AXES, planesPerFrame } from "./levels.js";

export const NGFF_VERSION = "0.5";
/** Of what labrig keeps in a store besides OME-Zarr itself. It is the key `store_version` of the attribute `labrig`. */
export const STORE_VERSION = 1;

export type MeasuredAxis = "t" | "z" | "y" | "x";
export type PerAxis = Record<MeasuredAxis, number>;

export interface Channel {
  name: string;
  /** Six hexadecimal digits. */
  color: string;
}

/** What all images of a store have in common. */
export interface ImageStyle {
  /** From one pixel or plane to the next. */
  scale: PerAxis;
  /** "second" or "micrometer". An axis whose steps are uneven or unknown has none. */
  units: Partial<Record<MeasuredAxis, string>>;
  /** Of the frames. Each channel of an RGB camera is stored as three. */
  channels: Channel[];
}

/** The values that a viewer shows as black and as full colour, until the user chooses others. */
export interface DisplayRange {
  start: number;
  end: number;
}

export interface ImageDescription extends ImageStyle {
  name: string;
  /** By channel, as far as they are known. */
  displayRanges: Record<number, DisplayRange | undefined>;
  /** Of the centre of the first pixel. */
  translation: PerAxis;
}

export interface Dataset {
  path: string;
  coordinateTransformations: { type: string; scale?: number[]; translation?: number[] }[];
}

export interface ImageMetadata {
  multiscales: { name: string; axes: { name: string; unit?: string }[]; datasets: Dataset[] }[];
  omero: { channels: { label: string; color: string }[]; rdefs: object };
}

const AXIS_TYPES = { t: "time", c: "channel", z: "space", y: "space", x: "space" };
const RGB: Channel[] = [
  { name: "red", color: "FF0000" },
  { name: "green", color: "00FF00" },
  { name: "blue", color: "0000FF" },
];

/** A channel for each plane of each frame. */
export function storedChannels(channels: Channel[], { color }: FrameFormat): Channel[] {
  if (color !== "rgb") return channels;
  if (channels.length === 1) return RGB;
  return channels.flatMap(({ name }) => RGB.map((part) => ({ ...part, name: `${name} ${part.name}` })));
}

function rangeOf({ dtype, bitDepth }: FrameFormat): { min: number; max: number } {
  if (isFloat(dtype)) return { min: 0, max: 2 ** (bitDepth ?? 16) - 1 };
  const bits = 8 * pixelBytes(dtype);
  if (dtype.startsWith("i")) return { min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 };
  return { min: 0, max: 2 ** (bitDepth ?? bits) - 1 };
}

/** From a first frame, with room for brighter ones. Over a camera's whole range, a dim image would look black. */
export function displayRangeOf(bytes: Uint8Array, frame: FrameFormat): DisplayRange {
  const pixels = pixelsOf(frame.dtype, new Uint8Array(bytes));
  let start = 0;
  let highest = 0;
  for (let at = 0; at < pixels.length; at++) {
    const value = pixels[at]!;
    if (value < start && value > -Infinity) start = value;
    if (value > highest && value < Infinity) highest = value;
  }
  const most = isFloat(frame.dtype) ? Number.MAX_VALUE : rangeOf(frame).max;
  return { start, end: highest > 0 ? Math.min(2 * highest, most) : rangeOf(frame).max };
}

/** A pixel of a smaller level lies at the centre of those that it is the mean of. */
function dataset({ scale, translation }: ImageDescription, level: number): Dataset {
  const factor = 2 ** level;
  const shifted = (axis: "y" | "x"): number => translation[axis] + (scale[axis] * (factor - 1)) / 2;
  return {
    path: String(level),
    coordinateTransformations: [
      { type: "scale", scale: [scale.t, 1, scale.z, scale.y * factor, scale.x * factor] },
      { type: "translation", translation: [translation.t, 0, translation.z, shifted("y"), shifted("x")] },
    ],
  };
}

export function imageMetadata(image: ImageDescription, frame: FrameFormat, levelCount: number): ImageMetadata {
  const { min, max } = rangeOf(frame);
  const multiscale = {
    name: image.name,
    axes: AXES.map((name) => ({ name, type: AXIS_TYPES[name], unit: name === "c" ? undefined : image.units[name] })),
    datasets: Array.from({ length: levelCount }, (_, level) => dataset(image, level)),
    type: "mean",
    metadata: { description: "Each level has the means of 2x2 pixels of the one before." },
  };
  const channels = storedChannels(image.channels, frame).map(({ name, color }, at) => {
    const { start = min, end = max } = image.displayRanges[Math.floor(at / planesPerFrame(frame))] ?? {};
    const window = { min: Math.min(min, start), max: Math.max(max, end), start, end };
    return { label: name, color, active: true, window };
  });
  return { multiscales: [multiscale], omero: { channels, rdefs: { model: "color" } } };
}

export interface Group<Ome, Labrig = undefined> {
  attributes?: { ome?: Partial<Ome>; labrig?: Labrig };
}

/** The content of a group's zarr.json. */
export function encodeGroup(ome?: object, labrig?: object): Buffer {
  const attributes = { ome: ome && { version: NGFF_VERSION, ...ome }, labrig };
  return asciiJson({ zarr_format: 3, node_type: "group", attributes });
}

export function checkStoreVersion(path: string, version: unknown): void {
  if (Number(version) > STORE_VERSION)
    throw new LabrigError("file_error", `${path} was written by a newer labrig. Upgrade labrig on this PC.`);
}
