import { setTimeout as sleep } from "node:timers/promises";
import { LabrigError, onlyCleanup, quote } from "#base";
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
  /** The channels that have been seen to leave the size of a pixel as it is. */
  private readonly keepingScale = new Set<Channel>();
  /** For each channel, those after which its choices have been seen to hold together. */
  private readonly holdingAfter = new Map<Channel, Set<Channel | undefined>>();
  private lastChannel?: Channel;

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
    await together([this.moveTo(targets), this.setUp(channel)]);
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

  private async setUp(channel: Channel): Promise<void> {
    await this.setKeepingScale(channel);
    const checked = this.holdingAfter.get(channel) ?? new Set();
    if (!checked.has(this.lastChannel)) await this.checkChoicesHold(channel);
    this.holdingAfter.set(channel, checked.add(this.lastChannel));
    this.lastChannel = channel;
  }

  /** A preset may turn a wheel that the channel also names. Only changes are sent, so nothing else would notice. */
  private async checkChoicesHold({ name, settings }: Channel): Promise<void> {
    if (settings.size < 2) return;
    const { values } = this.rig;
    const choices = [...settings.keys()].filter(
      ({ address, entry }) => address.kind === "instrument" && entry.kind === "choice",
    );
    const readings = await values.read(choices);
    for (const [at, choice] of choices.entries()) {
      const now = readings[at];
      const wanted = values.readbacks.get(choice);
      if (now === null || wanted === null || now === wanted) continue;
      throw new LabrigError(
        "not_ready",
        `In channel ${quote(name)}, ${choice.column} is ${quote(now)} and not ${quote(wanted)}. Another of the plan's values may set the same device: leave one of the two out.`,
      );
    }
  }

  /** The tiles and the images' scale were worked out beforehand, and a preset may hide an objective or a binning. */
  private async setKeepingScale(channel: Channel): Promise<void> {
    if (channel.settings.size === 0 || this.keepingScale.has(channel)) return this.set(channel.settings);
    const before = await this.rig.cameras.describePixels();
    await this.set(channel.settings);
    const after = await this.rig.cameras.describePixels();
    if (after !== before)
      throw new LabrigError(
        "not_ready",
        `The settings of channel ${quote(channel.name)} change a pixel from ${before} to ${after}, and a scan has one size. Set the objective and the binning before the scan.`,
      );
    this.keepingScale.add(channel);
  }

  /** After an abort this is left to the scan's ending, since the lights may be somebody else's by now. */
  private darken(): Promise<void> {
    return this.rig.values.setTogether(this.dark, () => this.rig.aborted.throwIfAborted());
  }
}
