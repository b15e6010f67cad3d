// A driver may be anybody's code, so what it says is checked before labrig acts on it.
import { LabrigError, onlyCleanup, quote } from "#base";
import { ALL_DTYPES, COLORS } from "#frames";
import type { CameraDriver, CameraInfo } from "./driver.js";
import type { Feature } from "./features.js";

const FEATURE_PATH = /^[\w.-]+(\/[\w.-]+)*$/;
/** The values and branches that every camera has. */
const TAKEN_NAMES = `apply auto_apply autosave binning camera_binning connect disconnect exposure_s features frame_info
  full_roi pretrigger recording roi save scan_triggers snapshot start status stop trigger_mode`.split(/\s+/);
/** A status line's fields are the only features among a camera's status. */
const STATUS_LINE_BRANCH = "status/line/";
/** The JavaScript type of each type of feature. */
export const VALUE_TYPES = { float: "number", int: "number", check: "boolean", select: "string", text: "string" };

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0;

/** Whether a listed feature of this name can be among a camera's values. */
export function isFreeName(name: string): boolean {
  return /^[A-Za-z]\w*$/.test(name) && ![...TAKEN_NAMES, "calibration", "frame_period_s"].includes(name);
}

function* featureFaults(driver: CameraDriver, name: string, feature: Feature | undefined): Generator<string> {
  if (!FEATURE_PATH.test(name)) yield `${quote(name)} is no name for a feature; use one such as "cooler/target"`;
  const isTaken = TAKEN_NAMES.includes(name.split("/")[0]!) && !name.startsWith(STATUS_LINE_BRANCH);
  if (isTaken || Object.keys(driver.info.features).some((other) => other.startsWith(`${name}/`)))
    yield `the name of its feature ${name} is taken; choose another`;
  const isSentAlone = feature?.role === "command" || (feature?.role === "setting" && feature.live);
  if (isSentAlone && !driver.setFeature) yield `its feature ${name} needs a setFeature function`;
  if (feature?.role === "reading" && !driver.getFeature) yield `its reading ${name} needs a getFeature function`;
  if (feature?.role === "command") return;
  if (feature?.role !== "setting" && feature?.role !== "reading") {
    yield `its feature ${name} needs a role, one of setting, reading, command`;
    return;
  }
  if (!Object.hasOwn(VALUE_TYPES, feature.type))
    yield `its feature ${name} needs a type, one of ${Object.keys(VALUE_TYPES).join(", ")}`;
  if (feature.role === "reading") return;
  const wanted = VALUE_TYPES[feature.type];
  if (typeof feature.initial !== wanted) yield `its setting ${name} needs an initial value that is a ${wanted}`;
  if (feature.type === "select" && !feature.choices?.includes(feature.initial as string))
    yield `its setting ${name} needs choices, with the initial value among them`;
}

function* infoFaults(info: CameraInfo): Generator<string> {
  const { dtype, color, minExposureS, initialExposureS, maxExposureS, triggerModes, features } = info;
  if (typeof info.model !== "string") yield "its model must be text";
  for (const key of ["width", "height", "maxBinning"] as const)
    if (!isCount(info[key])) yield `its ${key} must be a whole number above 0, not ${quote(info[key])}`;
  if (!ALL_DTYPES.includes(dtype)) yield `its dtype must be one of ${ALL_DTYPES.join(", ")}, not ${quote(dtype)}`;
  if (color !== undefined && !COLORS.includes(color))
    yield `its color must be one of ${COLORS.join(", ")}, or left out`;
  if (!(minExposureS >= 0 && minExposureS <= initialExposureS && initialExposureS <= maxExposureS))
    yield "its initialExposureS must lie between its minExposureS and its maxExposureS";
  if (triggerModes?.[0] !== "internal") yield 'its triggerModes must begin with "internal"';
  if (typeof features !== "object" || features === null) yield "its info needs features, which may be {}";
}

function* faults(driver: CameraDriver | undefined): Generator<string> {
  if (typeof driver !== "object" || driver === null) {
    yield "open must return the camera";
    return;
  }
  if ("capture" in driver && !("info" in driver)) yield "open must return simpleCamera({ … }), and not its argument";
  for (const method of ["configure", "start", "stop", "close"] as const)
    if (typeof driver[method] !== "function") yield `the camera that open returns has no ${method} function`;
  if (!driver.arm !== !driver.trigger) yield "a camera needs both arm and trigger, or neither";
  if (!driver.info) yield "the camera that open returns has no info";
  yield* infoFaults(driver.info);
  if (driver.listFeatures && !(driver.describeFeature && driver.getFeature && driver.setFeature))
    yield "a camera with listFeatures needs describeFeature, getFeature and setFeature too";
  for (const name of Object.keys(driver.info.listedValues ?? {})) {
    if (!driver.listFeatures) yield "a camera with listedValues needs listFeatures";
    if (!isFreeName(name) || Object.hasOwn(driver.info.features, name))
      yield `${quote(name)} cannot be the name of a listed value; choose another`;
  }
  for (const [name, feature] of Object.entries(driver.info.features)) yield* featureFaults(driver, name, feature);
}

/** Returns the camera that the driver in `file` has opened, or closes it and says what is wrong with it. */
export async function checkedCamera(driver: CameraDriver | undefined, file: string): Promise<CameraDriver> {
  // Only the first fault is looked for, so each check may rely on those before it.
  const [fault] = faults(driver);
  if (fault === undefined) return driver!;
  await Promise.resolve()
    .then(() => driver?.close())
    .catch(onlyCleanup);
  throw new LabrigError("device_error", `${file}: ${fault}.`);
}
