import type { Keys } from "#devices/manifest";
import { pythonDriver } from "../python/define.js";
import { CLASS_IN_PACKAGE, MODULE_FOLDER } from "../python/wrapped-class.js";
import { VALUE_KEYS as TEXT_VALUE_KEYS } from "../text/keys.js";

const { label, unit, safe, min, max, tolerance, settle_s } = TEXT_VALUE_KEYS;

const VALUE_KEYS = {
  type: {
    type: "select",
    choices: ["float", "int", "check", "text", "button"],
    help: "Needed only where labrig takes it for another. A `button` calls the method of that name.",
  },
  label,
  unit,
  poll_s: { type: "float", min: 0, max: 3600, help: "The time between two readings; by default 1, and 0 for never." },
  safe,
  min,
  max,
  tolerance,
  settle_s,
  timeout_s: { type: "float", above: 0, max: 3600, help: "How long one read or set may take; by default 10." },
} as const satisfies Keys;

export default pythonDriver("instrument", {
  name: "pymeasure",
  summary: "Any instrument of PyMeasure, by the name of its class",
  keys: {
    class: {
      ...CLASS_IN_PACKAGE,
      expected: 'a class of pymeasure.instruments such as "keithley.Keithley2400", or "my_module:MyInstrument"',
      help: "The class under `pymeasure.instruments`, or `module:Class` for one of your own.",
    },
    address: { type: "text", help: "Its VISA address, such as `GPIB0::24::INSTR`." },
    args: { type: "table", help: "Further arguments of the class, such as `baud_rate` or `visa_library`." },
    only: { type: "list", help: "The settings and channels to offer, besides `values`; by default all." },
    values: {
      type: "tables",
      keys: VALUE_KEYS,
      expected: "tables such as [instruments.NAME.values.voltage]",
      help: "The properties to poll, limit or make safe. A reading is offered only if it is named here.",
    },
    folder: MODULE_FOLDER,
  },
  claims: ({ address }) => (address ? [{ key: "address", on: ["VISA instrument", address.toUpperCase()] }] : []),
  python: ({ class: name, address, args, only, values, folder }) => ({
    class: "labrig.wrappers.pymeasure:PymeasureInstrument",
    args: { name, address, args, only, values },
    packages: ["pymeasure>=0.15"],
    folder,
  }),
});
