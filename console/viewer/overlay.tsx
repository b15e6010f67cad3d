import type { ReactNode } from "react";
import type { Point, Region } from "../../services/gateway/http/messages.js";
import type { Geometry } from "./geometry.js";
import { lengthText } from "./lengths.js";
import { lengthOf, type PixelSize } from "./profile.js";
import type { Line } from "./use-gestures.js";

interface OverlayProps {
  geometry: Geometry;
  region?: Region;
  cut?: Line;
  pixelSize?: PixelSize;
}

function outline(geometry: Geometry, { x0, y0, x1, y1 }: Region, size?: PixelSize): ReactNode {
  const a = geometry.toScreen({ x: x0, y: y0 });
  const b = geometry.toScreen({ x: x1, y: y1 });
  const x = Math.min(a.x, b.x);
  const y = Math.min(a.y, b.y);
  return (
    <>
      <rect x={x} y={y} width={Math.abs(a.x - b.x)} height={Math.abs(a.y - b.y)} />
      <text x={Math.max(x, 4)} y={Math.max(y - 6, 14)}>
        {x1 - x0} × {y1 - y0}
        {size && ` px, ${lengthText((x1 - x0) * size.pixelWidthUm)} × ${lengthText((y1 - y0) * size.pixelHeightUm)}`}
      </text>
    </>
  );
}

function stroke(geometry: Geometry, line: Line, size?: PixelSize): ReactNode {
  const [from, to] = line.map(({ x, y }) => geometry.toScreen({ x: x + 0.5, y: y + 0.5 })) as [Point, Point];
  return (
    <>
      <line x1={from.x} y1={from.y} x2={to.x} y2={to.y} />
      <circle cx={from.x} cy={from.y} r={4} />
      <text x={(from.x + to.x) / 2 + 8} y={(from.y + to.y) / 2 - 8} data-readout="length">
        {size ? lengthText(lengthOf(line, size)) : `${lengthOf(line).toFixed(1)} px`}
      </text>
    </>
  );
}

/** Marks on an image. A line cut has a dot at its start. */
export function Overlay({ geometry, region, cut, pixelSize }: OverlayProps): ReactNode {
  return (
    <svg className="overlay" aria-hidden>
      {region && outline(geometry, region, pixelSize)}
      {cut && stroke(geometry, cut, pixelSize)}
    </svg>
  );
}
