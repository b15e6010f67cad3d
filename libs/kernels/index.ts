export * from "./blosc.js";
export * from "./blur.js";
export * from "./fourier.js";
export * from "./halve.js";
export { dtypeOf, sameShape, span, typicalValue, type Image, type Region } from "./image.js";
export * from "./measure.js";
export * from "./sliding-mean.js";
export { orderStatistic, standardDeviation, subtract } from "./stack.js";
export { isResult, recycle } from "./pool.js";
