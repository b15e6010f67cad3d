// Checking a form, and writing its plugin. This needs nothing of Node, so that the console's designer shares it.
export * from "./form-shape.js";
export * from "./shapes.js";
export * from "./source.js";
