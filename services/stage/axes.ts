import { spell } from "#performax";
import { hasCode, LabrigError, log, MAX_TIMER_MS, messageOf, quote, toLabrigError } from "#support";
import type { Controller } from "./controller.js";
import type { AxisReading } from "./counter-watch.js";
import type { Monitor } from "./monitor.js";
import { travelDeadlineMs, type AxisFacts, type AxisPlan, type Planner } from "./motions.js";
import type { Scale } from "./scale.js";
import type { Settings } from "./settings.js";

/** A motion that the controller has accepted. */
export interface Underway {
  finished: Promise<void>;
}

interface Motion {
  axes: string[];
  /** Somebody has stopped one of its axes. */
  stopped: boolean;
  /** Fails after a power cycle or a lost link. */
  checkContinuity(): void;
}

function causeOf({ atPlusLimit, atMinusLimit, faults }: AxisReading): string {
  if (atPlusLimit || atMinusLimit) return `it ran into its ${atPlusLimit ? "plus" : "minus"} limit switch`;
  return faults.join(", ") || "the controller gives no reason. Check that nothing blocks it";
}

/** Starts, follows and stops the motions of one controller's axes. An axis has one at a time. */
export class Axes {
  readonly targets = new Map<string, number>();
  readonly outcomes = new Map<string, number>([["ok", 0]]);
  /** Grows with each stop, so that what was queued before one can tell. */
  stops = 0;
  /** Whether to clear latched errors before each motion. */
  autoclear = (): boolean => false;
  private readonly motions = new Set<Motion>();
  private readonly latest = new Map<string, Promise<void>>();

  constructor(
    private readonly stageName: string,
    readonly scales: Map<string, Scale>,
    private readonly controller: Controller,
    private readonly settings: Settings,
    private readonly monitor: Monitor,
  ) {
    monitor.soonestArrivalMs = () => Math.min(...[...this.motions].map((motion) => this.leastTimeLeftMs(motion)));
  }

  named(name: string): string {
    if (this.scales.has(name.toLowerCase())) return name.toLowerCase();
    const known = [...this.scales.keys()].join(", ") || "none, since the generic model takes only raw commands";
    throw new LabrigError("not_found", `Stage "${this.stageName}" has no axis ${quote(name)}. It has ${known}.`);
  }

  /** With no names, all. */
  allNamed(names: string[]): string[] {
    return names.length > 0 ? names.map((name) => this.named(name)) : [...this.scales.keys()];
  }

  checkFree(axes: string[]): void {
    for (const motion of this.motions) this.checkAtRest(motion.axes.find((axis) => axes.includes(axis)));
  }

  /** Nothing is sent unless every axis's plan can be made. */
  async start(planners: Map<string, Planner>, beforeSending?: () => void): Promise<Underway> {
    const motion: Motion = { axes: [...planners.keys()], stopped: false, checkContinuity: this.monitor.continuity() };
    this.checkFree(motion.axes);
    this.motions.add(motion);
    const launched = this.launch(motion, planners, beforeSending);
    const finished = launched.then((plans) => this.arrive(motion, plans)).finally(() => this.motions.delete(motion));
    finished.then(
      () => this.count("ok"),
      (error: unknown) => this.count(toLabrigError(error).code),
    );
    await launched.catch(() => finished);
    for (const axis of motion.axes) this.latest.set(axis, finished);
    // The caller may not be waiting.
    finished.catch((error: unknown) => hasCode(error, "stopped") || log(messageOf(error)));
    return { finished };
  }

  /** With no names, all axes. Returns once they are at rest. */
  async stop(names: string[], immediate: boolean): Promise<void> {
    const axes = this.allNamed(names);
    // Every known model stops all its axes for the bare word, so an unknown one gets that too.
    const template = this.controller.model.motion?.[immediate ? "abort" : "stop"] ?? (immediate ? "ABORT" : "STOP");
    this.stops++;
    for (const motion of this.motions) motion.stopped ||= motion.axes.some((axis) => axes.includes(axis));
    try {
      await this.controller.halt(names.length > 0 ? axes.map((axis) => spell(template, axis)) : [spell(template)]);
      await this.monitor.read();
    } catch (error) {
      const { code, message } = toLabrigError(error);
      throw new LabrigError(code, `Stage "${this.stageName}" may still be moving. ${message}`);
    }
    if (!(await this.whenAtRest(axes, Math.max(0, ...axes.map((axis) => travelDeadlineMs(this.profileOf(axis), 0)))))) {
      throw new LabrigError(
        "device_error",
        `Stage "${this.stageName}" was told to stop, and is still moving. Cut its power.`,
      );
    }
  }

  /** Fails if the last motion of one of them did. */
  async wait(axes: string[], timeoutS: number): Promise<void> {
    await this.monitor.read();
    if (!(await this.whenAtRest(axes, timeoutS * 1000)))
      throw new LabrigError(
        "timeout",
        `Stage "${this.stageName}" is still moving after ${timeoutS} s. It has not been stopped.`,
      );
    await Promise.all(axes.flatMap((axis) => this.latest.get(axis) ?? []));
  }

  /** After a raw command, the last motion may no longer be ours. */
  forgetMotions(): void {
    this.latest.clear();
  }

  private checkAtRest(busyAxis: string | undefined): void {
    if (busyAxis)
      throw new LabrigError(
        "busy",
        `Axis ${busyAxis} of stage "${this.stageName}" is still moving. Wait for it, or stop it.`,
      );
  }

  private checkEnabled({ axes }: Motion, problem: string): void {
    const disabled = axes.find((axis) => !this.settings.value(`${axis}/enabled`));
    if (disabled)
      throw new LabrigError(
        "not_ready",
        `Axis ${disabled} of stage "${this.stageName}" ${problem}. Set ${disabled}/enabled.`,
      );
  }

  /** As if each axis went the rest of its way at full speed. A motion with no target has no such time. */
  private leastTimeLeftMs({ axes }: Motion): number {
    const timeLeftMs = (axis: string): number => {
      const [target, reading] = [this.targets.get(axis), this.monitor.readings?.[axis]];
      if (target === undefined || !reading) return Infinity;
      return (1000 * Math.abs(target - reading.positionPulses)) / Math.max(this.profileOf(axis).speedPulsesPerS, 1);
    };
    return Math.max(...axes.map(timeLeftMs));
  }

  private count(outcome: string): void {
    this.outcomes.set(outcome, (this.outcomes.get(outcome) ?? 0) + 1);
  }

  private profileOf(axis: string): Pick<AxisFacts, "speedPulsesPerS" | "rampMs"> {
    const { settings, scales } = this;
    return {
      speedPulsesPerS: Number(settings.value(`${axis}/speed`)) * scales.get(axis)!.pulsesPerUnit,
      rampMs: Number(settings.value(`${axis}/ramp_ms`)),
    };
  }

  private async launch(
    motion: Motion,
    planners: Map<string, Planner>,
    beforeSending?: () => void,
  ): Promise<Map<string, AxisPlan>> {
    const { controller, monitor, settings } = this;
    const before = await monitor.read();
    await settings.bringUpToDate();
    motion.checkContinuity();
    this.checkAtRest(motion.axes.find((axis) => before[axis]!.moving));
    this.checkEnabled(motion, "is disabled, so its counter would run and the motor would not");
    const factsOf = (axis: string): AxisFacts => ({
      axis,
      motion: controller.model.motion!,
      scale: this.scales.get(axis)!,
      ...before[axis]!,
      ...this.profileOf(axis),
    });
    const plans = new Map([...planners].map(([axis, plan]) => [axis, plan(factsOf(axis))]));

    const guard = (): void => {
      motion.checkContinuity();
      if (motion.stopped)
        throw new LabrigError("stopped", `Stage "${this.stageName}" was stopped before the move began.`);
    };
    const clears = this.autoclear() ? motion.axes.map((axis) => spell(controller.model.motion!.clear, axis)) : [];
    beforeSending?.();
    try {
      // The mode is set each time, since a raw command or a brief power cut can change it unseen.
      await controller.write(["ABS", ...clears, ...[...plans.values()].map(({ command }) => command)], guard);
      for (const [axis, { targetPulses }] of plans)
        void (targetPulses === undefined ? this.targets.delete(axis) : this.targets.set(axis, targetPulses));
      await monitor.read();
      return plans;
    } catch (error) {
      // A motion that is reported as failed must not be under way.
      await this.stop(motion.axes, false).catch(() => undefined);
      throw hasCode(error, "timeout", "device_error")
        ? new LabrigError(
            (error as LabrigError).code,
            `${messageOf(error)} The move is not sent again: check the position.`,
          )
        : error;
    }
  }

  private async arrive(motion: Motion, plans: Map<string, AxisPlan>): Promise<void> {
    const deadlineMs = Math.max(...[...plans.values()].map((plan) => plan.deadlineMs));
    if (!(await this.whenAtRest(motion.axes, deadlineMs))) {
      await this.stop(motion.axes, false);
      throw new LabrigError(
        "timeout",
        `Stage "${this.stageName}" had not arrived after ${(deadlineMs / 1000).toFixed(1)} s, and has been stopped. Check its speed.`,
      );
    }
    const readings = this.monitor.readings!;
    // This asks the controller only if a setting was written meanwhile.
    await this.settings.bringUpToDate();
    motion.checkContinuity();
    this.checkEnabled(motion, "was disabled on its way, so its counter is wrong");
    for (const [axis, plan] of plans) {
      const after = readings[axis]!;
      const shortfall = plan.shortfall(after, motion.stopped);
      if (!shortfall) continue;
      throw new LabrigError(
        motion.stopped ? "stopped" : "device_error",
        `Axis ${axis} of stage "${this.stageName}" ${shortfall}: ${motion.stopped ? "it was stopped" : causeOf(after)}.`,
      );
    }
  }

  private async whenAtRest(axes: string[], deadlineMs: number): Promise<boolean> {
    const { monitor } = this;
    const isAtRest = (): boolean => axes.every((axis) => !monitor.readings?.[axis]!.moving);
    // If this process was held up, the last reading is from long before the deadline.
    if (!(await monitor.changed.until(isAtRest, Math.min(deadlineMs, MAX_TIMER_MS))))
      await monitor.read().catch(() => undefined);
    if (monitor.readings) return isAtRest();
    throw new LabrigError(
      "device_error",
      `Stage "${this.stageName}" was lost, and may be moving still. It is stopped as soon as it answers. ${monitor.error}`,
    );
  }
}
