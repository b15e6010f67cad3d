// The keys of a driver that opens a class of somebody else's Python package by its name.
import type { Key } from "#devices/manifest";

/** Either "module.Class" within the package, or "module:Class" anywhere. */
export const CLASS_IN_PACKAGE = {
  type: "text",
  pattern: "^\\w+(\\.\\w+)*[.:]\\w+$",
  maxLength: 200,
  required: true,
} as const;

export const MODULE_FOLDER = {
  type: "path",
  default: ".",
  help: "Where a module of your own is; by default beside the config.",
} as const satisfies Key;
