import type { ReactNode } from "react";
import { NumberField } from "../controls/number-field.js";
import type { Direction, PlaceUm } from "../stage/sample-axes.js";

interface PlaceFieldsProps {
  /** Whose place it is, such as "A1". */
  of: string;
  /** It has a field for each of its keys. */
  placeUm: PlaceUm;
  onChange: (direction: Direction, valueUm: number) => void;
}

export function PlaceFields({ of, placeUm, onChange }: PlaceFieldsProps): ReactNode {
  return (
    <div className="map-place">
      {(Object.keys(placeUm) as Direction[]).map((direction) => (
        <span key={direction}>
          <span className="hint">{direction}</span>
          <NumberField
            label={`${direction} of ${of}, in µm`}
            value={placeUm[direction] ?? null}
            onCommit={(valueUm) => onChange(direction, valueUm)}
          />
        </span>
      ))}
      <span className="unit">µm</span>
    </div>
  );
}
