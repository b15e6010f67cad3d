// Channels in colour over one another.
import type { StoredChannel } from "#contract";
import type { Levels } from "../viewer/colour-maps.js";

/** The first two can be told apart by the colour-blind too. */
const PALETTE = ["00ff00", "ff00ff", "00ffff", "ffff00", "ff0000", "0060ff"];

export interface Layer extends Levels {
  values: ArrayLike<number>;
  /** Such as "00ff00". */
  colour: string;
}

/** The file's own colours, if they tell its channels apart. */
export function coloursOf(channels: StoredChannel[]): string[] {
  const own = channels.map(({ color }) => color.toLowerCase());
  const areDistinct = own.every((colour) => /^[0-9a-f]{6}$/.test(colour)) && new Set(own).size === own.length;
  return areDistinct ? own : own.map((_, at) => PALETTE[at % PALETTE.length]!);
}

/** Red, green and blue from 0 to 255 for each pixel. The layers' light adds up. */
export function composite(layers: Layer[]): Uint8ClampedArray {
  const rgb = new Uint8ClampedArray(3 * (layers[0]?.values.length ?? 0));
  for (const { values, colour, low, high } of layers) {
    const [red = 0, green = 0, blue = 0] = [0, 2, 4].map((at) => parseInt(colour.slice(at, at + 2), 16));
    const gain = 1 / (high - low || 1);
    for (let pixel = 0, at = 0; pixel < values.length; pixel++, at += 3) {
      const share = Math.min((values[pixel]! - low) * gain, 1);
      // NaN fails this too.
      if (!(share > 0)) continue;
      rgb[at]! += share * red;
      rgb[at + 1]! += share * green;
      rgb[at + 2]! += share * blue;
    }
  }
  return rgb;
}
