// The Python client as a receiver, in a process of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { scratchDir } from "./lab.js";

const PYTHON = process.env.LABRIG_TEST_PYTHON ?? (process.platform === "linux" ? "/usr/bin/python3" : "python3");
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** `route` is "memory", or "network" for the way that pixels take to another PC. */
export async function startPythonReader(port, known, route) {
  const pagesPath = join(scratchDir(), "pages.bin");
  writeFileSync(pagesPath, Buffer.concat(known.pages));
  const child = spawn(PYTHON, [here("python_reader.py"), `127.0.0.1:${port}`, pagesPath, route], {
    stdio: ["pipe", "pipe", "inherit"],
    env: { ...process.env, PYTHONPATH: here("../../python/src") },
  });
  child.on("exit", (code) => {
    if (code) throw new Error(`The reader failed. It needs ${PYTHON} with NumPy, grpcio and protobuf.`);
  });
  const lines = createInterface({ input: child.stdout });
  await once(lines, "line");

  const receiver = async (tally) => {
    child.stdin.write("open\n");
    await once(lines, "line");
    const follow = (line) => Object.assign(tally, JSON.parse(line));
    lines.on("line", follow);
    return async () => {
      child.stdin.write("close\n");
      while (!tally.closed) await once(lines, "line");
      lines.off("line", follow);
    };
  };
  return { receiver, pid: child.pid, stop: () => child.stdin.end() };
}
