import { blockOf, FilterRunner, framesOf, type Filter, type InputFrame, type ParameterValue } from "#filter";
import { sameFormat, type Block } from "#frames";

export interface Outcome {
  images: Block[];
  indicators: Record<string, number | string>;
  /** Each number that the filter showed, with the frame that it was for. */
  points: [indicator: string, frameIndex: number, timestampS: number, value: number][];
}

const MAX_JOINED_BYTES = 1 << 20;

function continues(run: Block[], image: Block): boolean {
  const last = run.at(-1)!;
  const fits = (run.length + 1) * image.bytes.length <= MAX_JOINED_BYTES;
  return fits && sameFormat(last, image) && image.firstIndex === last.firstIndex + 1;
}

function asOneBlock(run: Block[]): Block {
  if (run.length === 1) return run[0]!;
  return { ...run[0]!, count: run.length, bytes: Buffer.concat(run.map(({ bytes }) => bytes)) };
}

/** Makes one block of each run of consecutive frames, since a block costs much more to send than a small frame. */
export function joined(images: Block[]): Block[] {
  const runs: Block[][] = [];
  for (const image of images) {
    const run = runs.at(-1);
    if (run && continues(run, image)) run.push(image);
    else runs.push([image]);
  }
  return runs.map(asOneBlock);
}

/** A Buffer's own `slice` would not copy. */
function withOwnBytes(image: Block): Block {
  return { ...image, bytes: Uint8Array.prototype.slice.call(image.bytes) };
}

/** Runs one filter on blocks of frames. */
export class FilterHost {
  private readonly runner: FilterRunner;
  private newest?: { frame: InputFrame; periodS: number };
  private points: Outcome["points"] = [];
  private current?: InputFrame;

  /** `onFrame` is called between frames, as a sign of life. */
  constructor(
    filter: Filter,
    values: Record<string, ParameterValue>,
    private readonly onFrame: () => void,
  ) {
    this.runner = new FilterRunner(filter, values);
    this.runner.onShow = (name, value) => {
      if (typeof value !== "number" || !this.current) return;
      this.points.push([name, this.current.index, this.current.timestampS, value]);
    };
  }

  set(values: Record<string, ParameterValue>): Outcome {
    this.runner.set(values);
    return this.outcome([]);
  }

  push(block: Block, emitEach: boolean): Outcome {
    const images = framesOf(block).flatMap((frame) => {
      this.onFrame();
      this.current = frame;
      if (!this.runner.push(frame)) return [];
      this.newest = { frame, periodS: block.periodS };
      if (!emitEach) return [];
      // The filter may write its next image into the same array.
      return block.count > 1 ? this.image().map(withOwnBytes) : this.image();
    });
    return this.outcome(joined(images));
  }

  result(): Outcome {
    return this.outcome(this.image());
  }

  private image(): Block[] {
    this.current = this.newest?.frame;
    const image = this.newest && this.runner.result();
    return image ? [blockOf(image, this.newest!.frame, this.newest!.periodS)] : [];
  }

  private outcome(images: Block[]): Outcome {
    return { images, indicators: this.runner.indicators, points: this.points.splice(0) };
  }
}
