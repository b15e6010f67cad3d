// Reading the files of another PC.
import { LabrigError } from "#base";
import type { FileEntry, FileService } from "#contract";
import type { Stub } from "./calls.js";

const MAX_DEPTH = 32;
/** Files that labrig is still writing, and will rename. */
const DRAFT_NAME = /^\.labrig-(part|\w+\.tmp)/;
/** These name the other parts of an OME-Zarr. Copied before their folder is listed, they name none that the copy lacks. */
export const INDEX_NAMES = ["zarr.json", "OME"];

/** A file that grows is read up to the size that it had at first. */
export async function* readPieces(calls: Stub<typeof FileService>, path: string): AsyncGenerator<Uint8Array> {
  for (let offsetBytes = 0, endBytes: number | undefined; offsetBytes < (endBytes ?? 1);) {
    const { data, sizeBytes } = await calls.readFile({ path, offsetBytes });
    endBytes ??= sizeBytes;
    if (data.length === 0 && offsetBytes < endBytes)
      throw new LabrigError("file_error", `${path} shrank while it was being copied. Try again.`);
    yield data.subarray(0, endBytes - offsetBytes);
    offsetBytes += data.length;
  }
}

/** Fails unless all that the folder holds can be read. `depth` counts from the folder that is being copied. */
export async function listFolder(calls: Stub<typeof FileService>, path: string, depth: number): Promise<FileEntry[]> {
  if (depth > MAX_DEPTH) throw new LabrigError("file_error", `${path} has folders nested more than ${MAX_DEPTH} deep.`);
  const entries: FileEntry[] = [];
  for (let more = true; more;) {
    const page = await calls.listFiles({ path, after: entries.at(-1)?.name ?? "" });
    entries.push(...page.entries);
    // Release 1 does not count what it leaves out, which on a mapped drive is everything. No store is empty.
    const seemsEmpty = depth === 0 && entries.length === 0;
    if (page.leftOut > 0 || seemsEmpty)
      throw new LabrigError(
        "file_error",
        `The PC that has ${path} cannot read all the files in it, so nothing was copied. Check that folder there.`,
      );
    more = page.more;
  }
  return entries.filter(({ name }) => !DRAFT_NAME.test(name));
}
