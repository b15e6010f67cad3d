import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT } from "#testing";
import { MARKUP, startRig, textOf, valueOf, type Rig } from "./console.js";

let rig: Rig;

beforeAll(async () => {
  rig = await startRig();
});

test("a form is drawn, and its source runs as a plugin once it is in the plugins folder", async () => {
  const { page, button, field, enter, download, region } = await rig.open("plugins", {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await button("Design a form").click();
  await enter(field("Name"), "Laser ramp");
  await button("Row 2, column 2").click();
  await button("Add a number").click();
  await enter(field("Id in the code"), "power");
  await enter(field("Caption"), MARKUP);
  await enter(field("Most"), "80");
  await enter(field("First value"), "90");
  await textOf(page.getByRole("alert")).toBe("power › value needs a number between min and max.");
  await enter(field("First value"), "5,0");
  await textOf(page.getByRole("alert")).toBe("power › value needs a number.");
  await enter(field("First value"), "5");
  await button("Add a button").click();
  await enter(field("Id in the code"), "power");
  await textOf(page.getByRole("alert")).toBe("Another control is called power.");

  await button("Button button1").dragTo(button("Number power"), { force: true });
  await textOf(page.getByRole("alert")).toContain("a place that does not overlap power");
  await button("Button button1").dragTo(button("Row 1, column 1"), { force: true });
  await page.keyboard.press("Shift+ArrowRight");
  await valueOf(field("Width in cells")).toBe("2");
  await page.keyboard.press("Delete");
  await button("Undo").click();

  await page.reload();
  await textOf(region("Source")).toContain(rig.file("plugins"));
  const source = await download("laser-ramp.ts");
  await button("Copy").click();
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(source.toString());
  mkdirSync(rig.file("plugins"), { recursive: true });
  writeFileSync(rig.file("plugins/laser-ramp.ts"), source);
  await button("Back to the plugins").click();
  await valueOf(field(MARKUP)).toBe("5");
  const places = await region("Laser ramp")
    .locator(".cell")
    .evaluateAll((cells) => cells.map((cell) => cell.style.gridArea));
  expect(places).toEqual(["1 / 1 / span 1 / span 2", "2 / 2 / span 1 / span 1"]);
});

test("a form's file is opened and saved whole, and a faulty one changes nothing", async () => {
  const { page, button, field, expectAccessible } = await rig.open("plugins");
  await button("Design a form").click();
  const chooser = page.locator("input[type=file]");
  await chooser.setInputFiles(join(ROOT, "examples/form.toml"));
  await valueOf(field("Name")).toBe("Exposure sweep");
  await button("Number longest").click();
  await expectAccessible();
  const source = await field("The plugin's source").inputValue();
  const [saved] = await Promise.all([page.waitForEvent("download"), button("Save the design").click()]);

  const faulty = Buffer.from('name = "x"\n[controls]\na = { type = "lamp", row = 1, column = 1, colour = "red" }');
  await chooser.setInputFiles({ name: "faulty.toml", mimeType: "text/plain", buffer: faulty });
  await textOf(page.getByRole("alert")).toBe("a cannot have the key colour.");
  await valueOf(field("The plugin's source")).toBe(source);
  await button("New").click();
  await valueOf(field("Name")).toBe("My plugin");
  await chooser.setInputFiles(await saved.path());
  await valueOf(field("The plugin's source")).toBe(source);
});
