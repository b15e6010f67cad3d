export { findPython, howToInstall, readyPython, type Python, type PythonNeeds } from "./find.js";
export { PACKAGE_SOURCE } from "./places.js";
export { run } from "./run.js";
