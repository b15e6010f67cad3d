import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { tempDir } from "#testing";
import { startRig, textOf, valueOf, type Rig } from "./console.js";

/** An instrument that is plugged in while a file says so. */
const meterSource = (plug: string) => `
import { readFileSync } from "node:fs";
import { defineInstrument } from "labrig/driver";

function answer(value) {
  if (readFileSync(${JSON.stringify(plug)}, "utf8") === "in") return value;
  throw new Error("The cable is out.");
}
export default defineInstrument({
  name: "meter",
  summary: "A meter",
  open: () => ({
    connect: () => answer(),
    values: {
      heater: { type: "check", safe: false, pollS: 0.1, get: () => answer(false), set: () => answer() },
      // Never quite 0, and safe all the same.
      bias: { type: "float", safe: 0, tolerance: 0.01, pollS: 0.1, get: () => answer(0.001), set: () => answer() },
      level: { type: "float", unit: "W", pollS: 0.1, get: () => answer(3) },
    },
  }),
});
`;

let rig: Rig;
let plug: string;

beforeAll(async () => {
  const folder = tempDir();
  plug = join(folder, "plug");
  writeFileSync(plug, "in");
  writeFileSync(join(folder, "meter.js"), meterSource(plug));
  const drivers = {
    light: "simulated-light",
    shutter: "simulated-shutter",
    wheel: "simulated-wheel",
    meter: join(folder, "meter.js"),
  };
  const config = Object.entries(drivers).map(([name, driver]) => `[instruments.${name}]\ndriver = '${driver}'\n`);
  rig = await startRig({ config: config.join("") });
});

test("a lab of instruments opens on them, and a light that is on shows on every page until Stop all", async () => {
  const { page, button, field, enter, region, go } = await rig.open();
  const light = await rig.lab.instrument("light");
  const note = page.getByRole("banner").getByRole("link", { name: /safe:/ });
  await textOf(region("shutter")).toContain("Ready");
  await enter(field("Power"), "35");
  await expect.poll(() => light.get("power")).toBe(35);
  expect(await note.count()).toBe(0);

  await field("Emission").click();
  await textOf(region("light")).toContain("Not in its safe state: emission is On.");
  await go("Recordings");
  await textOf(note).toBe("Not safe: light");
  await button("Stop all").click();
  await expect.poll(() => note.count()).toBe(0);
  expect(await light.get("emission")).toBe(false);
});

test("an instrument's card shows its holder, and saves and loads presets", async () => {
  const { button, field, region } = await rig.open("instruments");
  const wheel = await rig.lab.instrument("wheel");
  const card = region("wheel");
  await button("Presets", card).click();
  await card.getByLabel("Name of the preset").fill("nuclei");
  await button("Save", card).click();
  await button("Load", card).waitFor();
  await field("Filter").selectOption("mCherry");
  await expect.poll(() => wheel.get("filter")).toBe("mCherry");
  await button("Load", card).click();
  await valueOf(field("Filter")).toBe("DAPI");

  const hold = await wheel.hold();
  await textOf(card).toContain("is held by");
  await hold.release();
});

test("an instrument that has gone says why, its values are unknown, and its plot goes on when it is back", async () => {
  const { page, field, region } = await rig.open("instruments");
  const card = region("meter");
  const plot = card.getByRole("img", { name: "Level (W)" });
  const points = async () => Number(/(\d+) points/.exec((await plot.getAttribute("aria-label"))!)![1]);
  await expect.poll(points).toBeGreaterThan(1);

  writeFileSync(plug, "out");
  await textOf(card).toMatch(/is offline.*The cable is out[^]*Heater[^]*Unknown[^]*Level\s+Unknown/);
  await valueOf(field("Heater")).toBe("");
  await textOf(page.getByRole("banner")).toContain("Not known to be safe: meter");
  const before = await points();
  const other = region("light").getByRole("img", { name: "Temperature" });
  for (let sample = 0; sample < 2; sample++) {
    const label = await other.getAttribute("aria-label");
    await expect.poll(() => other.getAttribute("aria-label")).not.toBe(label);
  }
  expect(await points()).toBe(before);

  writeFileSync(plug, "in");
  await textOf(card).toMatch(/Ready[^]*Level\s+3 W/);
  await expect.poll(points).toBeGreaterThan(before);
});

test("the planner sweeps an instrument's choices and numbers, and reads another's values", async () => {
  const { button, field, enter, region, tab } = await rig.open("scans");
  await tab("General axes");
  await field("Add an axis").selectOption({ label: "filter (instrument wheel)" });
  await field("mCherry").click();
  await field("Add an axis").selectOption({ label: "power (instrument light)" });
  await enter(field("From"), "10");
  await enter(field("To"), "20");
  await enter(field("Points"), "2");
  await field("Add a reading").selectOption({ label: "level (instrument meter)" });
  await field("Add a reading").selectOption({ label: "open (instrument shutter)" });
  await enter(field("Name of the scan"), "sweep");
  await textOf(region("Estimate")).toMatch(/Points\s+4/);
  await button("Start").click();
  await textOf(region("Scan")).toMatch(/Complete[^]*4 of 4/);
  const table = readFileSync(rig.file("sweep.csv"), "utf8");
  expect(table).toMatch(/DAPI.*,10,[^]*DAPI.*,20,[^]*mCherry.*,10,[^]*mCherry.*,20,.*,3,0\s/);
});
