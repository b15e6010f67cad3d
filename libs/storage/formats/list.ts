import { OME_ZARR_FORMATS } from "./ome-zarr.js";
import { raw } from "./raw.js";
import { bigTiff, tiff } from "./tiff.js";
import { zarr2 } from "./zarr.js";

/** Every format. The extensions, the choices of values, the CLI, the SDK's types, recovery and replay follow from it. */
export const FORMATS = [raw, tiff, bigTiff, ...OME_ZARR_FORMATS, zarr2] as const;
