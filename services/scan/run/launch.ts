// What starting and resuming a scan have in common: taking the devices, and giving them back on a failure.
import { existsSync } from "node:fs";
import { hasCode, onlyCleanup } from "#base";
import { HeldLease, keyOf, type Address, type Bus } from "#bus";
import { FileLocked } from "#storage";
import { bootedAtS } from "#system";
import { sweepsOf, type Plan } from "../plan/plan.js";
import type { Journal, Progress } from "../results/journal.js";
import { saveRecord, type LabSettings } from "../results/record.js";
import type { Cameras, OpenedImages } from "./cameras.js";
import { Motors } from "./motors.js";
import type { CheckedScan } from "./prepare.js";
import { Run, type Setup } from "./run.js";
import { Values } from "./values.js";

type Step = () => Promise<unknown>;
/** Registers a step that undoes some work if the scan fails to launch. */
export type OnFailure = (undo: Step) => void;
export type OpenResults = Pick<Setup, "table" | "lastRow" | "record" | "progress">;

export function devicesChangedBy(plan: Plan): Address[] {
  const addresses: Address[] = [
    ...plan.motors.map(({ stage }): Address => ({ kind: "stage", name: stage })),
    ...plan.cameras.map(({ name }): Address => ({ kind: "camera", name })),
    ...sweepsOf(plan).map(({ address }) => address),
    ...(plan.autofocus?.hardware ? [plan.autofocus.hardware.button.address] : []),
  ];
  const byKey = new Map(addresses.map((address) => [keyOf(address), address]));
  return [...byKey.values()];
}

/** The end of the scan writes these again, so a program that has one of them open need not keep it from starting. */
async function describeResults(cameras: Cameras, { progress, record }: OpenResults): Promise<void> {
  try {
    await saveRecord(progress, record);
  } catch (error) {
    const hasEarlierRecord = error instanceof FileLocked && existsSync(progress.status.files[1]!);
    if (!hasEarlierRecord) throw error;
  }
  try {
    await cameras.describe(progress, record);
  } catch (error) {
    if (!hasCode(error, "busy")) throw error;
  }
}

/** Holds every device that the scan changes, starts its cameras, and then opens its results. Nothing moves. */
export async function launch(
  journal: Journal,
  scan: CheckedScan,
  who: string,
  openResults: (onFailure: OnFailure) => Promise<OpenResults>,
): Promise<Run> {
  const { bus, plan, cameras, name } = scan;
  const lease = { id: bus.commands.caller.leaseId, holder: `scan "${name}" of ${who}`, endOnStop: true };
  const motors = new Motors(bus, plan.motors, lease);
  const leases: HeldLease[] = [];
  const undoSteps: Step[] = [() => motors.close(), () => Promise.all(leases.map((held) => held.release()))];
  try {
    for (const address of devicesChangedBy(plan))
      leases.push(await HeldLease.take(bus.commands, address, lease.holder, lease.endOnStop));
    await motors.begin();
    const idleCameras = plan.cameras.filter(({ acquiring }) => !acquiring).map((camera) => camera.name);
    undoSteps.push(() => cameras.close(idleCameras));
    await cameras.start();

    const results = await openResults((undo) => undoSteps.push(undo));
    const { progress, table } = results;
    Object.assign(progress.status, { state: "running", error: "", done: table.extent.points });
    progress.started = [...new Set([...progress.started, ...idleCameras])];
    await describeResults(cameras, results);
    await journal.write(progress);
    return new Run({ ...scan, ...results, motors, values: new Values(bus), leases }, journal);
  } catch (error) {
    for (const undo of undoSteps.reverse()) await undo().catch(onlyCleanup);
    throw error;
  }
}

/** When each camera's PC was started. This PC has the empty name. */
export function bootTimesOf(opened: OpenedImages[]): Progress["bootedAtS"] {
  const times: Progress["bootedAtS"] = { "": bootedAtS() };
  for (const images of opened) times[images.camera] = images.bootedAtS;
  return times;
}

export async function noteCameraSettings(bus: Bus, settings: LabSettings, name: string): Promise<void> {
  const ofCamera = await new Values(bus).settingsOf({ kind: "camera", name });
  settings.camera = { ...settings.camera, [name]: ofCamera };
}
