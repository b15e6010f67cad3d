import { readFileSync } from "node:fs";
import { parse } from "smol-toml";
import { beforeAll, expect, test } from "vitest";
import { MARKUP, startRig, textOf, valueOf, type Rig } from "./console.js";

const repositoryFile = (path: string): Buffer => readFileSync(new URL(`../../${path}`, import.meta.url));

let rig: Rig;

beforeAll(async () => {
  const config = String(repositoryFile("examples/microscope.toml"));
  rig = await startRig({
    config: config.replace("[cameras.main]", "[cameras.main]\nwidth = 256\nheight = 256"),
    flags: ["--only", "camera,stage,instrument,scan,gateway"],
  });
});

function tableOf(name: string): Record<string, string>[] {
  const [names, ...rows] = readFileSync(rig.file(name), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows.map((row) => Object.fromEntries(row.map((cell, at) => [names![at], cell])));
}

test("a newcomer ticks a mosaic in two channels with a stack, and each channel has its light", async () => {
  const { page, button, field, enter, region, tab, expectAccessible } = await rig.open("scans");
  const estimate = region("Estimate");
  const stage = await rig.lab.stage();
  await stage.move({ z: 0 });
  await textOf(estimate).toContain("Add a channel");
  expect(await button("Start").isDisabled()).toBe(true);
  await button("Take the present settings").click();
  await field("Add a channel").selectOption({ label: "GFP" });
  await enter(field("Exposure").last(), "50 ms");
  await page.getByRole("checkbox", { name: "Tiles" }).check();
  await enter(field("Rows"), "1");
  await page.getByRole("checkbox", { name: "Z-stack" }).check();
  await field("Where the stack lies").selectOption("From bottom to top");
  await button("Use this as bottom").click();
  await stage.move({ z: 1 });
  await textOf(region("Z-stack")).toContain("z is now at 1 µm");
  await button("Use this as top").click();

  await page.getByRole("checkbox", { name: "Autofocus" }).check();
  await textOf(estimate).toMatch(/Z-stack: its heights are fixed.*Take it “Around the focus”/);
  await button("More").last().click();
  await field("Shutter: Open").uncheck();
  await textOf(estimate).toContain("GFP may be dark");
  await expectAccessible();
  await field("Shutter: Open").check();
  await page.getByRole("checkbox", { name: "Autofocus" }).uncheck();
  await textOf(estimate).toMatch(/Fields\s+2\s+Frames\s+8\s+About\s+\d.*\s+Disk\s+\d/);

  // A region tells how bright the frames are.
  await tab("Text");
  await field("Plan").fill(`${await field("Plan").inputValue()}\n[[regions]]\nname = "all"\n`);
  await button("Show it in the form").click();
  await enter(field("Name of the scan"), "mosaic");
  await button("Start").click();
  await expect.poll(() => region("Scan").innerText(), { timeout: 20_000 }).toMatch(/Complete[^]*8 of 8/);
  const rows = tableOf("mosaic.csv");
  const firstField = rows.slice(0, 4).map((row) => `${row["wheel.filter"]} ${row["xyz.z.target"]}`);
  expect(firstField).toEqual(["DAPI 0", "DAPI 1", "GFP 0", "GFP 1"]);
  // A dark frame's brightest pixel is under 300.
  for (const channel of ["DAPI", "GFP"]) {
    const peaks = rows.filter((row) => row["channel.name"] === channel).map((row) => Number(row["all.max"]));
    expect(Math.max(...peaks)).toBeGreaterThan(1000);
  }
  expect((await rig.lab.scans.status()).warnings).toEqual([]);
  expect(await page.getByRole("link", { name: "View the images" }).getAttribute("href")).toContain("mosaic.csv");

  // The stage is left on the second tile, which would shift another Start.
  await textOf(estimate).toMatch(/The stage is 1\d µm sideways from where the last experiment began/);
  await button("Go back there").click();
  await textOf(estimate).not.toContain("The stage is");
});

test("an opened plan fills the form, keeps what the form does not show, and takes a position list", async () => {
  const { page, button, field, enter, region, tab } = await rig.open("scans");
  const open = (name: string, buffer: Buffer, within = page.getByRole("form", { name: "Plan a scan" })) =>
    within.locator("[type=file]").last().setInputFiles({ name, mimeType: "text/plain", buffer });
  const example = String(repositoryFile("examples/experiment.toml")).replace("version = 2", "version = 2\nframes = 2");
  await open("plan.toml", Buffer.from(example));
  await valueOf(field("Range to search")).toBe("12");
  await enter(field("Name").last(), MARKUP);
  await page.getByRole("checkbox", { name: "Positions" }).check();
  await button("Add this position").click();
  await textOf(region("Estimate")).toMatch(/Fields\s+4\s+Frames\s+48/);

  await field("Where the positions come from").selectOption({ label: "A position list of Micro-Manager" });
  await open("list.pos", repositoryFile("services/scan/plan/version2/samples/version-1.4.pos"), region("Positions"));
  await textOf(region("Positions")).toContain("list.pos");
  await page.reload();
  await textOf(region("Estimate")).toMatch(/Fields\s+8\s+Frames\s+96/);
  await tab("Text");
  const plan = parse(await field("Plan").inputValue());
  expect(plan).toMatchObject({ frames: 2, positions_file: "list.pos", autofocus: { channel: MARKUP } });
  expect(plan).not.toHaveProperty("positions");
});
