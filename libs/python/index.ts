export { dumpCauseIn, dumpFrameIn, mayBeHandled } from "./fault-dump.js";
export { findPython, howToGetModule, howToInstall, readyPython, type Python, type PythonNeeds } from "./find.js";
export { installPackages } from "./install.js";
export { lastInstallFile, PACKAGE_SOURCE, PROJECT_FOLDER } from "./places.js";
export { run } from "./run.js";
export { pythonStatus, type PythonStatus } from "./status.js";
