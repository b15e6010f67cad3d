import type { ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Plot } from "../controls/plot.js";
import { saveFile } from "../controls/save-file.js";
import { distancesAlong, profileCsv, type PixelSize } from "./profile.js";
import type { Line } from "./use-gestures.js";

interface CutPlotProps {
  line: Line;
  values: (number | null)[];
  pixelSize?: PixelSize;
  fileName: string;
}

export function CutPlot({ line, values, pixelSize, fileName }: CutPlotProps): ReactNode {
  return (
    <div className="cut-plot">
      <Plot
        label="Line cut"
        xLabel={`Distance along the line (${pixelSize ? "µm" : "px"})`}
        x={distancesAlong(line, values.length, pixelSize)}
        y={values}
      />
      <Button
        icon="download"
        aria-label="Save the profile as CSV"
        disabled={values.length === 0}
        onPress={() => saveFile(fileName, profileCsv(line, values, pixelSize))}
      >
        CSV
      </Button>
    </div>
  );
}
