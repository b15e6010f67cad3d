import { LabrigError } from "#base";
import { addWarning } from "#storage";
import { checkPlan } from "../plan/check.js";
import { finishedExtent, hasRebooted, type Journal, type Progress } from "../results/journal.js";
import { readRecord } from "../results/record.js";
import { TableFile } from "../results/table-file.js";
import type { Cameras, OpenedImages } from "./cameras.js";
import {
  checkAxes,
  checkCounters,
  checkGeometry,
  checkLowered,
  countPowerCycles,
  noteSettingChanges,
} from "./changes.js";
import { distrustOnFailure } from "./checkpoints.js";
import { bootTimesOf, launch, noteCameraSettings } from "./launch.js";
import { withoutResumeAdvice } from "./make-safe.js";
import { checkedScan, type ScanContext } from "./prepare.js";
import type { Run } from "./run.js";
import { Values } from "./values.js";

/** Opening a series syncs the one that a crashed scan service left open. If the disk fails that, the journal says so. */
async function reopenImages(cameras: Cameras, progress: Progress, journal: Journal): Promise<OpenedImages[]> {
  try {
    return await distrustOnFailure(progress, () => cameras.open({ resume: true }));
  } catch (error) {
    if (progress.syncFailed && progress.durable.points < progress.status.done) await journal.write(progress);
    throw error;
  }
}

/** Whether a stage's controller has lost its power since the scan last ran. */
function wasPowerCycled({ powerCycles: before }: Progress, stage: string, count: number | undefined): boolean {
  // A service that has restarted counts from 0 again.
  return before !== undefined && count !== 0 && count !== before[stage];
}

/** Takes the devices again, checks that they are as the scan left them, and reopens the results. */
export async function resumeScan(context: ScanContext, progress: Progress, who: string): Promise<Run> {
  const { status } = progress;
  const record = await readRecord(status);
  if (!record)
    throw new LabrigError("not_found", `The scan's plan is no longer at ${status.files[1]}. Put it back there.`);
  const plan = await checkPlan(context.bus, record.plan, new Map(Object.entries(record.files)), record);
  const scan = checkedScan(context.bus, plan, record, progress.leaseId);
  const { bus, columns, cameras } = scan;
  checkAxes(plan, record);
  checkLowered(plan, record);

  return launch(context.journal, scan, who, async (onFailure) => {
    const opened = await reopenImages(cameras, progress, context.journal);
    // A record of version 1 can lack a camera that was slow to answer.
    for (const { name } of plan.cameras)
      if (!record.settings.camera?.[name]) await noteCameraSettings(bus, record.settings, name);
    await checkGeometry(plan, record, new Values(bus));

    const cameraRebooted = opened.some(({ camera, bootedAtS }) => hasRebooted(progress.bootedAtS[camera], bootedAtS));
    const extent = await finishedExtent(progress, cameraRebooted);
    const { table, lastRow } = await TableFile.reopen(status.files[0]!, columns.heading, extent, progress.heldRows);
    onFailure(() => table.close());
    const powerCycles = await countPowerCycles(bus, plan);
    checkCounters(plan, (stage) => wasPowerCycled(progress, stage, powerCycles[stage]), lastRow);
    await cameras.noteEarlier(table, lastRow);

    const resumed: Progress = {
      ...progress,
      // An earlier version may have taken a column of labels for numbers.
      status: { ...status, ...columns.heading, done: extent.points, warnings: withoutResumeAdvice(status.warnings) },
      heldRows: table.heldRows,
      syncFailed: undefined,
      overdue: undefined,
      calibrations: undefined,
      powerCycles,
      bootedAtS: bootTimesOf(opened),
    };
    for (const warning of plan.warnings) addWarning(resumed.status, warning);
    await noteSettingChanges(bus, plan, record, resumed, "was resumed");
    return { table, lastRow, record, progress: resumed };
  });
}
