// OME-TIFF, plain or as BigTIFF, with an uncompressed page for each frame.
import { log } from "#base";
import { isFloat, type Dtype } from "#frames";
import type { OutputFile } from "../output-file.js";
import { TiffFile } from "../tiff/directory.js";
import { encodeFront, readContents, type Contents } from "../tiff/layout.js";
import { openTiffStack } from "../tiff/stack.js";
import { TiffWriter } from "../tiff/writer.js";
import type { FileFormat, WriterOptions } from "./format.js";
import { singleFile, type FileLayout } from "./single-file.js";

const CLASSIC_LIMIT_BYTES = 2 ** 32 - 1;

export function tiffLayout(isBig: boolean, classicLimitBytes = CLASSIC_LIMIT_BYTES): FileLayout<Contents> {
  async function begin(file: OutputFile, contents: Contents, options: WriterOptions): Promise<TiffWriter> {
    if (file.sizeBytes === 0) await file.append([encodeFront(contents.chain, undefined)]);
    return new TiffWriter(file, contents, options, { isBig, classicLimitBytes });
  }

  return {
    measure: (file, frame) => readContents(file, frame, isBig),
    begin,
    async repair(file, contents, frame) {
      const writer = await begin(file, contents, { mode: "extend", frame, settings: {}, warn: log });
      await writer.repair();
    },
    async read(handle) {
      const { buffer: start } = await handle.read(new Uint8Array(4), 0, 4, 0);
      return TiffFile.isTiff(start) ? openTiffStack(handle) : undefined;
    },
  };
}

export const tiff = {
  name: "tiff",
  family: "tiff",
  extensions: [".tiff", ".tif"],
  isForRecordings: true,
  fileDtype: (dtype: Dtype): Dtype => (isFloat(dtype) ? "f32" : dtype),
  ...singleFile(tiffLayout(false)),
} as const satisfies FileFormat;

export const bigTiff = {
  ...tiff,
  name: "bigtiff",
  extensions: [".btf", ".tf8"],
  ...singleFile(tiffLayout(true)),
} as const satisfies FileFormat;
