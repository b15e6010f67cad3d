// From cam-control's kinds of camera to labrig's drivers.
import { quote } from "#base";
import type { DeviceTable } from "#devices";
import { BUILT_IN } from "#drivers";
import { isText, type Lines } from "./lines.js";
import { pylablibTable } from "./pylablib.js";
import { INDEX, isIndex, pathOf, type Table } from "./values.js";

const SIMULATED = { driver: "simulated" };
const PLACEHOLDER_CAMFILE = "camera.bfml";

function photonFocusTable(lines: Lines, camera: string, remarks: string[]): Table {
  const params = `cameras/${camera}/params`;
  const index = lines.take(camera, `${params}/bitflow_idx`, INDEX, isIndex)?.value;
  // pyLabLib also finds a port by the names of the board's maker and of the line.
  const portLine = lines.find(camera, `${params}/pfcam_port`);
  const isNamed = Array.isArray(portLine?.value);
  if (isNamed) lines.leaveOut(portLine.key, `labrig needs the port's number, which "labrig detect" shows`);
  const port = isNamed ? undefined : lines.take(camera, `${params}/pfcam_port`, INDEX, isIndex)?.value;
  const camfile = pathOf(lines, camera, `${params}/bitflow_camfile`, remarks);
  if (camfile === undefined)
    remarks.push(`${quote(camera)} needs its BitFlow camera file. Write its path in place of ${PLACEHOLDER_CAMFILE}.`);
  const library = pathOf(lines, camera, "dlls/pfcam", remarks);
  return {
    driver: "photonfocus",
    ...(index !== undefined && { index }),
    camfile: camfile ?? PLACEHOLDER_CAMFILE,
    ...(port !== undefined && { port }),
    ...(library !== undefined && { pfcam_library: library }),
  };
}

function claimsOf(table: Table): string[] {
  const manifest = BUILT_IN.find(({ kind, name }) => kind === "camera" && name === table.driver)!;
  const claims = manifest.claims?.(table as DeviceTable) ?? [];
  return claims.map(({ on }) => JSON.stringify(on));
}

function sharesHardware(one: Table, other: Table): boolean {
  const taken = claimsOf(other);
  return claimsOf(one).some((claim) => taken.includes(claim));
}

/** The driver's keys of a camera's table. `earlier` are those of the cameras that have first claim to the hardware. */
export function driverTable(lines: Lines, camera: string, earlier: Map<string, Table>, remarks: string[]): Table {
  const kind = lines.take(camera, `cameras/${camera}/kind`, "the kind of camera", isText);
  if (!kind) {
    remarks.push(`The file gives no kind of camera for ${quote(camera)}, so it is set up as a simulated one.`);
    return SIMULATED;
  }
  if (/^simul/i.test(kind.value)) return SIMULATED;
  const simulatedBecause = (cause: string, remedy: string): Table => {
    lines.leaveOut(kind.key, `${cause}, so the camera is set up as a simulated one; ${remedy}`);
    return SIMULATED;
  };
  const table =
    kind.value.toLowerCase() === "photonfocusbitflow"
      ? photonFocusTable(lines, camera, remarks)
      : pylablibTable(lines, camera, kind.value, remarks);
  if (!table) {
    const which = /bitflow/i.test(kind.value) ? "a camera on a BitFlow board" : "a GigE Vision or USB3 Vision camera";
    return simulatedBecause(`labrig has no driver for ${quote(kind.value)}`, `for ${which}, try "labrig detect"`);
  }
  const rival = [...earlier].find(([, other]) => sharesHardware(table, other));
  if (!rival) return table;
  const params = `cameras/${camera}/params/`;
  for (const key of lines.keys.filter((each) => each.startsWith(params) || each.startsWith(`css/${camera}/${params}`)))
    lines.leaveOut(key, "the camera is set up as a simulated one");
  const cause = `${quote(rival[0])} has the same camera, board or port, and labrig runs all the cameras at once`;
  const remedy =
    table.driver === "pylablib"
      ? "if it is another camera, correct its params"
      : '"labrig detect" prints the tables for the real ones';
  return simulatedBecause(cause, remedy);
}
