export { canSetOwn, ownChange, ownParameters } from "./own-parameters.js";
export * from "./parameters.js";
export * from "./settings-file.js";
export { IMAGE_SOURCES, ourTriggerMode, ourWord, splitRoi, type Owner } from "./value-names.js";
export * from "./value-view.js";
