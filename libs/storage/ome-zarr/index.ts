// OME-Zarr 0.5. It is apart from #storage, so that only those processes load it that read or write a store.
export type { Channel, PerAxis } from "./image-metadata.js";
export type { Cell } from "./levels.js";
export { openOmeZarr, type OmeZarr, type StoredImage, type StoredLevel } from "./reader.js";
export type { ScanLayout } from "./placement.js";
export { imageBytes, ScanStore, type ScanAttributes, type StoreShape } from "./scan-store.js";
export { readContents } from "./recording-store.js";
export { OmeZarrWriter } from "./recording-writer.js";
export { readAsStack } from "./replay.js";
