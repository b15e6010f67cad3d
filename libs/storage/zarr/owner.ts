// A small file in a store says which series of frames it belongs to, and what those frames are.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { LabrigError } from "#base";
import { ALL_DTYPES, COLORS, describeFormat, type FrameFormat } from "#frames";
import { whenUnlockedSync } from "#system";

export const OWNER_FILE = ".labrig-series";
/** Of the file, by the store that it is in. Release 1 knows only the first, and so leaves a store of Zarr 3 alone. */
export const OWNER_VERSIONS = { zarr2: 1, zarr3: 2 };

export interface Owner {
  id: string;
  frame: FrameFormat;
}

/** Whether a store is of Zarr 3, as recordings and the scans of version 2 are. */
export const isZarr3 = (path: string): boolean => existsSync(join(path, "zarr.json"));

export const encodeOwner = ({ id, frame }: Owner, version = OWNER_VERSIONS.zarr2): string =>
  `labrig series ${version}\n${id}\n${describeFormat(frame)}\n`;

function parseFormat(description: string): FrameFormat | undefined {
  const [width = 0, height = 0] = description.split(/[x ]/).map(Number);
  const greys = ALL_DTYPES.map((dtype): FrameFormat => ({ dtype, width, height }));
  const colored = greys.flatMap((grey) => COLORS.map((color) => ({ ...grey, color })));
  return [...greys, ...colored].find((format) => describeFormat(format) === description);
}

/** Undefined if `path` is not a store that labrig wrote. */
export function readOwner(path: string): Owner | undefined {
  const ownerFile = join(path, OWNER_FILE);
  if (!existsSync(ownerFile)) return undefined;
  const [heading = "", id = "", description = ""] = whenUnlockedSync(() => readFileSync(ownerFile, "utf8")).split("\n");
  const version = Number(/^labrig series (\d+)/.exec(heading)?.[1]);
  if (version > (isZarr3(path) ? OWNER_VERSIONS.zarr3 : OWNER_VERSIONS.zarr2))
    throw new LabrigError(
      "file_error",
      `${path} was written by a newer labrig (format ${version}). Upgrade labrig on this PC, or give a new scan another name.`,
    );
  const frame = parseFormat(description);
  return frame && { id, frame };
}

/** Throws unless the store at `path` belongs to this series. Returns what its frames are. */
export function checkOwner(path: string, id: string): FrameFormat {
  const owner = readOwner(path);
  if (owner?.id === id) return owner.frame;
  throw new LabrigError("already_exists", `${path} already exists. Give the scan another name.`);
}
