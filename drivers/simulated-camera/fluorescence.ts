import { nowS } from "#base";
import type { Roi } from "#contract";
import type { LightPath, SamplePosition } from "#devices";
import { Bleaching } from "./bleaching.js";
import { drawDye, DYES, type Dye } from "./dyes.js";
import type { Scene } from "./sensor.js";

/** The dyes are drawn for this much light: 20 mW for 100 ms. */
const USUAL_DOSE_MJ = 2;
/** What stands in for a part that the camera's table does not name. */
const FIXED_PARTS: LightPath = {
  light: { emission: true, power: 20 },
  shutter: { open: true },
  wheel: { filter: "DAPI" },
};

interface Layer extends Dye {
  bleaching: Bleaching;
  tile?: Float32Array;
}

/** A fluorescent sample under a light. It bleaches as time passes, whether or not the camera looks. */
export class Fluorescence {
  private readonly layers = new Map<unknown, Layer>();
  private layer: Layer;
  private powerMw = 0;
  private field = { x0: 0, x1: 0, y0: 0, y1: 0 };
  private bleachedUntilS: number;

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly clockS = nowS,
  ) {
    for (const [filter, dye] of DYES) this.layers.set(filter, { ...dye, bleaching: new Bleaching() });
    this.layer = this.layers.get(FIXED_PARTS.wheel!.filter)!;
    this.bleachedUntilS = clockS();
    this.move({ xPulses: 0, yPulses: 0, zPulses: 0 });
  }

  /** How long the present light takes to bleach a hundredth of the dye. Infinite in the dark. */
  get steadyForS(): number {
    return (0.01 * this.layer.bleachingDoseMj) / this.powerMw;
  }

  /** Returns whether the picture has changed. A value that is unknown lets no light through. */
  illuminate(path: LightPath): boolean {
    const { light, shutter, wheel } = { ...FIXED_PARTS, ...path };
    const layer = this.layers.get(wheel!.filter);
    const isLit = layer !== undefined && light!.emission === true && shutter!.open === true;
    const powerMw = isLit && typeof light!.power === "number" ? Math.max(light!.power, 0) : 0;
    if (powerMw === this.powerMw && (layer ?? this.layer) === this.layer) return false;
    this.bleachUntilNow();
    this.powerMw = powerMw;
    this.layer = layer ?? this.layer;
    return true;
  }

  /** The light falls on all that the whole sensor sees, whatever its region. A mounted camera says what that is. */
  move({ xPulses, yPulses }: SamplePosition, seen?: Roi): void {
    this.bleachUntilNow();
    const x0 = -Math.round(xPulses);
    const y0 = -Math.round(yPulses);
    this.field = seen ?? { x0, x1: x0 + this.width, y0, y1: y0 + this.height };
  }

  scene(exposureS: number): Scene {
    this.bleachUntilNow();
    const { layer } = this;
    layer.tile ??= drawDye(layer);
    return { sharp: layer.tile, gain: (this.powerMw * exposureS) / USUAL_DOSE_MJ, bleaching: layer.bleaching };
  }

  private bleachUntilNow(): void {
    const atS = this.clockS();
    const doseMj = this.powerMw * (atS - this.bleachedUntilS);
    this.bleachedUntilS = atS;
    if (doseMj > 0) this.layer.bleaching.bleach(this.field, Math.exp(-doseMj / this.layer.bleachingDoseMj));
  }
}
