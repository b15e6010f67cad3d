import { beforeAll, expect, test } from "vitest";
import { MARKUP, startRig, textOf, valueOf, type Rig } from "./console.js";

const CONFIG = `
[cameras.main]
driver = "simulated"
width = 256
height = 192
pixel_size_um = 0.1
rotation_deg = 120
flipped = true
mount_rotation_deg = 120
mount_flipped = true
stage = "xyz"
[stages.xyz]
driver = "simulated-piezo"
travel_um = 40000
`;

let rig: Rig;
let stage: Awaited<ReturnType<Rig["lab"]["stage"]>>;

beforeAll(async () => {
  rig = await startRig({ config: CONFIG });
  stage = await rig.lab.stage();
});

const targets = async () => (await stage.status()).axes.map(({ target }) => target);
const moves = async () =>
  (await stage.metrics()).find(({ labels }) => labels.call === "Move" && labels.outcome === "ok")?.value ?? 0;

async function openMap(options?: Parameters<Rig["open"]>[1]) {
  await stage.move({ x: 0, y: 0, z: 0 });
  const ui = await rig.open("live", options);
  await ui.button("Map").click();
  const map = ui.region("Map of the sample");
  return { ...ui, map, area: map.getByRole("application") };
}

function correlation(a: number[], b: number[]): number {
  const dot = (p: number[], q: number[]) => p.reduce((sum, value, at) => sum + value * q[at]!, 0);
  const centred = (values: number[]) => {
    const mean = values.reduce((sum, value) => sum + value) / values.length;
    return values.map((value) => value - mean);
  };
  const p = centred(a);
  const q = centred(b);
  return dot(p, q) / Math.sqrt(dot(p, p) * dot(q, q));
}

test("the map fills in with pictures that meet, from a camera that is askew and mirrored", async () => {
  // Before the page opens, which would start and stop an untouched simulator for its first picture.
  const camera = await rig.lab.camera();
  await camera.start();
  const { map, area, button, go } = await openMap({ viewport: { width: 1366, height: 768 } });
  await textOf(map).toContain("Pictures: 1");
  for (let times = 0; times < 3; times++) await button("Zoom the map in").click();
  /** A square beside the middle, which both fields cover, and no line crosses. */
  const square = () =>
    area.locator("canvas").evaluate((canvas) => {
      // Chromium warns of a canvas that is read twice.
      const copy = canvas.cloneNode().getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data } = copy.getImageData(canvas.width / 2 + 14, canvas.height / 2 - 50, 36, 36);
      return [...data].filter((_, at) => at % 4 === 0) as number[];
    });
  const first = await square();
  await stage.move({ x: -4, y: -2 });
  await textOf(map).toContain("Pictures: 2");
  expect(await square()).not.toEqual(first);
  expect(correlation(await square(), first)).toBeGreaterThan(0.8);

  await camera.stop();
  await stage.move({ x: 30 });
  await go("Lab");
  await go("Live");
  await textOf(map).toContain("Stage: x 30");
  await textOf(map).toContain("Pictures: 2");
});

test("positions are marked, named and gone to, and only a deliberate gesture moves the stage", async () => {
  const { page, map, area, button, field, enter, drag, expectAccessible } = await openMap();
  await stage.move({ z: 3 });
  const before = await moves();
  await area.click({ position: { x: 60, y: 60 } });
  await button("Mark it").click();
  await expect.poll(async () => Number(await field("z of Pos1, in µm").inputValue())).toBeCloseTo(3, 0);
  await drag(area, [0.5, 0.5], [0.6, 0.6]);
  await button("Mark", map).click();
  await area.dblclick({ position: { x: 200, y: 60 } });
  await area.press("Enter");
  await expect.poll(() => map.getByRole("button", { name: /^Go to/ }).count()).toBe(3);
  await button("Remove Pos2").click();
  await enter(field("Name of Pos1"), MARKUP);
  await enter(field("x of Pos3, in µm"), "5000");
  await button("Go to Pos3").click();
  await textOf(page.getByRole("alertdialog")).toMatch(/Move the stage [\d.]+ mm sideways/);
  await expectAccessible();
  await page.keyboard.press("Escape");
  await enter(field("x of Pos3, in µm"), "50000");
  await button("Go to Pos3").click();
  await textOf(page.getByRole("alert").last()).toContain("beyond the stage’s limits");
  await button("Dismiss").click();
  expect(await moves()).toBe(before);

  await button("Move", map).click();
  await drag(area, [0.6, 0.6], [0.5, 0.5]);
  await area.dblclick({ position: { x: 62, y: 62 } });
  const marked = await Promise.all(["x", "y", "z"].map((side) => field(`${side} of ${MARKUP}, in µm`).inputValue()));
  await expect.poll(targets).toEqual(marked.map(Number));
  await expect.poll(moves).toBe(before + 1);
});

test("on a tablet, wells are chosen and a region is dragged out", async () => {
  const ui = await openMap({ viewport: { width: 820, height: 1180 }, hasTouch: true });
  const { page, map, area, button, field, enter, drag } = ui;
  await button("Wells", map).tap();
  await field("Plate").selectOption("24");
  await stage.move({ x: 100, y: 200 });
  await textOf(map).toContain("Stage: x 100");
  await button("A1 is here").tap();
  await expect.poll(async () => Number(await field("y of A1, in µm").inputValue())).toBeCloseTo(200, 0);
  await drag(area, [0.01, 0.01], [0.99, 0.99]);
  await textOf(map).toContain("24 of 24 chosen");
  await enter(field("Wells"), "b2 : b3");
  await valueOf(field("Wells")).toBe("B2:B3");
  await button("Show where the stage is").tap();
  await area.tap();
  await valueOf(field("Wells")).toBe("A1, B2:B3");
  await ui.expectAccessible();

  await button("Region", map).tap();
  await drag(area, [0.3, 0.3], [0.7, 0.7]);
  await textOf(map).toMatch(/[\d.]+ µm × [\d.]+ µm/);
  await textOf(map).toMatch(/Planned fields shown: (\d\d|[2-9])/);

  // Two fingers zoom, and draw no region.
  const size = () => map.getByText(/ × /).innerText();
  const scale = () => map.getByRole("img", { name: /^Scale bar/ }).innerText();
  const before = { size: await size(), scale: await scale() };
  const { x, y } = (await area.boundingBox())!;
  const touch = await page.context().newCDPSession(page);
  const fingers = (apartPx: number) => [-1, 1].map((side) => ({ x: x + 150 + side * apartPx, y: y + 100 }));
  await touch.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(20) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(100) });
  await touch.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expect.poll(scale).not.toBe(before.scale);
  expect(await size()).toBe(before.size);
  await ui.go("Scans");
  await textOf(map).toMatch(/Planned fields shown: (\d\d|[2-9])/);
});
