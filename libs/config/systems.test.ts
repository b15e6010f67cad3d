import { resolve } from "node:path";
import { expect, test } from "vitest";
import type { SystemManifest } from "#devices";
import { withSystemDevices } from "./systems.js";
import { tomlData } from "./toml-file.js";

const RACK: SystemManifest = {
  section: "racks",
  exampleName: "left",
  summary: "A stage",
  keys: { file: { type: "path", required: true, help: "Its own config." } },
  devices: async ({ file }) => [{ kind: "stage", name: "XY", table: { driver: "rack", file } }],
  detect: async () => [],
  tableFor: async () => undefined,
};
const TABLE = '[racks.a]\nfile = "a.cfg"\n';

const expand = (text: string) => withSystemDevices(tomlData(text, "lab.toml"), [RACK], "lab.toml", text);

test("a system's devices join the lab's, with the keys that the user has given them", async () => {
  expect(await expand(`${TABLE}[stages.XY.axes.x]\nmin = 0\n[stages.other]\ndriver = "simulated"`)).toHaveProperty(
    "stages",
    {
      XY: { driver: "rack", file: resolve("a.cfg"), axes: { x: { min: 0 } } },
      other: { driver: "simulated" },
    },
  );
});

test.for([
  ["[racks.a]\nfiel = 1", "racks.a.fiel is not a known key; expected one of file. See line 2."],
  [`${TABLE}[racks.b]\nfile = "b.cfg"`, "[racks.b] gives the stage XY, as [racks.a] does"],
  [`${TABLE}[stages.XY]\ndriver = "simulated"`, /\[racks.a\] gives the stage XY, with its driver.* See line 4/],
] as const)("a clash or a wrong key is refused (%#)", async ([text, message]) => {
  await expect(expand(text)).rejects.toThrow(message);
});
