import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { startRig, textOf, valueOf, type Rig } from "./console.js";

const CONFIG = `
[cameras.main]
driver = "simulated"
width = 256
height = 256
stage = "xyz"
light = "light"
wheel = "wheel"
mount_rotation_deg = 90
[cameras.side]
driver = "simulated"
width = 64
height = 48
[stages.xyz]
driver = "simulated-piezo"
[instruments.light]
driver = "simulated-light"
[instruments.wheel]
driver = "simulated-wheel"
`;
const LAPTOP = { viewport: { width: 1366, height: 768 } };

let rig: Rig;
let stage: Awaited<ReturnType<Rig["lab"]["stage"]>>;

beforeAll(async () => {
  rig = await startRig({ config: CONFIG });
  stage = await rig.lab.stage();
});

const targetOf = async (name: string) => (await stage.status()).axes.find((axis) => axis.name === name)!.target ?? 0;

test("a sample is lit, focused, calibrated, centred and measured without leaving the image", async () => {
  const { page, button, field, enter, region, drag, expectAccessible } = await rig.open("live", LAPTOP);
  const image = region("Standard image");
  const canvas = image.locator("canvas").first();
  await textOf(image).toContain("Stale: camera stopped");
  await enter(field("Exposure"), "50 ms");
  await field("Light emission").click();
  await page.keyboard.press("2");
  await expect.poll(() => button("GFP").getAttribute("aria-pressed")).toBe("true");
  await page.keyboard.press("l");
  await textOf(image).toContain("Live");
  await page.keyboard.press("PageUp");
  await expect.poll(() => targetOf("z")).toBeCloseTo(1, 1);
  await button("Autofocus").click();
  await page.getByText("In focus at z").waitFor();
  expect(Math.abs(await targetOf("z"))).toBeLessThan(0.7);

  async function centreRight() {
    // The image's size follows the text around it.
    const { width } = (await canvas.boundingBox())!;
    await canvas.dblclick({ position: { x: 0.75 * width, y: 0.5 * width }, force: true });
  }
  await centreRight();
  await textOf(page.getByRole("alert")).toContain("Press Calibrate");
  await button("Dismiss").click();
  await button("Calibrate").click();
  await button("Calibrate", page.getByRole("alertdialog")).click();
  await page.getByRole("img", { name: /^Scale bar: \d µm/ }).waitFor();
  const frameOf = async () => Number((await image.locator("[data-readout=frame]").innerText()).slice(6));
  await page.getByText("Calibrated: a pixel is").waitFor();
  expect((await (await rig.lab.camera("main")).status()).calibration!.pixelSizeUm).toBeCloseTo(0.1, 2);
  await textOf(image).toContain("Live");
  await expect.poll(frameOf).toBeGreaterThan((await frameOf()) + 3);
  await button("Pause").click();
  await textOf(image).toContain("Stale: camera stopped");

  // The camera is turned, so what lies 64 pixels to the right is at a greater y.
  await centreRight();
  await expect.poll(() => targetOf("y")).toBeCloseTo(6.4, 0);
  expect(await targetOf("x")).toBeCloseTo(0, 0);
  await stage.wait();
  await centreRight();
  await textOf(page.getByRole("alert")).toMatch(/may be of another place|still moving/);
  expect(await targetOf("y")).toBeCloseTo(6.4, 0);

  await page.keyboard.press("p");
  await drag(canvas, [20.5 / 256, 0.5], [220.5 / 256, 0.5]);
  await page.getByRole("img", { name: "Line cut, 201 points" }).waitFor();
  const [saved] = await Promise.all([page.waitForEvent("download"), button("Save the profile as CSV").click()]);
  const rows = readFileSync(await saved.path(), "utf8")
    .trim()
    .split("\n");
  expect(rows[0]).toBe("distance_um,value");
  expect(parseFloat(rows.at(-1)!)).toBeCloseTo(20, 0);
  for (const control of [field("Exposure"), field("Jog speed"), button("Autofocus")])
    expect((await control.boundingBox())!.y).toBeLessThan(500);
  await expectAccessible();
});

test("levels, zoom and line outlast another page, a held focus is paced, and a second camera stands beside", async () => {
  const { page, button, field, region, go, tab } = await rig.open("live", LAPTOP);
  const image = region("Standard image");
  await button("Go live").click();
  await textOf(image).toContain("Live");
  const frame = image.locator("[data-readout=frame]");
  await field("White level").dblclick();
  for (const digit of "8000") {
    await textOf(frame).not.toBe(await frame.innerText());
    await page.keyboard.press(digit);
  }
  await page.keyboard.press("Enter");
  await button("Pause").click();
  await button("Line cut").click();
  await button("Zoom in").click();
  const zoom = await image.locator("[data-readout=pixel]").innerText();
  await go("Lab");
  await go("Live");
  await valueOf(field("White level")).toBe("8000");
  await textOf(image.locator("[data-readout=pixel]")).toBe(zoom);
  await page.getByRole("img", { name: "Line cut, 256 points" }).waitFor();

  await stage.move({ z: 0 });
  const jog = button("Hold to jog focus plus");
  await jog.hover();
  const startMs = performance.now();
  await page.mouse.down();
  await expect.poll(() => targetOf("z")).toBeGreaterThanOrEqual(2);
  await page.mouse.up();
  await expect.poll(() => jog.getAttribute("aria-pressed")).toBe("false");
  expect(await targetOf("z")).toBeLessThanOrEqual(1 + (5 * (performance.now() - startMs)) / 1000);

  await field("Second camera").selectOption("side");
  await textOf(region("Camera side image")).toContain("64 × 48");
  await tab("Readings");
  await region("Readings of light")
    .getByRole("img", { name: /[1-9]\d* points/ })
    .waitFor();
  await button("Keys").click();
  await textOf(region("Keys")).toContain("One step of the focus");
});
