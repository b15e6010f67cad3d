// The examples in other languages, run as their comments say, against an open lab and one with tokens and TLS.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect } from "vitest";
import type { Lab } from "#client";
import { makeStack, python, PYTHON, range, ROOT, run, startLab, tempDir, testWith, VENV_PYTHON } from "#testing";
import { initSecureLab } from "./secure-lab.js";

interface Target {
  lab: Lab;
  grpc: string;
  tcp: string;
  url: string;
  env: Record<string, string>;
}

let stack: ReturnType<typeof makeStack>;
let open: Target;
let secure: Target;
let viewer: Target;
/** A copy of what the examples need, since they generate files beside themselves. */
let project: string;

beforeAll(async () => {
  // Over 1 MiB, so that a frame comes in pieces.
  stack = makeStack({ width: 1000, height: 600, pages: 3 });
  const config = `[cameras.sim]\ndriver = "replay"\nfile = '${stack.path}'\n[stages.sim]\ndriver = "simulated"`;
  const flags = ["--only", "camera,stage,scan,gateway"];
  const targetOf = ({ lab, ready }: { lab: Lab; ready: Record<string, number> }, scheme: string, env = {}) => ({
    lab,
    grpc: `127.0.0.1:${ready.grpc}`,
    tcp: `127.0.0.1:${ready.tcp}`,
    url: `${scheme}://127.0.0.1:${ready.http}`,
    env,
  });
  open = targetOf(await startLab({ config, flags }), "http");
  const { ca, token, startFirst } = await initSecureLab();
  const started = await startFirst(config, { flags });
  secure = targetOf(started, "https", { LABRIG_CA: ca, LABRIG_TOKEN: await token("operator") });
  viewer = targetOf(started, "https", { LABRIG_CA: ca, LABRIG_TOKEN: await token("view") });
  project = tempDir();
  for (const folder of ["proto", "examples"]) cpSync(join(ROOT, folder), join(project, folder), { recursive: true });
}, 600_000);

const sumOf = (index: number) => (stack.frame(index) as Uint16Array).reduce((sum, pixel) => sum + pixel, 0);
const positionOf = async ({ lab }: Target, axis: string) =>
  (await (await lab.stage()).status()).axes.find(({ name }) => name === axis)!.position;
const stopCamera = async ({ lab }: Target) => (await lab.camera()).stop();

async function linesOf(ended: ReturnType<typeof run>) {
  const { code, stdout, stderr } = await ended;
  expect(code, stderr).toBe(0);
  return stdout.trim().split("\n");
}

const REFUSED = { code: 1, stdout: "", stderr: expect.stringMatching(/operator/) };

testWith(
  "python",
  "grpc",
  "simulators",
  "posix",
)("Python reads frames with the package and over TCP, moves and scans", async () => {
  const packagePath = { PYTHONPATH: join(ROOT, "python/src"), LABRIG_CACHE: tempDir() };
  const example = (interpreter: string, name: string, address: string, { env }: Target) =>
    run(interpreter, ["-B", join(project, "examples/python", name), address], { env: { ...env, ...packagePath } });

  for (const target of [open, secure]) {
    for (const [name, address] of Object.entries({ "read_frames.py": target.grpc, "read_frames_tcp.py": target.tcp })) {
      await stopCamera(target);
      // Debian's Python has old versions of gRPC and protobuf, as many labs do.
      const lines = await linesOf(example(PYTHON, name, address, target));
      expect(lines).toEqual(range(0, 10).map((index) => `${index} (600, 1000) ${sumOf(index) / 600_000}`));
    }
    const [moved, ...points] = await linesOf(example(VENV_PYTHON, "move_and_scan.py", target.grpc, target));
    expect(moved).toBe("y is at 200");
    expect(await positionOf(target, "y")).toBe(200);
    expect(points.map((line) => line.split(":")[0])).toEqual(range(0, 5).map((at) => `x ${100 * at}`));
    const cornerMeans = range(0, stack.pages).map((page) => {
      const pixels = range(0, 32 * 32).map((at) => stack.frame(page)[(at >> 5) * stack.width + (at & 31)]!);
      return (pixels.reduce((sum, pixel) => sum + pixel) / pixels.length).toFixed(1);
    });
    for (const line of points) expect(cornerMeans).toContain(line.split(" ").at(-1));
    await stopCamera(target);
  }
  expect(await example(VENV_PYTHON, "move_and_scan.py", viewer.grpc, viewer)).toEqual(REFUSED);
});

testWith(
  "curl",
  "python",
  "posix",
)("curl moves, records and downloads", async () => {
  const example = ({ url, env }: Target, cwd: string) =>
    run("sh", [join(project, "examples/curl/move-and-record.sh"), url], { env, cwd });
  for (const target of [open, secure]) {
    const folder = tempDir();
    await stopCamera(target);
    const lines = await linesOf(example(target, folder));
    const [file] = readdirSync(folder);
    expect(lines).toEqual(["x is at 100", `saved ${file}`]);
    expect(await positionOf(target, "x")).toBe(100);
    const sums = await python("print(tifffile.imread(sys.argv[1]).sum(axis=(1, 2)).tolist())", join(folder, file!));
    expect(sums).toEqual(range(0, 10).map(sumOf));
    await stopCamera(target);
  }
  expect(await example(viewer, tempDir())).toEqual(REFUSED);
});

testWith("grpcCpp")("C++ moves and reads frames over gRPC", async () => {
  const cwd = join(project, "examples/cpp");
  await linesOf(run("make", ["-j2"], { cwd }));
  const example = ({ grpc, env }: Target) => run(join(cwd, "build/move_and_read"), [grpc], { env });
  for (const target of [open, secure]) {
    await stopCamera(target);
    expect(await linesOf(example(target))).toEqual([
      "x is at 300",
      ...range(0, 10).map((index) => `frame ${index}: 1000 x 600, sum ${sumOf(index)}`),
    ]);
    expect(await positionOf(target, "x")).toBe(300);
  }
  expect(await example(viewer)).toEqual(REFUSED);
});
