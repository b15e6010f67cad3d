export * from "./device.js";
export * from "./disks.js";
export * from "./files.js";
export * from "./process.js";
export * from "./safe-states.js";
export * from "./viewing.js";
