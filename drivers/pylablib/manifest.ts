import { POLLING_KEYS, type Claim } from "#devices/manifest";
import { pythonDriver } from "../python/define.js";
import { CLASS_IN_PACKAGE, MODULE_FOLDER } from "../python/wrapped-class.js";

/** The arguments that say which camera is meant, from the surest down. With none, a class opens its first. */
const IDENTIFIERS = ["sn", "serial", "serial_number", "name", "imaq_name", "dev_id", "cam_id", "idx", "siso_board"];

function claimOf(className: string, args: Record<string, unknown> = {}): Claim {
  const identifier = IDENTIFIERS.find((name) => args[name]);
  const which = identifier && `${identifier} ${JSON.stringify(args[identifier])}`;
  const where = JSON.stringify([args.backend ?? "uc480", args.siso_port ?? 0, args.cam_interface]);
  return { key: "args", on: ["pyLabLib camera", className, which, where] };
}

export default pythonDriver("camera", {
  name: "pylablib",
  summary: "Andor, Hamamatsu, PCO, Photometrics, Thorlabs and the other cameras of pyLabLib, which you install",
  keys: {
    class: {
      ...CLASS_IN_PACKAGE,
      expected: 'a class of pylablib.devices such as "Andor.AndorSDK2Camera", or "my_module:MyCamera"',
      help: "The class under `pylablib.devices`, or `module:Class` for a subclass of your own.",
    },
    args: { type: "table", help: "The arguments of the class, such as `idx`." },
    dlls: { type: "map", help: "Where the makers' libraries are, by pyLabLib's names for them, such as `dcamapi`." },
    settings: { type: "table", help: "Settings and attributes that are set as the camera opens, before all others." },
    folder: MODULE_FOLDER,
    ...POLLING_KEYS,
    frame_timeout_s: {
      ...POLLING_KEYS.frame_timeout_s,
      help: "A camera that waits for no trigger has failed if no frame comes for this long, plus two frame periods; by default 5.",
    },
  },
  claims: (config) => (config.class.includes(":") ? [] : [claimOf(config.class, config.args)]),
  // Two classes may have a setting of the same name, with another meaning.
  variant: (config) => config.class,
  python: ({ class: name, args, dlls, settings, folder, buffer_mb, frame_timeout_s }) => ({
    class: "labrig.wrappers.pylablib:PylablibCamera",
    args: { name, args, dlls, settings, buffer_mb, frame_timeout_s },
    folder,
  }),
});
