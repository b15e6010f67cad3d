import { setTimeout as sleep } from "node:timers/promises";
import { answerIsOptional, reportedElsewhere, unixS } from "#base";
import { isOutage } from "#bus";
import type { Table } from "#table";
import type { Channel } from "../plan/experiment.js";
import { countPoints, indicesAt } from "../plan/grid.js";
import { losesFocus, placeOf, setpointsAt, sumOf, targetsAt, type Plan } from "../plan/plan.js";
import { DUE_COLUMN, focusColumns, type Measurement, type Place, type Taken } from "../results/columns.js";
import { focusAround, searchStart } from "./focusing.js";
import { Steps, type Rig } from "./steps.js";

/** A round that starts later than this share of its interval sets the time for those after it. */
const LATE_SHARE = 0.25;
const LONGEST_SLEEP_S = 60;

/** What one point hands on to the next. */
type Carried = Pick<Place, "dueS" | "focus" | "focused">;

/** Where a point is, as far as that is known before any autofocus. */
interface Aim extends Pick<Place, "indices" | "focus" | "targets"> {
  refocus: boolean;
  channel?: Channel;
}

/** A point whose frames have been exposed, and may still be on their way to the disk. */
interface Exposed extends Omit<Measurement, "taken"> {
  stored(): Promise<Taken[]>;
}

/** Carries out one point after another. A point that fails can be tried again. */
export class Points {
  private readonly steps: Steps;
  private carried: Carried;
  /** The approach to the next point, which a plan of version 2 begins while frames are being stored. */
  private headStart?: Promise<void>;
  /** The last point, while its cameras have not said that they have stored it. */
  private unconfirmed?: Exposed;

  constructor(
    private readonly plan: Plan,
    private readonly rig: Rig,
    private readonly startedAtS: number,
    lastRow?: Table,
  ) {
    const cell = (name = ""): number => (lastRow?.names.includes(name) ? Number(lastRow.column(name).at(0)) : NaN);
    const [focus, focused] = plan.autofocus ? focusColumns(plan.autofocus.motor) : [];
    this.steps = new Steps(plan, rig);
    this.carried = {
      dueS: cell(DUE_COLUMN),
      focus: lastRow ? cell(focus) : (plan.autofocus?.motor.origin ?? NaN),
      focused: cell(focused) === 1,
    };
  }

  async measure(point: number): Promise<Measurement> {
    // After an outage the frames may well be on the disk, and then the stage need not go back for them.
    const recovered = this.unconfirmed && (await this.confirm(this.unconfirmed).catch(answerIsOptional));
    if (recovered) return recovered;
    this.unconfirmed = undefined;

    const exposed = await this.expose(point);
    this.unconfirmed = exposed;
    if (this.plan.experiment && point + 1 < this.plan.points && !this.rig.interrupted.aborted) {
      this.headStart = this.approach(this.aimAt(point + 1, exposed.focus));
      this.headStart.catch(reportedElsewhere);
    }
    try {
      return await this.confirm(exposed);
    } catch (error) {
      // The recovery from an outage has to know what became of the move.
      if (isOutage(error)) await this.comeToRest();
      throw error;
    }
  }

  /** Waits for any move towards a point that will not be taken next. */
  async comeToRest(): Promise<void> {
    const { headStart } = this;
    this.headStart = undefined;
    try {
      await headStart;
    } catch (error) {
      if (!isOutage(error)) throw error;
    }
  }

  private async confirm({ stored, ...exposed }: Exposed): Promise<Measurement> {
    const taken = await stored();
    if (taken.some(({ firstIndex, lastIndex }) => lastIndex - firstIndex >= this.plan.file.frames))
      this.rig.warn("At some points the frames are not consecutive: compare the columns frame and last_frame.");
    this.unconfirmed = undefined;
    this.carried = exposed;
    return { ...exposed, taken };
  }

  private async expose(point: number): Promise<Exposed> {
    const { plan, rig, steps, headStart } = this;
    const aim = this.aimAt(point, this.carried.focus);
    const { indices, channel } = aim;
    let { focus, targets } = aim;
    let { focused } = this.carried;
    this.headStart = undefined;
    await (headStart ?? this.approach(aim));
    const dueS = await this.awaitRound(point);
    await rig.values.set(setpointsAt(plan, indices), rig.aborted, () => rig.motors.checkHeld());
    if (aim.refocus) {
      ({ focus, focused } = await focusAround(focus, {
        plan,
        rig,
        steps,
        site: targets,
        subject: ` for point ${point}`,
      }));
      targets = targetsAt(plan, indices, focus);
      await steps.approach(targets, channel);
    }
    await steps.settle();

    const timeS = Math.round(unixS() * 1e6) / 1e6;
    const place = {
      point,
      indices,
      timeS,
      elapsedS: this.sinceStartS(timeS),
      dueS,
      focus,
      focused,
      targets,
      positions: rig.motors.positions,
      readbacks: new Map(rig.values.readbacks),
    };
    const { stored, readings } = await steps.lit(channel, async () => ({
      stored: await rig.cameras.expose(place),
      readings: await rig.values.read(plan.readings),
    }));
    await rig.checkLit();
    for (const [at, { column }] of plan.readings.entries())
      if (readings[at] === null) rig.warn(`At some points ${column} was not known, so it has empty cells.`);
    rig.motors.checkStill();
    return { ...place, stored, readings };
  }

  private aimAt(point: number, lastFocus: number): Aim {
    const { plan } = this;
    const { autofocus, dimensions, experiment } = plan;
    const indices = indicesAt(dimensions, point);
    const channel = experiment?.channels[experiment.cellAt(indices).c];
    if (!autofocus) return { indices, channel, refocus: false, focus: lastFocus, targets: targetsAt(plan, indices) };

    const before = point > 0 ? indicesAt(dimensions, point - 1) : undefined;
    const refocus = !before || dimensions.some((each, at) => indices[at] !== before[at] && losesFocus(plan, each));
    const planned = placeOf(plan, autofocus.motor, indices);
    const plannedBefore = before && placeOf(plan, autofocus.motor, before);
    // In version 2, a focus that has drifted is followed for as long as the plan expects it at one height.
    const isNews = planned !== undefined && !(experiment && planned === plannedBefore);
    let focus = lastFocus;
    if (isNews && refocus) focus = planned;
    else if (isNews && planned !== plannedBefore) focus = sumOf([lastFocus, planned, -plannedBefore!]);
    return { indices, channel, refocus, focus, targets: targetsAt(plan, indices, focus) };
  }

  private approach({ targets, channel, refocus, focus }: Aim): Promise<void> {
    const { autofocus } = this.plan;
    if (!refocus || !autofocus) return this.steps.approach(targets, channel);
    return this.steps.approach(searchStart(autofocus, targets, focus), autofocus.lighting?.channel ?? channel);
  }

  private sinceStartS(timeS = unixS()): number {
    return Math.round((timeS - this.startedAtS) * 1e6) / 1e6;
  }

  /** Returns when this point's round was due. */
  private async awaitRound(point: number): Promise<number> {
    const { dimensions } = this.plan;
    const at = dimensions.findIndex(({ everyS }) => everyS !== undefined);
    const stride = countPoints(dimensions.slice(at + 1));
    if (at < 0 || point % stride !== 0) return this.carried.dueS;
    const { points, everyS = 0 } = dimensions[at]!;
    if ((point / stride) % points === 0) return this.sinceStartS();
    const dueS = Math.round((this.carried.dueS + everyS) * 1e6) / 1e6;
    if (this.sinceStartS() > dueS + LATE_SHARE * everyS) {
      if (everyS > 0)
        this.rig.warn(`Some rounds began late, so they are not all ${everyS} s apart: see the column ${DUE_COLUMN}.`);
      return this.sinceStartS();
    }
    this.rig.waitFor(`the next round, at ${new Date((this.startedAtS + dueS) * 1000).toTimeString().slice(0, 8)}`);
    const timeLeftS = (): number => dueS - this.sinceStartS();
    for (let leftS = timeLeftS(); leftS > 0; leftS = timeLeftS())
      await sleep(Math.min(leftS, LONGEST_SLEEP_S) * 1000, undefined, { signal: this.rig.interrupted });
    this.rig.waitFor("");
    return dueS;
  }
}
