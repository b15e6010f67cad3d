import { nowS, unixS } from "#base";
import {
  driverFormat,
  FreeRun,
  SOFTWARE_LIMITS,
  type CameraDriver,
  type CameraInfo,
  type DriverSettings,
  type FeatureValue,
  type FrameSink,
  type Granted,
  type LightPath,
  type Limits,
  type SamplePosition,
} from "#devices";
import { bytesOf, copyBytes, frameBytes, pixelsOf, type Color } from "#frames";
import { Cooler, COOLER_FEATURES } from "./cooler.js";
import { Fluorescence } from "./fluorescence.js";
import { Projection, type Mount } from "./mount.js";
import { drawSample } from "./sample.js";
import { Sensor, type Scene } from "./sensor.js";
import { Stamper } from "./stamper.js";

/** The share of the time that may go into drawing fresh frames, above and below 100 a second. The rest are reused. */
const DRAWING_SHARE = { fast: 0.04, slow: 0.3 };
const MAX_PLATES = 4;
const PLATE_BYTES = 128 * 1024;

/** A frame during which the sample moved shows it in both places, as a real one would show a streak. */
function smear(frames: Uint8Array, before: Uint8Array): void {
  const pixels = pixelsOf("u16", frames);
  const old = pixelsOf("u16", before);
  for (let start = 0; start < pixels.length; start += old.length)
    for (let at = Math.min(old.length, pixels.length - start) - 1; at >= 0; at--)
      pixels[start + at] = (pixels[start + at]! + old[at]!) >> 1;
}

export class SimulatedCamera implements CameraDriver {
  readonly info: CameraInfo;
  private readonly stamper = new Stamper();
  private readonly cooler = new Cooler();
  private sensor?: Sensor;
  private brightField?: Float32Array;
  /** Only for a camera that follows instruments. */
  private fluorescence?: Fluorescence;
  private settings!: DriverSettings;
  private position: SamplePosition = { xPulses: 0, yPulses: 0, zPulses: 0 };
  /** Ready-made frames of the present view, newest last. A plate holds one frame, or many small ones. */
  private plates: Uint8Array[] = [];
  /** When the plates no longer show how far the sample has bleached. */
  private platesExpireS = Infinity;
  /** The view before the sample last moved. */
  private lastMove?: { atS: number; before: Uint8Array };
  private turn = 0;
  private nextDrawingMs = 0;
  private run?: FreeRun;

  constructor(
    width: number,
    height: number,
    color?: Color,
    private readonly mount?: Mount,
  ) {
    this.info = {
      model: "Simulated camera",
      width,
      height,
      dtype: "u16",
      color,
      bitDepth: 16,
      ...SOFTWARE_LIMITS,
      features: COOLER_FEATURES,
    };
  }

  configure(settings: DriverSettings): Granted {
    this.settings = settings;
    this.lastMove = undefined;
    this.plates = [];
    return { settings, periodS: settings.exposureS };
  }

  start(sink: FrameSink): void {
    this.begin("free", sink);
  }

  arm(sink: FrameSink): void {
    this.begin("armed", sink);
  }

  trigger(count: number): void {
    this.run!.trigger(count);
  }

  async stop(): Promise<void> {
    await this.run?.stop();
  }

  close(): void {
    this.plates = [];
  }

  limits(): Record<string, Limits> {
    return this.cooler.limits;
  }

  getFeature(name: string): FeatureValue {
    return this.cooler.get(name);
  }

  setFeature(name: string, value: FeatureValue): void {
    this.cooler.set(name, value);
  }

  moveSample(position: SamplePosition): void {
    const before = this.plates.at(-1) ?? this.lastMove?.before;
    this.lastMove = before && { atS: unixS(), before };
    this.position = position;
    this.moveLight();
    this.plates = [];
  }

  lightSample(path: LightPath): void {
    if (!this.fluorescence) {
      this.fluorescence = new Fluorescence(this.info.width, this.info.height);
      this.moveLight();
    }
    if (!this.fluorescence.illuminate(path)) return;
    this.lastMove = undefined;
    this.plates = [];
  }

  private get projection(): Projection | undefined {
    return this.mount && new Projection(this.mount, this.info, this.position);
  }

  private moveLight(): void {
    const { width, height } = this.info;
    this.fluorescence?.move(this.position, this.projection?.bounds({ x0: 0, x1: width, y0: 0, y1: height }));
  }

  private begin(mode: "free" | "armed", sink: FrameSink): void {
    const size = frameBytes(driverFormat(this.info, this.settings));
    const { exposureS } = this.settings;
    const plateBytes = size * (exposureS < 1e-3 ? Math.ceil(PLATE_BYTES / size) : 1);
    // Before the clock starts, since the first drawing is slow.
    this.drawPlate(plateBytes);
    const stamped = this.stamper.before(sink, exposureS);
    this.run = new FreeRun(exposureS, mode, stamped, (_firstIndex, _count, target, beganS) => {
      if (this.plates.length === 0 || performance.now() >= this.nextDrawingMs) this.drawPlate(plateBytes);
      for (let filled = 0; filled < target.length;) {
        this.turn = (this.turn + 1) % this.plates.length;
        const piece = this.plates[this.turn]!.subarray(0, target.length - filled);
        copyBytes(piece, target.subarray(filled));
        filled += piece.length;
      }
      const { atS = -Infinity, before } = this.lastMove ?? {};
      if (before && atS > beganS) smear(target.subarray(0, Math.ceil((atS - beganS) / exposureS) * size), before);
    });
  }

  private scene(): Scene {
    const { exposureS } = this.settings;
    if (this.fluorescence) return this.fluorescence.scene(exposureS);
    this.brightField ??= drawSample();
    // A square root, unlike a real sensor, so that the sample shows at any exposure.
    return { sharp: this.brightField, gain: Math.sqrt(exposureS / 0.1) };
  }

  private drawPlate(bytes: number): void {
    if (nowS() > this.platesExpireS) this.plates = [];
    if (this.plates.length === 0) this.platesExpireS = nowS() + (this.fluorescence?.steadyForS ?? Infinity);
    const spare = this.plates.length >= MAX_PLATES ? this.plates.shift() : undefined;
    const frames = spare ? new Uint16Array(spare.buffer) : new Uint16Array(bytes / 2);
    this.sensor ??= new Sensor(this.info.color);
    const scene = this.scene();
    const beforeMs = performance.now();
    this.sensor.expose(scene, this.settings, this.position, frames, this.projection);
    const share = this.settings.exposureS < 1e-2 ? DRAWING_SHARE.fast : DRAWING_SHARE.slow;
    this.nextDrawingMs = beforeMs + (performance.now() - beforeMs) / share;
    // The fresh plate is the next to be shown.
    this.turn = this.plates.push(bytesOf(frames)) - 2;
  }
}
