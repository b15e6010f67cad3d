import { errnoOf, fileError, isRunning, log, messageOf } from "#support";
import { filePath } from "./file-names.js";
import { FORMATS } from "./formats/index.js";
import { indexOfSaved } from "./gaps.js";
import type { Journal } from "./journal.js";
import { onDisk, OutputFile } from "./output-file.js";
import type { RecordingRecord } from "./record.js";
import { writeSidecar } from "./sidecar.js";
import { trimFrameInfo } from "./tables.js";

/** Counts a file's whole frames, and cuts off the half-written one after them. Undefined if it is not there. */
async function repairFile(record: RecordingRecord, path: string): Promise<number | undefined> {
  let file: OutputFile | undefined;
  try {
    file = await OutputFile.open(path, "existing");
    const { found } = await FORMATS[record.format].open(file, record.fileFrame, () => undefined);
    if (found.endBytes < file.sizeBytes) await file.cutTo(found.endBytes);
    return found.frames;
  } catch (error) {
    if (errnoOf(error) === "ENOENT") return undefined;
    throw fileError("repair", path, error);
  } finally {
    await file?.handle.close();
  }
}

async function repair(record: RecordingRecord): Promise<void> {
  // Of a split recording, only the last files can be unfinished, and the journal may not know the very last.
  let position = Math.max(0, record.fileCount - 1);
  let frames = await repairFile(record, filePath(record, position));
  if (frames === undefined) throw new Error(`${filePath(record, position)} is gone.`);
  while (record.framesPerFile > 0) {
    const next: number | undefined =
      frames === record.framesPerFile ? await repairFile(record, filePath(record, position + 1)) : undefined;
    if (next === undefined) break;
    [position, frames] = [position + 1, next];
  }
  const saved = position * record.framesPerFile + frames - record.framesBefore;
  if (saved !== record.saved) record.lastTimestampS = undefined;
  record.fileCount = position + 1;
  record.saved = saved;
  record.received += Math.max(0, saved - record.scheduled);
  record.scheduled = Math.max(saved, record.scheduled);
  record.lastIndex = saved > 0 && !record.source ? indexOfSaved(saved - 1, record.segments, record.missing) : undefined;
  await trimFrameInfo(record);
  await writeSidecar(record);
}

/** A second lab may share this data folder. A new container hands out the same few ids again, to threads too. */
function isBeingWritten({ pid, pidStartTicks, startedAtS }: RecordingRecord): boolean {
  return pid !== process.pid && isRunning(pid, startedAtS, pidStartTicks);
}

/** Gives a verdict to each recording whose process died under it. */
export async function recoverInterrupted(journal: Journal): Promise<RecordingRecord[]> {
  const orphans = [...journal.records.values()].filter(({ state }) => state !== "done");
  const recovered: RecordingRecord[] = [];
  for (const record of orphans) {
    if (isBeingWritten(record)) {
      journal.records.delete(record.id);
      continue;
    }
    Object.assign(record, {
      state: "done",
      verdict: "interrupted",
      error: "The camera's process ended during the recording. All frames after the last saved one are lost.",
    });
    await onDisk(record.path, repair(record)).catch((error: unknown) => (record.error += ` ${messageOf(error)}`));
    journal.store(record);
    recovered.push(record);
    log(`The recording ${record.path} was interrupted, with ${record.saved} frames saved.`);
  }
  return recovered;
}
