import { LabrigError, quote } from "#base";
import { stub, watchEvents, type Bus, type Stub } from "#bus";
import { LeaseService, StageService, type AxisStatus, type Lease, type StageStatus } from "#contract";
import type { Motor } from "../plan/plan.js";
import { hasPulses, nearestPosition, positionOfPulse, restingPosition, restingSpread } from "../plan/pulses.js";
import { coordinatesChange, coordinatesOf } from "../results/coordinates.js";

const axisOf = (status: StageStatus, motor: Motor): AxisStatus =>
  status.axes.find(({ name }) => name === motor.status.name)!;

/** Why the counter of an axis at rest may not say where it is. */
function doubtAbout(axis: AxisStatus, isScanned: boolean): string | undefined {
  const { name, position, positionPulses, measured, tolerance, faults } = axis;
  const alarm = faults.find((fault) => !hasPulses(axis) || fault.startsWith("alarm"));
  if (isScanned && alarm) return `axis ${name} reports ${quote(alarm)}`;
  if (position === undefined) return isScanned ? `the position of axis ${name} is not known` : undefined;
  if (positionPulses === undefined) return undefined;
  const counted = positionOfPulse(axis, positionPulses);
  if (measured && Math.abs(position - counted) > tolerance * (1 + 1e-9))
    return `the encoder of axis ${name} reads ${position}, not ${counted}`;
  return undefined;
}

function isAt(axis: AxisStatus, place: number | undefined): boolean {
  const position = restingPosition(axis);
  if (hasPulses(axis) || position === undefined || place === undefined) return position === place;
  return Math.abs(position - place) <= restingSpread(axis);
}

/** One stage's part in a scan. It knows where the axes were left, and notices if they do not stay there. */
class ScannedStage {
  private readonly calls: Stub<typeof StageService>;
  /** As it came to rest. */
  private rest!: StageStatus;
  /** Where each axis was found or sent. A reading never replaces it, so that a slow drift adds up and is noticed. */
  private readonly places = new Map<string, number | undefined>();
  /** A move whose outcome is not known yet. */
  private sent?: Map<Motor, number>;
  /** An axis that a hardware autofocus is free to move. */
  private lent?: Motor;
  private disturbance?: string;
  /** Until an axis has made a move, its slack may be on either side, even if it stands on the first point. */
  private hasMoved = false;
  readonly unwatch: () => void;

  constructor(
    bus: Bus,
    readonly name: string,
    readonly motors: Motor[],
  ) {
    const address = { kind: "stage", name } as const;
    this.calls = stub(bus.commands, StageService, address);
    this.unwatch = watchEvents(bus.commands, address, ({ stage }) => {
      if (stage?.connected && this.rest && !this.sent && !this.lent) this.disturbance ??= this.changeIn(stage);
    });
  }

  positionOf(motor: Motor): number {
    return axisOf(this.rest, motor).position!;
  }

  async begin(): Promise<void> {
    const status = await this.read();
    const moving = status.axes.find((axis) => axis.moving);
    if (moving)
      throw new LabrigError("busy", `Axis ${moving.name} of stage "${this.name}" is moving. Wait for it, or stop it.`);
    this.rest = status;
    for (const axis of status.axes) this.places.set(axis.name, restingPosition(axis));
    const doubt = this.changeIn(status);
    if (doubt)
      throw new LabrigError("not_ready", `Stage "${this.name}" cannot be scanned: ${doubt}. Check its position.`);
  }

  async moveTo(targets: Map<Motor, number>): Promise<void> {
    this.checkStill();
    // Whole pulses are sent, so that the stage cannot round a position half way between two pulses the other way.
    const placeOf = (motor: Motor): number => nearestPosition(motor.status, targets.get(motor)!);
    const needsApproach = (motor: Motor): boolean => !this.hasMoved && motor.status.backlash !== 0;
    const away = this.motors.filter(
      (motor) => placeOf(motor) !== this.places.get(motor.status.name) || needsApproach(motor),
    );
    if (away.length === 0) return;
    this.sent = new Map(away.map((motor) => [motor, targets.get(motor)!]));
    const rounded = away.map((motor): [string, number] => [motor.status.name, placeOf(motor)]);
    const { status } = await this.calls.move({ targets: Object.fromEntries(rounded) });
    this.arrive(status!);
    this.hasMoved = true;
  }

  /** After an outage, finds out what became of a move. One that was made is not sent again. */
  async recover(): Promise<void> {
    await this.takeBack();
    if (this.sent) await this.calls.wait({ axes: [...this.sent.keys()].map(({ status }) => status.name) });
    const status = await this.read();
    if (this.changeIn(status) === undefined) this.sent = undefined;
    this.arrive(status);
  }

  lend(motor: Motor): void {
    this.checkStill();
    this.lent = motor;
  }

  /** The axis that was lent belongs wherever it has come to rest. */
  async takeBack(): Promise<void> {
    if (!this.lent) return;
    const { name } = this.lent.status;
    await this.calls.wait({ axes: [name] });
    const status = await this.read();
    this.places.set(name, restingPosition(axisOf(status, this.lent)));
    this.lent = undefined;
    this.arrive(status);
  }

  placeOf(motor: Motor): number {
    return this.places.get(motor.status.name)!;
  }

  checkStill(): void {
    if (this.disturbance)
      throw new LabrigError(
        "device_error",
        `Stage "${this.name}" is not as the scan left it: ${this.disturbance}. Check its position.`,
      );
  }

  async stop(): Promise<void> {
    if (this.sent) await this.calls.stop({ axes: [...this.sent.keys()].map(({ status }) => status.name) });
  }

  private async read(): Promise<StageStatus> {
    const status = (await this.calls.getStage()).status!;
    if (!status.connected)
      throw new LabrigError("unavailable", `Stage "${this.name}" is not connected. ${status.error}`);
    return status;
  }

  private arrive(status: StageStatus): void {
    this.disturbance ??= this.changeIn(status, this.sent);
    this.checkStill();
    this.rest = status;
    for (const [{ status: axis }, target] of this.sent ?? []) this.places.set(axis.name, nearestPosition(axis, target));
    this.sent = undefined;
  }

  /** Any of the stage's axes moves the sample, whether or not the plan uses it. */
  private changeIn({ axes }: StageStatus, moved?: Map<Motor, number>): string | undefined {
    for (const [at, axis] of axes.entries()) {
      const { name, moving, position, referenced } = axis;
      const before = this.rest.axes[at]!;
      const [motor, target] = [...(moved ?? [])].find(([{ status }]) => status.name === name) ?? [];
      const change = coordinatesChange(axis, coordinatesOf(before));
      if (change) return `axis ${name} ${change}`;
      if (before.referenced && !referenced) return `axis ${name} has lost its reference`;
      if (moving) return `axis ${name} is moving`;
      if (!isAt(axis, motor ? nearestPosition(motor.status, target!) : this.places.get(name)))
        return `axis ${name} is at ${position}, not at ${target ?? (hasPulses(axis) ? before.position : this.places.get(name))}`;
      const isScanned = this.motors.some(({ status }) => status.name === name);
      const doubt = doubtAbout(axis, isScanned);
      if (doubt) return doubt;
    }
    return undefined;
  }
}

/** The stages of a scan, moved together. */
export class Motors {
  private readonly stages: ScannedStage[];

  /** `lease` is the one under which the scan holds the stages. */
  constructor(
    private readonly bus: Bus,
    motors: Motor[],
    private readonly lease: Lease,
  ) {
    const names = [...new Set(motors.map(({ stage }) => stage))];
    this.stages = names.map(
      (name) =>
        new ScannedStage(
          bus,
          name,
          motors.filter(({ stage }) => stage === name),
        ),
    );
  }

  /** As they came to rest: measured where an axis has a sensor, and otherwise counted. */
  get positions(): Map<Motor, number> {
    return new Map(this.stages.flatMap((stage) => stage.motors.map((motor) => [motor, stage.positionOf(motor)])));
  }

  get stageCount(): number {
    return this.stages.length;
  }

  /** Fails as `stopped` if somebody has stopped a stage. That ends the scan, which would otherwise hear of it seconds later. */
  async checkHeld(): Promise<void> {
    const { bus, lease } = this;
    await Promise.all(
      this.stages.map(({ name }) => stub(bus.commands, LeaseService, { kind: "stage", name }).renewLease({ lease })),
    );
  }

  async begin(): Promise<void> {
    await Promise.all(this.stages.map((stage) => stage.begin()));
  }

  async moveTo(targets: Map<Motor, number>): Promise<void> {
    await Promise.all(this.stages.map((stage) => stage.moveTo(targets)));
  }

  /** Lets `work` move a motor behind the scan's back. Returns where it has left it. */
  async lend(motor: Motor, work: () => Promise<void>): Promise<number> {
    const stage = this.stages.find(({ name }) => name === motor.stage)!;
    stage.lend(motor);
    try {
      await work();
    } finally {
      await stage.takeBack();
    }
    return stage.placeOf(motor);
  }

  async recover(): Promise<void> {
    await Promise.all(this.stages.map((stage) => stage.recover()));
  }

  checkStill(): void {
    for (const stage of this.stages) stage.checkStill();
  }

  /** Stops any move that may be under way. */
  async close(): Promise<void> {
    for (const stage of this.stages) stage.unwatch();
    await Promise.all(this.stages.map((stage) => stage.stop()));
  }
}
