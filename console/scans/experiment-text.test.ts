import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { experimentIn, experimentText, unshownKeys, whatIsMissing } from "./experiment-text.js";
import { BLANK_EXPERIMENT, switched, withChannel, withPart } from "./experiment.js";
import { inFormWords } from "./form-words.js";

const EXAMPLE = readFileSync(new URL("../../examples/experiment.toml", import.meta.url), "utf8");
const read = (text: string) => experimentIn(text, BLANK_EXPERIMENT);

test("a plan comes back from the form whole, with the keys that the form does not show", () => {
  const text = `${EXAMPLE.replace("span_um", "points = 7\nspan_um")}\n[[focus_map]]\nx_um = 0\ny_um = 0\nz_um = 1`;
  expect(parse(experimentText(read(text)))).toEqual(parse(text));
  expect(unshownKeys(read(text).plan)).toEqual(["focus_map"]);
});

test("a part that is unticked leaves the text, and comes back as it was", () => {
  const off = switched(read(EXAMPLE), "tiles", false);
  expect(parse(experimentText(off))).not.toHaveProperty("tiles");
  expect(parse(experimentText(switched(off, "tiles", true)))).toEqual(parse(EXAMPLE));
});

test("opening a plan keeps the user's other channels and positions, switched off", () => {
  const own = withPart(withChannel(BLANK_EXPERIMENT, 0, { name: "Mine" }), "positions", [{ x_um: 1 }]);
  const opened = experimentIn(EXAMPLE, own);
  expect(opened.plan.channels!.map(({ name }) => name)).toEqual(["DAPI", "GFP", "Mine"]);
  expect(opened.plan.positions).toEqual([{ x_um: 1 }]);
  expect(parse(experimentText(opened))).toEqual(parse(EXAMPLE));
});

test("the autofocus names no channel that is left out", () => {
  const unticked = { ...read(EXAMPLE), unusedChannels: ["GFP"] };
  for (const experiment of [unticked, withChannel(read(EXAMPLE), 1, undefined)])
    expect(parse(experimentText(experiment)).autofocus).toEqual({ span_um: 12 });
});

test("names of values may be written without quotes", () => {
  const { plan } = read('version = 2\n[[channels]]\nname = "a"\nset = { laser.power = 5 }');
  expect(plan.channels![0]!.set).toEqual({ "laser.power": 5 });
});

test.each([
  ["[[axes]]\nevery_s = 1", "version = 2"],
  ["version = 2\nchannels = 5", "channels must be a list"],
  ["version = 2\n[[positions]]\nx_um = '5'", "positions[1].x_um must be a number"],
  ["version = 2\n[plate]\nformat = 96", "a1_um"],
  ["version = 2\n[[channels]]\nexposure_s = 1", "a name of its own"],
])("the form refuses %j", (text, problem) => {
  expect(() => read(text)).toThrow(problem);
});

test("a ticked part that is empty keeps the plan from running without it", () => {
  expect(whatIsMissing(BLANK_EXPERIMENT)).toContain("Add a channel");
  expect(whatIsMissing(switched(read(EXAMPLE), "positions", true))).toContain("Add a position");
  expect(whatIsMissing(read(EXAMPLE))).toBe("");
});

test.each([
  [
    "The plan: autofocus.span is 0; expected a number above 0.",
    "Autofocus: “Range to search” is 0; expected a number above 0.",
  ],
  ["The plan: axes[2].points is 1; expected at least 2.", "Axis 2: “Points” is 1; expected at least 2."],
  ["The plan: channels[2]: exposure_s must be a number.", "Channel GFP: the exposure must be a number."],
  ["The disk is full.", "The disk is full."],
])("%s is put in the form's words", (message, worded) => {
  expect(inFormWords(message, ["DAPI", "GFP"])).toBe(worded);
});
