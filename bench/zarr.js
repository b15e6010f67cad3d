// The OME-Zarr writer beside tensorstore and acquire-zarr, with the same frames, to a RAM disk. LABRIG_BENCH_PYTHON
// names a Python that has those two and NumPy.
import { spawnSync } from "node:child_process";
import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatNamed } from "#storage";
import { scratchDir } from "./kit/lab.js";
import { figure, median, report } from "./kit/report.js";

const PYTHON = process.env.LABRIG_BENCH_PYTHON ?? "python3";
const SIDE = 1024;
const FRAMES_PER_WRITE = 8;
const FRAMES = 200;
const ROUNDS = 5;
const MEAN_COUNTS = 1000;
const ROWS = [
  { work: "plain", format: "zarr", peers: ["tensorstore", "acquire-zarr"] },
  { work: "pyramid", format: "zarr-pyramid", peers: ["acquire-zarr"] },
  { work: "compressed", format: "zarr-compressed", peers: ["tensorstore", "acquire-zarr"] },
];

/** Shot noise, which at this many counts is as good as normal. */
function noisyPixel() {
  const normal = Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  return MEAN_COUNTS + Math.sqrt(MEAN_COUNTS) * normal;
}

const frame = { dtype: "u16", width: SIDE, height: SIDE };
const bytes = new Uint8Array(new Uint16Array(FRAMES_PER_WRITE * SIDE * SIDE).map(noisyPixel).buffer);
const totalBytes = (bytes.length * FRAMES) / FRAMES_PER_WRITE;
const folder = scratchDir();
const store = join(folder, "run.ome.zarr");
const framesPath = join(folder, "frames.bin");
writeFileSync(framesPath, bytes);

async function oursS(format) {
  const startMs = performance.now();
  const writer = await formatNamed(format).open(store, { mode: "create", frame, settings: {}, warn: console.warn });
  const block = { ...frame, bytes, count: FRAMES_PER_WRITE, acquisitionId: 1, periodS: 1 };
  for (let first = 0; first < FRAMES; first += FRAMES_PER_WRITE)
    await writer.write([{ ...block, firstIndex: first, timestampS: first }]);
  await writer.close();
  return (performance.now() - startMs) / 1000;
}

function peerS(peer, work) {
  const script = fileURLToPath(new URL("zarr_peers.py", import.meta.url));
  const { status, stdout, stderr } = spawnSync(PYTHON, [script, peer, work, framesPath, store, SIDE, FRAMES]);
  if (status === 0) return Number(stdout);
  throw new Error(`Set LABRIG_BENCH_PYTHON to a Python with numpy, tensorstore and acquire-zarr.\n${stderr}`);
}

/** In MB/s of frames, and the share of their size that the store has. */
async function measure(write) {
  // Memory that has lain unused is slow on a virtual machine.
  writeFileSync(store, Buffer.alloc(1.5 * totalBytes, 1));
  rmSync(store);
  const rate = totalBytes / 1e6 / (await write());
  const sizes = readdirSync(store, { recursive: true }).map((name) => statSync(join(store, name)).size);
  rmSync(store, { recursive: true });
  return { rate, share: sizes.reduce((sum, size) => sum + size) / totalBytes };
}

for (const { work, format, peers } of ROWS) {
  for (const peer of peers) {
    const ours = [];
    const theirs = [];
    while (ours.length < ROUNDS) {
      ours.push(await measure(() => oursS(format)));
      theirs.push(await measure(() => peerS(peer, work)));
    }
    const rateOf = (rounds) => median(rounds.map(({ rate }) => rate));
    const note = `(size ${figure(ours[0].share)}x the frames', theirs ${figure(theirs[0].share)}x)`;
    report(`OME-Zarr, ${work}, beside ${peer}`, rateOf(ours), rateOf(theirs), "MB/s", { atLeast: 1, note });
  }
}
