// The files that tell readers which images a store has: a plate with its wells, or else a series.
import type { FrameFormat } from "#frames";
import { escapeXml, PIXEL_TYPES, SCHEMA } from "../tiff/ome.js";
import { encodeGroup, NGFF_VERSION, storedChannels, type Channel } from "./image-metadata.js";
import type { Cell } from "./levels.js";

export interface Plate {
  name: string;
  rows: string[];
  columns: string[];
}

export interface ListedImage {
  /** Within the store: a number, or a row, a column and a field. */
  key: string;
  name: string;
}

export const wellOf = (key: string): string => key.slice(0, key.lastIndexOf("/"));

export function plateMetadata({ name, rows, columns }: Plate, images: ListedImage[]): object {
  const fieldCounts = new Map<string, number>();
  for (const { key } of images) fieldCounts.set(wellOf(key), (fieldCounts.get(wellOf(key)) ?? 0) + 1);
  const wells = [...fieldCounts.keys()].map((path) => {
    const [row, column] = path.split("/");
    return { path, rowIndex: rows.indexOf(row!), columnIndex: columns.indexOf(column!) };
  });
  const named = (names: string[]): object[] => names.map((each) => ({ name: each }));
  return { plate: { version: NGFF_VERSION, name, rows: named(rows), columns: named(columns), wells } };
}

export function encodeWell(well: string, images: ListedImage[]): Buffer {
  const fields = images.filter(({ key }) => wellOf(key) === well);
  return encodeGroup({ well: { images: fields.map(({ key }) => ({ path: key.slice(well.length + 1) })) } });
}

export const encodeSeries = (images: ListedImage[]): Buffer => encodeGroup({ series: images.map(({ key }) => key) });

/** Bio-Formats and napari find the images of a series by this file. `sizes.c` counts stored channels. */
export function seriesXml(images: ListedImage[], frame: FrameFormat, sizes: Cell, channels: Channel[]): string {
  const pixels =
    `DimensionOrder="XYZCT" Type="${PIXEL_TYPES[frame.dtype]}" SizeX="${frame.width}" SizeY="${frame.height}" ` +
    `SizeZ="${sizes.z}" SizeC="${sizes.c}" SizeT="${sizes.t}"`;
  const names = storedChannels(channels, frame).map(({ name }) => escapeXml(name));
  const elements = images.map(({ name }, at) => {
    const ofChannels = names.map((each, c) => `<Channel ID="Channel:${at}:${c}" Name="${each}" SamplesPerPixel="1"/>`);
    return `<Image ID="Image:${at}" Name="${escapeXml(name)}"><Pixels ID="Pixels:${at}" ${pixels}>${ofChannels.join("")}<MetadataOnly/></Pixels></Image>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<OME xmlns="${SCHEMA}">\n${elements.join("")}</OME>\n`;
}
