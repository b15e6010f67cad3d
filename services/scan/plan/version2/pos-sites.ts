// Finds the lab's stages for the devices of a position list of Micro-Manager.
import { quote } from "#base";
import type { Devices } from "../devices.js";
import { refusal } from "../sequence.js";
import { deviceNameOf } from "./labels.js";
import { parsePosList, type ListedPosition } from "./pos-list.js";
import type { ExperimentFile } from "./schema.js";
import type { Site } from "./sites.js";

/** The label of a tile ends in its column and row, such as 1-Pos_002_000. */
const GRID_SUFFIX = /[-_]?\d+_\d+$/;

function devicesOf(positions: ListedPosition[], axes: number, ignored: string[]): string[] {
  const labels = positions.flatMap(({ devices }) => [...devices].filter(([, { length }]) => length === axes));
  return [...new Set(labels.map(([label]) => label))].filter((label) => !ignored.includes(label));
}

/** The device that the plan names, or else the list's default, or else its only one. */
function mainDevice(labels: string[], planned: string | undefined, listed: string): string | undefined {
  const named = labels.find((label) => deviceNameOf(label) === planned) ?? labels.find((label) => label === listed);
  return named ?? (labels.length === 1 ? labels[0] : undefined);
}

/** A stage that has the name of the list's device is written into `file`, unless that names one. */
export async function listedSites(file: ExperimentFile, text: string, devices: Devices): Promise<Site[]> {
  const { positions_file: source = "", ignore_devices: ignored = [] } = file;
  const positions = parsePosList(text, source);
  const stages = await devices.namesOf("stage");
  const stageOf = (label = ""): string | undefined => stages.find((name) => name === deviceNameOf(label));
  const xyDevices = devicesOf(positions, 2, ignored);
  const zDevices = devicesOf(positions, 1, ignored);
  const xy = mainDevice(xyDevices, file.xy_stage, positions[0]!.xyDevice);
  const z = mainDevice(zDevices, file.z_stage, positions[0]!.zDevice);
  file.xy_stage ??= stageOf(xy);
  file.z_stage ??= stageOf(z);

  const further = zDevices.filter((label) => label !== z);
  const unplaced = [...xyDevices.filter((label) => label !== xy), ...further.filter((label) => !stageOf(label))];
  if (unplaced.length > 0)
    throw refusal(
      "positions_file",
      `${source} also places ${unplaced.slice(0, 5).map(quote).join(" and ")}, and it is not clear which of the lab's stages that is. Leave out what need not move, as in ignore_devices = [${quote(unplaced.at(-1))}].`,
    );
  if (!z && further.length > 0)
    throw refusal(
      "positions_file",
      `say which of ${further.map(stageOf).join(", ")} is the focus, with z_stage = "NAME".`,
    );

  const isGrid = positions.some(({ row, column }) => row !== 0 || column !== 0);
  return positions.map(({ label, devices: places, row, column }, at): Site => {
    const [x, y] = (xy === undefined ? undefined : places.get(xy)) ?? [];
    const others = further.filter((each) => places.has(each));
    const isTile = isGrid && GRID_SUFFIX.test(label);
    return {
      name: label || `Pos${at}`,
      placeUm: { x, y, z: z === undefined ? undefined : places.get(z)?.[0] },
      othersUm: new Map(others.map((each) => [stageOf(each)!, places.get(each)![0]!])),
      ...(isTile && { mosaic: { site: label.replace(GRID_SUFFIX, "") || "Pos", tile: { row, column } } }),
    };
  });
}
