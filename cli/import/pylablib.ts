// From cam-control's kinds of camera to the classes of pyLabLib that it opened for them.
import { quote } from "#base";
import type { Json } from "#contract";
import type { Lines } from "./lines.js";
import { INDEX, isIndex, isPlainText, pathOf, type Table } from "./values.js";

const MAX_LIBRARIES = 100;
const LIBRARY_KEY = /^(?:css\/[^/]+\/)?dlls\/(\w{1,64})$/;

const isName = (value: Json): value is string | number => isPlainText(value) || Number.isSafeInteger(value);

const TYPES = {
  index: { expected: INDEX, holds: isIndex },
  id: { expected: "a whole number", holds: (value: Json): value is number => Number.isSafeInteger(value) },
  name: { expected: "a name or a number", holds: isName },
  flag: { expected: "True or False", holds: (value: Json): value is boolean => typeof value === "boolean" },
  port: {
    expected: "a port's number, or the names of its board's maker and of its line",
    holds: (value: Json): value is Json => isIndex(value) || (Array.isArray(value) && value.every(isName)),
  },
};

/** A key under `params`, and the constructor's argument if that has another name. */
type Parameter = [key: string, type: keyof typeof TYPES, argument?: string];

interface Family {
  kinds: string[];
  className: string;
  parameters: Parameter[];
  remark?: string;
}

const IDX: Parameter = ["idx", "index"];
const PFCAM_PORT: Parameter = ["pfcam_port", "port"];

const FAMILIES: Family[] = [
  {
    kinds: ["AndorSDK2", "AndorSDK2IXON", "AndorSDK2Luca"],
    className: "Andor.AndorSDK2Camera",
    parameters: [IDX],
    remark: "opens with its cooler on, its fan off and its shutter closed. Set them once, under parameters/",
  },
  { kinds: ["AndorSDK3", "AndorSDK3Zyla", "AndorSDK3Neo"], className: "Andor.AndorSDK3Camera", parameters: [IDX] },
  { kinds: ["DCAM", "DCAMOrca", "DCAMImagEM"], className: "DCAM.DCAMCamera", parameters: [IDX] },
  {
    kinds: ["PCOSC2"],
    className: "PCO.PCOSC2Camera",
    parameters: [IDX, ["cam_interface", "name"], ["reboot_on_fail", "flag"]],
  },
  { kinds: ["pvcam"], className: "Photometrics.PvcamCamera", parameters: [["cam_name", "name", "name"]] },
  { kinds: ["Picam"], className: "PrincetonInstruments.PicamCamera", parameters: [["serial_number", "name"]] },
  { kinds: ["ThorlabsTLCam"], className: "Thorlabs.ThorlabsTLCamera", parameters: [["serial", "name"]] },
  {
    kinds: ["UC480"],
    className: "uc480.UC480Camera",
    parameters: [
      ["idx", "index", "cam_id"],
      ["dev_idx", "id", "dev_id"],
      ["sn", "name"],
      ["backend", "name"],
    ],
  },
  { kinds: ["BaslerPylon"], className: "Basler.BaslerPylonCamera", parameters: [IDX, ["name", "name"]] },
  { kinds: ["IMAQdx"], className: "IMAQdx.IMAQdxCamera", parameters: [["name", "name"]] },
  { kinds: ["PhotonFocusLAN"], className: "IMAQdx.EthernetIMAQdxCamera", parameters: [["name", "name"]] },
  {
    kinds: ["PhotonFocusIMAQ"],
    className: "PhotonFocus.PhotonFocusIMAQCamera",
    parameters: [["imaq_name", "name"], PFCAM_PORT],
  },
  {
    kinds: ["PhotonFocusSiSo"],
    className: "PhotonFocus.PhotonFocusSiSoCamera",
    parameters: [["siso_board", "index"], ["siso_applet", "name"], ["siso_port", "index"], PFCAM_PORT],
  },
  { kinds: ["BonitoIMAQ"], className: "AlliedVision.BonitoIMAQCamera", parameters: [["imaq_name", "name"]] },
];

function argumentsOf(lines: Lines, camera: string, parameters: Parameter[]): Table {
  const table: Table = {};
  for (const [name, type, argument = name] of parameters) {
    const key = `cameras/${camera}/params/${name}`;
    const { expected, holds } = TYPES[type];
    // None leaves the choice to the class.
    const value = lines.take(camera, key, expected, (found): found is Json => found === null || holds(found))?.value;
    if (value !== undefined && value !== null) table[argument] = type === "name" ? String(value) : value;
  }
  return table;
}

/** cam-control sets every library's path, whichever camera it runs. */
function librariesOf(lines: Lines, camera: string, remarks: string[]): Table {
  const names = [...new Set(lines.keys.flatMap((key) => LIBRARY_KEY.exec(key)?.[1] ?? []))];
  lines.checkCount(names, "dlls lines", MAX_LIBRARIES);
  const paths = names.map((name) => [name, pathOf(lines, camera, `dlls/${name}`, remarks)]);
  return Object.fromEntries(paths.filter(([, path]) => path !== undefined)) as Table;
}

/** Undefined for a kind that is not one of pyLabLib's. */
export function pylablibTable(lines: Lines, camera: string, kind: string, remarks: string[]): Table | undefined {
  const family = FAMILIES.find(({ kinds }) => kinds.some((each) => each.toLowerCase() === kind.toLowerCase()));
  if (!family) return undefined;
  const given = argumentsOf(lines, camera, family.parameters);
  const dlls = librariesOf(lines, camera, remarks);
  remarks.push('labrig does not come with pyLabLib. Install it with "labrig python install pylablib".');
  if (family.remark) remarks.push(`${quote(camera)} ${family.remark}.`);
  return {
    driver: "pylablib",
    class: family.className,
    ...(Object.keys(given).length > 0 && { args: given }),
    ...(Object.keys(dlls).length > 0 && { dlls }),
  };
}
