import assert from "node:assert/strict";
import fc from "fast-check";
import { convertSettings } from "../../../dist/cli/import/settings.js";
import { DRIVERS } from "../../../dist/drivers/index.js";
import { checkLabData } from "../../../dist/libs/config/lab-file.js";
import { labFileSchema } from "../../../dist/libs/config/schema.js";
import { parseToml, tomlData } from "../../../dist/libs/config/toml-file.js";
import { hostileText } from "../inputs.js";
import { unlessRefused } from "../outcome.js";

const LAB = `version = 1
[lab]
save_roots = ['D:\\data', "/data"]
tcp_allow = ["10.0.0.0/24"]
[cameras]
main = { driver = "simulated", width = 64 }
fast = { driver = "bitflow", index = 1 }
[stages.xy]
driver = "performax"
model = "4EX"
serial = "COM5"
axes.x = { unit = "mm", pulses_per_unit = 1e3, min = -1.5 }
`;
const SETTINGS = `cameras/a/kind\tsimulated
cameras/uc480.0/kind\tUC480
cameras/uc480.0/params\t{'idx': 1, 'sn': '4103'}
dlls/uc480\tC:\\ids
plugins/serv/class\tserver
plugins/serv/parameters/port\t65534
plugins/serv/parameters/ip\t"127.0.0.1"
css/a/saving/max_queue_ram\t1E9
interface/color_theme\tdark
select_camera\tpf
//cameras/pf
kind\tPhotonFocusBitFlow
params\t{'bitflow_idx': 1, 'bitflow_camfile': r'C:\\a.bfml', 'pfcam_port': ("BitFlow", 0)}
///
cameras/pf2/kind\tPhotonFocusBitFlow
`;

const labFile = labFileSchema(DRIVERS.builtIn);
const checkLab = (text) => checkLabData(tomlData(text, "lab.toml"), "lab.toml", DRIVERS);

export const properties = {
  "any config is refused or valid": {
    inputs: hostileText(fc.constant(LAB), ["a.", "[[", '"""', "inf", "1979-05-27", "{a=", "\\u0000"]),
    runs: 300,
    async check(text) {
      const config = await unlessRefused(() => parseToml(text, "lab.toml", labFile));
      if (config) assert.deepEqual(labFile.parse(JSON.parse(JSON.stringify(config))), structuredClone(config));
      await unlessRefused(() => checkLab(text));
    },
  },
  "any settings.cfg is refused, or becomes a config that loads": {
    inputs: hostileText(fc.constant(SETTINGS), ["css/", "cameras/", "65535", "\n//a", "\n///", "{'a':", "}", "\\n"]),
    runs: 200,
    async check(text) {
      const converted = await unlessRefused(() => convertSettings(text, "settings.cfg"));
      if (converted) assert.notDeepEqual((await checkLab(converted.toml)).cameras, {});
    },
  },
};
