// What marking the map does to the experiment. A region has a place of its own, so it excludes positions and wells.
import type { Point } from "../../libs/frames/calibration.js";
import { PLACE_PARTS, switched, withPart } from "../scans/experiment.js";
import type { Experiment, PairUm, Plate, Position } from "../scans/experiment.js";

export type Corners = [Point, Point];

/** To a nanometre. */
export const tidyUm = (lengthUm: number): number => Math.round(lengthUm * 1000) / 1000 + 0;
export const pairOf = ({ x, y }: Point): PairUm => [tidyUm(x), tidyUm(y)];

/** As a scan names it. */
export const nameOf = (position: Position, at: number): string => position.name ?? `Pos${at}`;

export function placeOf({ x_um: x, y_um: y }: Position): Point | undefined {
  return x === undefined || y === undefined ? undefined : { x, y };
}

export function positionAt({ x, y }: Point, zUm: number | undefined): Position {
  return { x_um: tidyUm(x), y_um: tidyUm(y), ...(zUm !== undefined && { z_um: tidyUm(zUm) }) };
}

export function regionOf({ plan }: Experiment): Corners | undefined {
  const [first, second] = plan.tiles?.corners_um?.map(([x, y]) => ({ x, y })) ?? [];
  return first && second && [first, second];
}

const withRegionOff = (experiment: Experiment): Experiment =>
  regionOf(experiment) ? switched(experiment, "tiles", false) : experiment;

export const withPositions = (experiment: Experiment, positions: Position[]): Experiment =>
  withPart(withRegionOff(experiment), "positions", positions);

export function withNewPosition(experiment: Experiment, position: Position): Experiment {
  const { positions = [] } = experiment.plan;
  const taken = new Set(positions.map(nameOf));
  let number = positions.length + 1;
  while (taken.has(`Pos${number}`)) number++;
  return withPositions(experiment, [...positions, { name: `Pos${number}`, ...position }]);
}

/** Changes one position, or removes it. It throws if the name is empty or another's. */
export function withPosition(experiment: Experiment, at: number, change: Position | undefined): Experiment {
  const { positions = [] } = experiment.plan;
  if (change?.name === "") throw new Error("A position needs a name.");
  if (positions.some((other, index) => index !== at && nameOf(other, index) === change?.name))
    throw new Error(`Another position is named “${change!.name}”.`);
  const changed = change ? positions.with(at, { ...positions[at], ...change }) : positions.toSpliced(at, 1);
  if (changed.length === 0) return withPart(experiment, "positions", undefined);
  return { ...experiment, plan: { ...experiment.plan, positions: changed } };
}

/** A plate takes the place of the other marks only once it has wells. */
export function withPlate(experiment: Experiment, plate: Plate | undefined): Experiment {
  if (!plate) return withPart(experiment, "plate", undefined);
  if (plate.wells?.length !== 0) return withPart(withRegionOff(experiment), "plate", plate);
  return { ...experiment, plan: { ...experiment.plan, plate } };
}

export function withRegion(experiment: Experiment, corners: Corners | undefined): Experiment {
  if (!corners) return withPart(experiment, "tiles", undefined);
  const { overlap_percent, snake } = experiment.plan.tiles ?? {};
  const alone = PLACE_PARTS.reduce((each, part) => switched(each, part, false), experiment);
  return withPart(alone, "tiles", { corners_um: corners.map(pairOf), overlap_percent, snake });
}
