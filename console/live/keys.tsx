// A key presses the button that names it in aria-keyshortcuts, so it meets the same checks as a click.
import { useEffect, useId, type ReactNode } from "react";
import { Button } from "../controls/button.js";
import { Facts } from "../controls/parts.js";

const KEYS = {
  L: "Go live, or pause",
  S: "Snapshot",
  "1 to 9": "Choose a channel",
  "Page Up, Page Down": "One step of the focus",
  "Ctrl + arrows": "One step in x or y",
  "Shift + A": "Autofocus",
  "Double click": "Bring that point to the middle",
  "+, −, 0": "Zoom in, zoom out, fit",
  P: "Line cut: a profile and a distance",
  M: "Map of the sample",
  "Ctrl + .": "Stop all",
  "?": "This list",
};
/** Where keys are for typing or for answering. */
const FIELDS = "input:not([role=switch]), select, textarea, [role=alertdialog]";
/** Where Page Up and Page Down are for scrolling. */
const SCROLLERS = "[role=tabpanel], .map-pane";

function shortcutOf({ key, ctrlKey, shiftKey }: KeyboardEvent): string {
  // Some keyboards need Shift for a digit or a sign.
  const isSign = /^[^a-z]$/i.test(key);
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [ctrlKey && "Control", shiftKey && !isSign && "Shift", name === "+" ? "Plus" : name].filter(Boolean).join("+");
}

function pressByKey(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.altKey || event.metaKey) return;
  const isWithin = (selector: string): boolean => event.target instanceof Element && !!event.target.closest(selector);
  if (isWithin(FIELDS) || (event.key.startsWith("Page") && isWithin(SCROLLERS))) return;
  const shortcut = shortcutOf(event);
  const buttons = [...document.querySelectorAll<HTMLElement>("main button[aria-keyshortcuts]")];
  const button = buttons.find((each) => each.getAttribute("aria-keyshortcuts") === shortcut);
  if (!button) return;
  event.preventDefault();
  // A key that sticks must not go on moving the stage.
  if (!event.repeat) button.click();
}

/** The keys work for as long as this is on the page. */
export function Keys(): ReactNode {
  const id = useId();
  useEffect(() => {
    addEventListener("keydown", pressByKey);
    return () => removeEventListener("keydown", pressByKey);
  }, []);
  return (
    <>
      <Button aria-keyshortcuts="?" popoverTarget={id}>
        Keys
      </Button>
      <section id={id} popover="auto" className="keys" aria-label="Keys">
        <Facts facts={KEYS} />
        <p className="hint">While you are in a field, they type. Click the image first.</p>
      </section>
    </>
  );
}
