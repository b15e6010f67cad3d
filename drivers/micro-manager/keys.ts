import type { Keys } from "#devices/manifest";

/** The keys of [micro_manager.NAME]. */
export const SYSTEM_KEYS = {
  config: { type: "path", required: true, help: "Micro-Manager's configuration file." },
  folder: { type: "path", help: "Where Micro-Manager is installed; by default labrig looks for it." },
  names: { type: "map", help: 'Other names for devices, by their labels, such as `{ Camera = "left" }`.' },
  z_axes: {
    type: "map",
    help: 'Makes a focus stage the axis z of an XY stage, as a safe height needs. By their labels: `{ XY = "Z" }`.',
  },
} as const satisfies Keys;

const FILLED_IN = "`[micro_manager.NAME]` fills it in.";

export const DEVICE_KEYS = {
  config: { type: "path", required: true, help: FILLED_IN },
  folder: { type: "path", required: true, help: FILLED_IN },
  system: { type: "text", required: true, help: FILLED_IN },
  label: { type: "text", required: true, help: FILLED_IN },
  device_interface: { type: "int", required: true, help: FILLED_IN },
} as const satisfies Keys;

export const STAGE_KEYS = { ...DEVICE_KEYS, z_label: { type: "text", help: FILLED_IN } } as const satisfies Keys;

export const CAMERA_KEYS = {
  ...DEVICE_KEYS,
  buffer_mb: {
    type: "int",
    min: 1,
    max: 64 * 1024,
    default: 250,
    help: "Memory for frames that wait in Micro-Manager.",
  },
  frame_timeout_s: {
    type: "float",
    min: 0.5,
    max: 86_400,
    default: 5,
    help: "A running camera has failed if no frame comes for this long, plus two exposures.",
  },
  counter_tag: { type: "text", help: "The tag in which the adapter passes on the camera's own count of frames." },
} as const satisfies Keys;

export const INSTRUMENT_KEYS = {
  ...DEVICE_KEYS,
  values: {
    type: "tables",
    expected: "tables such as [instruments.Laser.values.Power]",
    help: "A table for each value that has a safe state or limits.",
    keys: {
      safe: {
        type: "either",
        of: [{ type: "float" }, { type: "check" }, { type: "text" }],
        help: "What Stop all, a shutdown and a failed scan leave.",
      },
      min: { type: "float", help: "The least that it can be set to." },
      max: { type: "float", help: "The most that it can be set to." },
      tolerance: { type: "float", min: 0, help: "How far the device may be from what was set." },
    },
  },
} as const satisfies Keys;
