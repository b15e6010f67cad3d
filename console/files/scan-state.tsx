import type { ReactNode } from "react";
import { caption } from "../controls/format.js";
import { Badge, type Tone } from "../controls/parts.js";

const TONES: Record<string, Tone> = { complete: "good", running: "busy", failed: "bad" };

/** As a scan's own files have it. */
export function ScanStateBadge({ state }: { state: string }): ReactNode {
  return <Badge tone={TONES[state] ?? "warn"}>{`Scan: ${caption(state).toLowerCase()}`}</Badge>;
}
