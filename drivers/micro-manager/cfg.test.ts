import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tempDir } from "#testing";
import { isMicroManagerCfg, nameFor, parseCfg } from "./cfg.js";
import { readCfg } from "./installation.js";

const CFG = `# Devices
Property,Core,Initialize,0
Device,COM3,SerialManager,COM3
Device,Caméra (left),DemoCamera,DCam

Property,Core,Initialize,1
`;
const DEVICES = [
  { label: "COM3", adapter: "SerialManager", name: "COM3", line: 3 },
  { label: "Caméra (left)", adapter: "DemoCamera", name: "DCam", line: 4 },
];

test.for([
  ["UTF-8", Buffer.from(CFG)],
  ["CRLF and a byte order mark", Buffer.from(`\ufeff${CFG.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${CFG}`, "utf16le")],
  ["Windows-1252", Buffer.from(CFG, "latin1")],
  ["a spreadsheet's commas", Buffer.from(CFG.replaceAll("\n", ",,\n"))],
] as const)("a file in %s gives each device with its line", async ([, bytes]) => {
  const file = join(await tempDir(), "scope.cfg");
  await writeFile(file, bytes);
  expect(await readCfg(file)).toEqual({ devices: DEVICES, warnings: [] });
});

test.for([
  ["", "scope.cfg has no Device line"],
  ["Device,Camera,DemoCamera", "line 1: expected Device,LABEL,ADAPTER,NAME"],
  ["Device,A,x,y\nDevice,A,x,z", 'line 2: the label "A" is on line 1 too'],
  ["Device,Core,x,y", 'the label "Core" is Micro-Manager\'s own'],
  ["Device,A,../x,y", '"../x" is not the name of an adapter'],
  [
    Array.from({ length: 257 }, (_, at) => `Device,D${at},x,y`).join("\n"),
    "line 257: a configuration can have at most",
  ],
] as const)("a bad file is refused with its line (%#)", ([text, message]) => {
  expect(() => parseCfg(text, "scope.cfg")).toThrow(message);
});

test("a line that Micro-Manager would skip in silence is warned of", () => {
  expect(parseCfg(`${CFG}Proprety,Core,AutoShutter,1`, "scope.cfg").warnings).toEqual([
    'scope.cfg, line 7: Micro-Manager skips this line, since "Proprety" is no command.',
  ]);
});

test("a label becomes a name", () => {
  expect(["White Light Shutter", "XYStage:XY:31", "(A) Z/piezo", "TCamera-0"].map(nameFor)).toEqual([
    "White-Light-Shutter",
    "XYStage-XY-31",
    "A--Z-piezo",
    "TCamera-0",
  ]);
});

test("cam-control's settings.cfg is not taken for Micro-Manager's", () => {
  expect(isMicroManagerCfg(CFG)).toBe(true);
  expect(isMicroManagerCfg("cameras/a/kind\tsimulated\ncameras/a/params\t{'Device,': 1}\n")).toBe(false);
});
