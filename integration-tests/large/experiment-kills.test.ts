import { testWith } from "#testing";
import {
  expectSameFiles,
  OME_READERS,
  readScans,
  runWithKills,
  startMicroscope,
} from "../../libs/testing/example-experiment.js";

const RUNS = Number(process.env.LABRIG_KILL_RUNS ?? 12);

// Each has a lab of its own, since the sample bleaches and a service that keeps dying is restarted ever more slowly.
for (let seed = 1; seed <= RUNS; seed++)
  testWith(OME_READERS)(
    `the example experiment resumes to the same files after the kills of seed ${seed}`,
    async () => {
      const rig = await startMicroscope();
      await runWithKills(rig, "whole", seed, []);
      await runWithKills(rig, "killed", 7919 * seed, ["scan", "camera", "scan", "camera", "scan"]);
      const [whole, killed] = await readScans(rig, ["whole", "killed"]);
      expectSameFiles(killed!, whole!);
    },
  );
