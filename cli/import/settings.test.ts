import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { loadLabConfig } from "#config";
import { DRIVERS } from "#drivers";
import { tempDir } from "#testing";
import { convertSettings, convertSettingsFile } from "./settings.js";

async function imported(text: string) {
  const { toml, leftOut, remarks } = convertSettings(text, "settings.cfg");
  const config = join(tempDir(), "lab.toml");
  writeFileSync(config, toml);
  return {
    config: await loadLabConfig({ config }, DRIVERS),
    leftOut: leftOut.map(({ line, key }) => [line, key]),
    remarks,
  };
}

test("ports, address, cameras, overrides and queue size carry over, and all else is listed", async () => {
  const { config, leftOut } = await imported(
    [
      "cameras/sim_0/kind\tsimulated",
      "cameras/uc480.0/kind\tUC480",
      "cameras/uc480.0/params/idx\t0",
      "# a comment",
      "plugins/serv/class  server",
      "plugins/serv/parameters/port\t23456",
      "plugins/serv/parameters/ip\t127.0.0.2",
      "css/uc480.0/plugins/serv/parameters/port\t23467",
      "saving/max_queue_ram\t2147483648",
      "css/sim_0/saving/max_queue_ram\t1E9",
      "interface/color_theme\tdark",
    ].join("\n"),
  );
  expect(config).toMatchObject({
    host: "127.0.0.2",
    cameras: { sim_0: { tcp_port: 23456, queue_mb: 954 }, uc480_0: { tcp_port: 23467, queue_mb: 2048 } },
  });
  expect(leftOut).toEqual([[11, "interface/color_theme"]]);
});

test("cameras that share a port get the next ones, around those that are spoken for", async () => {
  const { config } = await imported(
    "cameras/a/kind simulated\ncameras/b/kind simulated\ncameras/c/kind simulated\ncss/c/plugins/serv/parameters/port 18924",
  );
  expect(Object.values(config.tcpPorts).map(({ port }) => port)).toEqual([18923, 18925, 18924]);
});

const TWO = "cameras/a/kind simulated\ncameras/b/kind simulated\n";
const SERVER = "plugins/serv/class server\n";

test.each([
  ["the selected camera", `${SERVER}select_camera b`, { a: 18924, b: 18923 }],
  [
    "the selected camera, on a port that is given",
    `${SERVER}select_camera 'b'\nplugins/serv/parameters/port 2000`,
    { a: 2001, b: 2000 },
  ],
  [
    "the selected camera, against another's own port",
    `${SERVER}select_camera b\ncss/a/plugins/serv/parameters/port 18923`,
    { a: 18924, b: 18923 },
  ],
  ["the only camera with a server", "css/b/plugins/serv/class server", { a: 18924, b: 18923 }],
  ["the camera whose server is not turned off", `${SERVER}css/a/plugins/serv/class None`, { a: 18924, b: 18923 }],
  [
    "each camera with a server of its own",
    "css/a/plugins/p/class server\ncss/b/plugins/q/class server\nplugins/q/parameters/port 2000\nplugins/p/parameters/port 3000",
    { a: 3000, b: 2000 },
  ],
  [
    "no other camera, if it was a second server's",
    `${SERVER}css/a/plugins/p/class server\ncss/a/plugins/p/parameters/port 18924`,
    { a: 18923, b: 18925 },
  ],
])("a port stays with %s", async (_, text, expected) => {
  const { config } = await imported(TWO + text);
  expect({ a: config.tcpPorts.a!.port, b: config.tcpPorts.b!.port }).toEqual(expected);
});

test.each([
  ["a branch", "//plugins/serv\nclass\tserver\nparameters/port\t23456\n///"],
  [
    "branches within branches",
    "//plugins\n  //serv\n    //parameters\n    port 23456\n    ///\n  class server\n  /// end\n///",
  ],
  ["a dictionary", "plugins/serv {'class': 'server', \"parameters\": {'port': 23456}}"],
  ["quoted keys and a grouped number", "'plugins/serv/class' \"server\"\n/plugins//serv/parameters/port/ 23_456"],
])("a port is found in %s", async (_, text) => {
  const { config, leftOut } = await imported(`${text}\ncameras/a/kind simulated`);
  expect({ port: config.tcpPorts.a!.port, leftOut }).toEqual({ port: 23456, leftOut: [] });
});

const PHOTONFOCUS = "cameras/pf/kind PhotonFocusBitFlow\n";

test("a PhotonFocus camera on a BitFlow board gets its driver", () => {
  const params = "//cameras/pf/params\nbitflow_idx 1\npfcam_port 2\nbitflow_camfile r'C:\\new\\a b.bfml'\n///\n";
  const { toml, ...rest } = convertSettings(`${PHOTONFOCUS}${params}dlls/pfcam C:\\PFRemote\\bin`, "settings.cfg");
  expect(rest).toEqual({ leftOut: [], remarks: [] });
  expect(parse(toml).cameras).toEqual({
    pf: {
      driver: "photonfocus",
      index: 1,
      port: 2,
      camfile: "C:\\new\\a b.bfml",
      pfcam_library: "C:\\PFRemote\\bin",
      tcp_port: 18923,
    },
  });
});

test.each([
  ["AndorSDK2IXON", "idx 1", "Andor.AndorSDK2Camera", { idx: 1 }],
  ["AndorSDK3Zyla", "idx 0", "Andor.AndorSDK3Camera", { idx: 0 }],
  ["DCAMOrca", "idx 2", "DCAM.DCAMCamera", { idx: 2 }],
  [
    "PCOSC2",
    "idx 0\ncam_interface usb3\nreboot_on_fail False",
    "PCO.PCOSC2Camera",
    { idx: 0, cam_interface: "usb3", reboot_on_fail: false },
  ],
  ["pvcam", "cam_name PMUSBCam00", "Photometrics.PvcamCamera", { name: "PMUSBCam00" }],
  ["Picam", "serial_number 2803", "PrincetonInstruments.PicamCamera", { serial_number: "2803" }],
  ["ThorlabsTLCam", "serial '08154'", "Thorlabs.ThorlabsTLCamera", { serial: "08154" }],
  [
    "UC480",
    "idx 1\ndev_idx 1001\nsn 4103\nbackend ueye",
    "uc480.UC480Camera",
    { cam_id: 1, dev_id: 1001, sn: "4103", backend: "ueye" },
  ],
  ["BaslerPylon", "idx 0\nname None", "Basler.BaslerPylonCamera", { idx: 0 }],
  ["IMAQdx", "name cam1", "IMAQdx.IMAQdxCamera", { name: "cam1" }],
  ["PhotonFocusLAN", "name cam0", "IMAQdx.EthernetIMAQdxCamera", { name: "cam0" }],
  [
    "PhotonFocusIMAQ",
    "imaq_name img0\npfcam_port ('National Instruments', 'img0')",
    "PhotonFocus.PhotonFocusIMAQCamera",
    { imaq_name: "img0", pfcam_port: ["National Instruments", "img0"] },
  ],
  [
    "PhotonFocusSiSo",
    "siso_board 0\nsiso_applet DualAreaGray16\nsiso_port 1\npfcam_port 2",
    "PhotonFocus.PhotonFocusSiSoCamera",
    { siso_board: 0, siso_applet: "DualAreaGray16", siso_port: 1, pfcam_port: 2 },
  ],
  ["BonitoIMAQ", "imaq_name img1", "AlliedVision.BonitoIMAQCamera", { imaq_name: "img1" }],
])("the kind %s gets its class of pyLabLib", async (kind, params, className, args) => {
  const { config, leftOut, remarks } = await imported(`cameras/a/kind ${kind}\n//cameras/a/params\n${params}\n///`);
  expect(config.cameras.a).toMatchObject({ driver: "pylablib", class: className });
  expect({ args: config.cameras.a!.args, leftOut }).toEqual({ args, leftOut: [] });
  expect(remarks[0]).toContain("labrig python install pylablib");
});

test("each camera of pyLabLib gets the libraries' paths, with its own before the common ones", async () => {
  const { config, leftOut } = await imported(
    "cameras/a/kind DCAM\ncameras/b/kind pvcam\ndlls/dcamapi C:\\dcam\ndlls/pvcam C:\\old\ncss/b/dlls/pvcam D:\\new",
  );
  expect({ a: config.cameras.a!.dlls, b: config.cameras.b!.dlls, leftOut }).toEqual({
    a: { dcamapi: "C:\\dcam", pvcam: "C:\\old" },
    b: { dcamapi: "C:\\dcam", pvcam: "D:\\new" },
    leftOut: [],
  });
});

test("a camera that is listed twice is opened once, and one of an unknown kind is simulated", async () => {
  const kinds = "cameras/a/kind DCAM\ncameras/b/kind DCAMOrca\ncameras/c/kind DCAM\ncameras/d/kind Webcam\n";
  const { config, leftOut } = await imported(`${kinds}cameras/b/params/idx 0\ncameras/c/params/idx 1`);
  expect(Object.values(config.cameras).map(({ driver }) => driver)).toEqual([
    "pylablib",
    "simulated",
    "pylablib",
    "simulated",
  ]);
  expect(leftOut.map(([line]) => line)).toEqual([2, 4, 5]);
});

test("of two cameras on one board, the selected one is real", async () => {
  const { config, leftOut } = await imported(
    `${PHOTONFOCUS}cameras/other/kind PhotonFocusBitFlow\nselect_camera other`,
  );
  expect(config.cameras).toMatchObject({ pf: { driver: "simulated" }, other: { driver: "photonfocus" } });
  expect(leftOut).toContainEqual([1, "cameras/pf/kind"]);
});

test.each([
  [
    `cameras/a/kind simulated\n${SERVER}`,
    "cam-control listens on the PC's network address, and labrig listens on 127.0.0.1",
  ],
  [
    `cameras/a/kind simulated\n${SERVER}plugins/serv/parameters/ip 10.0.0.5`,
    "Other PCs can reach the address 10.0.0.5",
  ],
  [`${TWO}${SERVER}plugins/serv/parameters/ip 127.0.0.1`, '"a" keeps port 18923, so "b" gets 18924'],
  ["cameras/a.b/kind simulated\ncameras/a_b/kind simulated", '"a.b" is named a_b_2'],
  ["cameras/a/params/idx 0", 'no kind of camera for "a"'],
  [PHOTONFOCUS, "needs its BitFlow camera file"],
  [`${PHOTONFOCUS}cameras/pf/params/bitflow_camfile cam.bfml`, 'looks for "cam.bfml" beside its config'],
])("%j gets a remark, in the config too", (text, words) => {
  const { remarks, toml } = convertSettings(text, "settings.cfg");
  expect(remarks).toEqual([expect.stringContaining(words)]);
  expect(toml).toContain(words);
});

test("a code page matters only in a path that is carried over", async () => {
  const file = join(tempDir(), "settings.cfg");
  const cyrillic = "\xca\xe0\xec\xe5\xf0\xe0";
  writeFileSync(file, `${PHOTONFOCUS}cameras/pf/display_name ${cyrillic}\ndlls/pfcam D:\\5 \xb5m`, "latin1");
  expect((await convertSettingsFile(file)).toml).toContain("5 µm");
  writeFileSync(file, `${PHOTONFOCUS}dlls/pfcam D:\\${cyrillic}`, "latin1");
  await expect(convertSettingsFile(file)).rejects.toThrow("line 2: this is not UTF-8");
});

test.each([
  [`${PHOTONFOCUS}dlls/pfcam "C:\\PFRemote\\bin"`, "expected a path, with no quotes"],
  ["plugins/serv/parameters/port 2000 # mine", "A comment needs a line of its own"],
  ["// my rig\ncameras/a/kind simulated", "is no comment"],
  ["//a\n".repeat(40), "line 33: this branch is too deep"],
  [
    "\nplugins/serv/parameters/port\tmany",
    'settings.cfg, line 2: plugins/serv/parameters/port is "many"; expected a port',
  ],
  ["plugins/serv/parameters/port", "has no value"],
  ["cameras/a/kind DCAM\ncameras/a/params/idx first", 'line 2: cameras/a/params/idx is "first"; expected a whole'],
  ["Dear reader", "has none of cam-control's settings"],
])("%j is refused", (text, words) => {
  expect(() => convertSettings(text, "settings.cfg")).toThrow(words);
});

const lines = (count: number, line: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => line(at)).join("\n");

test.each([
  ["a tab in the address", 'plugins/serv/parameters/ip "a\\tb"', "expected an address"],
  ["a queue of no size", "saving/max_queue_ram 5e-324", "expected a number of bytes"],
  ["too many cameras", lines(30_000, (at) => `cameras/${at}/kind simulated`), "more than 100 cameras"],
  ["too many servers", lines(30_000, (at) => `plugins/${at}/class server`), "more than 100 server plugins"],
])("a file with %s is refused", (_, text, words) => {
  expect(() => convertSettings(text, "settings.cfg")).toThrow(words);
});

test("the port after the last is the usual one", async () => {
  const { config } = await imported("cameras/a/x 1\ncameras/b/x 1\nplugins/serv/parameters/port 65535");
  expect(Object.values(config.tcpPorts).map(({ port }) => port)).toEqual([65535, 18923]);
});

test("very many settings are all listed", () => {
  expect(
    convertSettings(
      lines(200_000, (at) => `dlls/${at} 1`),
      "settings.cfg",
    ).leftOut,
  ).toHaveLength(200_000);
});
