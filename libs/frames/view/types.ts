// The console imports these types.

export interface Point {
  x: number;
  y: number;
}

/** In the frame's pixels. Ends are exclusive. */
export interface Region {
  x0: number;
  y0: number;
  x1: number;
  y1: number;
}

/** What a viewer wants to see. */
export interface View {
  /** The screen pixels that the region takes up. */
  width: number;
  height: number;
  /** Left out, the whole frame. */
  region?: Region;
  probe?: Point;
  cut?: [from: Point, to: Point];
}

/** Of the whole frame, at full resolution. The channels of a colour frame are taken together. */
export interface Statistics {
  min: number;
  max: number;
  mean: number;
  /** The levels that leave out the darkest and the brightest thousandth of the pixels. */
  low: number;
  high: number;
  /** Bins of `binWidth` from `min`. */
  histogram: number[];
  binWidth: number;
  /** For a colour frame: the same bins for red, green and blue. */
  channelHistograms?: number[][];
  /** The level at which pixels are clipped, if any are. */
  clipLevel: number | null;
  clipped: number;
}

/** A part of a frame, in which each pixel stands for `step` by `step` of the frame's. */
export interface Tile extends Region {
  step: number;
  width: number;
  height: number;
}

export interface Probe extends Point {
  /** For an RGB pixel, its luminance. Null outside the frame. */
  value: number | null;
  /** For a colour frame: what the camera gave at this pixel. A Bayer pixel has only one of the three. */
  channels?: { red?: number; green?: number; blue?: number };
}

/** Stands before the pixels of a picture of a stored frame. */
export interface StoredPictureHeader {
  /** As NumPy writes it. */
  dtype: string;
  /** With any colour, the tile has red, green and blue for each pixel. */
  color?: string;
  /** Both are absent if the frame has not been taken. The statistics are those of the tile. */
  tile?: Tile;
  statistics?: Statistics;
  /** False if a slice or a tile that belongs in the picture has not been taken. */
  isWhole: boolean;
  /** Present while the frame is still being looked for in a long TIFF: how far that has got, from 0 to 1. Ask again. */
  seekShare?: number;
}
