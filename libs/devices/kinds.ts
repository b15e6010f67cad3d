// The kinds of device that a driver can give.
import { kindsWith, type KindWith } from "#contract/kinds";
import { calibrationRules } from "./camera/calibration-keys.js";
import { CAMERA_KEYS, HARDWARE_CAMERA_KEYS } from "./camera/manifest.js";
import type { Keys, Problem } from "./keys.js";
import type { Manifest } from "./manifest.js";
import { STAGE_KEYS, stageRules } from "./stage/manifest.js";

export interface Kind {
  /** The name of a device in messages that show a table. */
  exampleName: string;
  /** The keys that every device of this kind has. */
  keys: Keys;
  /** Further keys, for a driver whose source is hardware. */
  hardwareKeys?: Keys;
  rules?(table: object): Problem[];
}

export type KindName = KindWith<"hasDrivers">;
export const KIND_NAMES = kindsWith("hasDrivers");

/** A kind that is not here has only its drivers' keys. */
const WITH_OWN_KEYS: Partial<Record<KindName, Kind>> = {
  camera: { exampleName: "main", keys: CAMERA_KEYS, hardwareKeys: HARDWARE_CAMERA_KEYS, rules: calibrationRules },
  stage: { exampleName: "xy", keys: STAGE_KEYS, rules: stageRules },
  instrument: { exampleName: "laser", keys: {} },
};

export const KINDS = Object.fromEntries(
  KIND_NAMES.map((kind) => [kind, WITH_OWN_KEYS[kind] ?? { exampleName: "main", keys: {} }]),
) as Record<KindName, Kind>;

/** What a config calls the devices of a kind, as in [cameras.main]. */
export const sectionOf = <K extends KindName>(kind: K): `${K}s` => `${kind}s`;

/** All the keys of a device's table but `driver`: its driver's own, and then those of its kind. */
export function keysOf(kind: KindName, { keys = {}, source = "hardware" }: Pick<Manifest, "keys" | "source">): Keys {
  const common = { ...(source === "hardware" && KINDS[kind].hardwareKeys), ...KINDS[kind].keys };
  const others = Object.entries(common).filter(([name]) => !Object.hasOwn(keys, name));
  return { ...keys, ...Object.fromEntries(others) };
}
