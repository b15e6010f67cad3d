import { quote } from "#base";
import { cameraParameters, canSetOwn, ourTriggerMode, ownChange, ownParameters, splitRoi } from "#cam-control";
import type { ValueEntry } from "#contract";
import { boolean, float, integer, list, text } from "#values";
import { ProtocolError } from "../errors.js";
import type { JsonObject } from "../parser.js";
import { asFloat } from "../python-json.js";
import { optional, SUCCESS, successWith, type Port, type Requests } from "./context.js";

/** These need no look at the camera's values. */
const COMMON_SETTINGS = ["exposure", "roi", "add_info"];
const COMMON_READINGS = ["exposure", "frame_period", "detector_size", "buffer_size", "add_info", "frame_info_fields"];

const pixels = integer({ min: 0, max: 2 ** 31 - 1 });

function takeRoi(
  value: unknown,
  name: string,
): { roi: { x0: number; x1: number; y0: number; y1: number }; binning?: { x: number; y: number } } {
  const { roi, binning } = splitRoi(value, name);
  const [x0 = 0, x1 = 0, y0 = 0, y1 = 0] = list(pixels, ["x0", "x1", "y0", "y1"]).take(roi, name);
  const [x = 1, y = 1] = binning ? list(pixels, ["hbin", "vbin"]).take(binning, name) : [];
  return { roi: { x0, x1, y0, y1 }, binning: binning && { x, y } };
}

/** For each parameter that only some cameras can set, and this one can: the values to set, by path. */
function ownSetters(tree: ValueEntry[]): Map<string, (args: JsonObject) => JsonObject> {
  const setters = new Map<string, (args: JsonObject) => JsonObject>();
  if (tree.some(({ path, choices }) => path === "trigger_mode" && choices.length > 1))
    setters.set("trigger_mode", (args) => ({ trigger_mode: ourTriggerMode(args.trigger_mode!) }));
  if (tree.some(({ path, readOnly }) => path === "frame_period_s" && !readOnly))
    setters.set("frame_period", (args) => ({ frame_period_s: args.frame_period! }));
  for (const [name, parameter] of ownParameters(tree))
    if (canSetOwn(parameter)) setters.set(name, (args) => ownChange(name, parameter, args[name]!));
  return setters;
}

/** A parameter takes effect even while `auto_apply` is off, for which all that waits is applied with it. */
async function setAtOnce({ devices }: Port, values: JsonObject): Promise<void> {
  await devices.camera.setValues({ values: { ...values, apply: true } });
}

export const cameraRequests: Requests = {
  "cam/acq/start": (_, { port }) => port.camera.startAcquisition().then(() => SUCCESS),
  "cam/acq/stop": (_, { port }) => port.camera.stopAcquisition().then(() => SUCCESS),

  async "cam/param/get"(args, { port }) {
    const name = optional(args, "name", text());
    const [{ status }, values] = await Promise.all([
      port.camera.getCamera(),
      COMMON_READINGS.includes(name ?? "") ? undefined : port.devices.camera.getValues(),
    ]);
    const all = cameraParameters(status!, values?.entries ?? [], asFloat);
    if (name && !Object.hasOwn(all, name)) {
      throw new ProtocolError(
        "wrong_argument",
        `There is no camera parameter ${quote(name)}. Try one of: ${Object.keys(all).join(", ")}.`,
        { value: name },
      );
    }
    return { args: { name: name ?? null, value: name ? all[name] : all } };
  },

  async "cam/param/set"(args, { port }) {
    const common = {
      exposureS: optional(args, "exposure", float()),
      frameInfo: optional(args, "add_info", boolean()),
      ...optional(args, "roi", { take: takeRoi }),
    };
    const others = Object.keys(args).filter((name) => !COMMON_SETTINGS.includes(name));
    const setters = ownSetters(others.length > 0 ? (await port.devices.camera.getValues()).entries : []);
    const values: JsonObject = {};
    for (const name of others) if (args[name] !== null) Object.assign(values, setters.get(name)?.(args));
    // The camera's own settings come first, since they can move the limits of the exposure and the region.
    if (Object.keys(values).length > 0) await setAtOnce(port, values);
    await port.camera.configureCamera(common);
    return successWith(args, [...COMMON_SETTINGS, ...setters.keys()]);
  },
};
