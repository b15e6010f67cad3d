import type { Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { useKept } from "../lab/use-kept.js";
import { WHOLE_FRAME, type Viewport } from "./geometry.js";
import type { Line } from "./use-gestures.js";

interface Flips {
  x: boolean;
  y: boolean;
}

interface CameraView {
  viewport: Viewport;
  setViewport: (viewport: Viewport) => void;
  line?: Line;
  setLine: (line: Line) => void;
  flips: Flips;
  setFlips: (flips: Flips) => void;
}

/** How a camera's images are looked at, on any page. A frame of another size starts whole, and with no line. */
export function useCameraView({ name, camera: status }: Device): CameraView {
  const size = `${status?.frameWidth} ${status?.frameHeight}`;
  const fresh = { size, viewport: WHOLE_FRAME };
  const [kept, keep] = useKept<{ size: string; viewport: Viewport; line?: Line }>(`view.${name}`, fresh);
  const view = kept.size === size ? kept : { ...fresh, line: undefined };
  const [flips, setFlips] = usePreference(`flips.${name}`, { x: false, y: false });
  return {
    viewport: view.viewport,
    setViewport: (viewport) => keep({ ...view, viewport }),
    line: view.line,
    setLine: (line) => keep({ ...view, line }),
    flips,
    setFlips,
  };
}
