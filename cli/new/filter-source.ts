// The source text of a new filter.

export function filterSource(id: string): string {
  return `import { defineFilter } from "labrig/filter";

export default defineFilter({
  id: ${JSON.stringify(id)},
  caption: ${JSON.stringify(id)},
  description: "Sets the pixels below a threshold to zero.",
  parameters: {
    threshold: { type: "float", default: 1000, min: 0, label: "Threshold" },
    kept: { type: "indicator", label: "Pixels kept" },
  },
  // For the last frames together, write \`window\` in place of \`frame\`. To see every frame, write \`stream\`.
  frame({ width, height, pixels }, { threshold }, { show }) {
    const result = new Float32Array(pixels.length);
    let kept = 0;
    for (let at = 0; at < pixels.length; at++) {
      if (pixels[at] < threshold) continue;
      result[at] = pixels[at];
      kept++;
    }
    show("kept", kept);
    return { width, height, pixels: result };
  },
});
`;
}

export const PYTHON_FILTER_SOURCE = `import numpy as np
from labrig.filter import Float, FrameFilter, Indicator


# For the last frames together, derive from WindowFilter. To see every frame, derive from StreamFilter.
class Threshold(FrameFilter):
    """Sets the pixels below a threshold to zero."""

    threshold = Float(1000, min=0, label="Threshold")
    kept = Indicator(label="Pixels kept", format="int")

    def process(self, frame):
        is_bright = frame >= self.threshold
        self.kept = is_bright.sum()
        return np.where(is_bright, frame, 0)
`;
