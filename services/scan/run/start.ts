import { rm } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError, reportedElsewhere } from "#base";
import type { ScanStatus } from "#contract";
import { makeFolder, VERSION } from "#system";
import { sweepsOf } from "../plan/plan.js";
import { coordinatesOf } from "../results/coordinates.js";
import type { Progress } from "../results/journal.js";
import type { LabSettings, ScanRecord } from "../results/record.js";
import { TableFile } from "../results/table-file.js";
import { countPowerCycles } from "./changes.js";
import { bootTimesOf, launch, noteCameraSettings } from "./launch.js";
import { checkScan, type CheckedScan, type ScanContext, type ScanRequest } from "./prepare.js";
import type { Run } from "./run.js";
import { Values } from "./values.js";

function newRecord(scan: CheckedScan, request: ScanRequest, startedAtS: number, settings: LabSettings): ScanRecord {
  const { id, name, plan, columns } = scan;
  return {
    version: plan.version,
    id,
    name,
    labrig_version: VERSION,
    started_at: new Date(startedAtS * 1000).toISOString(),
    state: "running",
    points: plan.points,
    done: 0,
    error: "",
    warnings: [],
    columns: columns.all.map(({ name, unit }) => ({ name, unit })),
    plan_text: request.text,
    plan: plan.file,
    files: Object.fromEntries(request.files),
    origins: Object.fromEntries(plan.motors.map(({ column, origin }) => [column, origin])),
    values_before: Object.fromEntries(sweepsOf(plan).map(({ column, entry }) => [column, entry.value ?? null])),
    position_sources: Object.fromEntries(
      plan.motors.map((motor) => [motor.column, motor.status.measured ? "measured" : "counted"]),
    ),
    referenced: plan.motors.filter((motor) => motor.status.referenced).map(({ column }) => column),
    reference_ids: Object.fromEntries(plan.motors.map((motor) => [motor.column, motor.status.referenceId])),
    coordinates: Object.fromEntries(plan.motors.map((motor) => [motor.column, coordinatesOf(motor.status)])),
    settings,
  };
}

/** Takes the devices and creates the results. The run that it returns has not begun. */
export async function startScan(context: ScanContext, request: ScanRequest): Promise<Run> {
  // Finding the lab's devices takes a while, so it goes on beside the checks.
  const readingSettings = new Values(context.bus).ofWholeLab();
  readingSettings.catch(reportedElsewhere);
  const { scan, estimate, files } = await checkScan(context, request);
  const { bus, plan, columns, cameras, name } = scan;
  const csv = files[0]!;

  return launch(context.journal, scan, request.who, async (onFailure) => {
    await makeFolder(dirname(csv)).catch((error: unknown) => {
      throw fileError("write", csv, error);
    });
    const table = await TableFile.create(csv, columns.heading);
    // Undone in reverse, so the table is closed before it is removed.
    onFailure(() => Promise.all(files.map((path) => rm(path, { force: true }))));
    onFailure(() => table.close());
    const [opened] = await Promise.all([cameras.open({}), table.sync()]);

    const settings = await readingSettings;
    // Read again now that the cameras are held, since the images' scale follows from them.
    for (const camera of plan.cameras) await noteCameraSettings(bus, settings, camera.name);
    const status: ScanStatus = {
      name,
      state: "running",
      points: plan.points,
      done: 0,
      startedAtS: Date.now() / 1000,
      remainingS: 0,
      waiting: "",
      error: "",
      warnings: estimate.warnings,
      axes: estimate.axes,
      files,
      ...columns.heading,
      images: opened.filter(({ path }) => path).map(({ camera, path }) => ({ camera, path })),
    };
    const progress: Progress = {
      status,
      durable: { ...table.extent },
      bootedAtS: bootTimesOf(opened),
      powerCycles: await countPowerCycles(bus, plan),
      started: [],
      leaseId: bus.commands.caller.leaseId,
    };
    return { table, progress, record: newRecord(scan, request, status.startedAtS, settings) };
  });
}
