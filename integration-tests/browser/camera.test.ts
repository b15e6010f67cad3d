import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { MARKUP, startRig, textOf, valueOf, type Rig } from "./console.js";

let rig: Rig;
let camera: Awaited<ReturnType<Rig["lab"]["camera"]>>;

beforeAll(async () => {
  rig = await startRig();
  camera = await rig.lab.camera();
});

const status = () => expect.poll(() => camera.status());

test("the first visit shows the sample, and one click makes it live", async () => {
  const { page, button, region } = await rig.open();
  await textOf(region("Standard image")).toContain("Stale: camera stopped");
  const shades = await page
    .locator("canvas")
    .evaluate(
      (canvas: HTMLCanvasElement) =>
        new Set(canvas.getContext("2d")!.getImageData(0, 0, canvas.width, canvas.height).data).size,
    );
  expect(shades).toBeGreaterThan(100);
  await button("Go live").dblclick();
  await textOf(region("Standard image")).toMatch(/Live[^]*frame \d\d/);
  expect(await camera.status()).toMatchObject({ acquiring: true });
});

test("a number field takes prefixes, steps the digit at the cursor, keeps to limits, and is not overwritten", async () => {
  const { page, field, enter, region } = await rig.open();
  const exposure = field("Exposure");
  await enter(exposure, "25.5m");
  await status().toMatchObject({ exposureS: 0.0255 });
  for (const key of ["Home", "ArrowRight", "ArrowUp", "ArrowUp", "ArrowRight", "ArrowDown"]) await exposure.press(key);
  await status().toMatchObject({ exposureS: 0.0445 });
  await exposure.hover();
  await page.mouse.wheel(0, 100);
  await status().toMatchObject({ exposureS: 0.0435 });

  for (const [text, complaint] of [
    ["10k", "The most is 3600 s."],
    ["2,5", "Write a point"],
    ["soon", "Write a number"],
  ]) {
    await enter(exposure, text!);
    await textOf(page.getByRole("alert")).toContain(complaint);
  }
  expect((await camera.status()).exposureS).toBe(0.0435);

  await exposure.fill("7");
  await camera.configure({ exposureS: 0.06 });
  await textOf(region("Acquisition").locator(".readback")).toBe("60 ms");
  expect(await exposure.inputValue()).toBe("7");
  await exposure.press("Escape");
  await valueOf(exposure).toBe("60m");
  await enter(exposure, "50 ms");
  await status().toMatchObject({ exposureS: 0.05 });
});

test("a ROI drawn on a flipped and binned image is that part of the detector", async () => {
  await camera.configure({ roi: { x0: 32, x1: 232, y0: 16, y1: 176 }, binning: { x: 2, y: 2 } });
  await camera.start();
  const { page, button, drag, region, field } = await rig.open();
  await textOf(region("Standard image")).toMatch(/Live[^]*100 × 80/);
  await button("Flip left and right").click();
  await button("Draw a ROI").click();
  await drag(page.locator("canvas"), [10.5 / 100, 20.5 / 80], [39.5 / 100, 59.5 / 80]);
  await status().toMatchObject({ roi: { x0: 32 + 2 * 60, x1: 32 + 2 * 90, y0: 16 + 2 * 20, y1: 16 + 2 * 60 } });
  await textOf(region("Standard image")).toContain("30 × 40");
  await valueOf(field("Region of interest x0")).toBe("152");
  await button("Use the whole detector").click();
  await status().toMatchObject({ frameWidth: 128 });
  await camera.configure({ binning: { x: 1, y: 1 } });
});

test("a still image gives true pixel values when zoomed, a line cut, and the levels that are typed", async () => {
  await camera.start();
  await expect.poll(async () => (await camera.latestFrame()).width).toBe(256);
  await camera.stop();
  const { pixels } = await camera.latestFrame();
  const { page, button, field, enter, region } = await rig.open();
  const canvas = page.locator("canvas").first();
  await textOf(region("Standard image")).toContain(`max ${Math.max(...pixels)}`);

  const value = pixels[0]!;
  await enter(field("Black level"), String(value - 100));
  await enter(field("White level"), String(value + 100));
  await field("Colour map").selectOption("Magenta");
  const corner = () =>
    canvas.evaluate((it: HTMLCanvasElement) => [...it.getContext("2d")!.getImageData(0, 0, 1, 1).data]);
  await expect.poll(corner).toEqual([128, 24, 128, 255]);

  const { x, y, width, height } = (await canvas.boundingBox())!;
  await page.mouse.move(x + (200.5 / 256) * width, y + (50.5 / 192) * height);
  await page.mouse.wheel(0, -800);
  await expect.poll(() => canvas.getAttribute("width").then(Number)).toBeLessThan(128);
  await textOf(page.locator("[data-readout=pixel]")).toBe(`x 200, y 50: ${pixels[50 * 256 + 200]}`);
  await button("Line cut").click();
  await expect
    .poll(() => page.getByRole("img", { name: "Line cut" }).getAttribute("aria-label"))
    .toBe("Line cut, 256 points");
});

test("saturation is flagged, also behind background subtraction", async () => {
  await camera.configure({ exposureS: 1 });
  await camera.start();
  const { field, tab, button, region } = await rig.open();
  await textOf(region("Standard image")).toMatch(/Saturated: \d+ px/);
  await tab("Processing");
  await field("Subtract the background").click();
  await button("Grab a background").click();
  await textOf(region("Standard image")).toMatch(/Saturated: \d+ px[^]*min -\d+/);
  await camera.configure({ exposureS: 0.05 });
  await textOf(region("Standard image")).not.toContain("Saturated");
  await (await rig.lab.filters()).set({ "background/enabled": false });
});

test("a background from another exposure says why it is not subtracted", async () => {
  const filters = await rig.lab.filters();
  await camera.configure({ exposureS: 0.02 });
  await camera.start();
  await filters.set({ "background/enabled": true, "background/grab": true });
  await expect.poll(() => filters.get("background/state")).toBe("valid");
  const { page, tab } = await rig.open();
  await tab("Processing");
  await camera.configure({ exposureS: 0.05 });
  await textOf(page.locator("body")).toContain("exposure_s was 0.02 and is 0.05. Grab a new one, or set them back.");
  await filters.set({ "background/enabled": false });
});

test("a recording shows its progress, takes a note, and ends with its verdict and a download", async () => {
  const { page, field, tab, button, enter, region, go, download } = await rig.open();
  await tab("Recording");
  await enter(field("Path"), "../outside");
  await button("Record").click();
  await textOf(page.getByRole("alert")).toContain("outside");
  await button("Dismiss").click();

  await field("Format").selectOption("raw");
  await field("Path").fill("run & one");
  await button("Record").click();
  const latest = region("Latest recording");
  await textOf(latest).toMatch(/Saved\s+[1-9]\d*\s+Missed\s+0\s+Queue[^]*Free\s+[\d.]+ [kMGTP]B/);
  await enter(field("Event note"), MARKUP);
  await textOf(page.getByRole("status")).toContain(MARKUP);
  await button("End recording").click();
  await textOf(latest).toContain("Complete");
  const { saved } = (await camera.recording())!;
  expect(await latest.innerText()).toMatch(new RegExp(`Saved\\s+${saved}\\b`));
  expect(readFileSync(rig.file("run & one.bin")).length).toBe(saved * 256 * 192 * 2);
  expect(readFileSync(rig.file("run & one_eventlog.dat"), "utf8")).toContain("onerror");

  await go("Recordings");
  await textOf(page.getByRole("row", { name: "run & one" })).toContain("Complete");
  expect((await download("run & one.bin")).equals(readFileSync(rig.file("run & one.bin")))).toBe(true);
});

test("a preset whose name is markup shows as text in another browser, and loads there", async () => {
  await camera.configure({ exposureS: 0.07 });
  const [first, second] = await Promise.all([rig.open(), rig.open()]);
  await first.enter(first.field("Name of the preset"), MARKUP);
  const preset = second.page.getByRole("group", { name: MARKUP });
  await textOf(preset).toContain(MARKUP);
  expect(await preset.locator("img").count()).toBe(0);
  await first.enter(first.field("Exposure"), "90m");
  await valueOf(second.field("Exposure")).toBe("90m");
  await second.button("Load", preset).click();
  await valueOf(first.field("Exposure")).toBe("70m");
});

test("a recording that is cut short is reported on any page", async () => {
  const { page } = await rig.open("stage");
  await page.getByRole("heading", { name: "Stage sim" }).waitFor();
  await camera.startRecording({ path: "cut.bin", frames: 1e6 });
  await textOf(page.getByRole("banner")).toMatch(/sim: \d+ saved/);
  await camera.set({ disconnect: true });
  await textOf(page.getByRole("alert")).toContain("The recording cut.bin is not complete.");
  await page.getByRole("link", { name: "1 offline" }).click();
  await textOf(page.getByRole("row", { name: "Simulated camera" })).toContain("Offline");
});

test("all features can be searched and set, and a limit follows another feature", async () => {
  await camera.set({ connect: true });
  const { button, enter, region } = await rig.open();
  await button("All features").click();
  const all = region("All features");
  await all.getByLabel("Cooled by").selectOption("water");
  await expect.poll(() => all.getByLabel("Cooled by").inputValue()).toBe("water");
  await all.getByLabel("Search features").fill("target");
  await textOf(all).not.toContain("Cooled by");
  await enter(all.getByLabel("Target"), "-50");
  await expect.poll(() => camera.feature("cooler/target")).toBe("-50");
});
