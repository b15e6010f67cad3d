import type { ReactNode } from "react";

export interface Offer {
  group: string;
  caption: string;
  onChoose(): void;
}

/** A list that adds something, and then shows its label again. */
export function GroupedSelect({ label, offers }: { label: string; offers: Offer[] }): ReactNode {
  const groups = [...new Set(offers.map(({ group }) => group))];
  return (
    <select aria-label={label} value="" onChange={({ target }) => offers[Number(target.value)]!.onChoose()}>
      <option value="" disabled>
        {label}…
      </option>
      {groups.map((name) => (
        <optgroup key={name} label={name}>
          {offers.map(
            ({ group, caption }, at) =>
              group === name && (
                <option key={at} value={at}>
                  {caption}
                </option>
              ),
          )}
        </optgroup>
      ))}
    </select>
  );
}
