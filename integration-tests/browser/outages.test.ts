import { beforeAll, expect, test } from "vitest";
import { defer, testWith } from "#testing";
import { startRig, textOf, valueOf, type Rig } from "./console.js";

let rig: Rig;

beforeAll(async () => {
  rig = await startRig();
  await (await rig.lab.camera()).start();
});

const pidOf = async (kind: string) => (await rig.lab.devices()).find((device) => device.kind === kind)!.pid;

/** Returns the function that thaws it. */
async function freeze(kind: string) {
  const pid = await pidOf(kind);
  const thaw = () => process.kill(pid, "SIGCONT");
  process.kill(pid, "SIGSTOP");
  defer(thaw);
  return thaw;
}

/** The browser itself logs each connection that fails, and no page can prevent that. */
function forgiveFailedConnections(complaints: string[]) {
  const others = complaints.filter((text) => !/^WebSocket connection to '[^']+' failed/.test(text));
  complaints.splice(0, Infinity, ...others);
}

test("the console tells that the gateway is gone, and then shows what changed meanwhile", async () => {
  const { page, region, field, tab, complaints } = await rig.open();
  await textOf(region("Standard image")).toContain("Live");
  await field("Region of interest x0").fill("12");
  const seen = Promise.all(
    ["The lab is out of reach", "Stale: no connection"].map((text) => page.getByText(text).waitFor()),
  );
  process.kill(await pidOf("gateway"), "SIGKILL");
  await (await rig.lab.camera()).configure({ exposureS: 0.08 });
  await seen;
  await valueOf(field("Exposure")).toBe("80m");
  await textOf(region("Standard image")).toContain("Live");
  expect(await page.getByRole("alert").count()).toBe(0);
  expect(await field("Region of interest x0").inputValue()).toBe("12");
  await field("Region of interest x0").press("Escape");
  await tab("Stage");
  await (await rig.lab.stage()).move({ y: 30 });
  await textOf(page.getByRole("status", { name: "Position of y" })).toBe("30");
  forgiveFailedConnections(complaints);
});

testWith("posix")("a step that a frozen gateway held up is reported as uncertain, and is not made later", async () => {
  const { page, button, complaints } = await rig.open("stage");
  const position = page.getByRole("status", { name: "Position of x" });
  await textOf(position).toBe("0");
  const thaw = await freeze("gateway");
  await button("Step x plus").click();
  await textOf(page.getByRole("main").getByRole("alert")).toContain("may or may not have been carried out");
  expect(await position.innerText()).toBe("—");
  thaw();
  await textOf(position).toBe("0");
  expect((await (await rig.lab.stage()).status()).axes[0]).toMatchObject({ position: 0, moving: false });
  forgiveFailedConnections(complaints);
});

testWith("posix")("a frozen camera's picture is marked as stale, and the lab says why", async () => {
  const { page, region, go } = await rig.open();
  await textOf(region("Standard image")).toContain("Live");
  const thaw = await freeze("camera");
  await textOf(region("Standard image")).toContain("Stale");
  await go("Lab");
  const row = page.getByRole("row", { name: "Simulated camera" });
  await textOf(row).toMatch(/Offline\s+Its service does not answer/);
  thaw();
  await textOf(row).toContain("Acquiring");
});

test("hardware that is not there says why, in the lab and on its own page", async () => {
  const config = `[stages.xy]\ndriver = "performax"\nmodel = "2EX"\nserial = '${rig.file("no-port")}'`;
  const { page, go } = await (await startRig({ config, flags: ["--only", "stage,gateway"] })).open("lab");
  await textOf(page.getByRole("row", { name: "Stage" })).toMatch(/Offline\s+Cannot open the serial port/);
  await go("Stage");
  await textOf(page.getByRole("alert").first()).toContain("The stage “xy” is offline. Cannot open the serial port");
  expect(await page.getByRole("status", { name: "Position of x" }).innerText()).toBe("—");
});

test("every page fits a tablet and keeps stop-all in view, and the theme is kept", async () => {
  const { page, button } = await rig.open("", { viewport: { width: 768, height: 1024 }, hasTouch: true });
  await button("Use the light theme").tap();
  await page.reload();
  await button("Use the dark theme").waitFor();
  await button("Pause").waitFor();
  for (const link of await page.getByRole("navigation").getByRole("link").all()) {
    await link.tap();
    const main = page.getByRole("main", { name: (await link.getAttribute("aria-label"))! });
    expect(await main.evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
    const { x, y, width } = (await button("Stop all").boundingBox())!;
    expect(y >= 0 && x + width <= 768).toBe(true);
  }
});
