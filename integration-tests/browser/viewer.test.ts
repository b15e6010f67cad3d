import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import type { Page } from "playwright-core";
import { beforeAll, expect, test } from "vitest";
import { startRig, textOf, valueOf, type Rig } from "./console.js";

const CONFIG = readFileSync("examples/microscope.toml", "utf8").replace(
  "[cameras.main]",
  "$&\nwidth = 320\nheight = 240",
);
const lit = (filter: string) => ({ "wheel.filter": filter, "light.emission": true, "shutter.open": true });
const PLAN = {
  version: 2,
  tiles: { columns: 2, rows: 2 },
  z_stack: { range_um: 2, step_um: 1 },
  channels: [
    { name: "DAPI", exposure_s: 0.01, color: "#0000ff", set: lit("DAPI") },
    { name: "GFP", exposure_s: 0.02, color: "#00ff00", set: lit("GFP") },
  ],
};

let rig: Rig;
beforeAll(async () => {
  rig = await startRig({ config: CONFIG });
});

/** The names of the colours that the canvas has any of. */
const coloursIn = (page: Page) =>
  expect.poll(() =>
    page.locator(".stored canvas").evaluate((canvas: HTMLCanvasElement) => {
      // The browser complains if the page's own canvas is read often.
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d")!;
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
      return ["red", "green", "blue"].filter((_, part) => data.some((value, at) => at % 4 === part && value > 0));
    }),
  );

test("a scan opens from the list as a mosaic in colour, shows each frame's settings, and downloads whole", async () => {
  await rig.lab.scans.run(PLAN, { name: "cells" });
  const { page, button, field, region, download, expectAccessible } = await rig.open("recordings", {
    viewport: { width: 1366, height: 768 },
  });
  await textOf(page.getByRole("row", { name: "cells" })).toContain("Scan: complete");
  await expectAccessible();
  await page.getByRole("link", { name: "View cells" }).click();
  await coloursIn(page).toEqual(["green", "blue"]);
  await textOf(region("Stored image")).toMatch(/608 × 456, 100 nm a pixel/);
  await page.getByRole("img", { name: /Scale bar: \d+ µm/ }).waitFor();
  await expectAccessible();

  await button("Max projection").click();
  expect(await field("Z").isDisabled()).toBe(true);
  await button("Single tiles").click();
  await field("Position").fill("3");
  await field("Channel").fill("2");
  await coloursIn(page).toEqual(["green"]);
  await textOf(region("Settings of this frame")).toMatch(/position.name\s+Pos0_r1_c\d\n[^]*wheel.filter\s+GFP/);

  await page.getByRole("link", { name: "All recordings" }).click();
  await region("Stored image").waitFor({ state: "detached" });
  const files = unzipSync(await download("cells.zip"));
  for (const name of ["cells.csv", "cells.scan.json", "cells.ome.zarr/3/0/zarr.json"])
    expect(Buffer.from(files[name]!)).toEqual(readFileSync(rig.file(name)));
});

test("a recording is followed while it is written, and then played", async () => {
  const camera = await rig.lab.camera();
  await camera.configure({ exposureS: 0.1 });
  await camera.startRecording({ path: "film.tiff", frames: 10_000 });
  const { page, button, field, region, expectAccessible } = await rig.open(
    "recordings/view?device=main&path=film.tiff",
    { viewport: { width: 1366, height: 768 } },
  );
  const shown = async () => Number(await field("Time").inputValue());
  const first = await shown();
  await expect.poll(shown).toBeGreaterThan(first);
  const { verdict, saved } = await camera.stopRecording();
  await camera.stop();
  expect(verdict).toBe("complete");
  await valueOf(field("Time")).toBe(String(saved));
  await textOf(region("Settings of this frame")).toMatch(/exposure\s+100 ms/);
  await expectAccessible();

  await button("Play").click();
  await expect.poll(shown).toBeLessThan(saved);
  await button("Pause").click();
  await page.getByRole("link", { name: "All recordings" }).click();
  await textOf(page.getByRole("row", { name: "film" })).toContain("Complete");
});
