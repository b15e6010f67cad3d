// Which sites and planes of a scan are exported, and under which names.
import { LabrigError, quote, shorten } from "#base";
import type { Cell, StoredImage } from "../ome-zarr/index.js";
import type { Site } from "./layout.js";

const TIFF_ENDING = /(\.ome)?\.tiff?$/i;
const MAX_SITE_IN_NAME = 60;

/** An empty list is all. */
export interface MosaicChoice {
  sites: string[];
  channels: string[];
  slices: number[];
  timePoints: number[];
}

/** The indices that are exported along each dimension. */
export type Planes = Record<keyof Cell, number[]>;

const upTo = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

function chooseByName(wanted: string[], names: string[], noun: string): number[] {
  if (wanted.length === 0) return upTo(names.length);
  return [...new Set(wanted)].map((name) => {
    if (names.includes(name)) return names.indexOf(name);
    throw new LabrigError(
      "not_found",
      `The scan has no ${noun} ${quote(name)}. It has ${shorten(names.map(quote).join(", "))}.`,
    );
  });
}

function chooseByIndex(wanted: number[], count: number, noun: string): number[] {
  const wrong = wanted.find((index) => index >= count);
  if (wrong !== undefined)
    throw new LabrigError("out_of_range", `The scan has no ${noun} ${wrong}. They count from 0 to ${count - 1}.`);
  return wanted.length === 0 ? upTo(count) : [...new Set(wanted)].sort((a, b) => a - b);
}

export function choosePlanes(choice: MosaicChoice, { sizes, channels }: StoredImage): Planes {
  return {
    t: chooseByIndex(choice.timePoints, sizes.t, "time point"),
    c: chooseByName(
      choice.channels,
      channels.map(({ name }) => name),
      "channel",
    ),
    z: chooseByIndex(choice.slices, sizes.z, "slice"),
  };
}

/** A site's name is the user's text, so only its letters and digits go into a file's. */
function pathsOf(sites: Site[], path: string): string[] {
  const ending = TIFF_ENDING.exec(path)?.[0] ?? "";
  const stem = path.slice(0, path.length - ending.length);
  const taken = new Set<string>();
  return sites.map(({ name }) => {
    const plain = name.slice(0, MAX_SITE_IN_NAME).replace(/[^\p{L}\p{N}-]+/gu, "_");
    let part = plain;
    for (let copy = 2; taken.has(part.toLowerCase()); copy++) part = `${plain}_${copy}`;
    taken.add(part.toLowerCase());
    return `${stem}${sites.length > 1 ? `_${part}` : ""}${ending || ".ome.tif"}`;
  });
}

/** A site's file has the same name whichever others are chosen. */
export function chooseSites(choice: MosaicChoice, sites: Site[], path: string): { site: Site; path: string }[] {
  const paths = pathsOf(sites, path);
  const chosen = chooseByName(
    choice.sites,
    sites.map(({ name }) => name),
    "tiled site",
  );
  return chosen.map((at) => ({ site: sites[at]!, path: paths[at]! }));
}
