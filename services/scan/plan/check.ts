// Turns what a user wrote into a plan, or says why the devices cannot carry it out.
import { LabrigError, quote } from "#base";
import type { Bus } from "#bus";
import type { CameraStatus, Json, Roi } from "#contract";
import { Devices } from "./devices.js";
import { countPoints } from "./grid.js";
import {
  EXPERIMENT_VERSION,
  SCAN_VERSION,
  sumOf,
  type Autofocus,
  type Dimension,
  type Focusing,
  type Motor,
  type Plan,
} from "./plan.js";
import { positionList } from "./position-list.js";
import { hasPulses, inPulses, nearestPosition, positionsWithin, resolutionProblem } from "./pulses.js";
import { MAX_POINTS, type AxisEntry, type PlanFile, type Version1File } from "./schema.js";
import { readPlan } from "./read-plan.js";
import { exactSequenceOf, refusal, sequenceOf, version1SequenceOf } from "./sequence.js";

/** What a scan that is being resumed was begun with. `origins` and `values_before` are by column. */
export interface Beginning {
  version: number;
  origins: Record<string, number>;
  values_before: Record<string, Json>;
}

async function dimensionOf(
  entry: AxisEntry,
  where: string,
  {
    devices,
    files,
    camera,
    version,
    isNew,
  }: { devices: Devices; files: Map<string, string>; camera?: string; version: number; isNew: boolean },
): Promise<Omit<Dimension, "snake">> {
  if (entry.every_s !== undefined)
    return { points: entry.points!, column: "round", unit: "", moves: [], everyS: entry.every_s };
  if (entry.file !== undefined)
    return positionList(entry, files.get(entry.file), devices, where, isNew ? undefined : { version });
  if (entry.value !== undefined) {
    const value = await devices.value(entry, camera, where);
    const whole = value.entry.kind === "integer";
    const setpoints = version === 1 ? version1SequenceOf(entry, whole) : sequenceOf(entry, where, whole);
    await devices.checkSettable(value, setpoints, where);
    return {
      points: setpoints.length,
      column: `${value.column}.target`,
      unit: value.entry.unit,
      moves: [],
      sweep: { value, setpoints },
    };
  }
  const motor = await devices.motor(entry, entry.axis!, where);
  const whole = inPulses(motor.status);
  const positions = version === 1 ? version1SequenceOf(entry, whole) : exactSequenceOf(entry, where, whole);
  const moves = [{ motor, relative: entry.relative ?? false, positions }];
  return { points: positions.length, column: `${motor.column}.target`, unit: motor.status.unit, moves };
}

/** Every position that a motor can be sent to must be within its limits. Returns warnings. */
function checkReach(motor: Motor, dimensions: Dimension[], autofocus: Autofocus | undefined, isNew: boolean): string[] {
  const { name, unit, min, max, reach, backlash } = motor.status;
  const where = `axis ${name} of stage "${motor.stage}"`;
  const moves = dimensions.flatMap((each) =>
    each.moves.filter((move) => move.motor === motor).map((move) => ({ ...move, each })),
  );
  const [placed, twice] = moves.filter(({ relative }) => !relative);
  if (twice) throw refusal(where, "it is placed twice. Make one of the two relative = true.");
  if (placed && !placed.each.labels && !placed.each.role && motor === autofocus?.motor)
    throw refusal(where, "the autofocus places it. Add relative = true, to count from the focus.");
  const lows = [placed ? 0 : motor.origin];
  const highs = [...lows];
  for (const { positions, each } of moves) {
    // A length in µm need not be a whole number of pulses.
    const whole = inPulses(motor.status) && !each.role;
    const wrong = positions.telling.find((value) => typeof value !== "number" || (whole && value % 1 !== 0));
    if (wrong !== undefined)
      throw refusal(where, `a position must be a ${whole ? "whole " : ""}number of ${unit}, not ${quote(wrong)}.`);
    lows.push((positions.telling as number[]).reduce((a, b) => Math.min(a, b)));
    highs.push((positions.telling as number[]).reduce((a, b) => Math.max(a, b)));
  }
  const lowest = Math.max(min ?? -reach, -reach);
  const highest = Math.min(max ?? reach, reach);
  const outOfRange = (low: number, high: number, remark = ""): LabrigError =>
    new LabrigError(
      "out_of_range",
      `The plan takes ${where} from ${+low.toPrecision(12)} to ${+high.toPrecision(12)} ${unit}${remark}, and its limits are ${lowest} and ${highest}.`,
    );

  const margin = motor === autofocus?.motor ? autofocus.span / 2 : 0;
  const low = sumOf(lows);
  const high = sumOf(highs);
  const slack = hasPulses(motor.status) ? 1e-9 / motor.status.pulsesPerUnit : 0;
  if (sumOf([low, -margin]) < lowest - slack || sumOf([high, margin]) > highest + slack)
    throw outOfRange(low - margin, high + margin);

  const roundedLow = nearestPosition(motor.status, low);
  const roundedHigh = nearestPosition(motor.status, high);
  const { first, last } = positionsWithin(motor.status, lowest, highest);
  if (isNew && (roundedLow < first || roundedHigh > last))
    throw outOfRange(roundedLow, roundedHigh, " once that is rounded to the motor's steps");

  const room = backlash > 0 ? sumOf([low, -margin, -lowest]) : sumOf([highest, -high, -margin]);
  if (backlash === 0 || room >= Math.abs(backlash)) return [];
  return [`The plan takes ${where} so near to a limit that its backlash cannot be taken up there.`];
}

function regionOf(given: Partial<Roi>, { name, frameWidth, frameHeight }: CameraStatus, where: string): Roi {
  const { x0 = 0, x1 = frameWidth, y0 = 0, y1 = frameHeight } = given;
  if (x0 < x1 && x1 <= frameWidth && y0 < y1 && y1 <= frameHeight) return { x0, x1, y0, y1 };
  throw refusal(
    where,
    `x ${x0} to ${x1}, y ${y0} to ${y1} is not a region within the ${frameWidth}x${frameHeight} frames of camera "${name}".`,
  );
}

async function searchOf(entry: Version1File["autofocus"], devices: Devices): Promise<Focusing | undefined> {
  if (!entry) return undefined;
  const { axis, span, points, tolerance = span / 100, required } = entry;
  return { motor: await devices.motor(entry, axis, "autofocus"), span, points, tolerance, required };
}

/** A plan that is to begin now, from its text. */
export async function checkNewPlan(bus: Bus, text: string, files: Map<string, string>): Promise<Plan> {
  const devices = new Devices(bus, {});
  const { file, warnings } = await readPlan(text, files, devices);
  const plan = await checkAgainst(devices, file, files);
  plan.warnings.push(...warnings);
  return plan;
}

/** The plan of a scan that is being resumed. */
export function checkPlan(bus: Bus, file: PlanFile, files: Map<string, string>, beginning: Beginning): Promise<Plan> {
  return checkAgainst(new Devices(bus, beginning.origins), file, files, beginning);
}

/** Names that `file` leaves out are written into it. */
async function checkAgainst(
  devices: Devices,
  file: PlanFile,
  files: Map<string, string>,
  beginning?: Beginning,
): Promise<Plan> {
  const version = beginning?.version ?? (file.version === 2 ? EXPERIMENT_VERSION : SCAN_VERSION);
  const isNew = !beginning;
  if (file.version === 2) file.camera ??= await devices.onlyCamera();
  const cameras = await Promise.all([...new Set([file.camera ?? []].flat())].map((name) => devices.camera(name)));
  const cameraOf = (name: string | undefined, where: string): CameraStatus => {
    const camera = cameras.find((each) => name === undefined || each.name === name);
    if (camera) return camera;
    throw refusal(where, `it needs camera = ${quote(name ?? "NAME")} at the top of the plan, above the first table.`);
  };
  const camera = cameras[0]?.name;

  const general: Dimension[] = [];
  for (const [at, entry] of file.axes.entries())
    general.push({
      ...(await dimensionOf(entry, `axes[${at + 1}]`, { devices, files, camera, version, isNew })),
      snake: entry.snake ?? false,
    });
  const context = { devices, files, cameras, valuesBefore: beginning?.values_before ?? {} };
  const arranged =
    file.version === 2 ? await (await import("./version2/arrange.js")).arrange(file, general, context) : undefined;
  const dimensions = arranged?.dimensions ?? general;
  const points = countPoints(dimensions);
  if (points > MAX_POINTS) throw refusal("axes", `${points} points are more than the ${MAX_POINTS} allowed.`);
  if (dimensions.filter(({ everyS }) => everyS !== undefined).length > 1)
    throw refusal("axes", "only one can have every_s.");

  const focusing = file.version === 2 ? arranged?.focusing : await searchOf(file.autofocus, devices);
  let autofocus: Autofocus | undefined;
  if (file.autofocus && focusing) {
    const { motor, span, points: coarse, hardware } = focusing;
    const viewer = cameraOf(file.autofocus.camera, "autofocus");
    if (!hardware && hasPulses(motor.status) && span * motor.status.pulsesPerUnit < coarse - 1)
      throw refusal("autofocus", `a span of ${span} ${motor.status.unit} is too short for ${coarse} points.`);
    autofocus = { ...focusing, camera: viewer.name, region: regionOf(file.autofocus, viewer, "autofocus") };
  }
  const warnings = devices.motors.flatMap((motor) => checkReach(motor, dimensions, autofocus, isNew));
  warnings.push(...(arranged?.warnings ?? []));
  for (const [at, { moves }] of general.entries()) {
    // The sites of a list that has several axes may well share a position on one of them.
    const problem = moves.length === 1 && resolutionProblem(moves[0]!.motor.status, moves[0]!);
    if (!problem) continue;
    if (isNew) throw refusal(`axes[${at + 1}]`, `${problem} Use fewer points, or put them farther apart.`);
    warnings.push(`Some points share a position on the stage: ${problem}`);
  }

  const regions = file.regions.map((region, at) => {
    const viewer = cameraOf(region.camera, `regions[${at + 1}]`);
    return { viewer, name: region.name, ...regionOf(region, viewer, `regions[${at + 1}]`) };
  });
  return {
    file,
    version,
    warnings,
    points,
    dimensions,
    motors: devices.motors,
    cameras: cameras.map((each) => ({
      name: each.name,
      periodS: each.periodS,
      acquiring: each.acquiring,
      regions: regions.filter(({ viewer }) => viewer === each).map(({ viewer: _, ...region }) => region),
    })),
    readings: await Promise.all(file.read.map((entry, at) => devices.value(entry, camera, `read[${at + 1}]`))),
    autofocus,
    experiment: arranged?.experiment,
  };
}
