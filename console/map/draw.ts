// Paints the map. It is dark in both themes, as the pictures are.
import type { Point } from "../../libs/frames/calibration.js";
import type { Corners } from "./marks.js";
import type { Patch } from "./patches.js";
import type { MapView } from "./view.js";
import type { PlateLayout } from "./wells.js";

const COLOURS = {
  travel: "#56626e",
  plan: "#46bccb",
  mark: "#ffd34d",
  off: "#8794a1",
  stage: "#55e08a",
  pick: "#ffffff",
};
/** Of the distance between wells. Real wells differ between makers. */
const WELL_RADIUS = 0.38;
const LEAST_NAMED_WELL_PX = 11;
const MAX_NAMES = 200;
/** A field that is smaller on the screen is drawn as a sign. */
const LEAST_FIELD_PX = 5;

/** A marked position may have a focus. */
export type Spot = Point & { z?: number };

/** All places are the stage's, in µm. What is not `isOn` is kept, and left out of the plan. */
export interface Scene {
  patches: Patch[];
  travel?: Corners;
  stage?: Point;
  /** The corners of the field of view, from the stage's place. */
  field?: Point[];
  planned: Point[];
  positions: { name: string; place: Spot; isOn: boolean }[];
  plate?: { layout: PlateLayout; isOn: boolean };
  region?: { corners: Corners; isOn: boolean };
  picked?: Point;
}

const rectangle = ([a, b]: Corners): Point[] => [a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }];
const shifted = (outline: Point[], by: Point): Point[] => outline.map(({ x, y }) => ({ x: x + by.x, y: y + by.y }));

/** What "Show all" shows. */
export function placesIn({ patches, stage, planned, positions, plate, region }: Scene): Point[] {
  const wells = plate?.layout.wells ?? [];
  return [
    ...patches.flatMap(({ outlineUm }) => outlineUm),
    ...(stage ? [stage] : []),
    ...planned,
    ...positions.map(({ place }) => place),
    ...wells.flatMap(({ row, column }) => [-0.5, 0.5].map((by) => plate!.layout.centreOf(row + by, column + by))),
    ...(region?.corners ?? []),
  ];
}

class Painter {
  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly view: MapView,
  ) {}

  patch({ outlineUm, image }: Patch): void {
    const [origin, right, , below] = outlineUm.map((corner) => this.view.toScreen(corner)) as [
      Point,
      Point,
      Point,
      Point,
    ];
    this.pen.save();
    this.pen.transform(
      right.x - origin.x,
      right.y - origin.y,
      below.x - origin.x,
      below.y - origin.y,
      origin.x,
      origin.y,
    );
    this.pen.drawImage(image, 0, 0, 1, 1);
    this.pen.restore();
  }

  outline(corners: Point[], colour: string, dashes: number[] = []): void {
    this.pen.beginPath();
    for (const { x, y } of corners.map((corner) => this.view.toScreen(corner))) this.pen.lineTo(x, y);
    this.pen.closePath();
    this.stroke(colour, dashes);
  }

  fields(centres: Point[], field: Point[] | undefined, colour: string): void {
    const sizePx = field ? Math.hypot(field[2]!.x - field[0]!.x, field[2]!.y - field[0]!.y) / this.umPerPx : 0;
    const reachPx = field ? Math.max(...field.map(({ x, y }) => Math.hypot(x, y))) / this.umPerPx : 0;
    this.pen.fillStyle = colour;
    for (const centre of centres) {
      const at = this.view.toScreen(centre);
      if (!this.isNear(at, reachPx)) continue;
      if (sizePx < LEAST_FIELD_PX) this.pen.fillRect(at.x - 1, at.y - 1, 2, 2);
      else this.outline(shifted(field!, centre), colour);
    }
  }

  plate({ layout, isOn }: NonNullable<Scene["plate"]>): void {
    const radiusPx = (WELL_RADIUS * layout.pitchUm) / this.umPerPx;
    const chosen = layout.chosen();
    const chosenColour = isOn ? COLOURS.mark : COLOURS.off;
    for (const well of layout.wells) {
      const at = this.view.toScreen(well.centreUm);
      if (!this.isNear(at, radiusPx)) continue;
      const colour = chosen.has(well) ? chosenColour : COLOURS.travel;
      this.ring(at, radiusPx, colour);
      this.pen.fillStyle = `${colour}40`;
      // Close up, a tint would only hide the sample.
      if (chosen.has(well) && radiusPx < this.view.box.height / 2) this.pen.fill();
      if (radiusPx >= LEAST_NAMED_WELL_PX || well.name === "A1")
        this.label(well.name, { x: at.x, y: at.y - radiusPx / 2 }, chosen.has(well) ? colour : COLOURS.off);
    }
  }

  positions(positions: Scene["positions"]): void {
    const showing = positions.filter(({ place }) => this.isNear(this.view.toScreen(place), 0));
    for (const { name, place, isOn } of showing) {
      const at = this.view.toScreen(place);
      const colour = isOn ? COLOURS.mark : COLOURS.off;
      this.ring(at, 4, colour);
      this.pen.fillStyle = colour;
      this.pen.fill();
      if (showing.length <= MAX_NAMES) this.label(name, { x: at.x, y: at.y - 13 }, colour);
    }
  }

  cross(place: Point, colour: string): void {
    const { x, y } = this.view.toScreen(place);
    this.pen.beginPath();
    for (const sign of [-1, 1]) {
      this.pen.moveTo(x + 4 * sign, y);
      this.pen.lineTo(x + 11 * sign, y);
      this.pen.moveTo(x, y + 4 * sign);
      this.pen.lineTo(x, y + 11 * sign);
    }
    this.stroke(colour);
  }

  private get umPerPx(): number {
    return this.view.viewport.umPerPx;
  }

  private isNear({ x, y }: Point, reachPx: number): boolean {
    const { width, height } = this.view.box;
    return x >= -reachPx && y >= -reachPx && x <= width + reachPx && y <= height + reachPx;
  }

  private ring({ x, y }: Point, radiusPx: number, colour: string): void {
    this.pen.beginPath();
    this.pen.arc(x, y, radiusPx, 0, 2 * Math.PI);
    this.stroke(colour);
  }

  private stroke(colour: string, dashes: number[] = []): void {
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: 1.5 });
    this.pen.setLineDash(dashes);
    this.pen.stroke();
    this.pen.setLineDash([]);
  }

  private label(text: string, { x, y }: Point, colour: string): void {
    Object.assign(this.pen, { strokeStyle: "#000", lineWidth: 3, fillStyle: colour });
    this.pen.strokeText(text, x, y);
    this.pen.fillText(text, x, y);
  }
}

/** `dragged` is the rectangle that a pointer is drawing. */
export function draw(canvas: HTMLCanvasElement, view: MapView, scene: Scene, dragged?: Corners): void {
  const { patches, travel, stage, field, planned, positions, plate, region, picked } = scene;
  // Setting the size also clears the canvas.
  canvas.width = Math.round(view.box.width * devicePixelRatio);
  canvas.height = Math.round(view.box.height * devicePixelRatio);
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, {
    font: "11px system-ui, sans-serif",
    textAlign: "center",
    textBaseline: "middle",
    lineJoin: "round",
  });
  const painter = new Painter(pen, view);

  // Noise lies lowest, and a stronger objective's pictures lie on a weaker one's.
  const layered = patches.toSorted((a, b) => Number(a.hasDetail) - Number(b.hasDetail) || b.pixelUm - a.pixelUm);
  for (const patch of layered) painter.patch(patch);
  if (travel) painter.outline(rectangle(travel), COLOURS.travel);
  if (plate) painter.plate(plate);
  painter.fields(planned, field, COLOURS.plan);
  if (region) painter.outline(rectangle(region.corners), region.isOn ? COLOURS.mark : COLOURS.off, [6, 4]);
  painter.positions(positions);
  if (stage && field) painter.outline(shifted(field, stage), COLOURS.stage);
  if (stage) painter.cross(stage, COLOURS.stage);
  if (picked) painter.cross(picked, COLOURS.pick);
  if (dragged) painter.outline(rectangle(dragged), COLOURS.pick, [6, 4]);
}
