// Each file in names/ lists public names of one kind. A line begins with the release that brought it, or with "new".
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { DRIVERS } from "#drivers";
import { ROOT, type TestLab } from "#testing";
import { createProgram } from "../../cli/program.js";
import { labFileSchema } from "../../libs/config/schema.js";
import { formShape } from "../../libs/plugin/form.js";
import { planShape } from "../../services/scan/plan/schema.js";
import { listCommands } from "./listing/commands.js";
import { listExports } from "./listing/exports.js";
import { listKeys } from "./listing/keys.js";
import { listCamControlNames, listMetrics, listRoutes, listValues, watchSubjects } from "./listing/running-lab.js";
import { runTour, startTourLab } from "./tour-lab.js";

const UNRELEASED = "new";

function readList(path: string) {
  const lines = existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : [];
  return new Map(lines.map((line) => [line.slice(line.indexOf("\t") + 1), line.slice(0, line.indexOf("\t"))]));
}

/** Vitest's `--update` adds the new names to the list. It never takes a released one away. */
async function expectListed(kind: string, names: string[]) {
  const path = join(import.meta.dirname, "names", `${kind}.tsv`);
  const releaseOf = readList(path);
  const today = new Set(names);
  const gone = [...releaseOf].filter(([name, release]) => release !== UNRELEASED && !today.has(name));
  expect(gone, "These were released, so they have to keep working").toEqual([]);
  const lines = [...today].sort().map((name) => `${releaseOf.get(name) ?? UNRELEASED}\t${name}\n`);
  await expect(lines.join("")).toMatchFileSnapshot(path, "To accept new names: npm run test:release -- --update");
}

let lab: TestLab;
let subjectsSoFar: Awaited<ReturnType<typeof watchSubjects>>;

beforeAll(async () => {
  lab = await startTourLab();
  subjectsSoFar = await watchSubjects(lab);
  // Some values, subjects and metrics appear only with use.
  await runTour(ROOT, lab);
  await expect(lab.lab.plugin("absent")).rejects.toMatchObject({ code: "not_found" });
}, 180_000);

test("the exports and their types", () => expectListed("exports", listExports(ROOT)));

test("the commands and flags", () => expectListed("commands", listCommands(createProgram())));

test("the keys of configs, plans and forms", () =>
  expectListed("keys", [
    ...listKeys("config", labFileSchema(DRIVERS.builtIn)),
    ...listKeys("plan", planShape),
    ...listKeys("form", formShape),
  ]));

test("the routes", async () => expectListed("routes", await listRoutes(lab)));

test("the subjects", async () => expectListed("subjects", await subjectsSoFar((await lab.lab.devices()).length)));

test("the names on the cam-control port", async () => expectListed("cam-control", await listCamControlNames(lab)));

test("the metrics and their labels", async () => expectListed("metrics", await listMetrics(lab)));

test("the values of devices and filters", async () => expectListed("values", await listValues(lab)));
