// What the console asks of a recording beyond the camera's values, whose defaults programs rely on.
import { textOf, type Device } from "../lab/device.js";
import { usePreference } from "../lab/preferences.js";
import { currentLab } from "../lab/state.js";

const appends = (camera: Device): boolean => textOf(camera, "save/on_conflict") === "append";

/** The camera's default is raw, which no viewer opens. So here it is OME-TIFF, until somebody asks for raw. */
export function useFormat(camera: Device): { format: string; noteChoice(format: string): void } {
  const [wantsRaw, setWantsRaw] = usePreference(`raw.${camera.name}`, false);
  const stored = textOf(camera, "save/format");
  const isRawMeant = wantsRaw || appends(camera) || /\.(bin|raw)$/i.test(textOf(camera, "save/path"));
  return {
    format: stored === "raw" && !isRawMeant ? "tiff" : stored,
    noteChoice: (format) => setWantsRaw(format === "raw"),
  };
}

/** Whether nothing in a file's name would tell it from another camera's. */
export function needsCameraName(camera: Device): boolean {
  const sharesPath = (other: Device): boolean =>
    other.kind === "camera" && other.name !== camera.name && textOf(other, "save/path") === textOf(camera, "save/path");
  return !appends(camera) && currentLab().devices.some(sharesPath);
}
