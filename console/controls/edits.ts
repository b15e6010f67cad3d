// Keeps a button from acting on an old value, when the new one was refused or is still on its way.

/** A click on a button leaves the field, which sends its value. An older edit is none of that click's business. */
const RECENT_MS = 1000;

/** Each resolves to whether the device took the value. */
const recent = new Set<Promise<boolean>>();

export function noteEdit(taken: Promise<boolean>): void {
  recent.add(taken);
  void taken.then((isTaken) => isTaken && recent.delete(taken));
  setTimeout(() => recent.delete(taken), RECENT_MS);
}

/** Throws if a field in the same card, or else on the page, holds what it cannot take. That field gets the focus. */
export function checkFieldsBeside(element: Element): void {
  const field = element.closest(".card, main")?.querySelector<HTMLInputElement>(".number input:invalid");
  if (!field) return;
  field.focus();
  const name =
    field.ariaLabel ?? field.labels?.[0]?.querySelector(".name")?.textContent ?? field.labels?.[0]?.textContent;
  throw new Error(`Nothing was done, since “${name ?? "a field"}” is not right. Correct it, or press Escape in it.`);
}

/** Runs `work` at once if no edit is on its way, since a browser opens a file dialog only during the click. */
export function afterEdits(work: () => unknown): unknown {
  if (recent.size === 0) return work();
  const edits = [...recent];
  recent.clear();
  return Promise.all(edits).then((taken) => {
    if (taken.includes(false)) throw new Error("Nothing was done, since the value that you just gave was refused.");
    return work();
  });
}
