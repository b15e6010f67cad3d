// What has happened to the lab while a scan stood still.
import { stub, type Bus } from "#bus";
import { DeviceService, type Json } from "#contract";
import { LabrigError, quote, shorten } from "#support";
import type { Table } from "#table";
import { sweepsOf, type Plan } from "../plan/plan.js";
import type { ScanRecord } from "../results/journal.js";
import type { Values } from "./values.js";

/** These do not shape a frame, or follow from other settings. */
const CAMERA_ASIDES = /^(save|snapshot|autosave|pretrigger|recording)\/|^frame_period_s$/;

/** Refuses to go on where a position may no longer mean the same place on the sample. */
export function checkAxes({ motors }: Plan, record: ScanRecord): void {
  for (const { column, stage, status: axis } of motors) {
    const where = `Axis ${axis.name} of stage "${stage}"`;
    if (record.referenced.includes(column) && !axis.referenced)
      throw new LabrigError(
        "not_ready",
        `${where} has lost its reference since the scan began. Home it again, and then resume.`,
      );
    const unit = record.columns.find(({ name }) => name === column)?.unit;
    if (unit !== axis.unit)
      throw new LabrigError(
        "not_ready",
        `${where} counted in ${unit} when the scan began, and now in ${axis.unit}. Put its config back.`,
      );
  }
}

/** By stage, as its service has counted them since it started. */
export async function countPowerCycles(bus: Bus, { motors }: Plan): Promise<Record<string, number>> {
  const counts = new Map<string, number>();
  for (const name of new Set(motors.map(({ stage }) => stage))) {
    const { metrics } = await stub(bus.commands, DeviceService, { kind: "stage", name }).getMetrics();
    counts.set(name, metrics.find((metric) => metric.name === "labrig_stage_power_cycles_total")?.value ?? 0);
  }
  return Object.fromEntries(counts);
}

/**
 * An axis that was never homed has no reference to lose. If the stage's service was away too, and could not count a
 * power cycle, one still shows as a 0 that no move asked for.
 */
export function checkCounters({ motors }: Plan, wasCycled: (stage: string) => boolean, lastRow?: Table): void {
  for (const { column, stage, origin, status: axis } of motors) {
    const left = lastRow ? lastRow.column(column).numberAt(0) : origin;
    const isLost = wasCycled(stage) || (axis.position === 0 && axis.target !== 0);
    if (!isLost || axis.referenced || left === 0) continue;
    throw new LabrigError(
      "not_ready",
      `Stage "${stage}" seems to have been switched off: axis ${axis.name} reads ${axis.position}, and was last recorded at ` +
        `${left} ${axis.unit}. The remaining points would be in the wrong places. Say where it really is, with ` +
        `"labrig stage --stage ${stage} reference ${axis.name} --position N", and then resume.`,
    );
  }
}

/** The record has the settings of the scan's start only. Returns a warning if the coming points are taken with others. */
export async function changesSinceStart(
  plan: Plan,
  record: ScanRecord,
  values: Values,
  point: number,
): Promise<string | undefined> {
  const settings = record.settings as Record<string, Record<string, Record<string, Json> | null> | undefined>;
  const planned = new Set([
    ...sweepsOf(plan).map(({ address, entry }) => `${address.kind} ${address.name} ${entry.path}`),
    ...plan.motors.map(({ stage, status }) => `stage ${stage} ${status.name}/position`),
  ]);
  const devices = [
    ...plan.cameras.map(({ name }) => ({ kind: "camera", name }) as const),
    ...[...new Set(plan.motors.map(({ stage }) => stage))].map((name) => ({ kind: "stage", name }) as const),
  ];
  const changes = plan.motors
    .filter(({ column, status }) => status.referenced && !record.referenced.includes(column))
    .map(({ column }) => `${column} had been homed or set, and may count from another zero`);
  for (const { kind, name } of devices)
    for (const { path, readOnly, readback = null } of await values.entries({ kind, name })) {
      const before = settings[kind]?.[name]?.[path];
      const matters = kind === "camera" ? !readOnly && !CAMERA_ASIDES.test(path) : path.endsWith("/position");
      if (!matters || before === undefined || planned.has(`${kind} ${name} ${path}`)) continue;
      if (JSON.stringify(before) !== JSON.stringify(readback))
        changes.push(`${name}.${path} was ${quote(readback)}, not ${quote(before)}`);
    }
  return changes.length > 0
    ? `The scan was resumed at point ${point} with other settings than at its start: ${shorten(changes.join("; "))}.`
    : undefined;
}
