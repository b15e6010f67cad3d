// The autofocus as a call of its own: a plan of one point, which keeps nothing and leaves the motor at the focus.
import { randomUUID } from "node:crypto";
import { LabrigError, messageOf, reportedElsewhere } from "#base";
import { HeldLease, type Bus, type RequestOf } from "#bus";
import type { AutofocusResult, ScanService } from "#contract";
import { checkNewPlan } from "../plan/check.js";
import type { Plan } from "../plan/plan.js";
import { Columns } from "../results/columns.js";
import { Cameras } from "./cameras.js";
import { focusAround } from "./focusing.js";
import { devicesChangedBy } from "./launch.js";
import { Motors } from "./motors.js";
import { Steps, type Rig } from "./steps.js";
import { together } from "./together.js";
import { Values } from "./values.js";

export type FocusRequest = RequestOf<typeof ScanService, "autofocus">;

async function planFor(bus: Bus, request: FocusRequest): Promise<Plan> {
  const { camera, stage, axis, span, points, tolerance, press, x0, x1, y0, y1 } = request;
  if (!span === !press)
    throw new LabrigError("invalid_argument", "Give either a span to search, or an instrument's button to press.");
  const given = Object.entries({ stage, axis, span, points, tolerance, press, x0, x1, y0, y1 }).filter(
    ([, value]) => value,
  );
  const autofocus = Object.fromEntries(given);
  const text = JSON.stringify({ version: 2, camera: camera || undefined, save_images: false, autofocus });
  try {
    return await checkNewPlan(bus, text, new Map());
  } catch (error) {
    if (!(error instanceof LabrigError)) throw error;
    // The caller has written no plan.
    const message = error.message
      .replace(/^The plan: (autofocus|camera)(: |\.)/, "Autofocus: ")
      .replace(/^The plan /, "The autofocus ")
      .replace(/add (?:z_)?(\w+) = "NAME" at the top of the plan, with/, "say which $1 to use:");
    throw new LabrigError(error.code, message);
  }
}

async function findAndStay(plan: Plan, rig: Rig): Promise<AutofocusResult> {
  const { motor, hardware } = plan.autofocus!;
  const steps = new Steps(plan, rig);
  await rig.motors.begin();
  if (!hardware) {
    await rig.cameras.start();
    await rig.cameras.open({});
  }
  const site = new Map([[motor, motor.origin]]);
  const { focus } = await focusAround(motor.origin, { plan, rig, steps, site, subject: "" });
  await steps.moveTo(new Map([[motor, focus]]));
  const { name: axis, unit } = motor.status;
  return { stage: motor.stage, axis, unit, position: rig.motors.positions.get(motor)!, startPosition: motor.origin };
}

/** It holds its devices as a scan does, so stopping the stage ends it. So does `aborted`. */
export async function focusOnce(
  labBus: Bus,
  request: FocusRequest,
  who: string,
  aborted: AbortSignal,
): Promise<AutofocusResult> {
  const plan = await planFor(labBus, request);
  const lease = { id: randomUUID(), holder: `the autofocus of ${who}`, endOnStop: true };
  const bus = labBus.as({ who: lease.holder, leaseId: lease.id });
  const motors = new Motors(bus, plan.motors, lease);
  const cameras = new Cameras(bus, plan, new Columns(plan), { id: randomUUID(), name: "autofocus" });
  const values = new Values(bus);
  const ignore = (): void => undefined;
  const checkLit = (): Promise<void> => Promise.resolve();
  const rig = { motors, cameras, values, aborted, interrupted: aborted, waitFor: ignore, warn: ignore, checkLit };

  const { hardware } = plan.autofocus!;
  // An instrument that focuses by itself leaves the camera to whoever is using it.
  const addresses = devicesChangedBy(plan).filter(({ kind }) => !hardware || kind !== "camera");
  const leases: HeldLease[] = [];
  const work = async (): Promise<AutofocusResult> => {
    for (const address of addresses) leases.push(await HeldLease.take(bus.commands, address, lease.holder, true));
    return findAndStay(plan, rig);
  };
  // A long move is not waited for. If this stop fails, closing the motors below tries again.
  const stopMotors = (): void => void motors.close().catch(reportedElsewhere);
  aborted.addEventListener("abort", stopMotors);
  const [outcome] = await Promise.allSettled([work()]);
  aborted.removeEventListener("abort", stopMotors);

  const started = plan.cameras.filter(({ acquiring }) => !acquiring).map(({ name }) => name);
  const holdsAll = leases.length === addresses.length;
  const [tidied] = await Promise.allSettled([
    together([motors.close(), ...(holdsAll && !hardware ? [cameras.close(started)] : [])]),
  ]);
  await Promise.all(leases.map((held) => held.release()));
  if (outcome.status === "rejected")
    throw aborted.aborted ? new LabrigError("stopped", "The autofocus was stopped.") : outcome.reason;
  if (tidied.status === "rejected")
    throw new LabrigError(
      "device_error",
      `The focus was found, but the camera may still be acquiring. ${messageOf(tidied.reason)}`,
    );
  return outcome.value;
}
