// The two axes that a calibration moves, and how far they may go.
import { LabrigError, quote } from "#base";
import { stub, type Bus, type RequestOf } from "#bus";
import { StageService, type CalibrationService, type Orientation } from "#contract";
import { micrometresPer } from "#frames";
import { Devices } from "../plan/devices.js";
import type { Motor } from "../plan/plan.js";
import { hasPulses, positionsWithin } from "../plan/pulses.js";
import type { AxisRoom } from "./measure.js";

const DEFAULT_MAX_MOVE_UM = 500;

export type CalibrationRequest = RequestOf<typeof CalibrationService, "calibrateCamera">;

export interface CalibratedAxis {
  motor: Motor;
  umPerUnit: number;
  room: AxisRoom;
}

/** A focus drive is often a stage of its own, so the lab's only stage would be the wrong default. */
async function stageWith(bus: Bus, axes: string[]): Promise<string> {
  const stages = (await bus.directory.list()).filter(({ kind }) => kind === "stage");
  const suitable: string[] = [];
  for (const address of stages) {
    const { status } = await stub(bus.commands, StageService, address).getStage();
    if (stages.length === 1 || axes.every((axis) => status!.axes.some(({ name }) => name === axis)))
      suitable.push(address.name);
  }
  if (suitable.length === 1) return suitable[0]!;
  const both = `the axes ${axes.join(" and ")}`;
  if (suitable.length === 0) throw new LabrigError("not_found", `No stage has ${both}. Name the stage and its axes.`);
  throw new LabrigError(
    "invalid_argument",
    `Several stages have ${both}. Name the one that carries the sample: ${suitable.join(", ")}.`,
  );
}

function withRoom(motor: Motor, maxMoveUm: number): CalibratedAxis {
  const { status, origin, column } = motor;
  const umPerUnit = micrometresPer(status.unit);
  if (umPerUnit === undefined)
    throw new LabrigError(
      "not_ready",
      `${column} counts in ${status.unit}, so a move's length is not known. In the config, give the axis a unit such as "um", and its pulses_per_unit.`,
    );
  // An axis that takes up its backlash goes that far past a target.
  const margin = Math.abs(status.backlash);
  const low = Math.max(origin - maxMoveUm / umPerUnit, (status.min ?? -Infinity) + margin);
  const high = Math.min(origin + maxMoveUm / umPerUnit, (status.max ?? Infinity) - margin);
  const { first, last } = positionsWithin(status, low, high);
  const resolution = hasPulses(status) ? 1 / status.pulsesPerUnit : status.tolerance;
  const room = {
    name: column,
    startUm: origin * umPerUnit,
    lowUm: first * umPerUnit,
    highUm: last * umPerUnit,
    resolutionUm: resolution * umPerUnit,
  };
  return { motor, umPerUnit, room };
}

/** `known` is the camera's orientation so far. */
export async function findAxes(
  bus: Bus,
  request: CalibrationRequest,
  known?: Orientation,
): Promise<Record<"x" | "y", CalibratedAxis>> {
  const maxMoveUm = request.maxMoveUm === 0 ? DEFAULT_MAX_MOVE_UM : request.maxMoveUm;
  if (!(maxMoveUm > 0 && Number.isFinite(maxMoveUm)))
    throw new LabrigError("out_of_range", `The longest move must be above 0 µm, not ${maxMoveUm}.`);
  const usual = !request.stage || request.stage === known?.stage ? known : undefined;
  const xAxis = (request.xAxis || usual?.xAxis || "x").toLowerCase();
  const yAxis = (request.yAxis || usual?.yAxis || "y").toLowerCase();
  if (xAxis === yAxis)
    throw new LabrigError("invalid_argument", `A calibration needs two different axes, not ${xAxis} twice.`);
  const stage = request.stage || usual?.stage || (await stageWith(bus, [xAxis, yAxis]));
  const devices = new Devices(bus, {});
  const names = (await devices.stage({ stage }, "the calibration")).axes.map(({ name }) => name);
  const absent = [xAxis, yAxis].find((axis) => !names.includes(axis));
  if (absent)
    throw new LabrigError(
      "not_found",
      `Stage "${stage}" has no axis ${quote(absent)}. Name two of ${names.join(", ")}.`,
    );
  return {
    x: withRoom(await devices.motor({ stage }, xAxis, "the calibration"), maxMoveUm),
    y: withRoom(await devices.motor({ stage }, yAxis, "the calibration"), maxMoveUm),
  };
}
