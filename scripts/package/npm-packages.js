// The npm packages in an archive. npm checks each against its hash in package-lock.json.
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { root } from "../prepare.js";
import { cachedFolder, run } from "./tools.js";

/** The build packs these into labrig's programs, and no library that users' code loads imports them. */
const ONLY_IN_PROGRAMS = ["@fastify/websocket", "cli-progress", "commander", "fastify"];
/** Explorer unpacks only some tens of files a second, so what no program reads is left out. yaml has code in dist/doc. */
const UNUSED_FOLDER = /(^|\/)(\.[^/]+|tests?|__tests__|examples?|benchmarks?|(?<!dist\/)docs?)$/;
const UNUSED_FILE = /\.(map|md|markdown|[cm]?ts|flow|c|cc|cpp|h|hh|hpp|gypi?|S|asm|inc|tsbuildinfo)$/;
/** An editor needs these packages' types in order to check users' code against labrig's. */
const WANTED_TYPES = /^(@bufbuild\/protobuf\/dist\/esm|nats|zod)\/.*\.d\.ts$/;

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

/** The folder of a project that has labrig's production packages for a platform, whole. */
export function installPackages({ os }) {
  const lock = readFileSync(join(root, "package-lock.json"), "utf8");
  return cachedFolder("packages", [os, lock], (folder) => {
    for (const file of ["package.json", "package-lock.json"]) copyFileSync(join(root, file), join(folder, file));
    const target = [`--os=${os}`, "--cpu=x64", "--libc=glibc"];
    const flags = ["--omit=dev", "--ignore-scripts", "--no-bin-links", "--no-audit", "--no-fund", "--prefer-offline"];
    run("npm", ["ci", "--prefix", folder, ...target, ...flags], { cwd: folder });
  });
}

/** Each package in that project, as `{ name, version, license, author, folder }`. */
export function npmComponents(project) {
  return Object.keys(readJson(join(project, "package-lock.json")).packages)
    .map((place) => join(project, place))
    .filter((folder) => folder !== project && existsSync(join(folder, "package.json")))
    .map((folder) => {
      const { name, version, license, author } = readJson(join(folder, "package.json"));
      return { name, version, license, author, folder };
    });
}

/** Where Node finds the package `name` from the package at `place`, if it is installed. */
function resolvePlace(project, place, name) {
  const candidate = join(place, "node_modules", name);
  if (existsSync(join(project, candidate))) return candidate;
  if (place === "") return undefined;
  return resolvePlace(project, place.replace(/\/?node_modules\/(@[^/]+\/)?[^/]+$/, ""), name);
}

/** The places, such as node_modules/zod, of the packages that are loaded from their own files. */
function loadedPlaces(project) {
  const { packages } = readJson(join(project, "package-lock.json"));
  const places = new Set([""]);
  for (const place of places) {
    const { dependencies, optionalDependencies, peerDependencies } = packages[place];
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      if (name.startsWith("@types/") || (place === "" && ONLY_IN_PROGRAMS.includes(name))) continue;
      const found = resolvePlace(project, place, name);
      if (found) places.add(found);
    }
  }
  places.delete("");
  return places;
}

function isUsed(path, { os }) {
  const prebuiltFor = /\/prebuilds\/([^/]+)/.exec(path)?.[1];
  if (prebuiltFor && prebuiltFor !== `${os}-x64`) return false;
  return WANTED_TYPES.test(path) || !(UNUSED_FOLDER.test(path) || UNUSED_FILE.test(path));
}

/** Copies what labrig loads of the project's packages into `app`. */
export function copyPackages(project, platform, app) {
  const modules = join(project, "node_modules");
  for (const place of loadedPlaces(project)) {
    const from = join(project, place);
    for (const entry of readdirSync(from).filter((name) => name !== "node_modules"))
      cpSync(join(from, entry), join(app, place, entry), {
        recursive: true,
        filter: (path) => isUsed(relative(modules, path), platform),
      });
  }
}
