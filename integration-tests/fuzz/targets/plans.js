import assert from "node:assert/strict";
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { positionList } from "../../../dist/services/scan/plan/position-list.js";
import { readPlan } from "../../../dist/services/scan/plan/read-plan.js";
import { parsePosList } from "../../../dist/services/scan/plan/version2/pos-list.js";
import { hostileText } from "../inputs.js";
import { unlessRefused } from "../outcome.js";

const textOf = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
const PLANS = ["examples/scan.toml", "examples/experiment.toml"].map(textOf);
const POS_LISTS = ["1.4", "2"].map((version) => textOf(`services/scan/plan/version2/samples/version-${version}.pos`));
const SEQUENCES = [
  "channels:\n- config: GFP\n  exposure: 5\ngrid_plan:\n  rows: 2\n  columns: 3\n  mode: spiral\nz_plan:\n  range: 2\n  step: 0.5\n",
  '{"stage_positions":{"plate":96,"a1_center_xy":[1,2],"selected_wells":[[0],[3]]},"time_plan":{"interval":"PT1S","loops":2}}',
];
const LISTS = [
  "x,xy.y (mm),name\n1.5,-2,a\n3,4e2,b\n",
  "X [mm];name\r\n1,5;well\r\n",
  ",x_mm,z,name\n0,1,5 mm,A\n1,3,6,B\n2,4,11 mm,Rest\n",
  "# x y\n1 2\n",
];
const devices = {
  motor: async () => ({ status: { unit: "mm" } }),
  onlyCamera: async () => "main",
  camera: async () => ({ frameWidth: 8, frameHeight: 8, calibration: { pixelWidthUm: 1, pixelHeightUm: 1 } }),
  instrumentsWith: async () => ["scope"],
};
const parsePlan = async (text) => (await readPlan(text, new Map(), devices)).file;
const AS_JSON = await Promise.all(PLANS.map(async (text) => JSON.stringify(await parsePlan(text))));

export const properties = {
  "any plan is refused, or means the same when it is stored as JSON": {
    inputs: hostileText(fc.constantFrom(...PLANS, ...AS_JSON, ...SEQUENCES), [
      "[[axes]]\n",
      "{},",
      "inf",
      "nan",
      "&a ",
      "*a",
      "null",
    ]),
    runs: 400,
    async check(text) {
      const stored = JSON.stringify(await unlessRefused(() => parsePlan(text)));
      if (stored) assert.equal(JSON.stringify(await parsePlan(stored)), stored);
    },
  },
  "any list of Micro-Manager is refused, or has only numbers for its devices": {
    inputs: hostileText(fc.constantFrom(...POS_LISTS), ["null", "1e999", "[]", "{}"]),
    runs: 200,
    async check(text) {
      for (const { devices: places } of (await unlessRefused(() => parsePosList(text, "a.pos"))) ?? [])
        assert([...places.values()].flat().every(Number.isFinite));
    },
  },
  "any list is refused, or has a position for each axis at each point": {
    inputs: hostileText(fc.constantFrom(...LISTS), ["inf", "total", "' ", "0x", " mm", "Mean", "#"]),
    runs: 200,
    async check(text) {
      const list = await unlessRefused(() => positionList({ file: "sites.csv" }, text, devices, "axes[1]"));
      for (const { positions } of list?.moves ?? [])
        assert(positions.length === list.points && positions.telling.every(Number.isFinite));
    },
  },
};
