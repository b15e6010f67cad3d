// Keeps a button from acting on an old value, when the new one was refused or is still on its way.

/** A click on a button leaves the field, which sends its value. An older edit is none of that click's business. */
const RECENT_MS = 1000;

/** Each field's last edit, which resolves to whether the device took the value. */
const recent = new Map<object, Promise<boolean>>();

/** An edit takes the place of the one before it in the same `field`, so a refusal that was corrected no longer counts. */
export function noteEdit(field: object, taken: Promise<boolean>): void {
  const forget = (): boolean => recent.get(field) === taken && recent.delete(field);
  recent.set(field, taken);
  void taken.then((isTaken) => isTaken && forget());
  setTimeout(forget, RECENT_MS);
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
  const edits = [...recent.values()];
  recent.clear();
  return Promise.all(edits).then((taken) => {
    if (taken.includes(false)) throw new Error("Nothing was done, since the value that you just gave was refused.");
    return work();
  });
}
