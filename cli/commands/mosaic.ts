import { InvalidArgumentError, type Command } from "commander";
import type { Mosaic } from "#client";
import { formatBytes } from "#system";
import { interruptible, withLab } from "../client-command.js";
import { note } from "../output.js";

const MAX_INDEX = 100_000;

interface MosaicFlags {
  out?: string;
  camera?: string;
  site?: string[];
  channel?: string[];
  z?: number[];
  t?: number[];
  allowMissing?: boolean;
}

const collect = (name: string, earlier: string[] = []): string[] => [...earlier, name];

function indices(text: string): number[] {
  return text.split(",").flatMap((part) => {
    const [, from, to = from] = /^\s*(\d+)(?:-(\d+))?\s*$/.exec(part) ?? [];
    const first = Number(from);
    const last = Number(to);
    if (!(first <= last && last <= MAX_INDEX))
      throw new InvalidArgumentError(`Expected numbers from 0 to ${MAX_INDEX}, such as 0,2 or 3-7.`);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  });
}

function mosaicLine({ path, tiles, width, height, sizeBytes }: Mosaic): string {
  return `Saved ${path} (${tiles} ${tiles === 1 ? "tile" : "tiles"}, ${width}x${height}, ${formatBytes(sizeBytes)})`;
}

export function addMosaicCommand(scan: Command): void {
  scan
    .command("mosaic")
    .description("join a scan's tiles into one OME-TIFF for each site or well")
    .argument("[name]", "the default is the latest scan")
    .option("--out <path>", "on the camera's PC (default: NAME.mosaic.ome.tif beside the images)")
    .option("--camera <name>", "whose images, if the scan has several cameras")
    .option("--site <name>", "only this site or well; give it again for more", collect)
    .option("--channel <name>", "only this channel; give it again for more", collect)
    .option("--z <slices>", "only these slices, counted from 0, such as 0,2 or 3-7", indices)
    .option("--t <points>", "only these time points, likewise", indices)
    .option("--allow-missing", "export a scan that is not complete, with black where a frame is missing")
    .action(
      withLab<MosaicFlags, [string | undefined]>(async ({ lab, options, print }, name) => {
        const { out: path, camera, site: sites, channel: channels, z: slices, t: timePoints, allowMissing } = options;
        const controller = new AbortController();
        const choice = { path, camera, sites, channels, slices, timePoints, allowMissing, signal: controller.signal };
        const result = await interruptible(
          () => lab.scans.mosaic(name, choice),
          async () => controller.abort(),
        );
        result.warnings.forEach(note);
        print(result, result.mosaics.map(mosaicLine));
      }),
    );
}
