// Other people's clients and readers, against ours.
import { join } from "node:path";
import { expect } from "vitest";
import { python, range, run, smallCamera, startLab, tempDir, testWith } from "#testing";

const WRITE_STACK = `
path, dtype, shape, options = sys.argv[1], np.dtype(sys.argv[2]), json.loads(sys.argv[3]), json.loads(sys.argv[4])
random = np.random.default_rng(1)
pixels = random.normal(0, 1e3, shape) if dtype.kind == "f" else random.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, endpoint=True)
tifffile.imwrite(path, pixels.astype(dtype), photometric="minisblack", **options)`;

async function tiffStack(dtype: string, shape: number[], options = {}) {
  const path = join(tempDir(), "stack.tif");
  await python(WRITE_STACK, path, dtype, JSON.stringify(shape), JSON.stringify(options));
  return path;
}

const allEqual = (count: number, dtype: string) => range(0, count).map((index) => [index, dtype, true]);

testWith("python", "grpc")(
  "Python's TCP and gRPC clients get the pixels that tifffile reads, in frames of over 4 MB",
  async () => {
    const path = await tiffStack("u2", [3, 1500, 1600], { byteorder: ">" });
    const { lab, ready } = await startLab({ flags: ["--replay", path] });
    for (const protocol of ["tcp", "grpc"]) {
      expect(await python("compare_frames.py", protocol, ready[protocol], path, 5)).toEqual(allEqual(5, "<u2"));
      await (await lab.camera()).stop();
    }
  },
);

testWith("python", "tiffcp")("TIFF stacks of every kind replay as tifffile reads them", async () => {
  const shape = [3, 37, 50];
  const plain = await tiffStack("u2", shape);
  const floats = await tiffStack("f4", shape);
  const converted = async (source: string, ...flags: string[]) => {
    const path = join(tempDir(), "converted.tif");
    expect((await run("tiffcp", [...flags, source, path])).code).toBe(0);
    return { path, source };
  };
  const written = async (dtype: string, options: object) => ({
    path: await tiffStack(dtype, shape, options),
    source: "",
  });
  const cases = [
    ["|u1", await written("u1", { compression: "zlib" })],
    ["<u4", await written("u4", { bigtiff: true, byteorder: ">" })],
    ["<i4", await written("i4", { tile: [16, 32] })],
    ["<f8", await written("f8", { byteorder: ">" })],
    ["<u2", await converted(plain, "-c", "lzw", "-r", "8")],
    ["<u2", await converted(plain, "-c", "lzw:2", "-B")],
    ["<u2", await converted(plain, "-c", "packbits")],
    ["<f4", await converted(floats, "-c", "zip:3")],
  ] as const;
  const config = cases
    .map(([, { path }], at) => `[cameras.c${at}]\ndriver = "replay"\nring_mb = 1\nfile = '${path}'\n`)
    .join("");
  const { ready } = await startLab({ config, flags: ["--only", "camera,gateway"] });
  for (const [at, [dtype, { path, source }]] of cases.entries()) {
    expect(
      await python("compare_frames.py", "tcp", ready.tcp_ports[`c${at}`], source || path, 4),
      `case ${at}`,
    ).toEqual(allEqual(4, dtype));
  }
});

testWith("python")("tifffile and NumPy read our recordings back pixel for pixel", async () => {
  const path = await tiffStack("u2", [5, 33, 21]);
  const { lab, file } = await startLab({ flags: ["--replay", path] });
  const camera = await lab.camera();
  await camera.configure({ exposureS: 0.001 });
  const read = `
import ast
path, source = sys.argv[1], tifffile.imread(sys.argv[2])
settings = dict(line.rstrip("\\n").split("\\t", 1) for line in open(path.rsplit(".", 1)[0] + "_settings.dat"))
raw = path.endswith(".bin")
frames = np.fromfile(path, settings["save/frame/dtype"]).reshape(-1, *ast.literal_eval(settings["save/frame/shape"])) if raw else tifffile.imread(path)
expected = source[(int(settings["save/first_frame_index"]) + np.arange(12)) % 5]
print(json.dumps([bool(np.array_equal(frames, expected)), frames.dtype.str, None if raw else tifffile.TiffFile(path).is_bigtiff]))`;
  for (const [name, big] of [
    ["a.bin", null],
    ["b.tiff", false],
    ["c.btf", true],
  ] as const) {
    await camera.record({ path: name, frames: 12 });
    expect(await python(read, file(name), path)).toEqual([true, "<u2", big]);
  }
});

testWith("python")("the live blur matches SciPy", async () => {
  const path = await tiffStack("u2", [3, 61, 47]);
  const { lab, file } = await startLab({ flags: ["--replay", path] });
  const camera = await lab.camera();
  const filters = await lab.filters();
  await camera.start();
  const compare = `
from scipy.ndimage import gaussian_filter
frame = tifffile.imread(sys.argv[1])[int(sys.argv[3]) % 3].astype(float)
print(np.abs(np.fromfile(sys.argv[2]).reshape(frame.shape) - gaussian_filter(frame, float(sys.argv[4]))).max() / np.ptp(frame))`;
  for (const width of [2, 0.7, 30]) {
    await filters.load("blur", { width });
    const { firstIndex } = await camera.snapshot({ path: `${width}.bin`, source: "filtered" });
    expect(await python(compare, path, file(`${width}.bin`), firstIndex!, width)).toBeLessThan(1e-5);
  }
});

testWith("grpc")("a generated gRPC client reaches every service, with errors, reflection and health", async () => {
  const { ready } = await startLab({ config: smallCamera('[stages.xy]\ndriver = "simulated"') });
  expect(await python("grpc_tour.py", ready.grpc)).toEqual({
    kinds: ["camera", "filters", "gateway", "scan", "stage"],
    exposure: 0.005,
    event: 0.005,
    value: 1,
    moves: [25, 25],
    recording: ["VERDICT_COMPLETE", 4],
    filtered: [[48, 64]],
    outside: ["PERMISSION_DENIED", "forbidden", expect.stringMatching(/µ\.bin.*--save-root/)],
    absent: ["UNAVAILABLE", "unavailable", expect.stringContaining('"other"')],
    wildcard: ["INVALID_ARGUMENT", "invalid_argument", expect.stringContaining("not a device name")],
    health: [8, 1],
    services: [
      "grpc.health.v1.Health",
      ..."Calibration Camera Chunk Device File Filters Frames Images Lease Mosaic Plugin Preset Scan Stage Viewing"
        .split(" ")
        .map((name) => `labrig.v1.${name}Service`),
    ],
    reflected: ["device", "kind", "values"],
  });
});
