// One calibration: it holds the devices, measures, puts the stage back, and stores the result.
import { randomUUID } from "node:crypto";
import { LabrigError, onlyCleanup, toLabrigError, unixS } from "#base";
import { HeldLease, stub, type Address, type Bus } from "#bus";
import { CameraService, type CalibrationResult, type CameraStatus } from "#contract";
import type { Point } from "#frames";
import { Motors } from "../run/motors.js";
import { findAxes, type CalibratedAxis, type CalibrationRequest } from "./axes.js";
import { FrameTaker } from "./frames.js";
import { measure, type Result, type Rig } from "./measure.js";

const LEAST_SIDE_PX = 64;
/** Tiles meet about as well as the residual says. */
const NOTABLE_RESIDUAL_PX = 1;
const NOTABLE_CHANGE = 0.05;

type Axes = Record<keyof Point, CalibratedAxis>;

function checkCamera({ name, connected, error, optics, whyUncalibrated, frameWidth, frameHeight }: CameraStatus): void {
  if (!connected) throw new LabrigError("not_ready", `Camera "${name}" is not connected. ${error}`.trim());
  if (!optics)
    throw new LabrigError(
      "not_ready",
      whyUncalibrated || `The labrig of camera "${name}" is too old to keep a calibration. Update it.`,
    );
  if (Math.min(frameWidth, frameHeight) < LEAST_SIDE_PX)
    throw new LabrigError(
      "not_ready",
      `A calibration needs frames of at least ${LEAST_SIDE_PX} by ${LEAST_SIDE_PX} pixels, not ${frameWidth} by ${frameHeight}. Widen the region, or bin less.`,
    );
}

/** In the camera and in software together. Pixels that do not fill a bin are left out of the frame. */
function binningOf({ roi, frameWidth, frameHeight }: CameraStatus): Point {
  return { x: Math.floor((roi!.x1 - roi!.x0) / frameWidth), y: Math.floor((roi!.y1 - roi!.y0) / frameHeight) };
}

/** Fails at once when the signal is aborted, and begins no work after that. */
function unlessAborted<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const onAbort = (): void => reject(signal.reason);
    signal.addEventListener("abort", onAbort);
    work()
      .then(resolve, reject)
      .finally(() => signal.removeEventListener("abort", onAbort));
  });
}

/** The stage, on its way from where it was found and back. */
class Excursion {
  /** After a move has failed, the stage may be anywhere, and a further move might do harm. */
  private state: "home" | "away" | "unsure" = "home";

  constructor(
    private readonly motors: Motors,
    private readonly axes: Axes,
    private readonly signal: AbortSignal,
  ) {}

  async moveTo(targetUm: Point): Promise<Point> {
    const { x, y } = this.axes;
    await this.move(targetUm.x / x.umPerUnit, targetUm.y / y.umPerUnit);
    const { positions } = this.motors;
    return { x: positions.get(x.motor)! * x.umPerUnit, y: positions.get(y.motor)! * y.umPerUnit };
  }

  async goBack(): Promise<void> {
    if (this.state !== "away") return;
    await this.move(this.axes.x.motor.origin, this.axes.y.motor.origin);
    this.state = "home";
  }

  /** Adds to an error what became of the stage. */
  explain(error: unknown): LabrigError {
    const { code, message } = toLabrigError(error);
    const places = Object.values(this.axes).map(({ motor }) => `${motor.status.name}=${motor.origin}`);
    const stage =
      this.state === "home" ? "The stage is where it was." : `The stage was not put back to ${places.join(" ")}.`;
    return new LabrigError(code, `${message} Nothing was stored. ${stage}`);
  }

  private async move(x: number, y: number): Promise<void> {
    const targets = new Map([
      [this.axes.x.motor, x],
      [this.axes.y.motor, y],
    ]);
    await unlessAborted(this.signal, () => {
      this.state = "unsure";
      return this.motors.moveTo(targets);
    });
    this.state = "away";
  }
}

async function measureAndGoBack(rig: Rig, excursion: Excursion): Promise<Result> {
  try {
    const result = await measure(rig);
    await excursion.goBack();
    return result;
  } catch (error) {
    // If this fails too, the message says that the stage is not back.
    await excursion.goBack().catch(onlyCleanup);
    throw excursion.explain(error);
  }
}

function warningsOf({ residualPx, pixelSizeUm }: Result, { calibration }: CameraStatus): string[] {
  const warnings: string[] = [];
  if (residualPx > NOTABLE_RESIDUAL_PX)
    warnings.push("The residual is above a pixel, so tiles will not meet exactly. The stage may be no more precise.");
  if (calibration && Math.abs(pixelSizeUm / calibration.pixelSizeUm - 1) > NOTABLE_CHANGE)
    warnings.push(
      `The pixel size was taken to be ${calibration.pixelSizeUm} µm. Check the objective, and the stage's scale.`,
    );
  return warnings;
}

export async function calibrate(
  labBus: Bus,
  request: CalibrationRequest,
  who: string,
  signal: AbortSignal,
): Promise<CalibrationResult> {
  const lease = { id: randomUUID(), holder: `the calibration of ${who}`, endOnStop: true };
  const bus = labBus.as({ who: lease.holder, leaseId: lease.id });
  const cleanUps: (() => Promise<unknown>)[] = [];
  const hold = async (address: Address): Promise<void> => {
    const held = await HeldLease.take(bus.commands, address, lease.holder, lease.endOnStop);
    cleanUps.push(() => held.release());
  };
  try {
    const address = await bus.directory.resolve("camera", request.camera);
    const camera = stub(bus.commands, CameraService, address);
    await hold(address);
    const before = (await camera.getCamera()).status!;
    checkCamera(before);
    const optics = before.optics!;
    const axes = await findAxes(bus, request, optics.orientation);
    const { stage } = axes.x.motor;
    await hold({ kind: "stage", name: stage });
    const frames = new FrameTaker(bus, before);
    const motors = new Motors(bus, [axes.x.motor, axes.y.motor], lease);
    cleanUps.push(
      () => frames.close(),
      () => motors.close(),
    );
    await motors.begin();
    await frames.open();

    const excursion = new Excursion(motors, axes, signal);
    const rig: Rig = {
      axes: { x: axes.x.room, y: axes.y.room },
      binning: binningOf(before),
      moveTo: (targetUm) => excursion.moveTo(targetUm),
      takeFrame: () => unlessAborted(signal, () => frames.take()),
    };
    const result = await measureAndGoBack(rig, excursion);

    // Further digits are far below what any stage can show.
    const pixelSizeUm = Number(result.pixelSizeUm.toPrecision(6));
    const rotationDeg = Number(result.rotationDeg.toFixed(3)) + 0;
    const { flipped, residualPx, driftPx } = result;
    const orientation = {
      stage,
      xAxis: axes.x.motor.status.name,
      yAxis: axes.y.motor.status.name,
      rotationDeg,
      flipped,
    };
    const measurement = { residualPx, timeS: unixS() };
    if (!request.checkOnly)
      await camera.storeCalibration({ opticsId: optics.id, pixelSizeUm, orientation, measurement });
    const warnings = warningsOf(result, before);
    return {
      pixelSizeUm,
      orientation,
      residualPx,
      driftPx,
      objective: optics.objective,
      before: before.calibration,
      warnings,
    };
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp().catch(onlyCleanup);
  }
}
