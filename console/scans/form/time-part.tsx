import type { ReactNode } from "react";
import { duration } from "../../controls/format.js";
import { withPart, type Plan } from "../experiment.js";
import { Figure, ticked, TickedPart, type PartProps } from "./fields.js";

const FIRST: NonNullable<Plan["time"]> = { every_s: 60, points: 10 };

export function TimePart({ experiment, onChange }: PartProps): ReactNode {
  const time = experiment.plan.time ?? FIRST;
  const { every_s: everyS, duration_s: durationS = 0 } = time;
  const rounds = time.points ?? Math.floor(durationS / everyS + 1e-9) + 1;
  const set = (next: Partial<typeof time>): void => onChange(withPart(experiment, "time", { ...time, ...next }));
  return (
    <TickedPart
      title="Time-lapse"
      isOn={experiment.on.includes("time")}
      onTick={(isOn) => onChange(ticked(experiment, "time", isOn, FIRST))}
      summary={everyS > 0 ? `over ${duration(everyS * (rounds - 1))}` : "as fast as it goes"}
    >
      <div className="figures">
        <Figure label="Every" unit="s" min={0} value={everyS} onCommit={(value) => set({ every_s: value })} />
        <Figure
          label="Rounds"
          integer
          min={1}
          value={Number.isFinite(rounds) ? rounds : undefined}
          onCommit={(points) => set({ points, duration_s: undefined })}
        />
      </div>
    </TickedPart>
  );
}
