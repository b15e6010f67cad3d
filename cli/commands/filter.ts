import type { Command } from "commander";
import { assignments } from "../arguments.js";
import { addValueCommands, withLab } from "../client-command.js";
import { columns, note, printer, valueLines } from "../output.js";
import type { TrialResult } from "../try-filter.js";
import { cameraOption, type CameraFlag } from "./camera.js";
import { addChainCommands, filtersOf } from "./chain.js";

function trialLines({ frames, images, format, indicators }: TrialResult, out: string | undefined): string[] {
  let summary = `${frames} frames gave ${images} images`;
  if (format) summary += ` of ${format.width}x${format.height} ${format.dtype}`;
  if (out) summary += `, in ${out}`;
  const rows = Object.entries(indicators).map(([indicator, value]) => [indicator, String(value)]);
  return [summary, ...columns(rows)];
}

export function addFilterCommands(program: Command): void {
  const filter = program
    .command("filter")
    .description("filter a camera's live image, subtract a background, trace a region")
    .addOption(cameraOption());
  filter
    .command("list")
    .description("list the filters and their parameters")
    .action(
      withLab<CameraFlag>(async (context) => {
        const service = await filtersOf(context);
        const { filters, problems } = await service.list();
        problems.forEach(note);
        const rows = filters.map(({ id, caption, parameters }) => {
          const defaults = parameters.map(({ path, indicator }) => `${path}=${indicator}`);
          return [id, caption, defaults.join(" ")];
        });
        context.print({ filters, problems }, columns(rows));
      }),
    );
  filter
    .command("load")
    .description("load a filter, as in: load blur width=3")
    .argument("<id>")
    .argument("[parameter=value...]", "", assignments)
    .action(
      withLab<CameraFlag, [string, Record<string, string> | string[]]>(async (context, id, values) => {
        const filters = await filtersOf(context);
        // With no parameters, commander gives an empty list.
        const parameters = await filters.load(id, Object.fromEntries(Object.entries(values)));
        context.print(parameters, [`Loaded ${id}.`, ...valueLines(parameters)]);
      }),
    );
  filter
    .command("unload")
    .description("unload the filter")
    .action(
      withLab<CameraFlag>(async (context) => {
        const filters = await filtersOf(context);
        await filters.unload();
        context.print({}, "Unloaded.");
      }),
    );
  filter
    .command("status")
    .description("show the loaded filter, its parameters and its indicators")
    .action(
      withLab<CameraFlag>(async (context) => {
        const filters = await filtersOf(context);
        const all = await filters.values("filter");
        const entries = all.filter(({ kind }) => kind !== "button");
        context.print(entries, valueLines(entries));
      }),
    );
  filter
    .command("trace")
    .description("print a number's course over time as CSV")
    .argument("[indicator]", "such as filter/status/score; with none, the region's mean, once trace/enabled is set")
    .action(
      withLab<CameraFlag, [string | undefined]>(async (context, indicator) => {
        const filters = await filtersOf(context);
        const trace = await filters.trace(indicator);
        context.print(trace, [
          "frame_index,timestamp_s,value",
          ...trace.values.map((value, at) => `${trace.frameIndices[at]},${trace.timestampsS[at]},${value}`),
        ]);
      }),
    );
  filter
    .command("try")
    .description("run a filter on a TIFF stack, with no lab")
    .argument("<filter>", "your own file, or the id of a built-in filter")
    .argument("[parameter=value...]", "", assignments)
    .option("--id <id>", "which filter, if a Python file has several")
    .requiredOption("--input <file>", "a TIFF stack")
    .option("--out <file>", "write each image to this TIFF stack")
    .option("--overwrite", "replace that file if it exists")
    .action(async function (this: Command, name: string, values: object) {
      const options = this.optsWithGlobals<{
        id?: string;
        input: string;
        out?: string;
        overwrite?: boolean;
        json?: boolean;
      }>();
      const { tryFilter } = await import("../try-filter.js");
      const result = await tryFilter({ ...options, filter: name, values: { ...values } });
      printer(options.json)(result, trialLines(result, options.out));
    });
  addChainCommands(filter);
  addValueCommands(filter, filtersOf, "background/count=20 background/grab=true background/enabled=true");
}
