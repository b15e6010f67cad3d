// Finds the axes that move the sample, and how long their units are.
import { answerIsOptional } from "#base";
import type { AxisStatus, CameraStatus, StageStatus } from "#contract";
import { micrometresPer } from "#frames";
import type { Devices } from "../devices.js";
import type { Direction, SampleAxis } from "../experiment.js";
import type { Dimension, Motor } from "../plan.js";
import { inPulses, restingPosition } from "../pulses.js";
import { cleaned, tidy } from "../range.js";
import { refusal } from "../sequence.js";
import type { ExperimentFile } from "./schema.js";

/** Lengths are kept to a millionth of a µm or finer, which takes off what sines and sums add. */
const SCALE_UM = 1e7;

export const tidyUm = (lengthUm: number): number => tidy(lengthUm, SCALE_UM);

/** It is rounded to the motor's steps only once all that goes into a position has been added. */
export const inUnitsOf = ({ umPerUnit }: SampleAxis, lengthUm: number): number => cleaned(tidyUm(lengthUm) / umPerUnit);

const stageKeyOf = (direction: Direction): "xy_stage" | "z_stage" => (direction === "z" ? "z_stage" : "xy_stage");

export class SampleAxes {
  /** `general` are the plan's [[axes]], whose choice of stage counts too. */
  constructor(
    private readonly file: ExperimentFile,
    private readonly devices: Devices,
    private readonly camera: CameraStatus,
    private readonly general: Dimension[],
  ) {}

  /** Makes the axis one that the plan moves. Its stage is written into the plan, for when the scan is resumed. */
  async motor(direction: Direction, where: string): Promise<Motor> {
    const key = stageKeyOf(direction);
    const stages = await this.candidates(direction);
    const axis = this.axisName(direction);
    if (stages.length === 0) throw refusal(where, `the lab has no stage with an axis ${axis}.`);
    if (stages.length > 1)
      throw refusal(where, `add ${key} = "NAME" at the top of the plan, with one of ${stages.join(", ")}.`);
    this.file[key] = stages[0];
    return this.devices.motor({ stage: stages[0] }, axis, where);
  }

  /** Like `motor`, for an axis that is given lengths. */
  async moved(direction: Direction, where: string): Promise<SampleAxis> {
    const motor = await this.motor(direction, where);
    const umPerUnit = this.umPerUnit(direction, motor.status);
    if (umPerUnit !== undefined) return { motor, umPerUnit };
    const { name, unit } = motor.status;
    const remedy = inPulses(motor.status) ? `, or add um_per_pulse = { ${direction} = 0.1 } with its true figure` : "";
    throw refusal(
      where,
      `axis ${name} of stage "${motor.stage}" counts in ${unit}, not in a length. Give it a unit in the lab's config${remedy}.`,
    );
  }

  /** The motor of this direction, if something in the plan moves it. */
  movedMotor(direction: Direction): Motor | undefined {
    const stage = this.namedStage(direction);
    const axis = this.axisName(direction);
    return this.devices.motors.find((motor) => motor.stage === stage && motor.status.name === axis);
  }

  /** Where an axis stands that the plan does not move. Undefined if that is not clear. */
  async restingUm(direction: Direction): Promise<number | undefined> {
    const [stage, other] = await this.candidates(direction);
    if (stage === undefined || other !== undefined) return undefined;
    const axis = (await this.statusOf(stage))?.axes.find(({ name }) => name === this.axisName(direction));
    const position = axis && restingPosition(axis);
    const umPerUnit = axis && this.umPerUnit(direction, axis);
    return position === undefined || umPerUnit === undefined ? undefined : cleaned(position * umPerUnit);
  }

  umPerUnit(direction: Direction, status: AxisStatus): number | undefined {
    return inPulses(status) ? this.file.um_per_pulse?.[direction] : micrometresPer(status.unit);
  }

  private axisName(direction: Direction): string {
    const { file, camera } = this;
    if (direction === "z") return (file.z_axis ?? file.autofocus?.axis ?? "z").toLowerCase();
    const orientation = camera.calibration?.orientation;
    const isOfStage = orientation?.stage === this.namedStage(direction);
    return (isOfStage && orientation?.[`${direction}Axis`]) || direction;
  }

  private namedStage(direction: Direction): string | undefined {
    const { file, camera, general } = this;
    const names = direction === "z" ? [this.axisName("z")] : ["x", "y"];
    const scanned = general.flatMap(({ moves }) => moves).find(({ motor }) => names.includes(motor.status.name));
    if (direction === "z") return file.z_stage ?? file.autofocus?.stage ?? scanned?.motor.stage;
    return file.xy_stage ?? (camera.calibration?.orientation?.stage || scanned?.motor.stage);
  }

  /** A stage that does not answer counts too, so that a move which is meant for it never goes to its neighbour. */
  private async candidates(direction: Direction): Promise<string[]> {
    const named = this.namedStage(direction);
    if (named) return [named];
    const names = await this.devices.namesOf("stage");
    const statuses = await Promise.all(names.map((name) => this.statusOf(name)));
    const needed = direction === "z" ? [this.axisName("z")] : ["x", "y"];
    const mayFit = (status: StageStatus | undefined): boolean =>
      !status?.axes.length || needed.every((axis) => status.axes.some(({ name }) => name === axis));
    return names.filter((_, at) => mayFit(statuses[at]));
  }

  private statusOf(stage: string): Promise<StageStatus | undefined> {
    return this.devices.stageStatus(stage).catch(answerIsOptional);
  }
}
