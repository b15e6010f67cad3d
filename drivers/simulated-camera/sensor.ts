import type { Roi } from "#contract";
import type { DriverSettings, SamplePosition } from "#devices";
import { bayerChannel, channelCount, colorFrom, type Color } from "#frames";
import type { Bleaching } from "./bleaching.js";
import type { Projection } from "./mount.js";
import { defocus, seededRandom, stainAt, TILE } from "./sample.js";

const OFFSET_COUNTS = 100;
const READ_NOISE_COUNTS = 3;
const NOISE_VALUES = 1 << 16;
const MAX_WIDTH = 8192;
const MASK = TILE - 1;

/** What lies before the sensor. */
export interface Scene {
  /** A tile, in focus. */
  sharp: Float32Array;
  /** From the tile's numbers to the counts of one exposure. */
  gain: number;
  bleaching?: Bleaching;
}

/** Which row of the frame it is, and where its pixels are on the sample. */
interface RowPlace {
  y: number;
  left: number;
  step: number;
}

/** Fills `numbers` with the part of a row's light that passes the stain and the sensor's colour filters. */
function stainRow(light: Float32Array, numbers: Float32Array, color: Color, { y, left, step }: RowPlace): void {
  for (let x = 0; x < light.length; x++) {
    const stain = stainAt(left + x * step);
    if (color !== "rgb") numbers[x] = light[x]! * stain[bayerChannel(color, x, y)]!;
    else for (let channel = 0; channel < 3; channel++) numbers[3 * x + channel] = light[x]! * stain[channel]!;
  }
}

/** Turns the sample into noisy 16-bit frames. */
export class Sensor {
  private readonly random = seededRandom(0x5eed);
  private readonly noise: Float32Array;
  private patch = new Float32Array(0);
  private seen?: { sharp: Float32Array; zPulses: number; tile: Float32Array };

  constructor(private readonly color?: Color) {
    // A sum of three uniform numbers is near enough to normal. The tail lets a row start anywhere.
    this.noise = Float32Array.from(
      { length: NOISE_VALUES + MAX_WIDTH * channelCount({ color }) },
      () => (this.random() + this.random() + this.random() - 1.5) * 2,
    );
  }

  /** Fills `frames` with as many separate exposures as it holds. */
  expose(
    scene: Scene,
    { roi, cameraBinning }: DriverSettings,
    position: SamplePosition,
    frames: Uint16Array,
    projection?: Projection,
  ): void {
    const { sharp, bleaching } = scene;
    const { zPulses } = position;
    if (this.seen?.sharp !== sharp || this.seen.zPulses !== zPulses)
      this.seen = { sharp, zPulses, tile: defocus(sharp, zPulses) };
    const { tile } = this.seen;
    const binX = cameraBinning.x;
    const binY = cameraBinning.y;
    const width = (roi.x1 - roi.x0) / binX;
    const height = (roi.y1 - roi.y0) / binY;
    const gain = scene.gain / (binX * binY);
    const left = roi.x0 - Math.round(position.xPulses);
    const top = roi.y0 - Math.round(position.yPulses);
    const light = new Float32Array(width);
    const color = colorFrom(this.color, roi.x0, roi.y0);
    const numbers = color ? new Float32Array(width * channelCount({ color })) : light;
    const lightSquareRow = (y: number): RowPlace => {
      for (let row = 0; row < binY; row++) {
        const start = ((top + y * binY + row) & MASK) * TILE;
        for (let column = 0; column < binX; column++) {
          for (let x = 0; x < width; x++) light[x]! += gain * tile[start + ((left + x * binX + column) & MASK)]!;
        }
      }
      bleaching?.dim(light, left, top + y * binY, binX);
      return { left, step: binX, y };
    };
    const lightMountedRow = (view: Projection): ((y: number) => RowPlace) => {
      const bounds = view.bounds(roi);
      const patch = this.cutOut(tile, bounds, gain, bleaching);
      return (y) => {
        for (let row = 0; row < binY; row++)
          for (let column = 0; column < binX; column++)
            view.addRow(light, patch, bounds, roi.x0 + column, roi.y0 + y * binY + row, binX);
        return { left: view.at(roi.x0, roi.y0 + y * binY).x, step: view.right.x * binX, y };
      };
    };
    const lightRow = projection ? lightMountedRow(projection) : lightSquareRow;
    for (let y = 0; y < height; y++) {
      light.fill(0);
      const place = lightRow(y);
      if (color) stainRow(light, numbers, color, place);
      for (let at = y * numbers.length; at < frames.length; at += numbers.length * height)
        this.readOut(numbers, frames, at);
    }
  }

  /** The light that comes from a part of the sample. It holds until the next call. */
  private cutOut(tile: Float32Array, { x0, x1, y0, y1 }: Roi, gain: number, bleaching?: Bleaching): Float32Array {
    const width = x1 - x0;
    if (this.patch.length < width * (y1 - y0)) this.patch = new Float32Array(width * (y1 - y0));
    for (let y = y0; y < y1; y++) {
      const row = this.patch.subarray((y - y0) * width, (y - y0 + 1) * width);
      const start = (y & MASK) * TILE;
      for (let x = 0; x < width; x++) row[x] = gain * tile[start + ((x0 + x) & MASK)]!;
      bleaching?.dim(row, x0, y, 1);
    }
    return this.patch;
  }

  private readOut(light: Float32Array, frames: Uint16Array, at: number): void {
    const { noise } = this;
    const start = Math.floor(this.random() * NOISE_VALUES);
    for (let x = 0; x < light.length; x++) {
      const signal = light[x]!;
      const counts = OFFSET_COUNTS + signal + noise[start + x]! * (Math.sqrt(signal) + READ_NOISE_COUNTS);
      frames[at + x] = counts > 65535 ? 65535 : counts;
    }
  }
}
