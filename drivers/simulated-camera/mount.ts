// A camera that is turned or flipped against the stage, and so sees the sample between its pixels.
import type { Orientation, Roi } from "#contract";
import type { SamplePosition } from "#devices";
import { imageToStage, type Point } from "#frames";

export type Mount = Pick<Orientation, "rotationDeg" | "flipped">;

/** Where a mounted sensor's pixels fall on the sample, in the sample's own pixels. */
export class Projection {
  /** The steps on the sample for one column and for one row of the sensor. */
  readonly right: Point;
  private readonly down: Point;
  private readonly center: Point;
  private readonly stage: Point;

  constructor(mount: Mount, sensor: { width: number; height: number }, position: SamplePosition) {
    // The sample's coordinates run against the stage's: a move to a greater x brings a smaller x of it into view.
    this.right = imageToStage(mount, { x: -1, y: 0 });
    this.down = imageToStage(mount, { x: 0, y: -1 });
    this.center = { x: (sensor.width - 1) / 2, y: (sensor.height - 1) / 2 };
    this.stage = position.exactPulses ?? { x: position.xPulses, y: position.yPulses };
  }

  at(column: number, row: number): Point {
    const { center, stage, right, down } = this;
    const across = column - center.x;
    const along = row - center.y;
    return {
      x: center.x - stage.x + across * right.x + along * down.x,
      y: center.y - stage.y + across * right.y + along * down.y,
    };
  }

  /** The sample's pixels that this region of the sensor needs. */
  bounds({ x0, x1, y0, y1 }: Roi): Roi {
    const corners = [this.at(x0, y0), this.at(x1 - 1, y0), this.at(x0, y1 - 1), this.at(x1 - 1, y1 - 1)];
    const xs = corners.map(({ x }) => x);
    const ys = corners.map(({ y }) => y);
    return {
      x0: Math.floor(Math.min(...xs)) - 1,
      x1: Math.ceil(Math.max(...xs)) + 2,
      y0: Math.floor(Math.min(...ys)) - 1,
      y1: Math.ceil(Math.max(...ys)) + 2,
    };
  }

  /** Adds to `light` what every `step`-th pixel of a row sees, from `column` on. `patch` holds the sample in `bounds`. */
  addRow(light: Float32Array, patch: Float32Array, bounds: Roi, column: number, row: number, step: number): void {
    const stride = bounds.x1 - bounds.x0;
    const first = this.at(column, row);
    const startX = first.x - bounds.x0;
    const startY = first.y - bounds.y0;
    const stepX = this.right.x * step;
    const stepY = this.right.y * step;
    if ([startX, startY, stepX, stepY].every(Number.isInteger)) {
      const start = startY * stride + startX;
      const jump = stepY * stride + stepX;
      for (let at = 0; at < light.length; at++) light[at]! += patch[(start + at * jump) | 0]!;
      return;
    }
    for (let at = 0; at < light.length; at++) {
      const x = startX + at * stepX;
      const y = startY + at * stepY;
      const left = x | 0;
      const top = y | 0;
      const corner = top * stride + left;
      const upper = patch[corner]! + (x - left) * (patch[corner + 1]! - patch[corner]!);
      const lower = patch[corner + stride]! + (x - left) * (patch[corner + stride + 1]! - patch[corner + stride]!);
      light[at]! += upper + (y - top) * (lower - upper);
    }
  }
}
