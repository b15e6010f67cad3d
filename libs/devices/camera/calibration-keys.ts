import type { Keys, Problem, ValuesOf } from "../keys.js";

/** "DEVICE.PATH", as a scan's plan names a value or an axis. */
const DEVICE_PATH = "^[\\w-]+\\.[\\w./-]+$";

export const CALIBRATION_KEYS = {
  pixel_size_um: {
    type: "either",
    of: [{ type: "float", above: 0 }, { type: "map" }, { type: "text", pattern: DEVICE_PATH }],
    expected:
      'a number above 0, a table by objective such as { "10x" = 0.65 }, or a value such as "scope.pixel_size_um"',
    help: "The size of one unbinned pixel at the sample: a number, a table by `objective`, or an instrument's value.",
  },
  objective: {
    type: "text",
    pattern: DEVICE_PATH,
    expected: 'an instrument\'s value, such as "turret.position"',
    help: "The instrument's value that says which objective is in use.",
  },
  rotation_deg: { type: "float", min: -360, max: 360, help: "The camera's angle against the stage." },
  flipped: { type: "check", help: "Whether the image is mirrored against the stage." },
  stage_axes: {
    type: "list",
    help: 'The two axes that the angle refers to, such as `["xy.x", "xy.y"]`; by default x and y of the stage in use.',
  },
} as const satisfies Keys;

export function splitDevicePath(name: string): { device: string; path: string } {
  const dot = name.indexOf(".");
  return { device: name.slice(0, dot), path: name.slice(dot + 1) };
}

function areTwoAxes(names: string[]): boolean {
  if (names.length !== 2 || !names.every((name) => new RegExp(DEVICE_PATH).test(name))) return false;
  const [x, y] = names.map(splitDevicePath);
  return x!.device === y!.device && x!.path !== y!.path;
}

export function calibrationRules({
  pixel_size_um: size,
  objective,
  stage_axes,
}: ValuesOf<typeof CALIBRATION_KEYS>): Problem[] {
  const problems: Problem[] = [];
  if (typeof size === "number" && objective !== undefined)
    problems.push({ key: "pixel_size_um", expected: 'a size for each objective, such as { "10x" = 0.65 }' });
  if (typeof size === "object") {
    if (objective === undefined)
      problems.push({
        key: "objective",
        expected: 'the value that chooses among the sizes, such as "turret.position"',
      });
    for (const [name, each] of Object.entries(size)) {
      const isSize = typeof each === "number" && each > 0;
      if (!isSize) problems.push({ key: ["pixel_size_um", name], expected: "a number above 0" });
    }
  }
  if (stage_axes && !areTwoAxes(stage_axes))
    problems.push({ key: "stage_axes", expected: 'two axes of one stage, such as ["xy.x", "xy.y"]' });
  return problems;
}
