import type { PythonClass, SystemManifest, ValuesOf } from "#devices/manifest";
import { pythonDriver } from "../python/define.js";
import { CAMERA_KEYS, INSTRUMENT_KEYS, STAGE_KEYS, type DEVICE_KEYS, SYSTEM_KEYS } from "./keys.js";
import { pymmcoreFor } from "./versions.js";

type DeviceKeys = ValuesOf<typeof DEVICE_KEYS>;

const system = (): Promise<typeof import("./system.js")> => import("./system.js");

/** All the devices of one configuration file live in one process, as they do in Micro-Manager. */
function classFor(keys: DeviceKeys, args: Record<string, unknown>): PythonClass {
  const { config, folder, label, device_interface } = keys;
  return {
    class: "labrig.micro_manager.microscope:Microscope",
    args: { config, folder },
    pinned: pymmcoreFor(device_interface),
    // Some adapters home their device at each attempt.
    retriesS: [10, 60],
    group: { name: keys.system, device: label, args },
  };
}

const common = {
  name: "micro-manager",
  claims: ({ config, label }: DeviceKeys) => [{ key: "config", on: ["Micro-Manager device", config, label] }],
};

export const microManagerCamera = pythonDriver("camera", {
  ...common,
  summary: "A camera of a Micro-Manager configuration",
  keys: CAMERA_KEYS,
  python(keys) {
    const { buffer_mb, frame_timeout_s, counter_tag } = keys;
    return classFor(keys, { buffer_mb, frame_timeout_s, counter_tag });
  },
});

export const microManagerStage = pythonDriver("stage", {
  ...common,
  summary: "An XY stage or a focus stage of a Micro-Manager configuration",
  keys: STAGE_KEYS,
  python: (keys) => classFor(keys, { z_label: keys.z_label }),
});

export const microManagerInstrument = pythonDriver("instrument", {
  ...common,
  summary: "Any other device of a Micro-Manager configuration, or its groups",
  keys: INSTRUMENT_KEYS,
  python: (keys) => classFor(keys, { values: keys.values }),
  checks(keys) {
    if (keys.label !== "Core") return [];
    const { folder, device_interface } = keys;
    return [
      { what: "adapters", run: () => `Those in ${folder} load, with device interface ${device_interface}.` },
      { what: "serial ports", run: async () => (await system()).checkPorts(keys.config) },
    ];
  },
});

export const microManager: SystemManifest<typeof SYSTEM_KEYS> = {
  section: "micro_manager",
  exampleName: "scope",
  summary: "All the devices of a Micro-Manager configuration",
  keys: SYSTEM_KEYS,
  devices: async (table, name) => (await system()).devicesOf(table, name),
  detect: async () => (await system()).detect(),
  tableFor: async (file, text) => (await system()).tableFor(file, text),
};
