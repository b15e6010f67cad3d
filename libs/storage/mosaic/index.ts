// Joining a scan's tiles. It is apart from #storage, so that only those processes load it that make a mosaic.
export { exportMosaics } from "./export.js";
export { layOut, sitesOf, type Layout, type Site } from "./layout.js";
export { paste, type ReadTile } from "./paste.js";
