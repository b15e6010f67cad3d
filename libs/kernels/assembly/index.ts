// AssemblyScript. Pointers are byte offsets. A kernel may run up to 128 bytes past the end of a row.
export * from "./bit-shuffle";
export * from "./convolve";
export * from "./fft";
export * from "./halve";
export * from "./lz4";
export * from "./measure";
export * from "./order";
export { blend, fromSingles, toDoubles, toSingles } from "./pixels";
export * from "./spectrum";
export * from "./sums";
