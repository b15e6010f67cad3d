// What a driver in Python costs: its frames against a bare Python loop that writes them, and its moves against a
// driver in JavaScript.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findPython } from "#python";
import { withLab } from "./kit/lab.js";
import { ROOM_BYTES } from "./kit/ram-disk.js";
import { figure, median, medianMs, report } from "./kit/report.js";

const KIT = fileURLToPath(new URL("kit", import.meta.url));
const ROUNDS = 5;
const MOVES = 1000;
const python = await findPython();

const table = (name, className, more = "") =>
  `[${name}]\ndriver = "python"\nclass = "fast_devices:${className}"\nfolder = ${JSON.stringify(KIT)}\n${more}\n`;

function bareLoopS(side, frames, path) {
  const args = [join(KIT, "fast_devices.py"), side, frames, path].map(String);
  const seconds = Number(execFileSync(python.executable, args, { env: python.env }));
  rmSync(path);
  return seconds;
}

async function recordingS(camera, frames) {
  const startMs = performance.now();
  // It fails unless every frame is saved.
  const { path } = await camera.record({ path: "run.bin", frames, onConflict: "overwrite" });
  const seconds = (performance.now() - startMs) / 1000;
  rmSync(path);
  return seconds;
}

async function framesRow(side) {
  const frameBytes = 2 * side * side;
  const frames = Math.min(Math.floor(Math.min(ROOM_BYTES, 2e9) / frameBytes), 100_000);
  const config = table("cameras.main", "FastCamera", `args = { side = ${side} }`);
  await withLab({ config }, async ({ lab, dataDir }) => {
    const camera = await lab.camera();
    const bare = [];
    const ours = [];
    for (let round = 0; round < ROUNDS; round++) {
      bare.push(bareLoopS(side, frames, join(dataDir, "bare.bin")));
      ours.push(await recordingS(camera, frames));
    }
    const rateOf = (times) => (frames * frameBytes) / median(times) / 1e6;
    const note = `(${figure(frames / median(ours))} frames/s)`;
    report(`Recording ${side}x${side} from a Python driver`, rateOf(ours), rateOf(bare), "MB/s", { note });
  });
}

async function movesRow() {
  const inJavaScript = `[stages.javascript]\ndriver = ${JSON.stringify(join(KIT, "fast-stage.js"))}\n`;
  await withLab({ config: table("stages.python", "FastStage") + inJavaScript }, async ({ lab }) => {
    const moveMs = async (name) => {
      const stage = await lab.stage(name);
      return medianMs(MOVES, () => stage.move({ z: 1 }, { relative: true }));
    };
    // The service has to be warm for both.
    await moveMs("javascript");
    report("A move through a Python driver", await moveMs("python"), await moveMs("javascript"), "ms");
  });
}

for (const side of [2048, 512, 64]) await framesRow(side);
await movesRow();
