import type { ScanEstimate } from "#contract";
import type { Experiment } from "./experiment.js";

/** Three numbers, a well's name and the message's framing. */
const BYTES_BESIDES_NAME = 48;

/** The fields of view for a dry run: as many of them as fit in `maxBytes`. */
export function fieldsOf({ positions, field }: Experiment, maxBytes: number): ScanEstimate["fields"] {
  const listed = [];
  let bytes = 0;
  for (const { name, plannedUm, well } of positions) {
    bytes += BYTES_BESIDES_NAME + Buffer.byteLength(name);
    if (bytes > maxBytes) break;
    listed.push({ name, xUm: plannedUm.x, yUm: plannedUm.y, zUm: plannedUm.z, well: well?.name ?? "" });
  }
  return { count: positions.length, listed, widthUm: 0, heightUm: 0, rotationDeg: 0, ...field };
}
