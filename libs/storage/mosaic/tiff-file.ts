// An OME-TIFF whose planes are too large for memory, and so are written a block at a time.
import type { Roi } from "#contract";
import { frameBytes, pixelBytes } from "#frames";
import type { OutputFile } from "../output-file.js";
import {
  encodeDirectory,
  encodeHeader,
  HEADER_BYTES,
  pageEntries,
  paddingAfter,
  stripEntries,
} from "../tiff/encode.js";
import { firstPageEntries, type OmeImage } from "../tiff/ome.js";

/** Some readers load a whole strip to show a part of it. */
const STRIP_BYTES = 4 * 2 ** 20;
/** A block holds no more than this. It is wide, since each of its rows takes a write unless it spans the plane. */
const BLOCK = { bytes: 64 * 2 ** 20, rowBytes: 32 * 2 ** 10 };
const MAX_CLASSIC_BYTES = 2 ** 32 - 1;

interface TiffPlan {
  sizeBytes: number;
  header: Buffer;
  /** They stand at the end of the file. */
  directories: Buffer[];
}

const pageCount = ({ channels, slices, timePoints }: OmeImage): number => channels.length * slices * timePoints;
const pageOffset = ({ frame }: OmeImage, page: number): number => HEADER_BYTES + page * frameBytes(frame);
const padded = (offset: number): number => offset + paddingAfter(offset).length;

/** The file is a little larger, by its directories. */
export const pixelBytesOf = (image: OmeImage): number => pageCount(image) * frameBytes(image.frame);

function planAs(image: OmeImage, big: boolean): TiffPlan {
  const { frame } = image;
  const pages = pageCount(image);
  const rowsPerStrip = Math.ceil(STRIP_BYTES / (frame.width * pixelBytes(frame.dtype)));
  const first = padded(pageOffset(image, pages));
  const directories: Buffer[] = [];
  let offset = first;
  for (let page = 0; page < pages; page++) {
    const strips = stripEntries(frame, big, pageOffset(image, page), rowsPerStrip);
    const others = pageEntries(frame, big, 0).filter(({ tag }) => !strips.some((entry) => entry.tag === tag));
    const entries = [...others, ...strips, ...(page === 0 ? firstPageEntries(image) : [])];
    const next = padded(offset + encodeDirectory(entries, big, offset, 0).bytes.length);
    const { bytes } = encodeDirectory(entries, big, offset, page < pages - 1 ? next : 0);
    directories.push(Buffer.concat([bytes], next - offset));
    offset = next;
  }
  return { sizeBytes: offset, header: encodeHeader(first, big), directories };
}

/** A classic TIFF where that can hold it, since plain ImageJ reads no BigTIFF. */
function planTiff(image: OmeImage): TiffPlan {
  const big = planAs(image, true);
  return big.sizeBytes > MAX_CLASSIC_BYTES ? big : planAs(image, false);
}

function* blocksOf({ frame: { width, height, dtype } }: OmeImage): Generator<Roi> {
  const columns = Math.min(width, BLOCK.rowBytes / pixelBytes(dtype));
  const rows = Math.floor(BLOCK.bytes / (columns * pixelBytes(dtype)));
  for (let y0 = 0; y0 < height; y0 += rows)
    for (let x0 = 0; x0 < width; x0 += columns)
      yield { x0, x1: Math.min(width, x0 + columns), y0, y1: Math.min(height, y0 + rows) };
}

/** In the pages, the channel changes fastest, then z, and then time. */
export async function writeTiff(
  file: OutputFile,
  image: OmeImage,
  pixelsOf: (page: number, block: Roi) => Promise<Uint8Array>,
): Promise<number> {
  const { width, dtype } = image.frame;
  const size = pixelBytes(dtype);
  const pages = pageCount(image);
  for (let page = 0; page < pages; page++) {
    for (const block of blocksOf(image)) {
      const pixels = await pixelsOf(page, block);
      const start = pageOffset(image, page) + (block.y0 * width + block.x0) * size;
      const runBytes = block.x1 - block.x0 === width ? pixels.length : (block.x1 - block.x0) * size;
      for (let run = 0; run * runBytes < pixels.length; run++)
        await file.writeAt(start + run * width * size, [pixels.subarray(run * runBytes, (run + 1) * runBytes)]);
    }
  }
  const { header, directories, sizeBytes } = planTiff(image);
  await file.writeAt(padded(pageOffset(image, pages)), [Buffer.concat(directories)]);
  await file.writeAt(0, [header]);
  return sizeBytes;
}
