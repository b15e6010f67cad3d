// "#devices/manifest": all that a manifest, the config and the launcher need. Every command loads it, so unlike the rest
// of #devices it must not lead to the contract's messages, which would slow each start. A test checks that.
export * from "./camera/manifest.js";
export * from "./instrument/manifest.js";
export * from "./keys.js";
export * from "./kinds.js";
export * from "./links/keys.js";
export * from "./links/serial.js";
export * from "./manifest.js";
export * from "./probing.js";
export * from "./stage/manifest.js";
export type * from "./system.js";
