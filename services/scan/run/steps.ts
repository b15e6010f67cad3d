import { setTimeout as sleep } from "node:timers/promises";
import { onlyCleanup } from "#base";
import type { Channel } from "../plan/experiment.js";
import type { DeviceValue, Motor, Plan } from "../plan/plan.js";
import type { Setpoint } from "../plan/sequence.js";
import type { Cameras } from "./cameras.js";
import type { Motors } from "./motors.js";
import { together } from "./together.js";
import type { Values } from "./values.js";

export interface Rig {
  motors: Motors;
  cameras: Cameras;
  values: Values;
  /** Ends any work. */
  aborted: AbortSignal;
  /** Also ends a wait for the next round. */
  interrupted: AbortSignal;
  waitFor(what: string): void;
  warn(message: string): void;
  /** Fails if a light that the scan holds has been made safe, so that a dark point is not kept. */
  checkLit(): Promise<void>;
}

/** The moves, settings and lights that points and the autofocus are made of. None is sent once the scan is aborted. */
export class Steps {
  /** The safe state of every light that a channel switches. */
  private readonly dark: Map<DeviceValue, Setpoint>;

  constructor(
    private readonly plan: Plan,
    private readonly rig: Rig,
  ) {
    const lights = plan.experiment?.channels.flatMap((channel) => [...channel.lights.keys()]) ?? [];
    this.dark = new Map(lights.map((light) => [light, light.entry.safe as Setpoint]));
  }

  async moveTo(targets: Map<Motor, number>): Promise<void> {
    this.rig.aborted.throwIfAborted();
    // A single stage refuses the move itself, which saves a round trip.
    if (this.rig.motors.stageCount > 1) await this.rig.motors.checkHeld();
    this.rig.aborted.throwIfAborted();
    await this.rig.motors.moveTo(targets);
  }

  /** Moves the stages and sets up the channel at the same time, in the dark. */
  async approach(targets: Map<Motor, number>, channel?: Channel): Promise<void> {
    if (!channel) return this.moveTo(targets);
    await this.darken();
    await together([this.moveTo(targets), this.set(channel.settings)]);
  }

  /** A stage that somebody has stopped ends the scan, so nothing is set then. */
  set(setpoints: Map<DeviceValue, Setpoint>): Promise<void> {
    const { values, motors, aborted } = this.rig;
    return values.setTogether(setpoints, async () => {
      await motors.checkHeld();
      aborted.throwIfAborted();
    });
  }

  async settle(): Promise<void> {
    const { settle_s: settleS } = this.plan.file;
    // A timer may fire up to a millisecond early.
    if (settleS > 0) await sleep(settleS * 1000 + 1, undefined, { signal: this.rig.aborted });
    this.rig.aborted.throwIfAborted();
  }

  /** The channel's lights are on while `work` runs. They go off if it fails, too: the scan may then wait for minutes. */
  async lit<T>(channel: Channel | undefined, work: () => Promise<T>): Promise<T> {
    if (!channel?.lights.size) return work();
    let result: T;
    try {
      await this.set(channel.lights);
      this.rig.aborted.throwIfAborted();
      result = await work();
    } catch (error) {
      await this.darken().catch(onlyCleanup);
      throw error;
    }
    await this.darken();
    return result;
  }

  /** After an abort this is left to the scan's ending, since the lights may be somebody else's by now. */
  private darken(): Promise<void> {
    return this.rig.values.setTogether(this.dark, () => this.rig.aborted.throwIfAborted());
  }
}
