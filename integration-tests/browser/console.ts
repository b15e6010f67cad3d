import { readFileSync } from "node:fs";
import { AxeBuilder } from "@axe-core/playwright";
import { chromium, type Browser, type BrowserContextOptions, type Locator } from "playwright-core";
import { expect } from "vitest";
import { defer, startLab, type LabOptions } from "#testing";
import { CHROMIUM_FLAGS, findChromium } from "./chromium.js";

export const MARKUP = `<img src=x onerror="alert(1)">`;
const CONFIG = `[cameras.sim]\ndriver = "simulated"\nwidth = 256\nheight = 192\n[stages.sim]\ndriver = "simulated"\n`;

async function startBrowser() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: CHROMIUM_FLAGS });
  defer(() => browser.close());
  return browser;
}

/** A lab, and a browser to open its console in. */
export async function startRig(options: LabOptions = {}) {
  const [rig, browser] = await Promise.all([startLab({ config: CONFIG, ...options }), startBrowser()]);
  const url = `http://127.0.0.1:${rig.ready.http}/`;
  return { ...rig, open: (page = "", context?: BrowserContextOptions) => openConsole(browser, url, page, context) };
}

export type Rig = Awaited<ReturnType<typeof startRig>>;

/** The test fails if the page logs an error or a warning, opens a dialog, or asks any other server for anything. */
async function openConsole(browser: Browser, url: string, hash: string, options?: BrowserContextOptions) {
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
  const page = await context.newPage();
  const complaints: string[] = [];
  page.on("console", (message) => ["error", "warning"].includes(message.type()) && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(String(error)));
  page.on("dialog", (dialog) => complaints.push(`A dialog: ${dialog.message()}`));
  page.on("request", (request) => request.url().startsWith(url) || complaints.push(`Fetched ${request.url()}`));
  defer(async () => {
    await context.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(url + (hash && `#/${hash}`));

  const button = (name: string, within: Locator | typeof page = page) =>
    within.getByRole("button", { name, exact: true });
  return {
    page,
    complaints,
    button,
    field: (name: string) => page.getByLabel(name, { exact: true }).and(page.locator("input, select, textarea")),
    region: (name: string) => page.getByRole("region", { name, exact: true }),
    tab: (name: string) => page.getByRole("tab", { name }).click(),
    go: (name: string) => page.getByRole("navigation").getByRole("link", { name }).click(),
    /** Checks the labels, roles and contrast of what is showing. */
    async expectAccessible() {
      const { violations } = await new AxeBuilder({ page })
        .withTags(["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"])
        .analyze();
      expect(violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
    },
    async enter(field: Locator, text: string) {
      await field.fill(text);
      await field.press("Enter");
    },
    async download(name: string) {
      const [file] = await Promise.all([page.waitForEvent("download"), page.getByLabel(`Download ${name}`).click()]);
      expect(file.suggestedFilename()).toBe(name);
      return readFileSync(await file.path());
    },
    /** Drags between two points of an element, given as shares of its size. */
    async drag(element: Locator, from: [number, number], to: [number, number]) {
      const { x, y, width, height } = (await element.boundingBox())!;
      await page.mouse.move(x + from[0] * width, y + from[1] * height);
      await page.mouse.down();
      await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 3 });
      await page.mouse.up();
    },
  };
}

export const textOf = (element: Locator) => expect.poll(() => element.innerText());
export const valueOf = (element: Locator) => expect.poll(() => element.inputValue());
