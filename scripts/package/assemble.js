// Lays out the folder that an archive holds.
import { chmodSync, copyFileSync, cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { root } from "../prepare.js";
import { nodeProgram } from "./downloads.js";
import { brokerProgram, launcherProgram } from "./go-programs.js";
import { licenses } from "./licenses.js";
import { copyPackages, installPackages } from "./npm-packages.js";
import { PLATFORMS } from "./platforms.js";
import { run } from "./tools.js";

const MANUAL = ["README.md", "deploy", "docs", "examples", "proto"];

function copyProgram(from, to) {
  copyFileSync(from, to);
  chmodSync(to, 0o755);
}

/** The Notepad of older Windows knows only its own line ends. */
function writeText({ os }, path, text) {
  writeFileSync(path, text.replace(/\r?\n/g, os === "win32" ? "\r\n" : "\n"));
}

/** Copies only what git tracks, so that no leftover of a trial gets into an archive. */
function copySources(paths, into) {
  const files = run("git", ["ls-files", "-z", "--cached", "--", ...paths], { cwd: root }).split("\0");
  for (const file of files.filter(Boolean)) cpSync(join(root, file), join(into, file));
}

function copyBuild(app) {
  const dist = join(root, "dist");
  const isUnused = (path) => /^\.|^(cli|services)\/.*\.d\.ts$/.test(relative(dist, path));
  cpSync(dist, join(app, "dist"), { recursive: true, filter: (path) => !isUnused(path) });
  const { name, version, type, exports, imports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  writeFileSync(join(app, "package.json"), `${JSON.stringify({ name, version, type, exports, imports }, null, 2)}\n`);
  copySources(["proto", "python/pyproject.toml", "python/src"], app);
}

function copyLaunchers(platform, folder) {
  if (platform.os === "win32") {
    copyProgram(launcherProgram(platform, "command"), join(folder, "labrig.exe"));
    copyProgram(launcherProgram(platform, "start"), join(folder, "Start labrig.exe"));
  } else {
    copyProgram(new URL("linux/labrig", import.meta.url), join(folder, "labrig"));
    copyProgram(new URL("linux/start-labrig", import.meta.url), join(folder, "start-labrig"));
  }
}

/** Fills `folder` for a platform such as "windows-x64", from dist/ as it was last built. */
export function assemble(platformName, folder) {
  const platform = PLATFORMS[platformName];
  const app = join(folder, "app");
  mkdirSync(join(app, "bin"), { recursive: true });
  copyProgram(nodeProgram(platform), join(app, "bin", `node${platform.exe}`));
  copyProgram(brokerProgram(platform), join(app, "bin", `nats-server${platform.exe}`));
  copyBuild(app);
  const project = installPackages(platform);
  copyPackages(project, platform, app);
  copyLaunchers(platform, folder);
  copySources(MANUAL, folder);
  writeText(
    platform,
    join(folder, "Read me first.txt"),
    readFileSync(new URL(`${platform.goos}/read-me-first.txt`, import.meta.url), "utf8"),
  );
  writeText(platform, join(folder, "LICENSES.txt"), licenses(platform, project));
}
