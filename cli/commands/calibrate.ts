import { InvalidArgumentError, type Command } from "commander";
import type { Calibration, CalibrationResult } from "#client";
import { anyNumber } from "../arguments.js";
import { interruptible, withLab } from "../client-command.js";
import { columns, note } from "../output.js";

interface CalibrateFlags {
  camera?: string;
  stage?: string;
  axes?: [x: string, y: string];
  maxMove?: number;
  check?: boolean;
}

function twoAxes(text: string): string[] {
  const names = text.split(",").map((name) => name.trim());
  if (names.length === 2 && !names.includes("")) return names;
  throw new InvalidArgumentError("Expected two axes, such as x,y.");
}

export function describeCalibration({
  pixelSizeUm,
  orientation,
  objective,
}: Pick<Calibration, "pixelSizeUm" | "orientation" | "objective">): string {
  const parts = [`${pixelSizeUm} µm unbinned`];
  if (objective) parts.push(`with objective ${objective}`);
  parts.push(orientation ? `rotation ${orientation.rotationDeg}°` : "orientation unknown");
  if (orientation?.flipped) parts.push("flipped");
  return parts.join(", ");
}

function resultLines(result: CalibrationResult, isStored: boolean): string[] {
  return [
    ...columns([
      ["pixel", describeCalibration(result)],
      ["before", result.before ? describeCalibration(result.before) : "unknown"],
      ["residual", `${result.residualPx.toFixed(2)} pixels`],
      ["drift", `${result.driftPx.toFixed(2)} pixels`],
    ]),
    `${isStored ? "Stored" : "Nothing was stored"}. The stage is back where it was.`,
  ];
}

export function addCalibrateCommand(camera: Command): void {
  camera
    .command("calibrate")
    .description("measure the pixel size and the orientation, by moving a lit and focused sample")
    .option("--stage <name>", "the stage that carries the sample, if several have x and y")
    .option("--axes <x,y>", "its two axes, if they have other names", twoAxes)
    .option("--max-move <um>", "how far each axis may go from where it stands; by default 500", anyNumber)
    .option("--check", "measure, and store nothing")
    .action(
      withLab<CalibrateFlags>(async ({ lab, options, print }) => {
        const found = await lab.camera(options.camera);
        const { stage, axes, maxMove: maxMoveUm, check: checkOnly } = options;
        const result = await interruptible(
          () => found.calibrate({ stage, xAxis: axes?.[0], yAxis: axes?.[1], maxMoveUm, checkOnly }),
          () => found.abortCalibration(),
        );
        result.warnings.forEach(note);
        print(result, resultLines(result, !checkOnly));
      }),
    );
}
