import { copyFileSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import type { Filters } from "#client";
import {
  CLI,
  defer,
  makeStack,
  ROOT,
  run,
  smallCamera,
  startLab,
  tempDir,
  testWith,
  until,
  VENV_PYTHON,
  type TestLab,
} from "#testing";

const pythonTest = testWith("simulators");
const env = { LABRIG_PYTHON: VENV_PYTHON };

let started: TestLab;
let stack: ReturnType<typeof makeStack>;
let filters: Filters;

beforeAll(async () => {
  stack = makeStack();
  started = await startLab({ config: `[cameras.a]\ndriver = "replay"\nfile = '${stack.path}'\nring_mb = 1`, env });
  filters = await started.lab.filters();
  const camera = await started.lab.camera();
  await camera.configure({ exposureS: 0.02 });
  await camera.start();
  await started.cli("record", "in.tiff", "--frames", String(stack.pages));
});

const at = (name: string) => started.file(join("plugins", name));

function drop(name: string, content: string | Buffer) {
  writeFileSync(at(name), content);
  defer(() => rmSync(at(name), { force: true }));
}

/** The body is on line 7. */
const source = (body: string, { head = "", limit = "" } = {}) => `import ctypes, os, re, sys, numpy as np${head}
from labrig.filter import Float, FrameFilter
class Mine(FrameFilter):
    gain = Float(1)
    ${limit}
    def process(self, frame):
        ${body}
`;

async function gainSeen(stream?: string) {
  const { index, pixels } = await filters.latestFrame({ stream, timeoutS: 20 });
  return Math.max(...pixels) / Math.max(...stack.frame(index));
}

pythonTest("labrig new filter --python writes one that runs live, with a trace of its indicator", async () => {
  expect((await started.cli("new", "filter", "cut", "--python")).stdout).toContain(at("cut.py"));
  defer(() => rmSync(at("cut.py")));
  await filters.load("cut", { threshold: 100 });
  const { index, pixels } = await filters.latestFrame();
  const expected = [...stack.frame(index)].map((value) => (value < 100 ? 0 : value));
  expect([...pixels]).toEqual(expected);
  const { frameIndices, values } = await filters.trace("filter/status/kept");
  expect(values[frameIndices.indexOf(index)]).toBe(expected.filter(Boolean).length);
  await filters.unload();
});

pythonTest("a filter in a chain follows its file and its helper, through a mistake, and keeps its values", async () => {
  drop("_factor.py", "FACTOR = 1");
  const text = source("print('µ'); return frame * self.gain * _factor.FACTOR", { head: ", _factor" });
  drop("mine.py", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"));
  await filters.setChain("both", [{ id: "mine", parameters: { gain: 2 } }, { id: "region_stats" }]);
  expect(await gainSeen("both")).toBe(2);
  await until(() => started.output.stderr.includes("mine.py: µ"), "the print to reach the log");

  writeFileSync(at("_factor.py"), "\nFACTOR = = 3");
  const error = await until(async () => (await filters.chains())[0]!.error, "the mistake");
  expect(error).toContain(`${at("_factor.py")}, line 2: SyntaxError`);
  writeFileSync(at("_factor.py"), "FACTOR = 3");
  await until(async () => (await gainSeen("both").catch(() => 0)) === 6, "the mended helper");
  await filters.removeChain("both");
});

const attempt = (file: string, ...words: string[]) =>
  run(process.execPath, [CLI, "filter", "try", file, "--input", started.file("in.tiff"), ...words], { env });

function fileWith(text: string) {
  const path = join(tempDir(), "mine.py");
  writeFileSync(path, text);
  return path;
}

const FAULTS: [what: string, body: string, limit: string, told: string][] = [
  ["raises", "return 1 / 0", "", ", line 7: ZeroDivisionError: division by zero"],
  ["lacks a package", "import skimage_x.a", "", "'skimage_x'. To install it, run: labrig python install skimage_x"],
  ["returns no image", "return frame[0]", "", ": it returned an array of shape ("],
  ["loops", "while True: pass", "timeout_s = 0.3", ", line 7: it ran for 0.3 s without returning"],
  ["hangs in native code", "ctypes.PyDLL(None).sleep(99)", "timeout_s = 0.3", ", line 7: it ran for too long"],
  ["leaks", "self.kept = np.ones(3 * 10**7); os.read(os.pipe()[0], 1)", "memory_mb = 200", "more than 200 MiB"],
  ["crashes", "ctypes.string_at(0)", "", ", line 7: it crashed (Segmentation fault)"],
];
for (const [what, body, limit, told] of FAULTS)
  pythonTest(`a filter that ${what} is ended, and the user is told why`, async () => {
    const { code, stderr } = await attempt(fileWith(source(body, { limit })));
    expect(stderr).toContain(told);
    expect(code).toBe(1);
  });

const FOR_CAM_CONTROL = `from . import base
import numpy as np

class Scale(base.ISingleFrameFilter):
    _class_name = "scale"
    def setup(self):
        super().setup()
        self.add_parameter("by/factor", kind="select", options={1: "Once", 3: "Thrice"})
        self.add_parameter("nothing", indicator=True, fmt="odd")
    def process_frame(self, frame):
        self.p["nothing"] = np.float32("nan")
        frame *= self.p["by/factor"]
        return frame
    def cleanup(self):
        open("cleaned.txt", "w").write(str(self.p["by/factor"]))

class Oldest(base.IRingMultiFrameFilter):
    _class_name = "oldest"
    def setup(self):
        super().setup()
        self.add_parameter("length", kind="int", limit=(1, None), default=3)
    def set_parameter(self, name, value):
        super().set_parameter(name, value)
        self.reshape_buffer(value)
    def process_buffer(self, buffer, start, filled):
        return buffer[start]
`;

pythonTest("each class of a file for cam-control is a filter, and is cleaned up when it is unloaded", async () => {
  drop("old.py", FOR_CAM_CONTROL);
  drop("base.py", "raise SystemExit");
  await filters.load("scale", { by_factor: "3" });
  expect(await gainSeen()).toBe(3);
  await filters.load("oldest");
  await until(() => readFileSync(at("cleaned.txt"), "utf8") === "3", "the cleanup");
  const { index, pixels } = await filters.latestFrame({ timeoutS: 20 });
  expect([...pixels]).toEqual([...stack.frame(index - 2)]);
  expect((await filters.list()).problems).toEqual([]);
  await filters.unload();

  expect((await attempt(at("old.py"))).stderr).toContain("with --id: scale, oldest");
  expect(JSON.parse((await attempt(at("old.py"), "--id", "oldest", "--json")).stdout)).toMatchObject({
    images: stack.pages - 2,
    indicators: { buff_accum: "3 / 3" },
  });
});

pythonTest("the examples work", async () => {
  const example = join(ROOT, "examples/plugins/hot_pixels.py");
  const tried = async (id: string) => JSON.parse((await attempt(example, "--id", id, "--json")).stdout);
  expect(await tried("hot_pixels")).toMatchObject({
    format: { dtype: "u8" },
    indicators: { count: expect.any(Number) },
  });
  expect(await tried("running_sum")).toMatchObject({ images: stack.pages, format: { dtype: "f64" } });
});

test("without Python, a lab runs its other filters, and says what each .py file lacks", async () => {
  const plugins = tempDir();
  const home = tempDir();
  writeFileSync(join(plugins, "analysis.py"), "print('a script')");
  writeFileSync(join(plugins, "mine.py"), source("return frame"));
  copyFileSync(join(ROOT, "examples/plugins/my-blur.ts"), join(plugins, "my-blur.ts"));
  const bare = await startLab({
    config: smallCamera(),
    flags: ["--plugins", plugins],
    env: { PATH: tempDir(), HOME: home, LABRIG_CACHE: home, LABRIG_PYTHON: "" },
  });
  const { filters: listed, problems } = await (await bare.lab.filters()).list();
  expect(listed.map(({ id }) => id)).toContainEqual(expect.stringMatching(/^my.blur$/));
  expect(problems.toSorted()).toEqual([
    expect.stringContaining("analysis.py: it was not run"),
    expect.stringContaining("mine.py: No usable Python"),
  ]);
  expect(existsSync(join(home, "python", "env"))).toBe(false);
});
