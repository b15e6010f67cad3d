// With the real venv and pip, and with no network: the packages are small wheels that are made here.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { strToU8, zipSync } from "fflate";
import { afterEach, expect, vi } from "vitest";
import { CLI, run, smallCamera, startLab, tempDir, testWith, VENV_PYTHON } from "#testing";
import { findPython, pythonStatus, readyPython, type Python } from "./index.js";

const pythonTest = testWith("simulators", "posix");
afterEach(() => vi.unstubAllEnvs());

function wheelsOf(...releases: string[]) {
  const folder = tempDir();
  for (const release of releases) {
    const [name, version] = release.split("-");
    const files = {
      [`${name}.py`]: `print("${release}")`,
      [`${release}.dist-info/METADATA`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n`,
      [`${release}.dist-info/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
      [`${release}.dist-info/RECORD`]: "",
    };
    const zipped = zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
    writeFileSync(join(folder, `${release}-py3-none-any.whl`), zipped);
  }
  return folder;
}

/** A PC whose PATH has only these shell scripts. Returns its variables, which this process gets too. */
function pcWith(programs: Record<string, string>, more: Record<string, string> = {}) {
  const home = tempDir();
  const bin = tempDir();
  for (const [name, script] of Object.entries(programs))
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const env = { PATH: bin, HOME: home, LABRIG_CACHE: home, LABRIG_PYTHON: "", PIP_NO_INDEX: "1", ...more };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  return env;
}

const STORE_STUB = "echo 'Python was not found; run without arguments to install from the Microsoft Store'; exit 49";
function pretended(version: string, hasVenv: boolean) {
  const facts = { executable: `/opt/${version}`, version, is64Bit: true, hasVenv, prefixes: [], packages: [] };
  return `echo 'labrig-probe:${JSON.stringify(facts)}'`;
}

function outputOf({ executable, argsFor, env }: Python, module: string, cwd?: string) {
  return execFileSync(executable, argsFor(module), { env, cwd, encoding: "utf8" }).trim();
}

pythonTest("on a PC with only unfit Pythons, the error says what is wrong with each", async () => {
  pcWith({ python3: STORE_STUB, python: pretended("3.8.2", true), "python3.11": pretended("3.11.2", false) });
  await expect(findPython()).rejects.toThrow(
    /No usable Python.* \/opt\/3.8.2 is Python 3.8.2, which is too old. \/opt\/3.11.2 cannot .* python3-venv/,
  );
  pcWith({ python3: STORE_STUB, python: "echo 'ImportError: damaged'; echo '<no Python frame>'; exit 1" });
  expect(await pythonStatus()).toMatchObject({
    state: "absent",
    detail: expect.stringMatching(/on this PC\. \S+python does not run \(ImportError: damaged\)\. Install/),
  });
});

pythonTest("labrig installs nothing into LABRIG_PYTHON's interpreter, and says what that lacks", async () => {
  const { HOME, PATH } = pcWith({ stub: STORE_STUB }, { LABRIG_PYTHON: `"${VENV_PYTHON}"` });
  await expect(findPython({ requirements: ["numpy", "tiny>=2"] })).rejects.toThrow(
    'lacks tiny>=2. To install it, run: labrig python install "tiny>=2"',
  );
  expect(await pythonStatus()).toMatchObject({ state: "ready", packages: { numpy: expect.any(String) } });
  // A user's file in the current folder hides no standard module.
  writeFileSync(join(HOME, "this.py"), "print('hidden')");
  expect(outputOf(await findPython(), "this", HOME)).toContain("The Zen of Python");
  expect(existsSync(join(HOME, "python"))).toBe(false);

  vi.stubEnv("LABRIG_PYTHON", join(PATH, "stub"));
  await expect(findPython()).rejects.toThrow("does not run as Python (Python was not found");
  vi.stubEnv("LABRIG_PYTHON", join(HOME, "gone"));
  expect(await pythonStatus()).toMatchObject({ state: "broken", detail: expect.stringContaining("does not exist") });
});

pythonTest(
  "the environment is made once, serves two versions, takes the lab's wheel, and outlives its Python",
  async () => {
    const wheels = wheelsOf("numpy-2.0", "core-1.0", "core-2.0", "maker-1.0");
    const gateway = `http://127.0.0.1:${(await startLab({ config: smallCamera() })).ready.http}`;
    const env = pcWith({ python3: STORE_STUB, python: `exec '${VENV_PYTHON}' "$@"` }, { PIP_FIND_LINKS: wheels });
    const folder = join(env.HOME, "python", "env");
    // What Ctrl-C leaves: a half-made folder, and the lock of a process that is gone.
    mkdirSync(join(folder, "bin"), { recursive: true });
    writeFileSync(join(folder, "bin", "python"), "");
    writeFileSync(join(env.HOME, "python", "changing.lock"), "2147483646 1");
    expect(await readyPython()).toBeUndefined();

    const install = (...words: string[]) => run(process.execPath, [CLI, "python", "install", ...words], { env });
    const both = await Promise.all([install(), install("maker", "--from", wheels)]);
    expect(both.map(({ code }) => code)).toEqual([0, 0]);
    expect(both.filter(({ stderr }) => stderr.includes("Making labrig's Python environment"))).toHaveLength(1);

    const [older, newer] = await Promise.all([
      findPython({ pinned: ["core==1.*"] }),
      findPython({ pinned: ["core==2.0"] }),
    ]);
    expect(outputOf(older, "core")).toBe("core-1.0");
    expect(outputOf(newer, "core")).toBe("core-2.0");
    expect(outputOf(newer, "maker")).toBe("maker-1.0");
    await expect(findPython({ requirements: ["absent"] })).rejects.toThrow("pip found no absent for Python 3.");

    const pip = ["-m", "pip", "install", "--no-deps", "--no-compile", "--find-links", `${gateway}/python/`, "labrig"];
    expect(await run(older.executable, pip, { env })).toMatchObject({ code: 0 });
    const look = "import importlib.metadata as m, labrig.errors; print(labrig.errors.__file__, m.requires('labrig'))";
    const [file, requires] = (await run(older.executable, ["-I", "-c", look])).stdout.split(" [");
    expect(file).toContain(folder);
    expect(readFileSync(file!, "utf8")).toContain("class LabrigError");
    expect(requires).toContain("numpy");

    rmSync(older.executable);
    symlinkSync("/uninstalled/python", older.executable);
    expect((await pythonStatus()).detail).toContain("no longer runs");
    const remade = await install();
    expect(remade).toMatchObject({ code: 0, stderr: expect.stringMatching(/run: labrig python install .*maker/) });
    expect(await readyPython()).toBeDefined();
  },
);
