// The places that a plan names, and the fields of view that their tiles make of them.
import type { Point } from "#frames";
import type { Devices } from "../devices.js";
import type { PlaceUm, Plate, Position, Well } from "../experiment.js";
import { refusal } from "../sequence.js";
import { focusSurface } from "./focus-map.js";
import { plateSites } from "./plate.js";
import { listedSites } from "./pos-sites.js";
import type { ExperimentFile, Field, TilesEntry } from "./schema.js";
import { centreOf, checkCount, tilesOf, type Tile } from "./tiles.js";

/** A position as its author named it. In a direction that it leaves out, it is where the stage stood at the start. */
export interface Site {
  name: string;
  placeUm: PlaceUm;
  well?: Well;
  /** In place of the plan's. */
  tiles?: TilesEntry;
  /** For a site that is itself a tile. */
  mosaic?: Pick<Position, "site" | "tile">;
  /** Where further focus stages go, by stage. */
  othersUm?: Map<string, number>;
}

/** One field of view. */
export interface View extends Pick<Position, "name" | "site" | "tile">, Pick<Site, "placeUm" | "well" | "othersUm"> {}

export function textOf(files: Map<string, string>, name: string, where: string): string {
  const text = files.get(name);
  if (text === undefined)
    throw refusal(where, `${name} did not come with the plan. Send its text under that name in "files".`);
  return text;
}

export async function sitesOf(
  file: ExperimentFile,
  files: Map<string, string>,
  devices: Devices,
): Promise<{ sites: Site[]; plate?: Plate }> {
  if (file.plate) return plateSites(file.plate);
  if (file.positions_file)
    return { sites: await listedSites(file, textOf(files, file.positions_file, "positions_file"), devices) };
  const sites = (file.positions ?? [{}]).map(({ name, x_um: x, y_um: y, z_um: z, tiles }, at) => ({
    name: name ?? `Pos${at}`,
    placeUm: { x, y, z },
    tiles,
  }));
  return { sites };
}

function tileName(site: Site, { cell }: Tile, index: number): string {
  return cell ? `${site.name}_r${cell.row}_c${cell.column}` : `${site.name}_${index}`;
}

/** The fields of view of each site. `startUm` is where the stage stood, if the plan has tiles or a focus map. */
export function viewsOf(file: ExperimentFile, sites: Site[], startUm: Point, getField: () => Field): View[][] {
  if (file.tiles?.corners_um && sites.length > 1)
    throw refusal("tiles", "corners_um would put every position in one place. Use width_um and height_um.");
  const shared = file.tiles && tilesOf(file.tiles, getField);
  const surface = file.focus_map && focusSurface(file.focus_map.map((at) => ({ x: at.x_um, y: at.y_um, z: at.z_um })));
  let count = 0;
  return sites.map((site) => {
    const { name, placeUm, well, othersUm } = site;
    const entry = site.tiles ?? file.tiles;
    const tiles = site.tiles ? tilesOf(site.tiles, getField) : shared;
    count += tiles?.length ?? 1;
    checkCount(count, "positions");
    const own = { x: placeUm.x ?? startUm.x, y: placeUm.y ?? startUm.y };
    // A site that has its own focus takes only the tilt from the map.
    const raisedUm = surface && placeUm.z !== undefined ? placeUm.z - surface(own) : 0;
    const focusAt = (place: Point): number | undefined => (surface ? surface(place) + raisedUm : placeUm.z);
    if (!entry || !tiles)
      return [{ name, site: name, well, othersUm, ...site.mosaic, placeUm: { ...placeUm, z: focusAt(own) } }];
    const centre = centreOf(entry) ?? own;
    return tiles.map((tile, index) => {
      const place = { x: centre.x + tile.offsetUm.x, y: centre.y + tile.offsetUm.y };
      const view = { name: tileName(site, tile, index), site: name, tile: tile.cell, well, othersUm };
      return { ...view, placeUm: { ...place, z: focusAt(place) } };
    });
  });
}
