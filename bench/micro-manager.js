// The rate at which Micro-Manager's demo camera is recorded with no frame lost, beside a bare Python loop.
import { execFileSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { scratchDir, withLab } from "./kit/lab.js";
import { ROOM_BYTES } from "./kit/ram-disk.js";
import { figure, HOLD_S, median, report } from "./kit/report.js";

const VENV = process.env.LABRIG_TEST_VENV ?? join(homedir(), ".cache/labrig-tests/venv");
const PYTHON = process.env.LABRIG_PYTHON ?? join(VENV, "bin/python");
const BASELINE = fileURLToPath(new URL("micro_manager_baseline.py", import.meta.url));
const ROUNDS = 3;
const SHORTEST_EXPOSURE_MS = 0.01;
/** If frames are lost at the camera's top speed, it is slowed to these shares of the bare loop's rate, until none is. */
const SHARES = [1, 0.9, 0.8, 0.65, 0.5];

const python = (...args) => execFileSync(PYTHON, args.map(String), { encoding: "utf8" }).trim();
const folder = python("-c", "import mm_test_adapters; print(mm_test_adapters.device_adapter_path())");

/** With FastImage the camera repeats one image, and spends no time on drawing. */
const cfgFor = (side) => `Device,Camera,DemoCamera,DCam
Property,Core,Initialize,1
Property,Core,Camera,Camera
Property,Camera,OnCameraCCDXSize,${side}
Property,Camera,OnCameraCCDYSize,${side}
Property,Camera,PixelType,16bit
Property,Camera,FastImage,1
`;

/** Frames a second, from the request to the verdict. Undefined if a frame was lost. */
async function recordedRate(camera, frames) {
  const started = await camera.startRecording({ path: "run.bin", frames, onConflict: "overwrite" });
  const startMs = performance.now();
  const isComplete = await camera.waitForRecording(started.id).then(
    ({ verdict }) => verdict === "complete",
    () => false,
  );
  const tookS = (performance.now() - startMs) / 1000;
  await camera.stop();
  rmSync(started.path);
  return isComplete ? frames / tookS : undefined;
}

async function row(side) {
  const scratch = scratchDir();
  const cfg = join(scratch, "camera.cfg");
  writeFileSync(cfg, cfgFor(side));
  const frameBytes = 2 * side * side;
  const bareRate = (frames) => {
    const file = join(scratch, "bare.bin");
    const { framesPerS } = JSON.parse(python(BASELINE, folder, cfg, file, frames, SHORTEST_EXPOSURE_MS));
    rmSync(file);
    return framesPerS;
  };
  const guess = bareRate(200);
  const frames = Math.floor(Math.min((guess * HOLD_S) / ROUNDS, ROOM_BYTES / frameBytes));
  const config = `[micro_manager.scope]\nconfig = ${JSON.stringify(cfg)}\nfolder = ${JSON.stringify(folder)}\n`;

  await withLab({ config, env: { LABRIG_PYTHON: PYTHON } }, async ({ lab }) => {
    const camera = await lab.camera();
    // The ring's memory has to be touched once too.
    await recordedRate(camera, Math.min(frames, 600));
    for (const exposureMs of [SHORTEST_EXPOSURE_MS, ...SHARES.map((share) => 1000 / (share * guess))]) {
      await camera.configure({ exposureS: exposureMs / 1000 });
      const ours = [];
      const bare = [];
      while (ours.length < ROUNDS && !ours.includes(undefined)) {
        bare.push(bareRate(frames));
        ours.push(await recordedRate(camera, frames));
      }
      if (ours.includes(undefined)) continue;
      const note = `(${figure((median(ours) * frameBytes) / 1e6)} MB/s, ${frames} frames of ${figure(exposureMs)} ms)`;
      const title = `Recording Micro-Manager's demo camera, ${side}x${side}`;
      return report(title, median(ours), median(bare), "frames/s", { atLeast: 0.8, note });
    }
    console.log(`Every recording of ${side}x${side} lost frames: NOT MET`);
  });
}

await row(512);
await row(1024);
await row(2048);
