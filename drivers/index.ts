export { BUILT_IN } from "./built-in.js";
export { DRIVERS } from "./loading/catalog.js";
export { cameraManifest, driverError, instrumentManifest, stageManifest } from "./loading/manifests.js";
export { checksOf, searchesFor } from "./loading/probes.js";
export { SIMULATED_MODELS, type SimulatedModel } from "./performax/models.js";

/** For the commands that only this family has: `labrig simulate performax` and `labrig stage ports`. */
export const loadPerformax = (): Promise<typeof import("./performax/index.js")> => import("./performax/index.js");

/** For whoever runs devices whose drivers are in Python: the launcher, and `labrig driver test`. */
export const loadPythonHosts = (): Promise<typeof import("./python/hosts.js")> => import("./python/hosts.js");
export const loadPythonExaminer = (): Promise<typeof import("./python/examine.js")> => import("./python/examine.js");
export type { PythonHosts } from "./python/hosts.js";
