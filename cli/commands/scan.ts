import { Presets, SingleBar } from "cli-progress";
import type { Command } from "commander";
import { hasCode, LabrigError, messageOf, oneLine } from "#base";
import type { ScanEstimate, ScanStatus } from "#client";
import { formatBytes, KEYBOARD_SIGNALS } from "#system";
import { interruptible, withLab, type Context } from "../client-command.js";
import { columns, note } from "../output.js";
import { addMosaicCommand } from "./mosaic.js";

type Named = [name: string | undefined];
type StartFlags = { detach?: boolean };
type RunFlags = StartFlags & { out?: string; dryRun?: boolean; arrow?: boolean; ignoreDiskSpace?: boolean };

function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 120) return `${minutes} min`;
  if (minutes < 72 * 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${(minutes / (24 * 60)).toFixed(1)} days`;
}

function outlook({ state, remainingS, waiting }: ScanStatus): string {
  const progress = state === "running" ? `${formatDuration(remainingS)} left` : state;
  return waiting ? `${progress}; waiting for ${waiting}` : progress;
}

export function describeScan(scan: ScanStatus): string {
  return `${scan.name}: ${scan.done} of ${scan.points} points, ${outlook(scan)}`;
}

function scanLines(scan: ScanStatus): string[] {
  const [table = "", , arrow] = scan.files;
  const rows = [["Table", table]];
  if (arrow) rows.push(["Arrow", arrow]);
  for (const { camera, path } of scan.images) rows.push(["Images", `${path} (camera ${camera})`]);
  return [describeScan(scan), ...columns(rows)];
}

function fieldRows(fields: ScanEstimate["fields"]): string[][] {
  if (!fields) return [];
  const rounded = (lengthUm: number): number => Number(lengthUm.toFixed(1));
  const size = fields.widthUm > 0 ? `, each ${rounded(fields.widthUm)} by ${rounded(fields.heightUm)} µm` : "";
  return [["Fields of view", `${fields.count}${size}`]];
}

function estimateLines({ points, frames, durationS, disks, axes, fields, columns: names }: ScanEstimate): string[] {
  const axisSizes = axes.map((axis) => `${axis.points} of ${axis.column.replace(/\.target$/, "")}`);
  return [
    "The plan is within the devices' limits. Nothing has moved.",
    ...columns([
      ["Points", `${points} (${axisSizes.join(", ")})`],
      ...fieldRows(fields),
      ["Frames", String(frames)],
      ["Time", `about ${formatDuration(durationS)}`],
      ...disks.map(({ camera, neededBytes, freeBytes }) => [
        camera ? `Images of ${camera}` : "Table",
        `about ${formatBytes(neededBytes)}, of ${formatBytes(freeBytes)} free`,
      ]),
      ["Columns", names.join(", ")],
    ]),
  ];
}

/** Shows a scan's progress up to its end, and fails unless it is complete. */
async function follow({ lab, print }: Context<object>, started: ScanStatus): Promise<void> {
  const bar = new SingleBar(
    { format: "{bar} {value}/{total} points, {outlook}", clearOnComplete: true },
    Presets.shades_classic,
  );
  let last = started;
  started.warnings.forEach(note);
  bar.start(started.points, started.done, { outlook: outlook(started) });
  try {
    await lab.scans.wait(started.name, (scan) => {
      last = scan;
      bar.update(scan.done, { outlook: oneLine(outlook(scan)) });
    });
  } catch (error) {
    if (!hasCode(error, "incomplete")) throw error;
    throw new LabrigError("incomplete", `${messageOf(error)} To go on from there: labrig scan resume "${last.name}"`);
  } finally {
    bar.stop();
    last.warnings.filter((warning) => !started.warnings.includes(warning)).forEach(note);
    print(last, scanLines(last));
  }
}

/** Ctrl-C aborts the scan. If this program ends in any other way, the scan goes on. */
async function followOrDetach(context: Context<StartFlags>, starting: Promise<ScanStatus>): Promise<void> {
  if (context.options.detach) {
    const scan = await starting;
    scan.warnings.forEach(note);
    return context.print(scan, scanLines(scan));
  }
  await interruptible(
    async () => follow(context, await starting),
    async () => {
      const { name } = await starting;
      await context.lab.scans
        .abort(name)
        .catch((error: unknown) => note(`The scan may go on. ${messageOf(error)} Try: labrig scan abort "${name}"`));
    },
    KEYBOARD_SIGNALS,
  );
}

export function addScanCommands(program: Command): void {
  const scan = program
    .command("scan")
    .description("step stages and settings through a plan, and take frames at each point");
  const named = (name: string, description: string): Command =>
    scan
      .command(name)
      .description(description)
      .argument("[name]", "the default is the running scan, or else the latest");
  const DETACH = ["--detach", "return once it runs"] as const;

  scan
    .command("run")
    .description("run a plan, and wait for it; Ctrl-C aborts it")
    .argument("<plan>", "a TOML file, or a sequence of useq-schema")
    .option("--out <name>", "write NAME.csv and NAME.ome.zarr in the data folder (default: the date and time)")
    .option("--dry-run", "check the limits and the disks, and estimate the time")
    .option("--arrow", "also write the table as NAME.arrow")
    .option("--ignore-disk-space", "start although the results will not fit")
    .option(...DETACH)
    .action(
      withLab<RunFlags, [string]>(async (context, plan) => {
        const { out: name, arrow, ignoreDiskSpace, dryRun } = context.options;
        if (!dryRun) return followOrDetach(context, context.lab.scans.start(plan, { name, arrow, ignoreDiskSpace }));
        const estimate = await context.lab.scans.check(plan, { name, ignoreDiskSpace });
        estimate.warnings.forEach(note);
        context.print(estimate, estimateLines(estimate));
      }),
    );
  named("resume", "go on with a scan that was paused or cut short, and wait for it")
    .option(...DETACH)
    .action(withLab<StartFlags, Named>((context, name) => followOrDetach(context, context.lab.scans.resume(name))));
  named("watch", "show a scan's progress until it ends; Ctrl-C leaves it running").action(
    withLab<object, Named>(async (context, name) => follow(context, await context.lab.scans.status(name))),
  );
  for (const [verb, description] of [
    ["status", "show how a scan stands"],
    ["pause", "finish the present point, and free the devices"],
    ["abort", "stop the stages at once"],
  ] as const)
    named(verb, description).action(
      withLab<object, Named>(async ({ lab, print }, name) => {
        const found = await lab.scans[verb](name);
        print(found, [...scanLines(found), found.error, ...found.warnings].filter(Boolean));
      }),
    );
  scan
    .command("list")
    .description("show the latest scans")
    .action(
      withLab(async ({ lab, print }) => {
        const scans = await lab.scans.list();
        print(scans, scans.length > 0 ? scans.map(describeScan) : "No scan has been run here.");
      }),
    );
  addMosaicCommand(scan);
  named("fetch", "copy a scan's results to this PC")
    .option("--to <folder>", "where they go", ".")
    .action(
      withLab<{ to: string }, Named>(async ({ lab, options, print }, name) => {
        const found = await lab.scans.status(name);
        const paths = await lab.scans.fetch(found.name, options.to);
        found.warnings.forEach(note);
        if (found.state !== "complete") note(`The scan is not complete. ${describeScan(found)}`);
        print({ paths }, paths);
      }),
    );
}
