import { defineCamera } from "#devices/manifest";
import { COLORS } from "#frames/color";

export default defineCamera({
  name: "simulated",
  summary: "A noisy sample that follows a simulated stage",
  source: "simulation",
  keys: {
    width: { type: "int", min: 1, max: 8192, default: 1024, help: "The sensor's width in pixels." },
    height: { type: "int", min: 1, max: 8192, default: 1024, help: "The sensor's height in pixels." },
    color: { type: "select", choices: COLORS, help: "Makes it a colour camera. Without this it is grey." },
    stage: { type: "stage", help: "The stage that holds the sample; by default the first simulated one." },
    mount_rotation_deg: {
      type: "float",
      min: -360,
      max: 360,
      help: "Turns the camera against the stage, so that this is its true `rotation_deg`; by default 180.",
    },
    mount_flipped: { type: "check", help: "Mirrors the image, so that this is its true `flipped`." },
    light: {
      type: "instrument",
      help: "Makes the sample fluorescent, and lights it by this instrument's `emission` and `power`.",
    },
    shutter: {
      type: "instrument",
      help: "Makes the sample fluorescent, and dark unless this instrument's `open` is true.",
    },
    wheel: {
      type: "instrument",
      help: "Makes the sample fluorescent, in the dye that this instrument's `filter` names.",
    },
  },
  async open({ width, height, color, mount_rotation_deg: rotationDeg, mount_flipped: flipped }) {
    const { SimulatedCamera } = await import("./driver.js");
    const isMounted = rotationDeg !== undefined || flipped !== undefined;
    const mount = isMounted ? { rotationDeg: rotationDeg ?? 180, flipped: flipped ?? false } : undefined;
    return new SimulatedCamera(width, height, color, mount);
  },
});
