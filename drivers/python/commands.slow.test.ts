// labrig new driver --python, labrig driver test and labrig doctor, as a new user meets them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { CLI, PYTHON, run, tempDir, testWith, works } from "#testing";

const test = testWith({ install: "python3-numpy", present: () => works(PYTHON, "-c", "import numpy") });

function newFolder() {
  const cwd = tempDir();
  const env = { LABRIG_PYTHON: PYTHON, LABRIG_CACHE: join(cwd, "cache") };
  return {
    labrig: (...words: string[]) => run(process.execPath, [CLI, ...words], { cwd, env }),
    write: (name: string, text: string) => writeFileSync(join(cwd, name), text),
  };
}

for (const [kind, flags] of Object.entries({ camera: [], stage: ["--move"], instrument: ["--set", "power=5"] }))
  test(`a new ${kind} passes its contract`, async () => {
    const { labrig } = newFolder();
    const made = await labrig("new", "driver", kind, "--kind", kind, "--python", "--json");
    expect(JSON.parse(made.stdout).config).toMatch(new RegExp(`driver = "python"\nclass = "${kind}:My\\w+"$`));
    const { stdout } = await labrig("driver", "test", `${kind}.py`, ...flags, "--json");
    const results = (JSON.parse(stdout).checks as { result: string; detail: string }[]).filter(
      ({ result }) => result !== "skipped",
    );
    expect(results.filter(({ result }) => result !== "ok")).toEqual([]);
    expect(results.length).toBeGreaterThan(3);
  });

test("a fault that fails several checks is told once, with the lines of its traceback", async () => {
  const { labrig, write } = newFolder();
  write("cam.py", "from labrig.driver import Camera\nclass Cam(Camera):\n  def __init__(self): 1 / 0\n");
  const { code, stdout } = await labrig("driver", "test", "cam.py");
  expect(stdout).toMatch(/^FAILED .*ZeroDivisionError.*\n +Traceback.*\n +File .*cam\.py", line 3/);
  expect(stdout.match(/ZeroDivisionError/g)).toHaveLength(1);
  expect(stdout).toMatch(/^FAILED .*: As above\.\nThe driver has failed/m);
  expect(code).toBe(1);
});

test("a stage whose move waits for its end is told of blocking_s", async () => {
  const { labrig, write } = newFolder();
  await labrig("new", "driver", "my-stage", "--kind", "stage", "--python");
  write("slow.py", "import time, my_stage\nclass Slow(my_stage.MyStage):\n  def move(self, _): time.sleep(99)\n");
  const { stdout } = await labrig("driver", "test", "slow.py:Slow", "--move");
  expect(stdout).toMatch(/^FAILED .*move of "test" .* within 2\.5 s\. .*set blocking_s/m);
});

test("doctor imports each class, and names what is wrong with it", async () => {
  const { labrig, write } = newFolder();
  await labrig("new", "driver", "my-laser", "--kind", "instrument", "--python");
  write("typo.py", "def open(:\n");
  const classes = {
    "instruments.good": "my_laser:MyLaser",
    "instruments.absent": "nowhere:Laser",
    "instruments.misspelt": "my_laser:Lazer",
    "instruments.typo": "typo:Laser",
    "stages.other": "my_laser:MyLaser",
  };
  const tables = Object.entries(classes).map(([table, name]) => `[${table}]\ndriver = "python"\nclass = "${name}"\n`);
  write("lab.toml", `[lab]\ndata = "data"\n${tables.join("")}`);
  const { code, stdout } = await labrig("doctor", "--config", "lab.toml");
  expect(code).toBe(1);
  expect(stdout).toMatch(/good: Python class.*my_laser:MyLaser loads in Python 3/);
  expect(stdout).toMatch(/absent: Python class.*There is no nowhere\.py in /);
  expect(stdout).toMatch(/misspelt: Python class.*my_laser\.py has no class Lazer\. It has MyLaser\./);
  expect(stdout).toMatch(/typo: Python class.*SyntaxError[^]*typo\.py", line 1/);
  expect(stdout).toMatch(/other: Python class.*the config needs that of a stage/);
});
