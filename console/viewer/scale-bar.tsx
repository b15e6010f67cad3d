import type { ReactNode } from "react";
import { lengthText, roundBelow } from "./lengths.js";
import "../styles/scale-bar.css";

const MAX_WIDTH_PX = 130;

/** Lies in the lower left corner of the positioned element around it. Without a scale it shows nothing. */
export function ScaleBar({ umPerScreenPx }: { umPerScreenPx?: number }): ReactNode {
  if (!umPerScreenPx || !Number.isFinite(umPerScreenPx)) return null;
  const lengthUm = roundBelow(MAX_WIDTH_PX * umPerScreenPx);
  return (
    <div className="scale-bar" role="img" aria-label={`Scale bar: ${lengthText(lengthUm)}`}>
      {lengthText(lengthUm)}
      <i style={{ width: lengthUm / umPerScreenPx }} />
    </div>
  );
}
