import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, vi } from "vitest";
import { messageOf } from "#base";
import { PYTHON, tempDir, testWith, until, works } from "#testing";
import { HostKeeper } from "./keeper.js";
import { openStage } from "./stage.js";

const test = testWith({ install: "python3-numpy", present: () => works(PYTHON, "-c", "import numpy") });

async function giveUpOn(failingCode: string) {
  vi.stubEnv("LABRIG_PYTHON", PYTHON);
  const folder = tempDir();
  writeFileSync(join(folder, "off.py"), `print(".", end="", file=open("tries.txt", "a"), flush=True)\n${failingCode}`);
  const hostFolder = join(folder, "host");
  const python = { class: "off:Scope", folder, retriesS: [0], group: { name: "scope", device: "XY" } };
  const keeper = new HostKeeper("scope", python, hostFolder);
  onTestFinished(() => keeper.stop());
  await keeper.start();
  const config = { driver: "python", traits: { source: "hardware", storedAs: "python", python, hostFolder } } as const;
  const failure = () => openStage("XY", config).then(() => "It opened.", messageOf);
  await until(async () => (await failure()).includes("tries no more"), "the keeper to give up");
  return { failure: await failure(), tries: readFileSync(join(folder, "tries.txt"), "utf8").length };
}

test("a class with a list of retries is tried only that often", async () => {
  const failure = expect.stringMatching(/OSError: Off[^]*has tried 2 times/);
  expect(await giveUpOn('raise OSError("Off")')).toEqual({ failure, tries: 2 });
});

test("such a class is not tried for ever if it crashes as it opens", async () => {
  const failure = expect.stringMatching(/crashed: Aborted[^]*has tried 5 times/);
  expect(await giveUpOn("import os; os.abort()")).toEqual({ failure, tries: 5 });
});
