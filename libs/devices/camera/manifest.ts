import type { Keys, ValuesOf } from "../keys.js";
import { manifestOf, type Definition, type DeviceConfig, type Manifest, type Opening } from "../manifest.js";
import { CALIBRATION_KEYS } from "./calibration-keys.js";
import type { CameraDriver } from "./driver.js";

const SECONDS = { type: "float", min: 0.5, max: 3600, expected: "a number of seconds from 0.5 to 3600" } as const;

/** The keys of every camera, whatever its driver. */
export const CAMERA_KEYS = {
  tcp_port: {
    type: "int",
    min: 0,
    max: 65535,
    help: "The camera's cam-control port; by default it counts up from 18923.",
  },
  ring_mb: {
    type: "int",
    min: 1,
    max: 4000,
    help: "Memory for recent frames, for consumers that fall behind; by default 256.",
  },
  queue_mb: {
    type: "int",
    min: 1,
    max: 1024 * 1024,
    help: "Memory for frames that wait for the disk; by default 4096, or half the RAM if that is less.",
  },
  ...CALIBRATION_KEYS,
} as const satisfies Keys;

/** The keys of every camera whose source is hardware. */
export const HARDWARE_CAMERA_KEYS = {
  call_timeout_s: {
    ...SECONDS,
    help: "How long a call of the driver may take before it counts as hung; by default 30.",
  },
} as const satisfies Keys;

/** For a driver that polls the buffers of a maker's library. */
export const POLLING_KEYS = {
  buffer_mb: {
    type: "int",
    min: 1,
    max: 64 * 1024,
    help: "Memory for frames that wait in the library, in 4 to 4,096 buffers; by default 256.",
  },
  frame_timeout_s: {
    ...SECONDS,
    help: "A camera has failed if no good frame comes for this long, plus two frame periods; by default 5. A triggered one may be silent, and fails only if five or more frames in a row come spoiled over this time.",
  },
} as const satisfies Keys;

export type PollingConfig = ValuesOf<typeof POLLING_KEYS>;
export type CameraConfig = DeviceConfig<ValuesOf<typeof CAMERA_KEYS & typeof HARDWARE_CAMERA_KEYS>>;
export type CameraManifest = Manifest<"camera"> & Opening<CameraDriver>;

export function defineCamera<const K extends Keys = Record<never, never>>(
  definition: Definition<K, CameraDriver>,
): CameraManifest {
  return manifestOf("camera", definition);
}
