// Packs this installation's Python package as a wheel, which is a zip file with three files of metadata.
import { createHash } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { zipSync } from "fflate";
import { parse } from "smol-toml";
import { PACKAGE_SOURCE, PROJECT_FOLDER } from "#python";

/** One date for all, so that every gateway of a release serves the same bytes. */
const FILE_DATE = new Date(2020, 0, 2);
const NOT_PACKED = /\.pyc$|^\./;

/** The table `[project]` of pyproject.toml. */
interface Project {
  name: string;
  version: string;
  description: string;
  "requires-python": string;
  dependencies: string[];
  "optional-dependencies"?: Record<string, string[]>;
}

export interface Wheel {
  fileName: string;
  bytes: Buffer;
  requiresPython: string;
  dependencies: string[];
}

function asLines(lines: string[]): Buffer {
  return Buffer.from(`${lines.join("\n")}\n`);
}

function forExtra(requirement: string, extra: string): string {
  const [what, condition] = requirement.split(";");
  return `${what}; ${condition ? `(${condition.trim()}) and ` : ""}extra == "${extra}"`;
}

function metadataOf(project: Project): Buffer {
  const extras = Object.entries(project["optional-dependencies"] ?? {});
  return asLines([
    "Metadata-Version: 2.1",
    `Name: ${project.name}`,
    `Version: ${project.version}`,
    `Summary: ${project.description}`,
    `Requires-Python: ${project["requires-python"]}`,
    ...project.dependencies.map((requirement) => `Requires-Dist: ${requirement}`),
    ...extras.flatMap(([extra, requirements]) => [
      `Provides-Extra: ${extra}`,
      ...requirements.map((requirement) => `Requires-Dist: ${forExtra(requirement, extra)}`),
    ]),
  ]);
}

/** By their paths in the wheel. */
async function packageFiles(): Promise<Record<string, Buffer>> {
  const folder = join(PACKAGE_SOURCE, "labrig");
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const packed = entries.filter((entry) => entry.isFile() && !NOT_PACKED.test(entry.name));
  const files: Record<string, Buffer> = {};
  for (const path of packed.map((entry) => join(entry.parentPath, entry.name)).sort())
    files[relative(PACKAGE_SOURCE, path).replaceAll(sep, "/")] = await readFile(path);
  return files;
}

export async function makeWheel(): Promise<Wheel> {
  const settings = parse(await readFile(join(PROJECT_FOLDER, "pyproject.toml"), "utf8"));
  const project = settings.project as unknown as Project;
  const release = `${project.name}-${project.version}`;
  const info = `${release}.dist-info`;
  const files = await packageFiles();
  files[`${info}/METADATA`] = metadataOf(project);
  files[`${info}/WHEEL`] = asLines([
    "Wheel-Version: 1.0",
    "Generator: labrig",
    "Root-Is-Purelib: true",
    "Tag: py3-none-any",
  ]);
  const records = Object.entries(files).map(
    ([path, bytes]) => `${path},sha256=${createHash("sha256").update(bytes).digest("base64url")},${bytes.length}`,
  );
  files[`${info}/RECORD`] = asLines([...records, `${info}/RECORD,,`]);
  return {
    fileName: `${release}-py3-none-any.whl`,
    bytes: Buffer.from(zipSync(files, { mtime: FILE_DATE })),
    requiresPython: project["requires-python"],
    dependencies: project.dependencies,
  };
}
