import { expect, test } from "vitest";
import { fakeMicroscope, pointsOf } from "../../../../libs/testing/fake-microscope.js";

const SEQUENCE = "channels:\n- config: GFP\n  exposure: 20.0\nz_plan:\n  range: 1.0\n  step: 1.0\n";

test("a plan that names a sequence can define its channels", async () => {
  const channels = [{ name: "GFP", set: { "p.a": 3, "scope.lamp": true } }];
  const plan = await fakeMicroscope().check({ sequence: "a.yaml", channels }, { "a.yaml": SEQUENCE });
  expect(pointsOf(plan)[0]).toMatchObject({ z: -0.5, settings: { "p.a": 3, "c.exposure_s": 0.02 } });
  expect([...plan.experiment!.channels[0]!.lights.values()]).toEqual([true]);
});

test("what a sequence leaves open comes from the lab: where the stage stands, and what the camera sees", async () => {
  const scope = fakeMicroscope({ x: { positionPulses: 7000 }, z: { positionPulses: 9000 } });
  const plan = await scope.check(`${SEQUENCE}grid_plan: {rows: 1, columns: 2}\nautofocus_plan: {axes: [p]}`);
  expect(pointsOf(plan).map(({ x, z }) => `${x} ${z}`)).toEqual(["-43 8.5", "-43 9.5", "57 8.5", "57 9.5"]);
  expect(plan.autofocus!.hardware!.button.column).toBe("scope.full_focus");
});

test.each([
  ["channels: [{config: GFP, do_stack: false}]\nz_plan: {range: 1, step: 1}", "every channel in every plane"],
  ["channels: [{config: GFP, acquire_every: 2}]\ntime_plan: {interval: 1, loops: 3}", "every channel in every round"],
  ["channels: [{config: GFP, group: Cube}]", 'no instrument has a value "Cube"'],
  ["channels: [{config: GFP, camera: a}, {config: DAPI, camera: b}]", "the same camera"],
  ["channels: [RFP]", 'must be one of "DAPI"'],
  ["time_plan: [{interval: 1, loops: 3}, {interval: 2, loops: 3}]", "a scan has one interval"],
  ["time_plan: {interval: {fortnights: 1}, loops: 3}", "expected a number of seconds"],
  ["grid_plan: {num_points: 3}", "random points"],
  ["grid_plan: {vertices: [[0, 0], [0, 9], [9, 0]]}", "a polygon"],
  ["grid_plan: {rows: 99999, columns: 99999}", "more than the 100000 allowed"],
  ["stage_positions: [{x: 1, sequence: {z_plan: {range: 1, step: 1}}}]", 'but not "z_plan"'],
  ["stage_positions: [{x: 1, properties: [[a, b, 1]]}]", "properties for one position"],
  ["stage_positions: [{x: far}]", "stage_positions[1].x is"],
  ["z_plan: {top: 0, bottom: 5, step: 1}", "it has no planes"],
  ["z_plan: {range: 1, step: 1}\nsetup: {exposure: 1}", "cannot carry out that event"],
  ["z_plan: {range: 1, step: 1}\naxis_order: [t]", 'it lacks "z"'],
  ["z_plan: {range: 1, stepp: 1}", "z_plan.stepp is not a known key"],
  ["z_plan: [", "not valid YAML"],
  ["z_plan: &a [*a]", "nested at most"],
])("the sequence %j is refused: %s", async (text, message) => {
  await expect(fakeMicroscope().check(text)).rejects.toThrow(message);
});
