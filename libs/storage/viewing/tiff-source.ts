// A TIFF opens by its first page alone.
import type { FileHandle } from "node:fs/promises";
import { TiffFile, type Directory } from "../tiff/directory.js";
import { numberIn } from "../tiff/history.js";
import { pageNameOf } from "../tiff/layout.js";
import { pageOf, readPlane, runBytes } from "../tiff/page.js";
import { describeFormat, sameFormat } from "#frames";
import { Recent } from "./recent.js";
import { describe, fact, withFile, type CheckPath, type Source } from "./source.js";
import { TiffIndex } from "./tiff-index.js";
import { pageNumber, shapeOf } from "./tiff-shape.js";

const DESCRIPTION_BYTES = 64 * 1024;
const indexes = new Recent<TiffIndex>(64);

interface Opened {
  file: TiffFile;
  first: Directory;
  index: TiffIndex;
}

async function openIndexed(path: string, handle: FileHandle): Promise<Opened> {
  const file = await TiffFile.open(handle);
  const { value: first } = (await file.directories().next()) as IteratorResult<Directory, undefined>;
  if (!first) throw new Error("it holds no frames yet");
  const { ino, mtimeMs } = await handle.stat();
  // labrig's first page is named after its time, and its files only grow. Of other files, nothing is known.
  const name = await pageNameOf(file, first);
  const isLabrigs = (await file.peek(0, Math.min(32, file.sizeBytes))).includes("labrig layout");
  const identity = [ino, file.big, first.offset, name, !isLabrigs && mtimeMs].join();
  const kept = indexes.get(path);
  return { file, first, index: kept?.identity === identity ? kept : indexes.set(path, new TiffIndex(identity)) };
}

async function descriptionOf({ file, first }: Opened): Promise<string> {
  const [span] = first.descriptions;
  const length = span ? Math.min(span.length, DESCRIPTION_BYTES, file.sizeBytes - span.offset) : 0;
  return length > 0 ? (await file.read(span!.offset, length)).toString() : "";
}

export function openTiff(path: string, check: CheckPath): Promise<Source> {
  const using = <T>(use: (opened: Opened) => Promise<T>): Promise<T> =>
    withFile(path, check, async (handle) => use(await openIndexed(path, handle)));

  return using(async (opened) => {
    const firstPage = pageOf(opened.first.tags);
    const { format } = firstPage;
    const text = await descriptionOf(opened);
    const shape = shapeOf(text, firstPage.samples * firstPage.sheets);
    const isCounted = await opened.index.walk(opened.file, shape ? 2 : Infinity);
    // Above 4 GiB, ImageJ writes one directory, and all pixels in one run.
    const strideBytes = text.startsWith("ImageJ=") && opened.index.count === 1 ? runBytes(firstPage) : undefined;
    const { order: _, ...sizes } = shape ?? { order: "", timePoints: opened.index.count, isCounting: !isCounted };
    return {
      format,
      levels: 1,
      description: describe(format, sizes),
      read: (frame) =>
        using(async ({ file, index }) => {
          const number = pageNumber(shape, frame);
          if (strideBytes) {
            const offsets = firstPage.offsets.map((offset) => offset + number * strideBytes);
            return { ...format, bytes: await readPlane(file, { ...firstPage, offsets }, 0) };
          }
          const directory = await index.find(file, number);
          if (!directory) return undefined;
          const page = pageOf(directory.tags);
          if (!sameFormat(page.format, format))
            throw new Error(`page ${number + 1} is ${describeFormat(page.format)}, unlike the first`);
          return { ...format, bytes: await readPlane(file, page, 0) };
        }),
      facts: (frame) =>
        using(async ({ file, index }) => {
          const directory = await index.find(file, pageNumber(shape, frame));
          const name = directory && (await pageNameOf(file, directory));
          return [...fact("time_s", numberIn(name, "unix_s")), ...fact("exposure", numberIn(name, "exposure_s"), "s")];
        }),
    };
  });
}
