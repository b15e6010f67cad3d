// What a recording's settings file says of its frames. docs/recording.md lists its keys.
import { branchOf, type Settings } from "#cam-control";
import type { FrameFact, Json, StoredGap } from "#contract";
import { fact } from "./source.js";

const UNITS: Record<string, string> = { exposure: "s", frame_period: "s" };

const listOf = (value: Json | undefined): Json[] => (Array.isArray(value) ? value : []);
const rowsOf = (value: Json | undefined): number[][] => listOf(value).map((row) => listOf(row).map(Number));

/** Gives the place of a recording's first frame, from its keys under `save/`. */
export type StartOf = (keys: Settings) => number;

function gapsOfOne(keys: Settings, start: number): StoredGap[] {
  const acquisitions = new Map(rowsOf(keys.acquisitions).map(([id, index = 0, place = 0]) => [id, { index, place }]));
  const ids = listOf(keys.missing_acquisitions);
  const missedIn = new Map<number, number>();
  return rowsOf(keys.missing_ranges).map(([first = 0, last = 0], at) => {
    const id = Number(ids[at]);
    const missed = missedIn.get(id) ?? 0;
    const missingFrames = last - first + 1;
    const begun = acquisitions.get(id);
    // An acquisition that has no saved frame lies before the next one that has.
    if (!begun) {
      const next = [...acquisitions].find(([other = 0]) => other > id)?.[1];
      return { beforeFrame: start + (next?.place ?? Number(keys.saved ?? 0)), missingFrames };
    }
    if (first < begun.index) return { beforeFrame: start + begun.place, missingFrames };
    missedIn.set(id, missed + missingFrames);
    return { beforeFrame: start + begun.place + first - begun.index - missed, missingFrames };
  });
}

/** Of the last recording in a file, and of those that it was appended to. */
export function gapsOf(settings: Settings, startOf: StartOf): StoredGap[] {
  const recordings: Settings[] = [];
  while (`save/earlier/${recordings.length}/status/verdict` in settings)
    recordings.push(branchOf(`save/earlier/${recordings.length}/`, settings));
  recordings.push(branchOf("save/", settings));
  return recordings.flatMap((keys) => gapsOfOne(keys, startOf(keys)));
}

/** The settings of the run that a frame belongs to, and the lab's values if it is of the last recording in the file. */
export function settingsAt(settings: Settings, frame: number, startOf: StartOf): FrameFact[] {
  const { first_frame: firstFrames, frames: _, ...columns } = branchOf("save/runs/", settings);
  const run = listOf(firstFrames).findLastIndex((first) => Number(first) <= frame);
  const isBinned = listOf(columns["software_binning/enabled"])[run] !== false;
  const applying = Object.entries(columns).filter(([name]) => isBinned || !name.startsWith("software_binning/"));
  const ofRun = applying.flatMap(([name, column]) => fact(name, listOf(column)[run], UNITS[name]));
  if (frame < startOf(branchOf("save/", settings))) return ofRun;
  const values = listOf(settings["lab/values"]);
  const units = listOf(settings["lab/units"]);
  const atStart = listOf(settings["lab/names"]).flatMap((name, at) =>
    fact(String(name), values[at], String(units[at] ?? ""), true),
  );
  // Release 1 and cam-control list no runs.
  const ofFirstFrame = firstFrames ? [] : fact("exposure", settings["cam/exposure"], "s", true);
  return [...ofRun, ...ofFirstFrame, ...atStart];
}
