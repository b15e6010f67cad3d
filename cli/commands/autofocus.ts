import type { Command } from "commander";
import type { AutofocusOptions } from "#client";
import { anyNumber, count, wholeNumbers } from "../arguments.js";
import { interruptible, withLab } from "../client-command.js";

type Flags = Omit<AutofocusOptions, "region"> & { region?: [number, number, number, number] };

const rounded = (position: number): number => Number(position.toPrecision(7));

export function addAutofocusCommand(program: Command): void {
  program
    .command("autofocus")
    .description("move to where the image is sharpest; switch the light on first")
    .option("--span <length>", "the range to search around the present position, in the axis's unit", anyNumber)
    .option("--press <instrument.button>", "in place of a search, let an instrument focus")
    .option("-c, --camera <name>", "which camera, if the lab has several")
    .option("-s, --stage <name>", "which stage, if several have the axis")
    .option("--axis <name>", "the axis that focuses (default: z)")
    .option("--points <count>", "in the first sweep (default: 9)", count)
    .option("--tolerance <length>", "how closely to find it (default: a hundredth of the span)", anyNumber)
    .option("--region <x0,x1,y0,y1>", "the part of the frame to look at", wholeNumbers(["x0", "x1", "y0", "y1"]))
    .action(
      withLab<Flags>(async ({ lab, options, print }) => {
        const { span, press, camera, stage, axis, points, tolerance, region: edges } = options;
        const region = edges && { x0: edges[0], x1: edges[1], y0: edges[2], y1: edges[3] };
        const found = await interruptible(
          () => lab.scans.autofocus({ span, press, camera, stage, axis, points, tolerance, region }),
          () => lab.scans.abortAutofocus(),
        );
        const place = `${found.stage}.${found.axis} = ${rounded(found.position)} ${found.unit}`;
        print(found, `The focus is at ${place}. The axis was at ${rounded(found.startPosition)}.`);
      }),
    );
}
