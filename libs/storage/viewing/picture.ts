// Makes what a screen shows of a frame, a projection or a mosaic.
import { LabrigError } from "#base";
import type { PictureRequest, StoredFrame } from "#contract";
import { bytesOf, formatOf, numpyName, pixelsOf, type Block, type Pixels } from "#frames";
import { frameStatistics, reduce, tileFor, type StoredPictureHeader, type Tile } from "#frames/view";
import { paste } from "../mosaic/paste.js";
import { fromPlanes, RGB_CHANNELS, toPlanes } from "../zarr/color.js";
import type { Plane, Source, SourceMosaic } from "./source.js";

const MAX_SCREEN_PX = 4096;
/** With the smallest levels of a pyramid, this many pixels are a few megabytes. */
const MAX_PICTURE_PIXELS = 2048 * 2048;

export interface Picture {
  header: StoredPictureHeader;
  pixels?: Pixels;
}

/** `pause` comes before each frame that is read. It throws to end the work. */
export type Pause = () => Promise<void>;

/** A tile's `step` is that of a level of the pyramid, times a factor by which the level is reduced. */
interface Scale {
  tile: Tile;
  level: number;
  factor: number;
}

const asBlock = (plane: Plane): Block => ({
  ...plane,
  count: 1,
  acquisitionId: 0,
  firstIndex: 0,
  timestampS: 0,
  periodS: 0,
});

function tileOf(x0: number, y0: number, x1: number, y1: number, step: number): Tile {
  const left = x0 - (x0 % step);
  const top = y0 - (y0 % step);
  return {
    x0: left,
    y0: top,
    x1,
    y1,
    step,
    width: Math.ceil((x1 - left) / step),
    height: Math.ceil((y1 - top) / step),
  };
}

function scaleFor(size: { width: number; height: number }, request: PictureRequest, levels: number): Scale {
  const { width, height } = request;
  if (Math.min(width, height) < 1 || Math.max(width, height) > MAX_SCREEN_PX)
    throw new LabrigError("out_of_range", `A picture's width and height must be from 1 to ${MAX_SCREEN_PX}.`);
  const region = request.x1 > 0 && request.y1 > 0 ? request : undefined;
  const { x0, y0, x1, y1, step } = tileFor(size, { width, height, region });
  const leastStep = Math.ceil(Math.sqrt(((x1 - x0) * (y1 - y0)) / MAX_PICTURE_PIXELS));
  const level = Math.min(Math.floor(Math.log2(Math.max(step, leastStep))), levels - 1);
  const factor = Math.max(Math.floor(step / 2 ** level), Math.ceil(leastStep / 2 ** level));
  return { tile: tileOf(x0, y0, x1, y1, factor * 2 ** level), level, factor };
}

/** Keeps the larger of each pair. A NaN counts as the smaller. */
function keepLarger(kept: Pixels, other: Pixels): void {
  for (let at = 0; at < kept.length; at++) if (other[at]! > kept[at]! || Number.isNaN(kept[at])) kept[at] = other[at]!;
}

class Painter {
  isWhole = true;

  constructor(
    private readonly source: Source,
    private readonly request: PictureRequest,
    private readonly scale: Scale,
    private readonly pause: Pause,
  ) {}

  /** The frame at the scale's level, or the maximum of its slices. */
  private async read(frame: StoredFrame): Promise<Plane | undefined> {
    const { source, request } = this;
    const slices = request.projection ? [...Array(source.description.slices).keys()] : [frame.slice];
    let result: Plane | undefined;
    for (const slice of slices) {
      await this.pause();
      const plane = await source.read({ ...frame, slice }, this.scale.level);
      if (!plane) this.isWhole = false;
      else if (result) keepLarger(pixelsOf(result.dtype, result.bytes), pixelsOf(plane.dtype, plane.bytes));
      else result = plane;
    }
    return result;
  }

  async frame(frame: StoredFrame): Promise<{ tile: Tile; pixels: Pixels } | undefined> {
    const plane = await this.read(frame);
    if (!plane) return undefined;
    const { tile, level, factor } = this.scale;
    const span = (from: number, to: number, size: number): [number, number] => [
      Math.min(from / 2 ** level, size - 1),
      Math.min(Math.ceil(to / 2 ** level), size),
    ];
    const [x0, x1] = span(tile.x0, tile.x1, plane.width);
    const [y0, y1] = span(tile.y0, tile.y1, plane.height);
    const inLevel = tileOf(x0, y0, x1, y1, factor);
    return {
      tile: { ...tile, width: inLevel.width, height: inLevel.height },
      pixels: reduce(asBlock(plane), inLevel, null),
    };
  }

  /** Each tile is reduced before it is pasted, so the memory that it takes does not grow with the mosaic. */
  async mosaic(frame: StoredFrame, { layout, positions }: SourceMosaic): Promise<{ tile: Tile; pixels: Pixels }> {
    const { tile, level, factor } = this.scale;
    const { dtype, color } = this.source.format;
    const { width, height } = layout.tiles[0]!.image.levels[level]!;
    const whole = tileOf(0, 0, width, height, factor);
    const reduced = (place: number): number => Math.floor(place / tile.step);
    const tiles = layout.tiles.map(({ image, left, top }) => ({ image, left: reduced(left), top: reduced(top) }));
    const small = { ...layout, tileWidth: whole.width, tileHeight: whole.height, tiles };
    const x0 = reduced(tile.x0);
    const y0 = reduced(tile.y0);
    const region = { x0, y0, x1: x0 + tile.width, y1: y0 + tile.height };
    const parts = color ? RGB_CHANNELS : 1;
    const readReduced = async (path: string): Promise<Uint8Array | undefined> => {
      const plane = await this.read({ ...frame, position: positions.get(path)! });
      const bytes = plane && bytesOf(reduce(asBlock(plane), whole, null));
      return bytes && color ? toPlanes(bytes, dtype) : bytes;
    };
    // Colour is pasted as three planes, which share one reading of each tile.
    const kept = new Map<string, Uint8Array | undefined>();
    const planes: Uint8Array[] = [];
    for (let part = 0; part < parts; part++) {
      const plane = await paste(small, region, async ({ path }) => {
        const bytes = part === 0 ? await readReduced(path) : kept.get(path);
        if (color) kept.set(path, bytes);
        return bytes?.subarray((part * bytes.length) / parts, ((part + 1) * bytes.length) / parts);
      });
      planes.push(plane);
    }
    const bytes = color ? fromPlanes(new Uint8Array(Buffer.concat(planes)), dtype) : planes[0]!;
    return { tile, pixels: pixelsOf(dtype, bytes) };
  }
}

export async function makePicture(
  source: Source,
  frame: StoredFrame,
  request: PictureRequest,
  pause: Pause,
): Promise<Picture> {
  const mosaic = request.mosaic ? source.mosaics![frame.position] : undefined;
  const painter = new Painter(
    source,
    request,
    scaleFor(mosaic?.layout ?? source.format, request, source.levels),
    pause,
  );
  const painted = await (mosaic ? painter.mosaic(frame, mosaic) : painter.frame(frame));
  const { dtype, color } = source.format;
  const header = { dtype: numpyName(dtype), color, isWhole: painter.isWhole };
  if (!painted) return { header };
  const { tile, pixels } = painted;
  // Where a mosaic has no tile it is 0, which would pull the black level down.
  const lit = mosaic && !color ? pixels.filter((value) => value !== 0) : pixels;
  const counted = lit.length > 0 ? lit : pixels;
  const size = color ? tile : { width: counted.length, height: 1 };
  const format = formatOf({ ...source.format, width: size.width, height: size.height, color: color && "rgb" });
  const statistics = frameStatistics(asBlock({ ...format, bytes: bytesOf(counted) }));
  return { header: { ...header, tile, statistics }, pixels };
}

/** The header is padded, so that the pixels can be used where they lie. */
export function encodePicture({ header, pixels }: Picture): Buffer {
  const json = JSON.stringify(header);
  const text = Buffer.from(json.padEnd(Math.ceil((json.length + 4) / 8) * 8 - 4));
  const length = Buffer.alloc(4);
  length.writeUInt32LE(text.length);
  return Buffer.concat([length, text, pixels ? bytesOf(pixels) : Buffer.alloc(0)]);
}
