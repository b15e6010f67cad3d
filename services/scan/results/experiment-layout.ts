// Where each point's frames go in a scan of version 2, and what its images are told of the plan.
import type { ImagePosition } from "#contract";
import type { ScanLayout } from "#storage/ome-zarr";
import { measuredUm, type Channel, type Experiment } from "../plan/experiment.js";
import { cleaned } from "../plan/range.js";
import type { PlanFile } from "../plan/schema.js";
import type { Calibration } from "./journal.js";
import type { Findings, StoreLayout, Visit } from "./store-layout.js";

const WHITE = "FFFFFF";
const USUAL_COLORS: [name: RegExp, color: string][] = [
  [/dapi|hoechst|bfp|blue|405/i, "0000FF"],
  [/cfp|cyan/i, "00FFFF"],
  [/gfp|fitc|green|488/i, "00FF00"],
  [/yfp|yellow/i, "FFFF00"],
  [/cy5|far.?red|64[07]/i, "FF00FF"],
  [/rfp|cherry|tritc|rhodamine|cy3|\bred|561/i, "FF0000"],
  [/bright|phase|trans|\b(bf|dic)\b/i, WHITE],
];
const OTHER_COLORS = ["00FF00", "FF00FF", "00FFFF", "FF0000", "FFFF00", "0000FF"];

/** The plan's colour, or the usual one for the channel's name, or one that no other channel has. */
function colorChannels(channels: Channel[]): ScanLayout["channels"] {
  const known = channels.map(({ name, color }) => color ?? USUAL_COLORS.find(([pattern]) => pattern.test(name))?.[1]);
  const spare = channels.length > 1 ? OTHER_COLORS.filter((color) => !known.includes(color)) : [];
  return channels.map(({ name }, at) => ({ name, color: known[at] ?? spare.shift() ?? WHITE }));
}

/** One image for each position, with the dimensions t, c and z. */
export class ExperimentLayout implements StoreLayout {
  readonly axes: StoreLayout["axes"];

  constructor(
    private readonly file: PlanFile,
    private readonly experiment: Experiment,
  ) {
    this.axes = (["t", "c", "z"] as const).map((name) => ({ name, size: experiment.shape[name] }));
  }

  get opening(): StoreLayout["opening"] {
    const shape = this.axes.map(({ size }) => size);
    return { shape, images: this.experiment.positions.length, compress: this.file.compress };
  }

  cellAt(indices: number[]): number[] {
    const { t, c, z } = this.experiment.cellAt(indices);
    return [t, c, z];
  }

  imageAt({ indices, positions }: Visit): ImagePosition {
    const { experiment } = this;
    const cell = experiment.cellAt(indices);
    const { name, site, tile, well } = experiment.positions[cell.position]!;
    const known = Object.entries(measuredUm(experiment, cell, positions)).filter(([, um]) => Number.isFinite(um));
    const stageUm = Object.fromEntries(known.map(([axis, um]) => [axis, cleaned(um)]));
    return { index: cell.position, name, site, tile, well, stageUm };
  }

  calibration(_scanName: string, { geometry, keepsTime }: Findings): Calibration {
    const { channels, shape, everyS, stack, plate } = this.experiment;
    const { frames, pixel_size_um: pixelUm } = this.file;
    const evenStepS = keepsTime && frames === 1 && everyS ? everyS : undefined;
    const layout = {
      channels: colorChannels(channels),
      // An axis of one frame has no step, and any will do.
      time_step_s: shape.t === 1 ? 1 : evenStepS,
      z_step: shape.z === 1 ? 1 : stack?.step,
      z_is_in_um: stack?.isInUm ?? true,
      z_heights: stack?.heights,
      pixel_size_um: pixelUm
        ? { x: cleaned(pixelUm * geometry.x.binning), y: cleaned(pixelUm * geometry.y.binning) }
        : undefined,
      plate,
    };
    return { layout };
  }
}
