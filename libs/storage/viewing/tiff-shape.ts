// What the start of a TIFF's first description says of its pages, in OME's terms or in ImageJ's.
import type { StoredDescription, StoredFrame } from "#contract";

/** More are not offered one by one. */
const MAX_CHANNELS = 64;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

export interface TiffShape extends Pick<
  StoredDescription,
  "timePoints" | "slices" | "channels" | "pixelSizeUm" | "zStepUm" | "timeStepS"
> {
  /** Such as "CZT", from the dimension that changes fastest. */
  order: string;
}

function attribute(element: string, name: string): string {
  const text = new RegExp(`\\s${name}="([^"]*)"`).exec(element)?.[1] ?? "";
  return text.replace(/&(\w+);/g, (whole, entity: string) => ENTITIES[entity] ?? whole);
}

const sizeOf = (text = ""): number => (/^[1-9]\d{0,8}$/.test(text) ? Number(text) : 1);
const positive = (text = ""): number => (Number(text) > 0 && Number.isFinite(Number(text)) ? Number(text) : 0);

/** OME packs red, green, blue and opacity into one signed number. */
const colorOf = (text: string): string => text && (Number(text) >>> 8).toString(16).padStart(6, "0");

function omeShape(xml: string, samples: number): TiffShape | undefined {
  const pixels = /<(?:\w+:)?Pixels\s[^<>]*>/.exec(xml)?.[0];
  if (!pixels) return undefined;
  const elements = xml.match(/<(?:\w+:)?Channel\s[^<>]*>/g) ?? [];
  const channelCount = Math.ceil(sizeOf(attribute(pixels, "SizeC")) / samples);
  if (channelCount > MAX_CHANNELS) return undefined;
  const inUnit = (name: string, unit: string): number =>
    ["", unit].includes(attribute(pixels, `${name}Unit`)) ? positive(attribute(pixels, name)) : 0;
  return {
    order: /^XY([CZT]{3})$/.exec(attribute(pixels, "DimensionOrder"))?.[1] ?? "CZT",
    timePoints: sizeOf(attribute(pixels, "SizeT")),
    slices: sizeOf(attribute(pixels, "SizeZ")),
    channels: Array.from({ length: channelCount }, (_, at) => ({
      name: attribute(elements[at] ?? "", "Name"),
      color: colorOf(attribute(elements[at] ?? "", "Color")),
    })),
    pixelSizeUm: inUnit("PhysicalSizeX", "µm"),
    zStepUm: inUnit("PhysicalSizeZ", "µm"),
    timeStepS: inUnit("TimeIncrement", "s"),
  };
}

function imageJShape(text: string): TiffShape | undefined {
  const valueOf = (key: string): string | undefined => new RegExp(`^${key}=(.*)$`, "m").exec(text)?.[1];
  const channelCount = sizeOf(valueOf("channels"));
  const slices = sizeOf(valueOf("slices"));
  if (!valueOf("images") || channelCount > MAX_CHANNELS) return undefined;
  return {
    order: "CZT",
    timePoints: Math.ceil(sizeOf(valueOf("images")) / channelCount / slices),
    slices,
    channels: Array.from({ length: channelCount }, () => ({ name: "", color: "" })),
    pixelSizeUm: 0,
    zStepUm: 0,
    timeStepS: positive(valueOf("finterval")),
  };
}

/** `samples` is the numbers of one pixel. Undefined if the description does not count the pages. */
export function shapeOf(description: string, samples: number): TiffShape | undefined {
  return description.startsWith("ImageJ=") ? imageJShape(description) : omeShape(description, samples);
}

export function pageNumber(shape: TiffShape | undefined, { timePoint, channel, slice }: StoredFrame): number {
  if (!shape) return timePoint;
  const axes: Record<string, { index: number; size: number }> = {
    C: { index: channel, size: shape.channels.length },
    Z: { index: slice, size: shape.slices },
    T: { index: timePoint, size: shape.timePoints },
  };
  return [...shape.order].reduceRight((page, name) => page * axes[name]!.size + axes[name]!.index, 0);
}
