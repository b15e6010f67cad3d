import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dtypeCode, dtypeOfPixels, type Pixels } from "#frames";

// Node's types leave WebAssembly to the DOM's, which would bring in a browser's globals.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

type Kernel = (...args: (number | boolean)[]) => number;
type KernelName =
  | "addDoubles"
  | "addToSpread"
  | "addToTally"
  | "blend"
  | "blurAlong"
  | "blurDown"
  | "filterBand"
  | "fromSingles"
  | "halveRow"
  | "innerTransform"
  | "order"
  | "packLz4"
  | "rowsBack"
  | "rowsForward"
  | "shuffleBits"
  | "slideWhole"
  | "squaredDistance"
  | "squareRoots"
  | "subtractDoubles"
  | "toDoubles"
  | "toSingles"
  | "unpackLz4"
  | "unshuffleBits";

/** How many pixels to take at a time, so that all of a kernel's rows stay in the processor's cache. */
export const STRIP_PIXELS = 8192;
/** Kernels run past the ends of rows by up to this much. */
const SLACK_BYTES = 128;
const PAGE_BYTES = 65536;
const MAX_BYTES = 2 ** 31;

let compiled: object | undefined;
let shared: Machine | undefined;

/** Room for a row of this many bytes. It is an odd number of cache lines, so that rows do not evict each other. */
export const padded = (bytes: number): number => (Math.ceil((bytes + SLACK_BYTES) / 64) | 1) * 64;

/** The WebAssembly kernels, with a memory of their own. */
export class Machine {
  readonly run: Record<KernelName, Kernel>;
  private readonly memory: { buffer: ArrayBuffer; grow(pages: number): void };
  private view = new Uint8Array();

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels.wasm")));
    const exports = new WebAssembly.Instance(compiled).exports as Machine["run"] & { memory: Machine["memory"] };
    this.run = exports;
    this.memory = exports.memory;
  }

  /** For kernels that keep nothing between calls. */
  static get shared(): Machine {
    shared ??= new Machine();
    return shared;
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** Lays out the memory anew, and returns where each part starts. None starts at 0, which stands for no pointer. */
  layOut<Name extends string>(sizesBytes: Record<Name, number>): Record<Name, number> {
    const starts = {} as Record<Name, number>;
    let end = 64;
    for (const name in sizesBytes) {
      starts[name] = end;
      end += padded(sizesBytes[name]);
    }
    if (end > MAX_BYTES) throw new RangeError("The image is too large for this kernel, which has 2 GiB to work in.");
    if (end > this.view.length) {
      this.memory.grow(Math.ceil((end - this.buffer.byteLength) / PAGE_BYTES));
      this.view = new Uint8Array(this.buffer);
    }
    return starts;
  }

  clear(at: number, bytes: number): void {
    this.view.fill(0, at, at + bytes);
  }

  put(pixels: Pixels, start: number, count: number, at: number): void {
    const size = pixels.BYTES_PER_ELEMENT;
    this.view.set(new Uint8Array(pixels.buffer, pixels.byteOffset + start * size, count * size), at);
  }

  /** Puts pixels at `at` as doubles, by way of `spare`. */
  putDoubles(pixels: Pixels, start: number, count: number, at: number, spare: number): void {
    this.put(pixels, start, count, spare);
    this.run.toDoubles(dtypeCode(dtypeOfPixels(pixels)!), spare, at, count);
  }

  get(pixels: Pixels, start: number, count: number, at: number): void {
    const size = pixels.BYTES_PER_ELEMENT;
    new Uint8Array(pixels.buffer).set(this.view.subarray(at, at + count * size), pixels.byteOffset + start * size);
  }
}

export function inStrips(
  length: number,
  work: (start: number, count: number) => void,
  stripPixels = STRIP_PIXELS,
): void {
  for (let start = 0; start < length; start += stripPixels) work(start, Math.min(stripPixels, length - start));
}
