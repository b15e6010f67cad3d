// Finds a frame's row in a scan's table, which has what the lab's devices read at that point.
import type { FileHandle } from "node:fs/promises";
import { answerIsOptional, LabrigError, MiB } from "#base";
import type { FrameFact, Json, StoredFrame } from "#contract";
import { Recent } from "./recent.js";
import { fact, readAt, StillSeeking, withFile, type CheckPath } from "./source.js";

const PAGE_BYTES = MiB / 4;
const SEARCH_MS = 300;
const NEWLINE = 10;
/** The columns that only say where the frame is in the store. */
const INDEX_COLUMN = /^(image\.\w+|position|channel|tile|plane|round)$/;

interface ScanRecord {
  columns?: { name: string; unit: string }[];
  plan?: { frames?: number };
  /** By kind of device, name and path. */
  settings?: Record<string, Record<string, Record<string, Json> | null>>;
}

/** By table: where the page starts that had the last row found. The next is mostly near it. */
const bookmarks = new Recent<{ offset: number; wanted: string; searchedBytes: number }>(16);

function indicesOf(names: string[], frame: StoredFrame, framesPerPoint: number): [column: number, index: number][] {
  const isVersion2 = names.includes("image.c");
  const indices = {
    [isVersion2 ? "position" : "image.point"]: frame.position,
    "image.t": frame.timePoint - (frame.timePoint % framesPerPoint),
    "image.c": frame.channel,
    "image.z": frame.slice,
  };
  return Object.entries(indices).flatMap(([name, index]) =>
    names.includes(name) ? [[names.indexOf(name), index]] : [],
  );
}

async function wholeLines(file: FileHandle, offset: number): Promise<Buffer> {
  const bytes = await readAt(file, offset, PAGE_BYTES);
  return bytes.subarray(0, bytes.lastIndexOf(NEWLINE) + 1);
}

/** A row of a scan's table is one line. Its text may be in quotes, and have a ' that keeps spreadsheets from running it. */
function cellsOf(line: string): string[] {
  const cells = [...line.trimEnd().matchAll(/(?:^|,)(?:"((?:[^"]|"")*)"|([^,]*))/g)];
  return cells.map(([, quoted, plain]) => (quoted?.replaceAll('""', '"') ?? plain!).replace(/^'/, ""));
}

/** Searches once round the table, from its bookmark, in as many calls as that takes. */
async function findRow(path: string, file: FileHandle, frame: StoredFrame, frames: number): Promise<[string, Json][]> {
  const firstPage = await wholeLines(file, 0);
  const header = firstPage.subarray(0, firstPage.indexOf(NEWLINE) + 1);
  if (header.length === 0) throw new LabrigError("file_error", `${path} is not a scan's table.`);
  const names = cellsOf(header.toString());
  const indices = indicesOf(names, frame, frames);
  const wanted = JSON.stringify(indices);
  const { size } = await file.stat();
  const kept = bookmarks.get(path);
  let offset = kept?.offset ?? header.length;
  let searchedBytes = kept?.wanted === wanted ? kept.searchedBytes : 0;
  const deadlineMs = performance.now() + SEARCH_MS;
  while (searchedBytes < size - header.length) {
    if (performance.now() > deadlineMs) {
      bookmarks.set(path, { offset, wanted, searchedBytes });
      throw new StillSeeking(searchedBytes / size);
    }
    const lines = await wholeLines(file, offset);
    if (lines.length === 0 && offset === header.length) break;
    if (lines.length === 0) {
      offset = header.length;
      continue;
    }
    const rows = lines.toString().split("\n").map(cellsOf);
    const found = rows.find(
      (cells) => cells.length === names.length && indices.every(([column, index]) => Number(cells[column]) === index),
    );
    if (found) {
      bookmarks.set(path, { offset, wanted, searchedBytes: 0 });
      return names.map((name, column) => [name, found[column]!]);
    }
    offset += lines.length;
    searchedBytes += lines.length;
  }
  bookmarks.delete(path);
  return [];
}

/** Empty if the point has not been taken. */
export async function factsInTable(path: string, frame: StoredFrame, check: CheckPath): Promise<FrameFact[]> {
  const readRecord = async (file: FileHandle): Promise<ScanRecord> =>
    JSON.parse(await file.readFile("utf8")) as ScanRecord;
  const record = await withFile(path.replace(/\.csv$/i, ".scan.json"), check, readRecord).catch(answerIsOptional);
  const units = new Map(record?.columns?.map(({ name, unit }) => [name, unit]));
  const cells = await withFile(path, check, (file) => findRow(path, file, frame, record?.plan?.frames ?? 1));
  const ofPoint = cells.flatMap(([name, cell]) => (INDEX_COLUMN.test(name) ? [] : fact(name, cell, units.get(name))));
  const before = record ? settingsBefore(record) : [];
  return ofPoint.length === 0 ? [] : [...ofPoint, ...before.filter(({ name }) => !units.has(name))];
}

/** The cameras' exposures and the instruments' values, under the names that their columns would have. */
function settingsBefore({ settings }: ScanRecord): FrameFact[] {
  const exposures = Object.entries(settings?.camera ?? {}).flatMap(([camera, values]) =>
    fact(`${camera}.exposure_s`, values?.exposure_s, "s", true),
  );
  const ofInstruments = Object.entries(settings?.instrument ?? {}).flatMap(([instrument, values]) =>
    Object.entries(values ?? {}).flatMap(([path, value]) => fact(`${instrument}.${path}`, value, "", true)),
  );
  return [...exposures, ...ofInstruments];
}
