import type { ReactNode } from "react";
import type { StoredGap } from "#contract";
import { count } from "../controls/format.js";
import { NumberField } from "../controls/number-field.js";
import { clamp } from "../viewer/geometry.js";

interface SliderProps {
  label: string;
  /** From 0. It is shown from 1. */
  index: number;
  size: number;
  /** What the index stands for, such as "12 µm". */
  note?: string;
  gaps?: StoredGap[];
  disabled?: boolean;
  onIndex: (index: number) => void;
}

export function Slider({ label, index, size, note, gaps = [], disabled, onIndex }: SliderProps): ReactNode {
  return (
    <div className="stored-slider">
      <span>{label}</span>
      <span className="track">
        <input
          type="range"
          aria-label={label}
          min={1}
          max={size}
          value={index + 1}
          disabled={disabled}
          onChange={({ target }) => onIndex(Number(target.value) - 1)}
        />
        {gaps.map(({ beforeFrame, missingFrames }, at) => (
          <i
            key={at}
            className="gap"
            title={`${count(missingFrames)} missing before frame ${count(beforeFrame + 1)}`}
            style={{ left: `calc(8px + (100% - 16px) * ${clamp((beforeFrame - 0.5) / Math.max(size - 1, 1), 0, 1)})` }}
          />
        ))}
      </span>
      <NumberField
        label={`${label}, as a number`}
        value={index + 1}
        onCommit={(number) => onIndex(clamp(Math.round(number), 1, size) - 1)}
      />
      <span className="hint" title={note}>
        of {count(size)}
        {note && ` · ${note}`}
      </span>
    </div>
  );
}
