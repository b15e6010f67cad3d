// What a TIFF's first page says of the whole image: OME's XML for Fiji, napari and Python, and a text for plain ImageJ.
import { channelCount, type Dtype, type FrameFormat } from "#frames";
import { DESCRIPTION_TAG, type Span } from "./directory.js";
import { fractionEntry, numberEntry, SHORT, textEntry, type Entry } from "./encode.js";

export const SCHEMA = "http://www.openmicroscopy.org/Schemas/OME/2016-06";
export const PIXEL_TYPES: Record<Dtype, string> = {
  u8: "uint8",
  u16: "uint16",
  u32: "uint32",
  i8: "int8",
  i16: "int16",
  i32: "int32",
  f32: "float",
  f64: "double",
};
const RESOLUTION_TAGS = { x: 282, y: 283, unit: 296 };
/** ImageJ takes the unit from its own text. */
const NO_RESOLUTION_UNIT = 1;

export interface OmePlane {
  /** Counts the pages, in which the channel changes fastest, then z, and then time. */
  page: number;
  /** Since `acquiredAtS`. */
  timeS?: number;
  exposureS?: number;
  positionUm?: { x?: number; y?: number; z?: number };
}

/** A list of names and texts, which OME's readers show beside the image. */
export interface OmeAnnotation {
  namespace: string;
  entries: [name: string, text: string][];
}

export interface OmeImage {
  frame: FrameFormat;
  timePoints: number;
  slices: number;
  /** At least one. A colour is such as "00ff00". An RGB frame is one channel. */
  channels: { name?: string; color?: string }[];
  /** Unix time. */
  acquiredAtS?: number;
  pixelSizeUm?: { x: number; y: number };
  zStepUm?: number;
  timeStepS?: number;
  planes?: OmePlane[];
  annotations?: OmeAnnotation[];
}

type Attributes = Record<string, string | number | undefined>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML cannot hold most control characters. Fiji's reader spoils numeric references, so all else stays UTF-8. */
export function escapeXml(text: string): string {
  const allowed = text.replace(/[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd");
  return allowed.replace(/[&<>"]/g, (character) => ENTITIES[character]!);
}

function element(name: string, attributes: Attributes, content = ""): string {
  let start = `<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value !== undefined) start += ` ${key}="${typeof value === "string" ? escapeXml(value) : value}"`;
  }
  return content ? `${start}>${content}</${name}>` : `${start}/>`;
}

/** OME assumes seconds, and µm for a pixel's size. Some readers do not, so each unit is spelt out. */
function quantity(name: string, value: number | undefined, unit: "µm" | "s"): Attributes {
  return value === undefined ? {} : { [name]: value, [`${name}Unit`]: unit };
}

function channelElements({ channels, frame }: OmeImage): string[] {
  return channels.map(({ name, color }, index) =>
    element("Channel", {
      ID: `Channel:0:${index}`,
      Name: name,
      SamplesPerPixel: channelCount(frame),
      // Red, green, blue and opacity in one signed number.
      Color: color === undefined ? undefined : Buffer.from(`${color}ff`, "hex").readInt32BE(),
    }),
  );
}

function planeElements({ planes = [], channels, slices }: OmeImage): string[] {
  return planes.map(({ page, timeS, exposureS, positionUm }) =>
    element("Plane", {
      TheC: page % channels.length,
      TheZ: Math.floor(page / channels.length) % slices,
      TheT: Math.floor(page / channels.length / slices),
      DeltaT: timeS,
      ExposureTime: exposureS,
      ...quantity("PositionX", positionUm?.x, "µm"),
      ...quantity("PositionY", positionUm?.y, "µm"),
      ...quantity("PositionZ", positionUm?.z, "µm"),
    }),
  );
}

function pixelsElement(image: OmeImage): string {
  const { frame, channels, slices, timePoints } = image;
  const attributes = {
    ID: "Pixels:0",
    DimensionOrder: "XYCZT",
    Type: PIXEL_TYPES[frame.dtype],
    SignificantBits: frame.bitDepth,
    Interleaved: frame.color === "rgb" ? "true" : undefined,
    SizeX: frame.width,
    SizeY: frame.height,
    SizeC: channels.length * channelCount(frame),
    SizeZ: slices,
    SizeT: timePoints,
    ...quantity("PhysicalSizeX", image.pixelSizeUm?.x, "µm"),
    ...quantity("PhysicalSizeY", image.pixelSizeUm?.y, "µm"),
    ...quantity("PhysicalSizeZ", image.zStepUm, "µm"),
    ...quantity("TimeIncrement", image.timeStepS, "s"),
  };
  const pages = element("TiffData", { IFD: 0, PlaneCount: channels.length * slices * timePoints });
  return element("Pixels", attributes, channelElements(image).join("") + pages + planeElements(image).join(""));
}

function annotationElement({ namespace, entries }: OmeAnnotation, index: number): string {
  const rows = entries.map(([name, text]) => element("M", { K: name }, escapeXml(text)));
  return element(
    "MapAnnotation",
    { ID: `Annotation:${index}`, Namespace: namespace },
    element("Value", {}, rows.join("")),
  );
}

export function omeXml(image: OmeImage): string {
  const { acquiredAtS, annotations = [] } = image;
  const date = acquiredAtS === undefined ? "" : new Date(acquiredAtS * 1000).toISOString();
  const inImage = [
    date && element("AcquisitionDate", {}, date),
    pixelsElement(image),
    ...annotations.map((_, index) => element("AnnotationRef", { ID: `Annotation:${index}` })),
  ];
  const inRoot = [element("Image", { ID: "Image:0" }, inImage.join(""))];
  if (annotations.length > 0)
    inRoot.push(element("StructuredAnnotations", {}, annotations.map(annotationElement).join("")));
  const root = element("OME", { xmlns: SCHEMA, Creator: "labrig" }, inRoot.join(""));
  return `<?xml version="1.0" encoding="UTF-8"?>${root}`;
}

/** It gives no number of images, since ImageJ would then take all pixels to lie in one run. */
function imageJText({ channels, slices, timePoints, pixelSizeUm, zStepUm, timeStepS }: OmeImage): string {
  const lines = ["ImageJ=1.11a", `channels=${channels.length}`, `slices=${slices}`, `frames=${timePoints}`];
  if (channels.length * slices * timePoints > 1) lines.push("hyperstack=true");
  if (channels.length > 1) lines.push("mode=composite");
  if (pixelSizeUm) lines.push("unit=micron");
  if (pixelSizeUm && zStepUm) lines.push(`spacing=${zStepUm}`);
  if (timeStepS) lines.push(`finterval=${timeStepS}`);
  return `${lines.join("\n")}\n`;
}

/**
 * What the first page's directory has beyond the others'. As in Micro-Manager's files there are two descriptions: OME's
 * readers take the first, and ImageJ the last. `xmlAt` is for XML that stands elsewhere in the file.
 */
export function firstPageEntries(image: OmeImage, xmlAt?: Span): Entry[] {
  const descriptions = [xmlAt ?? omeXml(image), imageJText(image)];
  const entries = descriptions.map((text) => textEntry(DESCRIPTION_TAG, text));
  if (!image.pixelSizeUm) return entries;
  return [
    ...entries,
    fractionEntry(RESOLUTION_TAGS.x, 1 / image.pixelSizeUm.x),
    fractionEntry(RESOLUTION_TAGS.y, 1 / image.pixelSizeUm.y),
    numberEntry(RESOLUTION_TAGS.unit, SHORT, [NO_RESOLUTION_UNIT]),
  ];
}
