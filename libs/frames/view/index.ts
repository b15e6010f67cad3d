// Reduces frames to what a screen shows. It is apart from #frames, so that only those processes load it that do so.
export { demosaic } from "./color.js";
export { lineCut, probeAt, reduce, tileFor } from "./reduce.js";
export { frameStatistics, statisticsOf } from "./statistics.js";
export type * from "./types.js";
