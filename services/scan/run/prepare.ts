// Checks a request for a scan against the devices and the disks. Nothing is held, written or moved here.
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { LabrigError } from "#base";
import type { Bus } from "#bus";
import type { LabConfig } from "#config";
import type { ScanEstimate } from "#contract";
import { saveRootsOf } from "#runtime";
import { freeBytes } from "#system";
import { checkNewPlan } from "../plan/check.js";
import { estimateDurationS } from "../plan/estimate.js";
import { fieldsOf } from "../plan/fields.js";
import type { Plan } from "../plan/plan.js";
import { Columns } from "../results/columns.js";
import type { Journal } from "../results/journal.js";
import { TableFile } from "../results/table-file.js";
import { Cameras, type OpenedImages } from "./cameras.js";
import { imagesBytes, shortages, tableBytes } from "./disk-space.js";

/** What all the scans of one service share. */
export interface ScanContext {
  bus: Bus;
  config: LabConfig;
  journal: Journal;
}

export interface ScanRequest {
  name: string;
  /** The plan, as the user wrote it. */
  text: string;
  /** The files that the plan names. */
  files: Map<string, string>;
  ignoreDiskSpace: boolean;
  arrow: boolean;
  who: string;
}

/** A scan whose plan fits the devices. */
export interface CheckedScan {
  id: string;
  name: string;
  /** Calls devices in the scan's name, and under its lease. */
  bus: Bus;
  plan: Plan;
  columns: Columns;
  cameras: Cameras;
}

export function checkedScan(
  labBus: Bus,
  plan: Plan,
  { id, name }: { id: string; name: string },
  leaseId: string = randomUUID(),
): CheckedScan {
  const bus = labBus.as({ who: `scan "${name}"`, leaseId });
  const columns = new Columns(plan);
  return { id, name, bus, plan, columns, cameras: new Cameras(bus, plan, columns, { id, name }) };
}

/** A line that was forgotten must not cost a night's scan. */
function idleWarnings({ cameras, readings, file }: Plan): string[] {
  if (readings.length > 0 || file.regions.length > 0 || file.autofocus) return [];
  if (cameras.length === 0)
    return ['The plan takes no frames and no readings. For frames, put camera = "NAME" at the top of the plan.'];
  return file.save_images
    ? []
    : ["The plan neither keeps its frames nor measures them. Add [[regions]], or save_images = true."];
}

function placeWarnings({ experiment, file, motors }: Plan, opened: OpenedImages[]): string[] {
  if (!experiment || !opened.some(({ path }) => path)) return [];
  const ofAxes = motors
    .filter(({ status: { name } }) => (name === "x" || name === "y") && !experiment.axes[name])
    .map(
      ({ column }) =>
        `${column} does not count in a length, so the images are not placed by it. Give it a unit in the config.`,
    );
  const ofCameras = opened
    .filter(({ hasPixelSize }) => !hasPixelSize && !file.pixel_size_um)
    .map(
      ({ camera }) =>
        `Camera "${camera}" has no pixel size, so its images will have no scale or place. Give it pixel_size_um in the config.`,
    );
  return [...ofAxes, ...ofCameras];
}

async function estimateScan(scan: CheckedScan, csv: string, request: ScanRequest): Promise<ScanEstimate> {
  const { plan, columns, cameras } = scan;
  const framesPerCamera = plan.points * plan.file.frames;
  const opened = await cameras.open({ checkOnly: true });
  const neededBytes = tableBytes(plan.points * columns.all.length, request.arrow);
  const needs = [{ camera: "", path: csv, neededBytes, freeBytes: await freeBytes(csv) }];
  for (const { camera, path, frameBytes, imageBytes, freeBytes } of opened) {
    const storeBytes = plan.experiment
      ? Math.min(plan.experiment.positions.length * imageBytes, Number.MAX_SAFE_INTEGER)
      : imagesBytes(framesPerCamera, frameBytes);
    if (path) needs.push({ camera, path, neededBytes: storeBytes, freeBytes });
  }

  const diskWarnings = shortages(needs);
  if (diskWarnings.length > 0 && !request.ignoreDiskSpace)
    throw new LabrigError(
      "file_error",
      `${diskWarnings[0]} Free some, take fewer or smaller frames, or start it with --ignore-disk-space.`,
    );
  return {
    points: plan.points,
    frames: Math.min(framesPerCamera * plan.cameras.length, Number.MAX_SAFE_INTEGER),
    durationS: estimateDurationS(plan),
    disks: needs.map(({ camera, neededBytes, freeBytes }) => ({ camera, neededBytes, freeBytes })),
    axes: plan.dimensions.map(({ column, unit, points }) => ({ column, unit, points })),
    fields: plan.experiment && fieldsOf(plan.experiment, scan.bus.commands.maxPayloadBytes / 2),
    columns: columns.names,
    warnings: [...diskWarnings, ...idleWarnings(plan), ...placeWarnings(plan, opened), ...plan.warnings],
  };
}

/** `files` are the paths of the table, the record, and the Arrow file if one is wanted. */
export async function checkScan(
  { bus, config }: ScanContext,
  request: ScanRequest,
): Promise<{ scan: CheckedScan; estimate: ScanEstimate; files: string[] }> {
  const { name } = request;
  const endings = request.arrow ? [".csv", ".scan.json", ".arrow"] : [".csv", ".scan.json"];
  const files = endings.map((ending) => resolve(config.dataDir, name + ending));
  for (const path of files) await saveRootsOf(config).check(path);
  const plan = await checkNewPlan(bus, request.text, request.files);
  const scan = checkedScan(bus, plan, { id: randomUUID(), name });
  const taken = files.find((path) => existsSync(path));
  if (taken) throw TableFile.taken(taken);
  const estimate = await estimateScan(scan, files[0]!, request);
  return { scan, estimate, files };
}
