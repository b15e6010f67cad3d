// Where each point's frames go in a scan of version 1. NGFF 0.4 has room for time, one custom dimension and z.
import type { Json } from "#contract";
import { countPoints } from "../plan/grid.js";
import { losesFocus, sumOf, type Dimension, type Plan } from "../plan/plan.js";
import { cleaned } from "../plan/range.js";
import type { Side } from "./frame-geometry.js";
import type { Calibration as StoreCalibration } from "./journal.js";
import { planesOf, type Planes } from "./planes.js";
import type { Findings, StoreLayout } from "./store-layout.js";

const NGFF_UNITS: [name: string, spellings: RegExp][] = [
  ["meter", /^(m|met(er|re)s?)$/i],
  ["centimeter", /^(cm|centimet(er|re)s?)$/i],
  ["millimeter", /^(mm|millimet(er|re)s?)$/i],
  ["micrometer", /^([uµμ]m|microns?|micromet(er|re)s?)$/i],
  ["nanometer", /^(nm|nanomet(er|re)s?)$/i],
  ["inch", /^(in|inch|inches)$/i],
];

interface ImageAxis {
  name: "t" | "point" | "z";
  size: number;
  /** The plan's loops that it stands for, by their place in the plan. */
  loops: number[];
}

interface Calibration {
  name: string;
  type: string;
  unit?: string;
  scale?: number;
  start?: number;
}

export class ImageLayout implements StoreLayout {
  readonly axes: ImageAxis[];
  private readonly stack?: { dimension: Dimension; planes: Planes };

  constructor(private readonly plan: Plan) {
    const { dimensions, autofocus, file } = plan;
    const isStack = ({ moves: [move], labels }: Dimension): boolean =>
      !labels && !!move && (autofocus ? move.motor === autofocus.motor : move.motor.status.name === "z");
    const time = dimensions.findIndex(({ everyS }) => everyS !== undefined);
    const stack = dimensions.findLastIndex(isStack);
    const axis = (name: ImageAxis["name"], loops: number[], repeats = 1): ImageAxis[] =>
      loops.length > 0 || repeats > 1
        ? [{ name, loops, size: repeats * countPoints(loops.map((at) => dimensions[at]!)) }]
        : [];
    this.axes = [
      ...axis("t", time < 0 ? [] : [time], file.frames),
      ...axis(
        "point",
        [...dimensions.keys()].filter((at) => at !== time && at !== stack),
      ),
      ...axis("z", stack < 0 ? [] : [stack]),
    ];
    const dimension = dimensions[stack];
    if (dimension) this.stack = { dimension, planes: planesOf(dimension.moves[0]!.positions, plan.version > 1) };
  }

  get opening(): StoreLayout["opening"] {
    return { shape: this.axes.map(({ size }) => size), hasZ: this.axes.at(-1)?.name === "z" };
  }

  calibration(name: string, findings: Findings): StoreCalibration {
    return { multiscales: this.multiscales(name, findings), isZOffset: this.isZOffset(findings.focus) };
  }

  /** Of a point's first frame. It follows the grid, not the order of a snake. */
  cellAt(indices: number[]): number[] {
    const { dimensions, file } = this.plan;
    return this.axes.map(({ name, loops }) => {
      const index = loops.reduce((outer, at) => outer * dimensions[at]!.points + indices[at]!, 0);
      if (name === "z") return this.stack!.planes.planeOf(index);
      return name === "t" ? index * file.frames : index;
    });
  }

  multiscales(name: string, findings: Findings): Json {
    const axes = [
      ...this.axes.map((axis) => this.calibrate(axis, findings)),
      this.calibrateSide("y", findings.geometry.y),
      this.calibrateSide("x", findings.geometry.x),
    ];
    const coordinateTransformations: Json = [
      { type: "scale", scale: axes.map(({ scale }) => scale ?? 1) },
      { type: "translation", translation: axes.map(({ start }) => start ?? 0) },
    ];
    return [
      {
        version: "0.4",
        name,
        axes: axes.map(({ name, type, unit }) => ({ name, type, ...(unit && { unit }) })),
        datasets: [{ path: "0", coordinateTransformations }],
      },
    ];
  }

  /** Whether z has only the stack's own positions, because what is added to them is not the same at all points. */
  isZOffset(focus?: number): boolean {
    return this.stack !== undefined && this.stackBase(focus) === undefined;
  }

  /** What is added to the positions of the stack, if that is the same at all points. */
  private stackBase(focus?: number): number | undefined {
    const { dimensions, autofocus } = this.plan;
    const own = this.stack!.dimension.moves[0]!;
    const { motor } = own;
    const moves = dimensions.flatMap((each) => each.moves).filter((move) => move.motor === motor);
    let others = moves.filter((move) => move !== own);
    let origin = moves.every(({ relative }) => relative) ? motor.origin : 0;
    if (motor === autofocus?.motor) {
      const refocuses = dimensions.some((each) => each.points > 1 && losesFocus(this.plan, each));
      if (focus === undefined || refocuses) return undefined;
      origin = focus;
      // A list's position only says where to look for the focus.
      others = others.filter(({ relative }) => relative);
    }
    const varies = others.some(
      ({ positions }) => positions.length > 1 && positions.telling.some((position) => position !== positions.at(0)),
    );
    return varies ? undefined : sumOf([origin, ...others.map(({ positions }) => Number(positions.at(0)))]);
  }

  /** An axis whose steps are uneven gets no scale: its positions are in the table. */
  private calibrate({ name, loops }: ImageAxis, { focus, keepsTime }: Findings): Calibration {
    if (name === "point") return { name, type: "position" };
    if (name === "t") {
      const everyS = this.plan.dimensions[loops[0] ?? -1]?.everyS;
      const isEven = everyS && keepsTime && this.plan.file.frames === 1;
      return isEven ? { name, type: "time", unit: "second", scale: everyS } : { name, type: "time" };
    }
    const { dimension, planes } = this.stack!;
    if (!planes.spacing) return { name, type: "space" };
    return {
      name,
      type: "space",
      unit: NGFF_UNITS.find(([, spellings]) => spellings.test(dimension.unit))?.[0],
      scale: planes.spacing.step,
      start: sumOf([this.stackBase(focus) ?? 0, planes.spacing.first]),
    };
  }

  /** NGFF places a pixel by its centre. 0 is the centre of the detector's first pixel. */
  private calibrateSide(name: string, { offset, binning }: Side): Calibration {
    const pixelUm = this.plan.file.pixel_size_um;
    const pixel = pixelUm ?? 1;
    return {
      name,
      type: "space",
      unit: pixelUm ? "micrometer" : undefined,
      scale: cleaned(pixel * binning),
      start: cleaned(pixel * (offset + (binning - 1) / 2)),
    };
  }
}
