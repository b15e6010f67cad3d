// Recordings as OME-Zarr 0.5. The code is loaded at the first use, since most labs record in other formats.
import type { Encoding } from "../ome-zarr/levels.js";
import { isZarr3 } from "../zarr/owner.js";
import type { FileFormat } from "./format.js";

const load = () => import("../ome-zarr/index.js");

function omeZarr<const Name extends string>(name: Name, encoding: Encoding) {
  return {
    name,
    family: "zarr",
    extensions: [".ome.zarr", ".zarr"],
    isForRecordings: true,
    isFolder: true,
    fileDtype: (dtype) => dtype,
    open: async (path, options) => (await load()).OmeZarrWriter.open(path, options, encoding),
    countFrames: async (path) => (await (await load()).readContents(path))?.count ?? 0,
    recover: async (path) => (await load()).OmeZarrWriter.recover(path),
    read: async (path) => (isZarr3(path) ? (await load()).readAsStack(path) : undefined),
  } as const satisfies FileFormat;
}

export const OME_ZARR_FORMATS = [
  omeZarr("zarr", { hasPyramid: false, isCompressed: false }),
  omeZarr("zarr-compressed", { hasPyramid: false, isCompressed: true }),
  omeZarr("zarr-pyramid", { hasPyramid: true, isCompressed: false }),
  omeZarr("zarr-pyramid-compressed", { hasPyramid: true, isCompressed: true }),
] as const;
