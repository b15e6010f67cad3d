// Installs and builds whatever is missing or stale. It may import nothing but Node itself: on a
// fresh clone there is nothing else.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
const INSTALL_DEADLINE_MS = 20 * 60_000;

function run(what, command, args, options = {}) {
  // Our stdout belongs to `labrig up --json` and to `npm pack --json`.
  const result = spawnSync(command, args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    timeout: INSTALL_DEADLINE_MS,
    ...options,
  });
  if (result.status === 0) return;
  console.error(`labrig: ${what} failed (${result.error?.message ?? "see the messages above"}).`);
  process.exit(1);
}

function digest(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest("hex");
}

function whenStale(stampFile, fingerprint, refresh) {
  const stamp = join(root, stampFile);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === fingerprint) return;
  refresh();
  writeFileSync(stamp, fingerprint);
}

function install() {
  // npm has just put the packages there when it runs `prepare`, except for a global install from git.
  if (process.env.npm_lifecycle_event === "prepare" && existsSync(join(root, "node_modules/typescript"))) return;
  console.error("labrig: installing packages");
  run("npm ci", "npm ci --include=dev --ignore-scripts --no-audit --no-fund --global=false --location=project", [], {
    shell: true,
  });
}

function build() {
  console.error("labrig: building");
  rmSync(join(root, "dist"), { recursive: true, force: true });
  run("generating code from proto/", process.execPath, ["node_modules/@bufbuild/buf/bin/buf", "generate"]);
  run("compiling", process.execPath, ["node_modules/typescript/bin/tsc", "--noCheck"]);
  run("packing the programs", process.execPath, ["scripts/bundle.js"]);
  const kernels =
    "libs/kernels/assembly/index.ts --outFile dist/libs/kernels/kernels.wasm -O3 --enable simd --runtime stub --noAssert";
  run("compiling the kernels", process.execPath, ["node_modules/assemblyscript/bin/asc.js", ...kernels.split(" ")]);
  const vite = ["node_modules/vite/bin/vite.js", "build", "console"];
  // Under a test runner's NODE_ENV, Vite would bundle React's slow development build.
  run("building the console", process.execPath, vite, { env: { ...process.env, NODE_ENV: "production" } });
  chmodSync(join(root, "dist/cli/main.js"), 0o755);
}

function sources() {
  return ["cli", "console", "docs", "drivers", "libs", "proto", "services"]
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter((file) => /\.(tsx?|proto|css|html|svg|md|config\.js)$/.test(file) && !/(\.test|_pb)\.ts$/.test(file))
    .sort();
}

export function prepare() {
  const [major, minor] = process.versions.node.split(".").map(Number);
  if (major < 20 || (major === 20 && minor < 19)) {
    console.error(`labrig: Node ${process.versions.node} is too old. Install 20.19 or later from https://nodejs.org.`);
    process.exit(1);
  }
  whenStale("node_modules/.labrig-installed", digest(["package-lock.json"]), install);
  whenStale(
    "dist/.labrig-built",
    digest(["package-lock.json", "tsconfig.json", "scripts/bundle.js", ...sources()]),
    build,
  );
}
