import { readFileSync } from "node:fs";
import type { Locator } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { MARKUP, startRig, textOf, type Rig } from "./console.js";

let rig: Rig;

beforeAll(async () => {
  rig = await startRig({ flags: ["--only", "camera,stage,scan,gateway"] });
  await (await rig.lab.camera()).configure({ exposureS: 0.01, roi: { x0: 0, x1: 32, y0: 0, y1: 32 } });
});

const labelOf = (element: Locator) => expect.poll(() => element.getAttribute("aria-label"));

test("a plan built in the form is estimated and run, and its snake lands in the right cells of the map", async () => {
  const { page, button, field, enter, region, download, tab } = await rig.open("scans");
  await tab("General axes");
  for (const [axis, to, points] of [
    ["y", "40", "2"],
    ["x", "0.1k", "3"],
  ] as const) {
    await field("Add an axis").selectOption({ label: `Stage sim: axis ${axis}` });
    await enter(field("To").last(), to);
    await enter(field("Points").last(), points);
  }
  await field("Snake").click();
  await enter(field("Name of the scan"), "a<b");
  await textOf(region("Estimate")).toContain("cannot name a scan's files");
  await enter(field("Name of the scan"), "tiles");
  await textOf(region("Estimate")).toMatch(/Points\s+6\s+Frames\s+6\s+About\s+\d/);
  expect(await page.getByText("No scans yet").count()).toBe(1);
  await button("Start").dblclick();
  await textOf(region("Scan")).toMatch(/Complete[^]*6 of 6/);

  const table = String(await download("tiles.csv"));
  expect(table).toBe(readFileSync(rig.file("tiles.csv"), "utf8"));
  const [names, ...rows] = table
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const map = page.getByRole("img", { name: "Map" });
  await labelOf(map).toBe("Map, 6 points");
  const { height } = (await map.boundingBox())!;
  await map.hover({ position: { x: 5, y: height - 5 } });
  const lastMean = Number(Number(rows[5]![names!.indexOf("image.mean")]).toPrecision(6));
  await textOf(page.locator(".plot-readout")).toBe(`0, 40: ${lastMean}`);
  expect(await rig.lab.scans.list()).toHaveLength(1);
});

test("a curve fills in while a written plan runs, and stop-all aborts it although it holds no stage", async () => {
  const { page, button, tab, region } = await rig.open("scans");
  await tab("Text");
  // Longer than one request.
  const padding = `# ${"A comment. ".repeat(100)}\n`.repeat(60);
  const plan = `${padding}[[axes]]\nevery_s = 0.1\npoints = 100000\n[[read]]\ncamera = "sim"\nvalue = "exposure_s"`;
  await page
    .locator("[type=file]")
    .setInputFiles({ name: "plan.toml", mimeType: "text/plain", buffer: Buffer.from(plan) });
  await button("Start").click();
  await labelOf(page.getByRole("img", { name: "Curve" })).toMatch(/Curve, ([3-9]|\d\d+) points/);
  await button("Pause").click();
  await button("Resume").click();
  await textOf(region("Scan")).toContain("Running");
  await button("Stop all").click();
  await textOf(region("Scan")).toMatch(/Aborted[^]*aborted by a browser/);
  const { done } = await rig.lab.scans.status();
  await labelOf(page.getByRole("img", { name: "Curve" })).toBe(`Curve, ${done} points`);
});

test("a held stage names its holder as text, refuses a step, and can be taken over", async () => {
  const { page, button, region, go } = await rig.open("lab");
  const stage = await rig.lab.stage();
  await stage.hold(MARKUP);
  await textOf(page.getByRole("row", { name: "Stage" })).toContain(MARKUP);
  await go("Stage");
  await button("Step z plus").click();
  await textOf(region("Axis z").getByRole("alert")).toContain(`is held by ${MARKUP}`);
  await button("Take control").click();
  await button("Take control", page.getByRole("alertdialog")).click();
  await expect.poll(() => button("Take control").count()).toBe(0);
  await button("Step z plus").click();
  await textOf(page.getByRole("status", { name: "Position of z" })).toBe("10");
  await expect(stage.move({ z: 0 })).rejects.toThrow("was broken by a browser");
});
