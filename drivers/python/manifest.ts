import { DEVICE_NAME, DEVICE_NAME_RULE } from "#contract/kinds";
import type { Keys, KindName } from "#devices/manifest";
import { pythonDriver } from "./define.js";

const KEYS = {
  class: {
    type: "text",
    required: true,
    pattern: String.raw`^(?!.*\.py:)[^\s:/\\.][^\s:/\\]*:[^\s:.]+$`,
    expected: 'a module without .py and a class, such as "my_camera:MyCamera"',
    help: 'The module and the class, such as "my_camera:MyCamera". The module is in `folder`, or installed.',
  },
  args: { type: "table", help: 'What the class\'s `__init__` gets, such as `{ port = "COM3" }`.' },
  folder: { type: "path", default: ".", help: "Where the module is. It is also the driver's working folder." },
  packages: { type: "list", help: 'What labrig installs for the driver, such as `["pyserial"]`.' },
  group: {
    type: "text",
    pattern: DEVICE_NAME.source,
    expected: `a name of ${DEVICE_NAME_RULE}`,
    help: "Devices with the same group share one process. Their class is a `Group`, and their other keys here are alike.",
  },
  memory_mb: {
    type: "int",
    min: 64,
    help: "The driver is started again if it takes more; by default 4096, or half the RAM if that is less.",
  },
} as const satisfies Keys;

function driverFor<Kind extends KindName>(kind: Kind): ReturnType<typeof pythonDriver<Kind, typeof KEYS>> {
  return pythonDriver(kind, {
    name: "python",
    summary: `Any ${kind} for which you have a class in Python`,
    keys: KEYS,
    variant: (config) => config.class,
    python: ({ class: name, args, folder, packages, group, memory_mb }) => ({
      class: name,
      args,
      folder,
      packages,
      group: group === undefined ? undefined : { name: group },
      memoryMb: memory_mb,
    }),
  });
}

export const pythonCamera = driverFor("camera");
export const pythonStage = driverFor("stage");
export const pythonInstrument = driverFor("instrument");
