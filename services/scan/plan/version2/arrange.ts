// Checks what a plan of version 2 adds to its [[axes]], and puts all its loops in order.
import type { CameraStatus, Json } from "#contract";
import type { Devices } from "../devices.js";
import type { Experiment } from "../experiment.js";
import type { Dimension, Focusing } from "../plan.js";
import { refusal } from "../sequence.js";
import { channelsOf, NamedValues } from "./channels.js";
import { fieldOf, heightUmOf, tiledField, widthUmOf } from "./field.js";
import { focusingOf } from "./focusing.js";
import { experimentOf } from "./images.js";
import { channelLoop, loop, movesOfViews, stackLoop, timeLoop } from "./loops.js";
import { orderOf } from "./order.js";
import { SampleAxes } from "./sample-axes.js";
import { LOOPS, type ExperimentFile, type LoopName } from "./schema.js";
import { sitesOf, viewsOf, type Site, type View } from "./sites.js";

export interface Context {
  devices: Devices;
  files: Map<string, string>;
  cameras: CameraStatus[];
  /** By column: what the values were before a scan that is being resumed. */
  valuesBefore: Record<string, Json>;
}

export interface Arrangement {
  dimensions: Dimension[];
  experiment: Experiment;
  focusing?: Focusing;
  warnings: string[];
}

async function placeViews(
  file: ExperimentFile,
  sites: Site[],
  axes: SampleAxes,
  camera: CameraStatus,
): Promise<View[][]> {
  const startUm = { x: NaN, y: NaN };
  const isTiled = file.tiles || sites.some(({ tiles }) => tiles);
  for (const direction of isTiled || file.focus_map ? (["x", "y"] as const) : []) {
    const { motor, umPerUnit } = await axes.moved(direction, isTiled ? "tiles" : "focus_map");
    startUm[direction] = motor.origin * umPerUnit;
  }
  return viewsOf(file, sites, startUm, () => tiledField(file, camera));
}

function checkFocusMap({ focus_map: map }: ExperimentFile, general: Dimension[], axes: SampleAxes): void {
  const lateral = [axes.movedMotor("x"), axes.movedMotor("y")];
  if (map && general.some(({ moves }) => moves.some(({ motor }) => lateral.includes(motor))))
    throw refusal("focus_map", "it cannot follow x and y of [[axes]]. Use [[positions]] or [tiles] for them.");
}

/** A stack between fixed heights is the same everywhere. Returns warnings. */
function checkFixedStack({ autofocus, focus_map: map }: ExperimentFile, sites: Site[]): string[] {
  if (autofocus || map)
    throw refusal(
      "z_stack",
      `its heights are fixed, so it cannot follow the ${map ? "focus map" : "autofocus"}. Give it a range_um.`,
    );
  if (sites.every(({ placeUm }) => placeUm.z === undefined)) return [];
  return ["The z-stack has fixed heights, so the positions' own z is not used. With a range, it would be."];
}

/** `general` are the plan's [[axes]]. Names that `file` leaves out are written into it. */
export async function arrange(file: ExperimentFile, general: Dimension[], context: Context): Promise<Arrangement> {
  const { devices, files, cameras, valuesBefore } = context;
  const camera = cameras[0]!;
  if ([file.time, ...general.filter(({ everyS }) => everyS !== undefined)].filter(Boolean).length > 1)
    throw refusal("time", "of [time] and the [[axes]], only one can have every_s.");
  const axes = new SampleAxes(file, devices, camera, general);
  const values = new NamedValues(devices, cameras, general);
  const { sites, plate } = await sitesOf(file, files, devices);
  const viewsBySite = await placeViews(file, sites, axes, camera);
  const views = viewsBySite.flat();
  checkFocusMap(file, general, axes);
  const isStackFixed = file.z_stack?.top_um !== undefined || file.z_stack?.positions_um !== undefined;
  const warnings = isStackFixed ? checkFixedStack(file, sites) : [];
  const moves = await movesOfViews(views, isStackFixed ? ["x", "y"] : ["x", "y", "z"], axes, devices);
  const channels = await channelsOf(file, cameras, values, valuesBefore);

  const tilesPerSite = viewsBySite[0]!.length;
  const isUniform = viewsBySite.every(({ length }) => length === tilesPerSite);
  // Positions that differ in their numbers of tiles are one loop with them.
  const positions = loop("position", isUniform ? sites.length : views.length, { role: "positions", moves });
  const tiles = loop("tile", isUniform ? tilesPerSite : 1, { role: "tiles" });
  const loops: Record<LoopName, Dimension[]> = {
    time: file.time ? [timeLoop(file.time)] : [],
    positions: [positions],
    tiles: tiles.points > 1 ? [tiles] : [],
    axes: general,
    channels: file.channels ? [await channelLoop(channels, axes)] : [],
    z: file.z_stack ? [await stackLoop(file.z_stack, axes)] : [],
  };
  const used = LOOPS.filter((name) => loops[name].some(({ points }) => points > 1));
  const order = orderOf(file.order, used);
  const inEffect = order.filter((name) => used.includes(name) || name === "tiles");
  if (!isUniform && inEffect[inEffect.indexOf("positions") + 1] !== "tiles")
    throw refusal("order", 'the positions have different numbers of tiles, so "tiles" must come right after them.');
  const dimensions = order.flatMap((name) => loops[name]);

  const positionAt = dimensions.indexOf(positions);
  const tileAt = dimensions.indexOf(tiles);
  const viewAt = (indices: number[]): number => indices[positionAt]! * tiles.points + (indices[tileAt] ?? 0);
  for (const move of moves) move.indexAt = viewAt;
  if (!isUniform) loops.tiles = [positions];
  const focusing = file.autofocus && (await focusingOf(file.autofocus, { devices, axes, values, channels, loops }));

  const experiment = await experimentOf({ dimensions, views, viewAt, channels, plate, frames: file.frames }, axes);
  const field = fieldOf(file, camera);
  experiment.field = field && {
    widthUm: widthUmOf(field),
    heightUm: heightUmOf(field),
    rotationDeg: field.rotation_deg,
  };
  return { dimensions, experiment, focusing, warnings };
}
