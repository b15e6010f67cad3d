import assert from "node:assert/strict";
import fc from "fast-check";
import { nameFor, parseCfg } from "../../../dist/drivers/micro-manager/cfg.js";
import { DEVICE_NAME } from "../../../dist/libs/contract/kinds.js";
import { hostileText } from "../inputs.js";
import { unlessRefused } from "../outcome.js";

const CFG = `# Devices
Property,Core,Initialize,0
Device,COM3,SerialManager,COM3
Device,White Light Shutter,DemoCamera,DShutter
Property,COM3,BaudRate,9600
Property,Core,Initialize,1
ConfigGroup,Channel,DAPI,Core,Shutter,White Light Shutter
`;

export const properties = {
  "any Micro-Manager configuration is refused, or has devices on its lines, whose adapters are no paths": {
    inputs: hostileText(fc.constant(CFG), [",", ",,", "\nDevice,", "../", "Core", "#"]),
    runs: 300,
    async check(text) {
      const cfg = await unlessRefused(() => parseCfg(text, "scope.cfg"));
      const lines = text.split("\n");
      for (const { label, adapter, line } of cfg?.devices ?? []) {
        assert.ok(lines[line - 1].includes(label));
        assert.doesNotMatch(adapter, /[\\/]/);
        assert.ok(nameFor(label) === "" || DEVICE_NAME.test(nameFor(label)));
      }
    },
  },
};
