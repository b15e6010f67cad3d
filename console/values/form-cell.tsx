import type { CSSProperties, ReactNode } from "react";
import type { FormInfo, ValueEntry } from "#contract";
import type { Address } from "../lab/device.js";
import { ValueField } from "./value-field.js";

const SIZES: Record<string, string> = { small: "0.85em", large: "1.25em" };

export type FormControl = FormInfo["controls"][number];

export function gridAreaOf({
  row,
  column,
  width = 1,
  height = 1,
}: Pick<FormControl, "row" | "column"> & Partial<FormControl>): string {
  return `${row} / ${column} / span ${height} / span ${width}`;
}

/** One control of a plugin's form, in its place on the grid. */
export function FormCell(props: {
  address: Address;
  control: FormControl;
  entry?: ValueEntry;
  inert?: boolean;
}): ReactNode {
  const { address, control, entry, inert } = props;
  const { id, type, text, color, background, bold, italic, size } = control;
  const style: CSSProperties = {
    color,
    backgroundColor: background,
    fontSize: SIZES[size],
    fontWeight: bold ? 700 : undefined,
    fontStyle: italic ? "italic" : undefined,
  };
  return (
    <div className="cell" style={{ gridArea: gridAreaOf(control) }} inert={inert}>
      {type === "label" || !entry ? (
        <p style={style}>{text}</p>
      ) : (
        <ValueField
          kind={address.kind}
          name={address.name}
          label={text || id}
          slider={type === "slider"}
          entry={entry}
          style={style}
        />
      )}
    </div>
  );
}
