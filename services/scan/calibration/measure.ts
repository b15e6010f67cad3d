// The moves and frames of a calibration. It finds a step that suits the field, and then visits a square of places.
import { LabrigError } from "#base";
import type { Point } from "#frames";
import type { Image } from "#kernels";
import { fitCalibration, rootMeanSquare, type Fit, type Observation } from "./fit.js";
import { findShift, viewOf, type View } from "./shift.js";

/** The first trial step is small enough for the smallest field, and each further one is so many times as long. */
const TRIAL = { firstUm: 0.2, growth: 3 };
/** Trial steps grow until the image moves by this share of its shorter side. */
const TRIAL_SHARE = 1 / 12;
/** The square's sides are this share of the shorter side away from its centre. */
const REACH_SHARE = 1 / 4;
/** With less room than for such a shift, the pixel size would be off by more than a hundredth. */
const LEAST_SHIFT_PX = 12;
/** Each place is approached from below, by this share of the reach, so that backlash is the same at all. */
const APPROACH_SHARE = 1 / 4;
/** A drift or a residual is too large if it is above both a pixel and this share of the reach. */
const ERROR_SHARE = 0.02;
/** Opposite places follow each other, so that a slow drift changes neither the scale nor the angle much. */
const SQUARE = [
  { x: 1, y: 1 },
  { x: -1, y: -1 },
  { x: -1, y: 1 },
  { x: 1, y: -1 },
  { x: -1, y: 0 },
  { x: 1, y: 0 },
  { x: 0, y: -1 },
  { x: 0, y: 1 },
];

type Axis = keyof Point;

export interface AxisRoom {
  /** As messages name it. */
  name: string;
  startUm: number;
  /** No move goes beyond these. */
  lowUm: number;
  highUm: number;
  /** The shortest move that the axis can be trusted with. */
  resolutionUm: number;
}

/** A camera and two axes. */
export interface Rig {
  axes: Record<Axis, AxisRoom>;
  /** The unbinned pixels in one of the frame's. */
  binning: Point;
  /** Returns where the axes came to rest. */
  moveTo(targetUm: Point): Promise<Point>;
  /** A grey frame, exposed after the last move. */
  takeFrame(): Promise<Image>;
}

export type Result = Omit<Fit, "errorsPx"> & {
  /** Both are in the frame's pixels. */
  residualPx: number;
  driftPx: number;
};

const refusal = (why: string): LabrigError => new LabrigError("not_ready", why);
const lengthOf = ({ x, y }: Point): number => Math.hypot(x, y);
const rounded = (value: number): number => Number(value.toPrecision(3));

const BLANK =
  "The image shows too little that can be followed. Switch on the light, focus, and choose a field with detail all over it.";
const PERIODIC =
  "The image matches itself at more than one shift, as a grid or a stripe does. Choose a field with irregular detail, such as beads or cells.";

class Measurement {
  /** The frame's shorter side, in unbinned pixels. */
  private sidePx = 0;

  constructor(private readonly rig: Rig) {}

  async run(): Promise<Result> {
    const { axes, binning } = this.rig;
    const start = { x: axes.x.startUm, y: axes.y.startUm };
    const first = await this.look();
    // A sample that cannot be followed is refused before anything moves.
    this.shiftBetween(first, await this.look());
    const reachX = await this.findReach("x", start, first);
    const reachY = await this.findReach("y", start, first);
    const reachUm = { x: reachX.um, y: reachY.um };
    const observations = await this.visitSquare(reachUm);

    const { errorsPx, ...fit } = fitCalibration(observations);
    const inFrame = ({ x, y }: Point): Point => ({ x: x / binning.x, y: y / binning.y });
    const residualPx = rootMeanSquare(errorsPx.map(inFrame));
    const before = errorsPx[0]!;
    const after = errorsPx.at(-1)!;
    const driftPx = lengthOf(inFrame({ x: after.x - before.x, y: after.y - before.y }));
    const allowedPx = Math.max(1, (ERROR_SHARE * Math.min(reachX.px, reachY.px)) / Math.max(binning.x, binning.y));
    if (driftPx > allowedPx)
      throw refusal(
        `The sample was ${rounded(driftPx)} pixels away when the stage came back to the same place. It drifts, or the stage slips. Fix the sample, let it settle, and try again.`,
      );
    if (!(residualPx <= allowedPx))
      throw refusal(
        `The image does not follow the stage evenly: the residual is ${rounded(residualPx)} pixels, and at most ${rounded(allowedPx)} will do. Check that the sample is still, and that both axes have the right scale and are at right angles.`,
      );
    return { ...fit, residualPx, driftPx };
  }

  private async look(): Promise<View> {
    const view = viewOf(await this.rig.takeFrame());
    const { binning } = this.rig;
    this.sidePx = Math.min(view.width * binning.x, view.height * binning.y);
    return view;
  }

  /** In unbinned pixels. */
  private shiftBetween(before: View, after: View, ifLost = BLANK): Point {
    const match = findShift(before, after);
    if (match.outcome === "none") throw refusal(ifLost);
    if (match.outcome === "ambiguous") throw refusal(PERIODIC);
    return { x: match.shiftPx.x * this.rig.binning.x, y: match.shiftPx.y * this.rig.binning.y };
  }

  private shiftAfterMove(before: View, after: View): Point {
    const lost =
      "The sample was lost from view after a move. Check that it is fixed and stays in focus, and choose a field with detail all over it.";
    return this.shiftBetween(before, after, lost);
  }

  /** How far the square reaches from its centre along an axis, and the shift that this gives. */
  private async findReach(axis: Axis, start: Point, first: View): Promise<{ um: number; px: number }> {
    const { name, startUm, lowUm, highUm, resolutionUm } = this.rig.axes[axis];
    const sign = highUm - startUm >= startUm - lowUm ? 1 : -1;
    const roomUm = Math.max(highUm - startUm, startUm - lowUm);
    let stepUm = Math.max(TRIAL.firstUm, resolutionUm) / TRIAL.growth;
    let shiftPx = 0;
    while (shiftPx < TRIAL_SHARE * this.sidePx && stepUm < roomUm) {
      stepUm = Math.min(stepUm * TRIAL.growth, roomUm);
      await this.rig.moveTo({ ...start, [axis]: startUm + sign * stepUm });
      shiftPx = lengthOf(this.shiftAfterMove(first, await this.look()));
    }
    const um = Math.min((stepUm * REACH_SHARE * this.sidePx) / shiftPx, (highUm - lowUm) / (2 + APPROACH_SHARE));
    const px = (um * shiftPx) / stepUm;
    if (px >= LEAST_SHIFT_PX) return { um, px };
    throw refusal(
      `The image moved by only ${shiftPx.toFixed(1)} pixels when ${name} moved by ${rounded(Math.min(stepUm, roomUm))} µm, which is as far as it may go. Check that this axis carries the sample sideways, or allow a longer move.`,
    );
  }

  /** The first and the last observation are both at the square's centre. */
  private async visitSquare(reachUm: Point): Promise<Observation[]> {
    const { rig } = this;
    const placeOn = (axis: Axis, side: number): number => {
      const { startUm, lowUm, highUm } = rig.axes[axis];
      const reach = reachUm[axis];
      const center = Math.min(Math.max(startUm, lowUm + (1 + APPROACH_SHARE) * reach), highUm - reach);
      return center + side * reach;
    };
    const observations: Observation[] = [];
    let reference: View | undefined;
    for (const { x, y } of [{ x: 0, y: 0 }, ...SQUARE, { x: 0, y: 0 }]) {
      await rig.moveTo({ x: placeOn("x", x - APPROACH_SHARE), y: placeOn("y", y - APPROACH_SHARE) });
      const stageUm = await rig.moveTo({ x: placeOn("x", x), y: placeOn("y", y) });
      const view = await this.look();
      observations.push({ stageUm, shiftPx: reference ? this.shiftAfterMove(reference, view) : { x: 0, y: 0 } });
      reference ??= view;
    }
    return observations;
  }
}

/** Leaves the stage anywhere within its room. Fails, with the cause and a remedy, unless the result can be trusted. */
export function measure(rig: Rig): Promise<Result> {
  return new Measurement(rig).run();
}
