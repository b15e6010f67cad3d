import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { tempDir } from "#testing";
import { MARKUP, startRig, textOf, valueOf, type Rig } from "./console.js";

const PLUGIN = `import { definePlugin } from "labrig/plugin";
export default definePlugin({
  name: ${JSON.stringify(MARKUP)},
  controls: {
    step: { type: "number", text: "Step", value: 10, row: 1, column: 1 },
    go: { type: "button", text: "Nudge", row: 1, column: 2 },
    fail: { type: "button", text: "Fail", row: 1, column: 3 },
    where: { type: "label", row: 2, column: 1, width: 3 },
    power: { type: "number", text: "Power", max: 2, unit: "W", format: ".1fs", outside: "clip", row: 3, column: 1 },
    echo: { type: "reading", text: "Echo", unit: "W", format: ".2gs", row: 3, column: 2 },
    lit: { type: "lamp", text: "Lit", row: 3, column: 3 },
    load: { type: "progress", text: "Load", max: 2, row: 4, column: 1, width: 3 },
  },
  click: {
    async go({ form, lab }) {
      const { axes } = await (await lab.stage()).move({ x: form.value("step") }, { relative: true });
      form.setText("where", "<b>x</b> is at " + axes[0].position);
    },
    fail() { throw new Error("The shutter is stuck."); },
  },
  change: {
    step: ({ value, cancel }) => value > 1000 && cancel("That is too far."),
    power({ form, value }) {
      form.setValue("echo", value || NaN);
      form.setValue("load", value);
      form.setValue("lit", value > 1);
    },
  },
});`;

const FILTER = `import { defineFilter } from "labrig/filter";
export default defineFilter({
  id: "picky",
  caption: "Picky",
  parameters: { mood: { type: "select", label: "Mood", choices: ["calm", "cross"], default: "calm" } },
  frame(frame, { mood }) {
    if (mood === "cross") throw new Error("Not <i>this</i> frame.");
    return frame;
  },
});`;

let rig: Rig;

beforeAll(async () => {
  const dataDir = tempDir();
  mkdirSync(join(dataDir, "plugins"));
  writeFileSync(join(dataDir, "plugins/nudge.ts"), PLUGIN);
  writeFileSync(join(dataDir, "plugins/picky.ts"), FILTER);
  rig = await startRig({ dataDir });
  await (await rig.lab.camera()).start();
});

test("a loaded filter gets a form and an image beside the standard one, and a preset brings it back", async () => {
  const { page, field, enter, region, button } = await rig.open("filters");
  const filters = await rig.lab.filters();
  await field("Loaded filter").selectOption({ label: "FFT bandpass" });
  await enter(field("Largest width"), "25");
  await expect.poll(() => filters.get("filter/parameters/maxwidth")).toBe(25);
  await textOf(region("Filtered image")).toMatch(/Live[^]*min -\d/);
  await textOf(region("Standard image")).toMatch(/Live[^]*min \d/);
  await button("Presets").click();
  await enter(field("Name of the preset"), "band");
  await button("Load").waitFor();

  await filters.set({ "filter/parameters/maxwidth": 30 });
  await filters.unload();
  await expect.poll(() => page.getByText(/Largest width|^Filtered$/).count()).toBe(0);
  await button("Load").click();
  await valueOf(field("Largest width")).toBe("25");
});

test("a user's filter needs no code in the console, and its failure shows in place", async () => {
  const { field, region } = await rig.open("filters");
  await field("Loaded filter").selectOption({ label: "Picky" });
  await textOf(region("Filtered image")).toContain("Live");
  await field("Mood").selectOption("cross");
  await textOf(region("Filter")).toContain("Not <i>this</i> frame.");
  await textOf(region("Filtered image")).toContain("Stale");
  await field("Loaded filter").selectOption({ label: "None" });
  await textOf(region("Filter")).not.toContain("Mood");
});

test("a chain is built, and a drawn region and an indicator are traced", async () => {
  const { page, field, button, drag, region } = await rig.open("filters");
  const filters = await rig.lab.filters();
  await textOf(region("Standard image")).toContain("Live");
  await button("Draw the region to trace").click();
  await drag(page.locator(".image canvas").first(), [10.5 / 256, 20.5 / 192], [49.5 / 256, 79.5 / 192]);
  await expect
    .poll(() => filters.get("trace/region"))
    .toMatchObject({ center_x: 30, center_y: 50, width: 40, height: 60 });
  await textOf(region("Trace")).toMatch(/\b([3-9]|\d\d+) points/);
  const [saved] = await Promise.all([page.waitForEvent("download"), button("Save the trace as CSV").click()]);
  expect(readFileSync(await saved.path(), "utf8")).toMatch(/^frame,time_s,value\n(\d+,[\d.]+,[\d.]+\n){3,}$/);

  await button("New chain").click();
  await field("Name of the chain").fill("cells");
  await field("First filter").selectOption("blur");
  await button("Make").click();
  await field("Add a step").selectOption("focus");
  await field("What to trace").selectOption("chains/cells/2/status/score");
  await textOf(region("Trace")).toMatch(/\b([3-9]|\d\d+) points/);
  await textOf(region("Chain cells image")).toContain("Live");
  await filters.removeChain("cells");
  await expect.poll(() => page.getByText("Chain cells").count()).toBe(0);
});

test("a plugin's button runs its code once, and its refusals and failures show in place", async () => {
  const { button, field, enter, region } = await rig.open("plugins");
  const card = region(MARKUP);
  await textOf(card).toContain(MARKUP);
  await enter(field("Step"), "2k");
  await textOf(card).toContain("That is too far.");
  await valueOf(field("Step")).toBe("10");
  await enter(field("Step"), "25");
  await button("Nudge").dblclick();
  await textOf(card).toContain("<b>x</b> is at 25");
  await button("Fail").click();
  await textOf(card).toContain("The shutter is stuck.");
  expect((await (await rig.lab.stage()).status()).axes[0]).toMatchObject({ position: 25, moving: false });
  expect(await card.locator("img, p b").count()).toBe(0);
});

test("a form shows readings, bars and lamps, and a format hides no digit of what is being set", async () => {
  const { field, enter, region } = await rig.open("plugins");
  const card = region(MARKUP);
  const bar = card.getByRole("progressbar", { name: "Load" });
  await enter(field("Power"), "1.234 cW");
  await textOf(card).toMatch(/12\.3 mW[^]*Echo\s*12 mW\s*Lit\s*Off/);
  await valueOf(field("Power")).toBe("12.34m");
  await enter(field("Power"), "5 W");
  await textOf(card).toMatch(/Echo\s*2 W\s*Lit\s*On\s*Load\s*100%/);
  await valueOf(field("Power")).toBe("2.0");
  expect(await bar.getAttribute("value")).toBe("1");
  await enter(field("Power"), "0");
  await textOf(card).toMatch(/Echo\s*—/);
});
