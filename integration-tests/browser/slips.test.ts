// What a newcomer's slips and habits lead to.
import { existsSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { smallCamera } from "#testing";
import { startRig, textOf, valueOf, type Rig } from "./console.js";

let rig: Rig;
let camera: Awaited<ReturnType<Rig["lab"]["camera"]>>;

beforeAll(async () => {
  const others = `${smallCamera().replace("sim]", "top]")}[stages.sim]\ndriver = "simulated"\n`;
  rig = await startRig({ config: `${smallCamera()}${others}[instruments.light]\ndriver = "simulated-light"\n` });
  camera = await rig.lab.camera("sim");
});

test("a recording is what the page shows: no old limit, no old frames, OME-TIFF, and the camera's name", async () => {
  await camera.set({ save: { limit_frames: true, frames: 2 }, pretrigger: { frames: 3, enabled: true }, start: true });
  await expect.poll(() => camera.get("pretrigger/filled")).toBe(3);
  const { page, button, field, tab, enter, region } = await rig.open();
  await field("Exposure").click({ clickCount: 3 });
  await camera.configure({ exposureS: 0.03 });
  await textOf(page.locator(".field", { has: field("Exposure") }).locator(".readback")).toBe("30 ms");
  await page.keyboard.type("20\n");
  await expect.poll(() => camera.get("exposure_s")).toBe(0.02);

  await tab("Recording");
  await field("Frame limit").fill("5,0");
  await button("Record").click();
  await page.getByText("Nothing was done, since “Frame limit” is not right").waitFor();
  expect(await camera.get("recording/path")).toBe("");

  await enter(field("Frame limit"), "5");
  await button("Pause").click();
  await button("Go live").waitFor();
  await button("Record").click();
  await button("Leave them out").click();
  await textOf(region("Latest recording")).toMatch(/frames_sim\.tiff?\s+Complete\s+Saved\s+5 of 5/);
  expect((await camera.recording())!.warnings).toEqual([]);
  expect(await camera.get("save/format")).toBe("raw");

  await button("Pause").click();
  await button("Go live").waitFor();
  const { acquisitionId } = await camera.status();
  await button("Snapshot").click();
  await expect.poll(() => existsSync(rig.file("frames_sim_snapshot.tiff"))).toBe(true);
  expect((await camera.status()).acquisitionId).toBeGreaterThan(acquisitionId);

  await tab("Camera");
  await enter(field("Name of the preset"), "dim");
  await button("Load").waitFor();
  await camera.set({ "save/path": "today", exposure_s: 0.04 });
  await button("Load").click();
  await valueOf(field("Exposure")).toBe("20m");
  expect(await camera.get("save/path")).toBe("today");
});

test("a spoilt background shows on any tab, features stay live, and a failure goes when the camera is back", async () => {
  const filters = await rig.lab.filters("sim");
  await camera.start();
  await filters.set({ "background/enabled": true, "background/grab": true });
  await expect.poll(() => filters.get("background/state")).toBe("valid");
  const { page, button, field } = await rig.open();
  await camera.set({ roi: [0, 32, 0, 32] });
  await page.getByText("Nothing is subtracted.").waitFor();
  await button("All features").click();
  await field("Cooled by").waitFor();
  await camera.setFeature("cooler/target", "-7");
  await valueOf(field("Target")).toBe("-7");

  await camera.set({ disconnect: true });
  await page.getByRole("link", { name: "1 offline" }).waitFor();
  await button("Snapshot").click();
  await button("Dismiss").waitFor();
  await camera.set({ connect: true });
  await button("Dismiss").waitFor({ state: "detached" });
});

test("the pages pass axe in both themes, and Help leads through the manual", async () => {
  const { page, go, button, field, region, expectAccessible } = await rig.open("instruments");
  await field("Search instruments").fill("emis");
  await textOf(region("light")).toMatch(/^(?![^]*Wavelength)[^]*Emission/);
  for (const theme of ["light", "dark"]) {
    await button(`Use the ${theme} theme`).click();
    for (const name of ["Instruments", "Stage", "Filters", "Plugins", "Lab"]) {
      await go(name);
      await expectAccessible();
    }
  }
  await page.goto(await page.getByRole("link", { name: "Help" }).evaluate((link: HTMLAnchorElement) => link.href));
  await page.getByRole("link", { name: "presets", exact: true }).click();
  await textOf(page.locator(":target")).toBe("Presets");
  await expectAccessible();
});
