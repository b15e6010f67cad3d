import type { Point } from "#frames";

/** Points that lie this nearly on a line say nothing about the tilt across it. */
const LEAST_BREADTH_SHARE = 0.02;

export interface FocusPoint extends Point {
  z: number;
}

type Surface = (place: Point) => number;

function meanOf(points: FocusPoint[], value: (point: FocusPoint) => number): number {
  return points.reduce((sum, point) => sum + value(point), 0) / points.length;
}

/** By least squares. Along and across the points' main direction, the two slopes can be fitted apart. */
function planeThrough(points: FocusPoint[]): Surface {
  const mean = (value: (point: FocusPoint) => number): number => meanOf(points, value);
  const centre = { x: mean(({ x }) => x), y: mean(({ y }) => y), z: mean(({ z }) => z) };
  const covariance = mean(({ x, y }) => (x - centre.x) * (y - centre.y));
  const angle =
    Math.atan2(
      2 * covariance,
      mean(({ x, y }) => (x - centre.x) ** 2 - (y - centre.y) ** 2),
    ) / 2;
  const along: Surface = ({ x, y }) => (x - centre.x) * Math.cos(angle) + (y - centre.y) * Math.sin(angle);
  const across: Surface = ({ x, y }) => (y - centre.y) * Math.cos(angle) - (x - centre.x) * Math.sin(angle);
  const spreadOf = (distance: Surface): number => Math.sqrt(mean((point) => distance(point) ** 2));
  const slopeOf = (distance: Surface): number =>
    spreadOf(distance) > LEAST_BREADTH_SHARE * spreadOf(along)
      ? mean((point) => distance(point) * (point.z - centre.z)) / spreadOf(distance) ** 2
      : 0;
  const slopeAlong = slopeOf(along);
  const slopeAcross = slopeOf(across);
  return (place) => centre.z + slopeAlong * along(place) + slopeAcross * across(place);
}

/**
 * The focus at any place: the plane that fits the points best, bent so that it goes through each of them. It never
 * strays further from that plane than the points do, where a spline could overshoot into the sample.
 */
export function focusSurface(points: FocusPoint[]): Surface {
  const plane = planeThrough(points);
  const residuals = points.map((point) => point.z - plane(point));
  return (place) => {
    let weights = 0;
    let bend = 0;
    for (const [at, { x, y }] of points.entries()) {
      const weight = 1 / ((x - place.x) ** 2 + (y - place.y) ** 2 + 1e-12);
      weights += weight;
      bend += weight * residuals[at]!;
    }
    return plane(place) + bend / weights;
  };
}
