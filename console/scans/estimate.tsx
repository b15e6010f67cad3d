import { useEffect, useState, type ReactNode } from "react";
import type { ScanEstimate } from "#contract";
import { bytes, count, duration } from "../controls/format.js";
import { Facts, Problem } from "../controls/parts.js";
import { api } from "../lab/api.js";
import { messageOf, type CallError } from "../lab/gateway.js";
import { useLab } from "../lab/state.js";
import { usePolled } from "../lab/use-polled.js";
import { upload, type PlanFiles } from "./plan-files.js";

const CHECK_AFTER_MS = 300;
/** Apart from when the plan or a device changes. A check reads the stages' controllers and the disks. */
const CHECK_EVERY_MS = 600_000;

/** The estimate, or a remark in its place. Busy devices are no error: a scan that has just begun holds them. */
async function estimateOf(name: string, text: string, files: PlanFiles): Promise<ScanEstimate | string> {
  if (!text.trim()) return "The estimate appears when there is a plan.";
  try {
    const plan = await upload(text, files);
    const { estimate } = await api.scan.checkScan({ name, plan });
    return estimate!;
  } catch (error) {
    if ((error as CallError).code === "busy") return "The estimate appears when the plan’s devices are free.";
    throw new Error(messageOf(error), { cause: error });
  }
}

function useSettled(value: string): string {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), CHECK_AFTER_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

/** The plan's dry run. It is made again when `place` changes, since a plan may count from where the stage stands. */
export function useEstimate(
  name: string,
  text: string,
  files: PlanFiles,
  place: string,
): { estimate: ScanEstimate | string; error?: string } {
  const { devices } = useLab();
  const subject = JSON.stringify([text, name, Object.entries(files).map(([file, content]) => [file, content.length])]);
  const settled = useSettled(subject);
  const lab = devices.map(({ holder, online, camera }) => [
    holder,
    online,
    camera?.framePeriodS,
    camera?.frameWidth,
    camera?.frameHeight,
    camera?.calibration?.pixelWidthUm,
  ]);
  const revision = lab.join() + useSettled(place);
  const checked = usePolled(settled, () => estimateOf(name, text, files), CHECK_EVERY_MS, revision);
  const { data: estimate = "Checking the plan…", error } = settled === subject ? checked : {};
  return { estimate, error };
}

export function Estimate({ estimate }: { estimate: ScanEstimate | string }): ReactNode {
  if (typeof estimate === "string") return <p className="hint">{estimate}</p>;
  const { points, frames, durationS, disks, warnings, fields } = estimate;
  const { neededBytes = 0, freeBytes = 0 } = disks.toSorted((a, b) => b.neededBytes - a.neededBytes)[0] ?? {};
  return (
    <>
      <Facts
        facts={{
          ...(fields ? { Fields: count(fields.count) } : { Points: count(points) }),
          Frames: count(frames),
          About: duration(durationS),
          Disk: <span title={`${bytes(freeBytes)} are free`}>{bytes(neededBytes)}</span>,
        }}
      />
      <Problem tone="warn">{warnings.join(" ")}</Problem>
    </>
  );
}
