// The ways in which people get labrig, each from a clone of the last commit.
import { copyFileSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { isRunning } from "#support";
import { ROOT, run, startLab, tempDir, testWith, until } from "#testing";

// These alone reach a registry.
if (process.env.LABRIG_TEST_CA_CERTS) process.env.NODE_EXTRA_CA_CERTS = process.env.LABRIG_TEST_CA_CERTS;

async function succeed(command: string, args: string[], cwd: string, env = {}) {
  const result = await run(command, args, { cwd, env });
  expect(result, `${command} ${args.join(" ")}`).toMatchObject({ code: 0 });
  return result.stdout;
}

async function freshClone() {
  const folder = tempDir();
  await succeed("git", ["clone", "--quiet", ROOT, "."], folder);
  return folder;
}

async function worksWhenInstalled(source: string) {
  const project = tempDir();
  writeFileSync(join(project, "package.json"), "{}");
  await succeed("npm", ["install", "--no-audit", source], project);
  const { ready } = await startLab({ command: [join(project, "node_modules/.bin/labrig"), "up"], cwd: project });
  copyFileSync(join(ROOT, "examples/move-and-record.mjs"), join(project, "script.mjs"));
  expect(
    (await succeed(process.execPath, ["script.mjs"], project, { LABRIG_BROKER: ready.broker })).match(/complete/g),
  ).toHaveLength(3);
}

testWith("posix")("npm start works alone on a fresh clone with only Node, and killing npm leaves nothing", async () => {
  const cwd = await freshClone();
  const env = { LABRIG_NATS_SERVER: "", PATH: `${dirname(process.execPath)}:/usr/bin:/bin` };
  const { lab, child, ready } = await startLab({ command: ["npm", "start", "--"], cwd, env });
  expect(await (await lab.camera()).record({ frames: 2 })).toMatchObject({ verdict: "complete" });
  child.kill("SIGKILL");
  await until(() => !Object.values<number>(ready.pids).some((pid) => isRunning(pid)), "every process to end");
});

testWith("posix")("it runs when installed from npm pack", async () => {
  const clone = await freshClone();
  await succeed("npm", ["pack"], clone);
  await worksWhenInstalled(
    join(
      clone,
      readdirSync(clone).find((name) => name.endsWith(".tgz"))!,
    ),
  );
});

testWith("posix")("it runs when installed from a git URL", async () => {
  await worksWhenInstalled(`git+${pathToFileURL(await freshClone()).href}`);
});
