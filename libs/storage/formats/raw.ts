// Bare pixels. The settings file gives their shape and type.
import type { FileHandle } from "node:fs/promises";
import { quote } from "#base";
import { describeFormat, frameBytes, isFloat } from "#frames";
import { recordedFormat } from "../frame-keys.js";
import type { Sidecar } from "../sidecar-reading.js";
import { cannotAppend, type FileFormat, type FindSidecar, type Stack } from "./format.js";
import { singleFile } from "./single-file.js";

/** Where the settings file and the size of the recording tell different stories. */
function warningsOf({ path, settings }: Sidecar, count: number): string[] {
  const saved = settings["save/saved"];
  if (typeof saved !== "number" || saved === count) return [];
  if (typeof settings["save/chunk_size"] === "number")
    return [`it is one file of a split recording, so only its ${count} of ${saved} frames are played`];
  // cam-control counts only the frames that it appended last.
  if (settings["save/append"] === true && count > saved) return [];
  return [`its size gives ${count} frames, and ${path} says ${saved}. Check that the two files belong together`];
}

async function readRaw(handle: FileHandle, findSidecar: FindSidecar): Promise<Omit<Stack, "close"> | undefined> {
  const sidecar = await findSidecar();
  if (!sidecar) return undefined;
  const { "save/format": savedAs = "raw", "save/frame/dtype": dtype } = sidecar.settings;
  if (/tiff/.test(String(savedAs))) throw new Error(`it is not a TIFF file, though ${sidecar.path} says so`);
  if (savedAs !== "raw" && savedAs !== null)
    throw new Error(`${sidecar.path} gives its format as ${quote(savedAs)}; only raw and TIFF can be played`);
  const format = recordedFormat(sidecar.settings);
  if (!format && /^>[uif][248]$/.test(String(dtype)))
    throw new Error(`${sidecar.path} says that its pixels are big-endian; save them little-endian, or as a TIFF`);
  if (!format)
    throw new Error(`${sidecar.path} needs lines such as "save/frame/dtype <u2" and "save/frame/shape (512, 640)"`);
  const size = frameBytes(format);
  const count = (await handle.stat()).size / size;
  if (count === 0) throw new Error("it holds no frames");
  if (!Number.isInteger(count))
    throw new Error(
      `its size is not a whole number of the ${describeFormat(format)} frames that ${sidecar.path} describes`,
    );
  const read = async (position: number): Promise<Uint8Array> => {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(size), 0, size, position * size);
    if (bytesRead < size) throw new Error("it has shrunk since it was opened");
    return buffer;
  };
  return { format, count, warnings: warningsOf(sidecar, count), read };
}

export const raw = {
  name: "raw",
  family: "raw",
  extensions: [".bin", ".raw"],
  isForRecordings: true,
  fileDtype: (dtype) => (isFloat(dtype) ? "f64" : dtype),
  ...singleFile({
    async measure(file, frame) {
      const frames = Math.floor(file.sizeBytes / frameBytes(frame));
      return { frames, endBytes: frames * frameBytes(frame) };
    },
    async begin(file, { endBytes }) {
      if (endBytes < file.sizeBytes) throw cannotAppend(file.path, "it does not end with a whole frame");
      return { write: (blocks) => file.append(blocks.map(({ bytes }) => bytes)) };
    },
    async repair(file, { endBytes }) {
      if (endBytes < file.sizeBytes) await file.cutTo(endBytes);
    },
    read: readRaw,
  }),
} as const satisfies FileFormat;
